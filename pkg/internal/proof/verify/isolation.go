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
	fresh := c.Encloser.LeftOut(c.Map, grid.Union(shape, pick(sets, ids)...).Widen(1))
	leftOut := fresh.Boxes
	if leftOut.Len() == 0 {
		return nil
	}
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
	touches := set.Meets(set.Shape().Around(grid.Rect{Lo: cell, Hi: cell}))
	return touches && (m.Status(k) != boxmap.OK || set.Meets(m.Image(k)))
}
