// Package arclength follows curves of solutions by pseudo-arclength continuation, and cuts them into stretches that
// have one solution for each value of the parameter. It chooses the steps; a Point takes them. It proves nothing.
package arclength

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Point is a solution at the end of a step along a curve, heading on. It is immutable.
type Point[P Point[P]] interface {
	Status() Status
	// Step returns the point about so far ahead, and the number of Newton's corrections that found it; or 0.
	Step(length float64) (next P, corrections int)
	// Reversed returns the same solution, heading back.
	Reversed() P
	// Repeats reports whether it lies on the step to another point, which spans its value of the parameter.
	Repeats(known P) bool
}

// A Status is what the choice of steps needs to know of a point.
type Status struct {
	From, Parameter float64 // before and after the step
	Kind
	Lost bool // it is far from the domain, or otherwise not worth following
}

// A Kind stays the same along a stretch.
type Kind struct {
	Unstable int  // directions
	Rising   bool // the parameter does so ahead
	Inside   bool // the solution lies in the domain
}

func (s Status) span() interval.Interval {
	return interval.Point(s.From).Join(interval.Point(s.Parameter))
}

// A Stretch is a part of a curve that has no fold, and one stability.
type Stretch[P Point[P]] struct {
	Range  interval.Interval
	Inside bool
	steps  []P // by rising parameter
}

// At returns the point whose step spans a value, or comes nearest to it.
func (s *Stretch[P]) At(value float64) P {
	k, _ := slices.BinarySearchFunc(s.steps, value, func(p P, x float64) int {
		return cmp.Compare(p.Status().span().Hi, x)
	})
	return s.steps[min(k, len(s.steps)-1)]
}

// add takes in the step to a point, for some of its values.
func (s *Stretch[P]) add(p P, values interval.Interval) {
	if s.steps == nil {
		s.Range, s.Inside = values, p.Status().Inside
	}
	at := 0
	if values.Hi > s.Range.Hi {
		at = len(s.steps)
	}
	s.steps = slices.Insert(s.steps, at, p)
	s.Range = s.Range.Join(values)
}

// A Crossing is a short step, with no fold, in which the stability changes. Other curves may begin there.
type Crossing[P Point[P]] struct{ Before, After P }

// An Atlas gathers the stretches of some curves, each once.
type Atlas[P Point[P]] struct {
	Range             interval.Interval // of the parameter
	Longest, Shortest float64           // step; the ends of a stretch are found to within the latter
	Stretches         []*Stretch[P]
}

// Known returns the stretch on which a point lies, or nil.
func (a *Atlas[P]) Known(p P) *Stretch[P] { return a.knownBut(p, nil) }

func (a *Atlas[P]) knownBut(p P, own *Stretch[P]) *Stretch[P] {
	status := p.Status()
	for _, s := range a.Stretches {
		if s == own || !interval.Point(status.Parameter).Within(s.Range) {
			continue
		}
		if other := s.At(status.Parameter); other.Status().Unstable == status.Unstable && p.Repeats(other) {
			return s
		}
	}
	return nil
}

// Follow adds the curve through a seed, unless it is known, and returns the crossings on it. It may take so much of
// the budget that the points charge, and half of that for the first way.
func (a *Atlas[P]) Follow(seed P, b *budget.Budget, work budget.Work) []Crossing[P] {
	if a.Known(seed) != nil {
		return nil
	}
	first, reserve := new(Stretch[P]), b.Left()-work
	crossings := a.follow(seed, first, b, reserve+work/2)
	return append(crossings, a.follow(seed.Reversed(), first, b, reserve)...)
}

// FollowAhead is like Follow for a seed at which its curve begins.
func (a *Atlas[P]) FollowAhead(seed P, b *budget.Budget, work budget.Work) []Crossing[P] {
	if a.Known(seed) != nil {
		return nil
	}
	return a.follow(seed, new(Stretch[P]), b, b.Left()-work)
}

// follow goes on from a point in a stretch, until the curve ends or only a reserve is left of the budget.
func (a *Atlas[P]) follow(p P, s *Stretch[P], b *budget.Budget, reserve budget.Work) (crossings []Crossing[P]) {
	const (
		mostTries  = 2000
		mostStalls = 100  // steps in a row that leave the parameter where it is
		still      = 1e-9 // of its range
		easy       = 3    // corrections
	)
	length, stalls, closing := a.Longest/8, 0, false
	for range mostTries {
		if b.Left() <= reserve || length < a.Shortest/16 || stalls > mostStalls {
			break
		}
		next, corrections := p.Step(length)
		if corrections == 0 {
			length /= 2
			continue
		}
		before, after := p.Status(), next.Status()
		if after.Lost {
			break
		}
		changed := before.Kind != after.Kind
		if changed && length > a.Shortest { // close in by bisection
			length /= 2
			closing = true
			continue
		}
		switch {
		case changed:
			if before.Rising == after.Rising && before.Unstable != after.Unstable {
				crossings = append(crossings, Crossing[P]{p, next})
			}
			s, closing, length = new(Stretch[P]), false, 4*length
		case !a.extend(s, next):
			return crossings
		case closing && length > a.Shortest:
			length /= 2
		case corrections <= easy:
			length, closing = min(2*length, a.Longest), false
		}
		if after.Parameter > a.Range.Hi && after.Rising || after.Parameter < a.Range.Lo && !after.Rising {
			break
		}
		stalls++
		if math.Abs(after.Parameter-before.Parameter) > still*a.Range.Width() {
			stalls = 0
		}
		p = next
	}
	return crossings
}

// extend adds a step to a stretch, as far as no other has it, and reports whether that is all of it.
func (a *Atlas[P]) extend(s *Stretch[P], p P) bool {
	status := p.Status()
	values, known := status.span(), a.knownBut(p, s)
	switch {
	case known == nil:
	case status.Rising:
		values.Hi = known.Range.Lo
	default:
		values.Lo = known.Range.Hi
	}
	if values.Lo < values.Hi {
		if s.steps == nil {
			a.Stretches = append(a.Stretches, s)
		}
		s.add(p, values)
	}
	return known == nil
}
