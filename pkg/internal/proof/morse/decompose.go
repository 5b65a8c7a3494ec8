package morse

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
)

// Decompose finds the strongly connected components that hold a cycle, and their order. Progress
// gets counts of boxes that add up to at most their number.
func Decompose(m *boxmap.Map, progress func(boxes int)) *Decomposition {
	g := newGraph(narrowIfLarge(m))
	c := condense(g, progress)
	return assemble(g, c, c.recurrent)
}

// Recurrent returns the Morse sets alone.
func Recurrent(m *boxmap.Map) []*grid.Set {
	m = narrowIfLarge(m)
	c := condense(newGraph(m), func(int) {})
	return c.boxesOf(m.Boxes, c.recurrent)
}

// boxesOf returns the boxes of each of some components.
func (c *condensation) boxesOf(boxes *grid.Set, components []int32) []*grid.Set {
	if len(components) == 0 {
		return nil
	}
	set := c.setOf(components)
	return boxes.Split(len(components), func(box int) int32 { return set[c.of[box]] })
}

// boxesIn returns the boxes of all the marked components.
func (c *condensation) boxesIn(boxes *grid.Set, marked []bool) *grid.Set {
	return boxes.Filter(func(box int) bool { return marked[c.of[box]] })
}

// Regroup makes one Morse set of each group of boxes, together with every box on a path from the
// group to itself. Groups that paths then join in a cycle become one. A recurrent component that no
// group takes in is no Morse set, but paths through it still count. The groups must be disjoint
// subsets of the boxes.
func Regroup(m *boxmap.Map, groups []*grid.Set) *Decomposition {
	g := newGraph(m)
	c, members := g.condenseGroups(groups)
	g.ring = nil // its edges stay within components
	slices.Sort(members)
	return assemble(g, c, slices.Compact(members))
}

// condenseGroups ties each group into a ring, and returns the components with that of each group.
func (g *graph) condenseGroups(groups []*grid.Set) (*condensation, []int32) {
	g.ring = slices.Repeat([]int32{-1}, int(g.boxes))
	members := make([]int32, len(groups)) // one box of each
	for p, group := range groups {
		members[p] = int32(g.m.Boxes.Index(group.Cell(0)))
		previous := members[p]
		for i := range g.m.Boxes.Numbers(group) {
			g.ring[previous], previous = int32(i), int32(i)
		}
		g.ring[previous] = members[p]
	}
	c := condense(g, func(int) {})
	for p, box := range members {
		members[p] = c.of[box]
	}
	return c, members
}

func assemble(g *graph, c *condensation, morse []int32) *Decomposition {
	edges, between := relate(g, c, morse)
	d := Decomposition{Edges: edges}
	wait := parallel.Aside(func() { d.Invariant = c.boxesIn(g.m.Boxes, between) })
	d.Sets = c.boxesOf(g.m.Boxes, morse)
	wait()
	return &d
}
