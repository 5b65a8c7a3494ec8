package adapt

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// This file asks sample orbits of a flow for signs that a set holds more than its index and equilibria show.

// tails returns the hulls, in cells, of the second and the last third of the orbit from a box of a set. They are
// nil if the orbit settles at once or ends outside the set.
func (s *search) tails(boxes *grid.Set, from grid.Cell, backwards bool) (before, after interval.Box) {
	f, x := coords.New(s.sys, boxes.Shape()), make([]float64, len(s.sys.Axes))
	for a := range x {
		x[a] = f.Value(a, float64(from[a])+0.5)
	}
	points := sample(s.sys, f, x, backwards)
	if len(points) < sampleSteps/4 {
		return nil, nil
	}
	var last interval.Box
	third := len(points) / 3
	for a := range x {
		inCells := func(r interval.Interval) interval.Interval {
			return interval.Interval{Lo: f.Position(a, r.Lo), Hi: f.Position(a, r.Hi)}
		}
		if last = append(last, span(points[len(points)-1:], a)); !f.Shape.Periodic[a] {
			before, after = append(before, inCells(span(points[third:2*third], a))), append(after, inCells(span(points[2*third:], a)))
		}
	}
	if !boxes.Meets(f.Touching(last)) {
		return nil, nil
	}
	return before, after
}

// holdsMore reports whether an orbit from the rim of a lead seems to stay in it without coming to rest.
func (s *search) holdsMore(l *lead) bool {
	if s.sys.Kind != system.Flow {
		return false
	}
	before, after := s.tails(l.Boxes(), l.Boxes().Cell(0), false)
	for a, side := range after {
		if width := side.Hi - side.Lo; width > 4 && width > 0.99*(before[a].Hi-before[a].Lo) {
			return true
		}
	}
	return false
}

// ring says how pressing a set without equilibria is. If it attracts or repels, orbits from the two sides of a
// cut through it should end up alike.
func (s *search) ring(l *lead, betti []int) urgency {
	const cells, share = 0.5, 0.005 // by which two samples of one cycle may differ
	dim := len(s.sys.Axes)
	if s.sys.Kind == system.Flow && dim == 1 { // it is the whole circle
		return settled
	}
	if s.sys.Kind != system.Flow || betti[0] == 0 && betti[dim] == 0 {
		return curious
	}
	runs := l.Boxes().Runs()
	cut := l.Boxes().Shape().Rect(runs[len(runs)/2])
	_, one := s.tails(l.Boxes(), cut.Lo, betti[0] == 0)
	_, other := s.tails(l.Boxes(), cut.Hi, betti[0] == 0)
	if one == nil || other == nil {
		return curious
	}
	for a := range one {
		if gap := max(math.Abs(one[a].Lo-other[a].Lo), math.Abs(one[a].Hi-other[a].Hi)); gap > cells+share*(one[a].Hi-one[a].Lo) {
			if dim > 2 { // it may be chaotic
				return curious
			}
			return open
		}
	}
	return settled
}
