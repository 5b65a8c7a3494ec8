package figure

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws the Morse sets against one parameter.

// A nature is what the index of a set says of it.
type nature int

const (
	unproved nature = iota
	unknown
	occupied
	attracting
	natures
)

var (
	natureColours = [natures]rgb{alarm.towards(paper, 0.6), otherSets, 0xd55e00, 0x0b3c6d}
	natureNames   = [natures]string{
		"set of a cell that is not verified",
		"set with a trivial index, or none",
		"other set that is not empty",
		"set with an attractor",
	}
)

func (c *chart) natureOf(cell, p int) nature {
	id := c.d.ClassOf[cell]
	if id < 0 {
		return unproved
	}
	switch index := c.d.Classes[id].Sets[c.d.Branch[cell][p]].Index; {
	case index.HoldsAttractor():
		return attracting
	case index.NonTrivial():
		return occupied
	}
	return unknown
}

// paintShadows draws what each set of each cell covers of the variable of a plot. It is pale behind branches.
func (c *chart) paintShadows(s sheet, p *plot) []scene.Item {
	var boxes [natures][][]scene.Point
	var borders [][]scene.Point
	cells := float64(c.Finest.Cells[p.variable])
	lo, hi := p.view.lo[1]*cells, p.view.hi[1]*cells
	y := func(cells float64) float64 { return s.height * (1 - max(0, min((cells-lo)/(hi-lo), 1))) }
	for i := range s.columns {
		cell, left, right := s.cell(i, 0), s.at(float64(i), 0).X, s.at(float64(i+1), 0).X
		if i > 0 && c.d.ClassOf[cell] != c.d.ClassOf[cell-1] {
			borders = append(borders, []scene.Point{{X: left}, {X: left, Y: s.height}})
		}
		for id, set := range c.d.Cells[cell].Sets {
			n := c.natureOf(cell, id)
			c.natures[n] = true
			for _, span := range c.shadow(set.Boxes, p.variable, (hi-lo)/s.height/2) {
				if span[1] > lo && span[0] < hi {
					boxes[n] = append(boxes[n], scene.Box(left, y(span[1]), right-left, y(span[0])-y(span[1]))[0])
				}
			}
		}
	}
	items := []scene.Item{leftOut.towards(otherSets, 0.4).stroke(borders, 0.6)}
	for _, n := range []nature{unproved, unknown, attracting, occupied} { // a cycle must not hide the point inside it
		items = append(items, c.natureColour(n).edged(boxes[n], c.natureColour(n), 0.6))
	}
	return items
}

func (c *chart) natureColour(n nature) rgb {
	if c.d.Branches != nil {
		return natureColours[n].towards(paper, 0.75)
	}
	return natureColours[n]
}

// shadow returns the intervals that a set covers on an axis, in cells of the finest grid, with small gaps closed.
func (c *chart) shadow(set *grid.Set, axis int, gap float64) (spans [][2]float64) {
	var all [][2]float64
	for _, run := range set.Runs() {
		r := set.Shape().Cover(set.Shape().Rect(run), c.Finest)
		all = append(all, [2]float64{float64(r.Lo[axis]), float64(r.Hi[axis] + 1)})
	}
	slices.SortFunc(all, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for _, span := range all {
		if last := len(spans) - 1; last >= 0 && span[0] <= spans[last][1]+gap {
			spans[last][1] = max(spans[last][1], span[1])
		} else {
			spans = append(spans, span)
		}
	}
	return spans
}

func (c *chart) shadowKey() (entries []keyEntry) {
	for n, name := range slices.Backward(natureNames[:]) {
		entries = append(entries, keyEntry{c.natures[n], name, swatch(c.natureColour(nature(n)))})
	}
	return entries
}
