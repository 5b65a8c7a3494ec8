// Package subdivision is the subdivision algorithm of Dellnitz and Hohmann: halve some boxes, enclose their images,
// and keep what recurs.
//
// Let K be a compact set that is invariant under a map and lies in some boxes. An orbit in K follows a path of any
// enclosure of that map, on any grid. So a chain-recurrent part of K, such as a limit set or a periodic orbit, lies
// in one strongly connected component with a cycle, and all of K lies on paths between such components. If K is not
// empty it has a limit set, so it is empty once no component is left.
//
// A set that is invariant under a flow is so under its map for any time, and one that is invariant under a map is so
// under its iterates. The map may therefore change from one step to the next.
package subdivision

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// What a step is charged beside the integration.
const (
	CompileWork budget.Work = 2e6 // to prepare a map for a grid
	BoxWork     budget.Work = 150 // to find the paths through one box
	PartWork    budget.Work = 600 // to keep one component as a set of its own
)

// A Covering holds the chain-recurrent points of some disjoint sets of boxes, its owners.
type Covering struct {
	Parts []Part // disjoint, and on one grid
	// Encloser has the map of the next step. A caller may replace it. A step leaves it on the grid of the parts.
	Encloser *enclose.Encloser
	Map      *boxmap.Map // of the last step, or nil
	shape    grid.Shape
}

// A Part is the boxes that one component has in one owner.
type Part struct {
	Boxes *grid.Set
	Owner int // the position of that set among those given to Cover
}

// Cover begins with some disjoint sets of one grid, at least one.
func Cover(e *enclose.Encloser, sets ...*grid.Set) *Covering {
	c := &Covering{Encloser: e, shape: sets[0].Shape()}
	for owner, set := range sets {
		if set.Len() > 0 {
			c.Parts = append(c.Parts, Part{set, owner})
		}
	}
	return c
}

// Step halves the boxes so many times on every axis, encloses them, and selects. It reports whether the budget and
// the limits of a grid allowed that. If not, the parts stay as they were.
func (c *Covering) Step(halvings int, b *budget.Budget) bool {
	shape, ok := c.shape.Divided(1 << halvings)
	if !ok {
		return false
	}
	coarse, partOf := grid.Label(c.shape, BoxesOf(c.Parts))
	fine, err := coarse.On(shape)
	if err != nil {
		return false
	}
	e, m := images(c.Encloser, fine, b)
	if m == nil {
		return false
	}
	c.Encloser = e
	c.keepRecurrent(m, coarse, partOf)
	b.Spend(PartWork * budget.Work(len(c.Parts)))
	return true
}

// Select is Step with a box map that the caller has made, of exactly the Boxes.
func (c *Covering) Select(m *boxmap.Map, b *budget.Budget) {
	b.Spend(BoxWork * budget.Work(m.Boxes.Len()))
	boxes, partOf := grid.Label(c.shape, BoxesOf(c.Parts))
	c.keepRecurrent(m, boxes, partOf)
}

// keepRecurrent replaces the parts, given as labelled boxes, by the recurrent components of a map of those.
func (c *Covering) keepRecurrent(m *boxmap.Map, boxes *grid.Set, partOf []int32) {
	shape := m.Boxes.Shape()
	var parts []Part
	for _, component := range morse.Recurrent(m) {
		var owners []int
		labels := make([]int32, component.Len()) // positions among the owners
		for i, cell := range component.All() {
			parent := shape.Cover(grid.Rect{Lo: cell, Hi: cell}, c.shape).Lo
			owner := c.Parts[partOf[boxes.Index(parent)]].Owner
			if !slices.Contains(owners, owner) {
				owners = append(owners, owner)
			}
			labels[i] = int32(slices.Index(owners, owner))
		}
		if len(owners) == 1 {
			parts = append(parts, Part{component, owners[0]})
			continue
		}
		for k, set := range component.Split(len(owners), func(i int) int32 { return labels[i] }) {
			parts = append(parts, Part{set, owners[k]})
		}
	}
	c.Parts, c.Map, c.shape = parts, m, shape
}

// Drop removes the parts that the caller has settled.
func (c *Covering) Drop(settled func(Part) bool) { c.Parts = slices.DeleteFunc(c.Parts, settled) }

// Boxes returns the union of the parts.
func (c *Covering) Boxes() *grid.Set { return grid.Union(c.shape, BoxesOf(c.Parts)...) }

// Owners returns, rising, those that still have a part.
func (c *Covering) Owners() []int {
	owners := make([]int, len(c.Parts))
	for k, p := range c.Parts {
		owners[k] = p.Owner
	}
	slices.Sort(owners)
	return slices.Compact(owners)
}

// BoxesOf returns the boxes of each of some parts.
func BoxesOf(parts []Part) []*grid.Set {
	sets := make([]*grid.Set, len(parts))
	for k, p := range parts {
		sets[k] = p.Boxes
	}
	return sets
}

// Invariant is the selection that keeps the paths between components too, and so the whole invariant set of some
// boxes. It keeps them all if the budget does not allow it.
func Invariant(e *enclose.Encloser, boxes *grid.Set, b *budget.Budget) *grid.Set {
	_, m := images(e, boxes, b)
	if m == nil {
		return boxes
	}
	return morse.Decompose(m, func(int) {}).Invariant
}

// images returns the encloser on the grid of some boxes with their map, which is nil if the budget does not allow it.
// It charges for the search of the map too.
func images(e *enclose.Encloser, boxes *grid.Set, b *budget.Budget) (*enclose.Encloser, *boxmap.Map) {
	overhead := CompileWork + BoxWork*budget.Work(boxes.Len())
	if overhead+e.Steps(int64(boxes.Len())) > b.Left() {
		return e, nil
	}
	b.Spend(overhead)
	if e.Shape() != boxes.Shape() {
		e = e.On(boxes.Shape())
	}
	m, _ := e.Try(boxes, b, enclose.AnyFailures)
	return e, m
}
