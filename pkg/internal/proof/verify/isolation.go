package verify

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// leaky returns those of the given sets that are not proved to isolate under φ_h.
//
// A point of Inv(N, φ_h) on the boundary of N lies in a box outside N that touches N, is in F(N) and
// maps into N. A box with an image in the map cannot do that, or it would be part of N. Boxes that
// escaped or were discarded have no image there, so they are enclosed afresh.
func (c Checker) leaky(sets []*grid.Set, ids []int) []int {
	shape := c.Map.Boxes.Shape()
	leftOut := c.leftOut(grid.Union(shape, pick(sets, ids)...).Widen(1))
	if leftOut.Len() == 0 {
		return nil
	}
	fresh := c.Encloser.Images(leftOut)
	var leaky []int
	var spans []grid.Span
	seenBy := slices.Repeat([]int{-1}, leftOut.Len())
	leaks := func(p int) bool {
		for i := range c.Map.Boxes.Numbers(sets[p]) {
			image := c.Map.Image(i)
			spans = leftOut.Spans(spans[:0], &image)
			for _, s := range spans {
				for k := int(s.From); k < int(s.To); k++ {
					if seenBy[k] != p && returns(fresh, k, sets[p]) {
						return true
					}
					seenBy[k] = p
				}
			}
		}
		return false
	}
	for _, p := range ids {
		if leaks(p) {
			leaky = append(leaky, p)
		}
	}
	return leaky
}

// returns reports whether box k of a map touches a set and may map into it.
func returns(m *boxmap.Map, k int, set *grid.Set) bool {
	cell := m.Boxes.Cell(k)
	return set.Meets(set.Shape().Around(grid.Rect{Lo: cell, Hi: cell})) && (m.Status(k) != boxmap.OK || set.Meets(m.Image(k)))
}

// leftOut returns those of the boxes that escaped or were discarded.
func (c Checker) leftOut(boxes *grid.Set) *grid.Set {
	b := grid.NewBuilder(boxes.Shape())
	for _, cell := range boxes.All() {
		if i := c.Map.Boxes.Index(cell); i < 0 || c.Map.Status(i) == boxmap.Escaped {
			b.Add(cell)
		}
	}
	return b.Set()
}

// nearBoundary returns those of the given sets whose tubes are not plainly inside the domain.
func (c Checker) nearBoundary(sets []*grid.Set, ids []int) (near []int) {
	for k, well := range c.Encloser.WellInside(pick(sets, ids)) {
		if !well {
			near = append(near, ids[k])
		}
	}
	return near
}
