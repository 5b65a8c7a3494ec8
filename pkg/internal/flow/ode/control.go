package ode

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
)

// This file chooses the length of a Taylor step. Steps are measured on a clock: a step h lasts h·clock.

// smoothOrder is that of the steps where the field is smooth.
const smoothOrder = 4

// The remainder allowed in a step is stepTolerance, plus timeTolerance for the whole of τ, in units
// of the radius of the set.
const (
	stepTolerance = 0.002
	timeTolerance = 0.03
)

// timeQuantum divides all steps, so that they add up to exactly 1.
const timeQuantum = 0x1p-44

// A stride is what is known before a step.
type stride struct {
	*taylor.Expansion
	clock     form
	trial     value // the longest h to consider
	size      value // the radius of the set in cells, at least that of its piece
	travel    value // about how many cells the trial step moves it
	tolerance value // in cells
	exact     bool  // h must be a multiple of timeQuantum
}

// An attempt is the outcome of a step of one order.
type attempt struct {
	taken, next value   // the step h, 0 if none could be proved, and the one to try next
	end         []form  // the set after the step
	bulge       []value // how far an orbit strays from its chord
}

// timeOf bounds how long a step h lasts.
func (w *writer) timeOf(s *stride, h value) value { return w.b.Mul(h, s.clock.Magnitude()) }

// margin returns the cells by which the a-priori enclosure of a step is widened.
func (w *writer) margin(s *stride) value {
	return w.b.MulAdd(w.b.Const(0.01), s.travel, w.b.Scale(0.08, s.size))
}

// trialStep returns the Taylor step that serves every h up to the trial.
func (w *writer) trialStep(s *stride, order int) *taylor.Step {
	return s.Step(order, w.timeOf(s, s.trial), w.margin(s), w.space.Units)
}

// quantised rounds a step down to a multiple of timeQuantum.
func (w *writer) quantised(h value) value {
	return w.b.Scale(timeQuantum, w.b.Floor(w.b.Scale(1/timeQuantum, h)))
}

// attempt takes as much of the trial step as its remainder allows.
func (w *writer) attempt(s *stride, order int) attempt {
	b, step := w.b, w.trialStep(s, order)
	demand := b.Add(b.Div(step.Spread, s.tolerance), b.Div(b.Scale(2, step.Reach), w.margin(s)))
	strain := step.Over(w.timeOf(s, s.trial), demand)

	// The error is within bounds for steps up to about room·trial.
	room := b.Sqrt(b.Div(b.Const(1), strain))
	if order >= 3 {
		room = b.Sqrt(room)
	}
	h := b.Mul(s.trial, b.Min(b.Const(1), b.Scale(1.15, room)))
	duration := w.a.Mul(s.clock, w.a.Point(h))
	if s.exact {
		h = w.quantised(h)
		duration = w.a.Fraction(h, s.clock)
	}
	t := attempt{
		taken: step.IfProved(w.timeOf(s, h), h, kernel.Zero),
		next:  b.Mul(s.trial, b.Min(b.Const(2), b.Max(b.Sqrt(room), b.Const(0.25)))),
		end:   step.At(duration),
	}
	for i := range w.dim {
		t.bulge = append(t.bulge, step.Bulge(i, duration.Magnitude()))
	}
	return t
}

// advance takes the step of high order or, across a kink, the one of first order.
func (w *writer) advance(s *stride) attempt {
	t := w.attempt(s, smoothOrder)
	if !w.Field.Kinked {
		return t
	}
	b, rough := w.b, w.attempt(s, 1)
	for i := range t.end {
		t.end[i] = w.a.IfLess(t.taken, rough.taken, rough.end[i], t.end[i])
		t.bulge[i] = b.IfLess(t.taken, rough.taken, rough.bulge[i], t.bulge[i])
	}
	t.taken = b.Max(t.taken, rough.taken)
	t.next = b.Max(t.next, rough.next)
	return t
}
