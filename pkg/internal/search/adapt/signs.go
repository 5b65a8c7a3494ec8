package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// This file asks sample orbits of a flow for signs of what a set holds beyond what its index and equilibria show.

// tails returns the hulls, in cells, of the second and the last third of the orbit from a box of a set, for a time
// that is infinite either way. They are nil if the orbit settles at once or ends outside the set.
func (s *search) tails(boxes *grid.Set, from grid.Cell, time float64) (before, after interval.Box) {
	frame, x := s.frame(boxes.Shape()), make([]float64, s.field.Dim())
	for a := range x {
		x[a] = frame.Value(a, float64(from[a])+0.5)
	}
	points, _ := sampler{s.field, frame, s.budget, sampleTolerance}.orbit(x, time, sampleSteps)
	if len(points) < sampleSteps/4 {
		return nil, nil
	}
	var last interval.Box
	third := len(points) / 3
	for a := range x {
		inCells := func(points [][]float64) interval.Interval {
			r := span(points, a)
			return interval.Interval{Lo: frame.Position(a, r.Lo), Hi: frame.Position(a, r.Hi)}
		}
		last = append(last, span(points[len(points)-1:], a))
		if !frame.Shape.Periodic[a] {
			before = append(before, inCells(points[third:2*third]))
			after = append(after, inCells(points[2*third:]))
		}
	}
	if !boxes.Meets(frame.Touching(last)) {
		return nil, nil
	}
	return before, after
}

// holdsMore reports whether an orbit from the edge of a set seems to stay in it without coming to rest.
func (s *search) holdsMore(boxes *grid.Set) bool {
	const cells, kept = 4, 0.99 // the width of an orbit that is not at rest, and how much of it lasts
	if s.field.IsMap() {
		return false
	}
	before, after := s.tails(boxes, boxes.Cell(0), math.Inf(1))
	for a, side := range after {
		if width := side.Hi - side.Lo; width > cells && width > kept*(before[a].Hi-before[a].Lo) {
			return true
		}
	}
	return false
}

// judgeRing says how urgent a set without equilibria is. If it is one cycle that attracts or repels, orbits from the
// two sides of a cut through it end up alike.
func (s *search) judgeRing(boxes *grid.Set, betti []int) urgency {
	dim := s.field.Dim()
	attracts, repels := betti[0] > 0, betti[dim] > 0
	switch {
	case s.field.IsMap():
		return doubtful
	case dim == 1: // it is the whole circle
		return settled
	case attracts:
		return s.followRing(boxes, math.Inf(1))
	case repels:
		return s.followRing(boxes, math.Inf(-1))
	}
	return doubtful
}

// followRing is judgeRing for a set of a flow that is taken to attract in one direction of time.
func (s *search) followRing(boxes *grid.Set, time float64) urgency {
	const cells, share = 0.5, 0.005 // by which two samples of one cycle may differ
	runs := boxes.Runs()
	cut := boxes.Shape().Rect(runs[len(runs)/2])
	_, one := s.tails(boxes, cut.Lo, time)
	_, other := s.tails(boxes, cut.Hi, time)
	if one == nil || other == nil {
		return doubtful
	}
	for a := range one {
		gap := max(math.Abs(one[a].Lo-other[a].Lo), math.Abs(one[a].Hi-other[a].Hi))
		if gap <= cells+share*(one[a].Hi-one[a].Lo) {
			continue
		}
		if s.field.Dim() > 2 { // it may be chaotic
			return doubtful
		}
		return open
	}
	return settled
}

// leadsIntoChaos reports whether the orbit from next to an equilibrium stays in the domain, and draws apart from a
// neighbour. On a cycle or at a sink the two would stay together, and by Poincaré and Bendixson the plane has no more.
func (s *search) leadsIntoChaos(equilibrium []float64) bool {
	const (
		away  = 1    // boxes from the equilibrium; any nearer, the tolerance would let the orbit rest there
		near  = 1e-3 // boxes between the two
		apart = 0.25 // of the width of the orbit
		legs  = 8    // after each of which the two are compared
	)
	if s.field.Dim() <= 2 {
		return false
	}
	// A coarse integration damps a weak focus into a sink.
	orbits := sampler{s.field, s.frame(s.first), s.budget, sampleTolerance / 100}
	beside := func(x []float64, offset float64) []float64 {
		x = slices.Clone(x)
		for a := range x { // in a direction that no symmetry keeps
			x[a] = orbits.frame.Value(a, orbits.frame.Position(a, x[a])+offset/float64(a+1))
		}
		return x
	}
	approach, _ := orbits.orbit(beside(equilibrium, away), math.Inf(1), sampleSteps)
	if len(approach) == 0 {
		return false
	}
	x := approach[len(approach)-1]
	twin := beside(x, near)
	for range legs {
		points, time := orbits.orbit(x, math.Inf(1), sampleSteps/legs)
		twins, twinTime := orbits.orbit(twin, time, sampleSteps)
		if len(points) == 0 || twinTime != time || orbits.lost(points[len(points)-1]) {
			return false
		}
		x, twin = points[len(points)-1], twins[len(twins)-1]
		for a, periodic := range s.first.Periodic[:len(x)] {
			if width := span(approach, a); !periodic && math.Abs(x[a]-twin[a]) > apart*(width.Hi-width.Lo) {
				return true
			}
		}
	}
	return false
}
