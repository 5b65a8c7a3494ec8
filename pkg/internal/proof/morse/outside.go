// Checking an invariant part without its sets.
//
// Suppose that no cycle lies wholly outside some boxes, and that no path leaves them and comes back. Every cycle then
// has one of them on it. So a path from a cycle to a cycle is part of a path that begins and ends among them, and
// never leaves them. Only the boxes outside are searched, and on a refined grid those are few.

package morse

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
)

// Confines reports whether some boxes are proved to hold every path of m from a cycle to a cycle. The invariant
// part that Decompose finds always is.
func Confines(m *boxmap.Map, inside *grid.Set) bool {
	if inside.Len() < m.Boxes.Len()/2 {
		m = narrow(m, nil)
	}
	isInside := m.Boxes.Marks(inside)
	outside := m.On(m.Boxes.Filter(func(i int) bool { return !isInside[i] }))
	var cyclic bool
	wait := parallel.Aside(func() { cyclic = len(condense(newGraph(outside), func(int) {}).recurrent) > 0 })
	returns := comesBack(newGraph(outside), m, isInside, inside)
	wait()
	return !cyclic && !returns
}

// comesBack reports whether a path leads from a box of m that is inside, through the boxes of g, to one inside.
func comesBack(g *graph, m *boxmap.Map, isInside []bool, inside *grid.Set) bool {
	reached := make([]bool, g.boxes)
	var waiting []int32
	reach := func(spans []grid.Span) {
		reached = append(reached, make([]bool, g.vertices()-len(reached))...)
		for _, s := range spans {
			for w := s.From; w < s.To; w++ {
				if !reached[w] {
					reached[w], waiting = true, append(waiting, w)
				}
			}
		}
	}
	for i, yes := range isInside {
		if yes {
			reach(g.imageUnder(m, i))
		}
	}
	for len(waiting) > 0 {
		v := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if v < g.boxes {
			if s := g.m.Status(int(v)); s == boxmap.Failed || s == boxmap.OK && inside.Meets(g.m.Image(int(v))) {
				return true
			}
		}
		reach(g.successors(v))
	}
	return false
}
