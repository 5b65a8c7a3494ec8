package taylor

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// A Leg is a step whose time is given and not chosen. Its results have no bound where it is not proved.
//
// Each variable has a margin in proportion to its own movement, so that one which comes very close to 0 keeps its
// digits. Across a kink, where the step of high order is not proved, that of order 1 takes its place.
type Leg struct {
	flow          Flow
	time          form
	smooth, rough *Step // rough is nil if the field has no kink
	// Each is 0 where its step is proved, and not a number elsewhere.
	smoothDoubt, roughDoubt value
}

// Leg takes the solutions from x on for a time. That must not be negative.
func (f Flow) Leg(x []interval.Form, time interval.Form, order int) *Leg {
	l := &Leg{flow: f, time: time}
	e := f.Expand(x, order)
	l.smooth, l.smoothDoubt = l.attempt(e, order)
	if f.Field.Kinked() {
		l.rough, l.roughDoubt = l.attempt(e, 1)
	}
	return l
}

func (l *Leg) attempt(e *Expansion, order int) (_ *Step, doubt value) {
	const margin = 0.25 // of the movement
	f, b, longest := l.flow, l.flow.B, l.time.Magnitude()
	units := make(Units, f.Dim)
	for i := range units {
		lo, hi := f.sweep(e.terms[:order+1], i, longest)
		units[i] = b.Div(b.Const(1), b.Add(b.Sub(hi, lo), b.Const(0x1p-500)))
	}
	s := e.Step(order, longest, b.Const(margin), units)
	doubt = s.IfProved(longest, b.Const(0), b.Const(math.NaN()))
	for _, x := range s.At(l.time) {
		doubt = f.Taint(doubt, x)
	}
	return s, doubt
}

// choose returns a result of the step that is proved.
func (l *Leg) choose(result func(*Step) []form) []form {
	f, one := l.flow, l.flow.B.Const(1)
	x := result(l.smooth)
	fallback := slices.Repeat([]form{f.Unbounded()}, len(x))
	if l.rough != nil {
		for i, rough := range result(l.rough) {
			fallback[i] = f.IfLess(l.roughDoubt, one, rough, fallback[i])
		}
	}
	for i := range x {
		x[i] = f.IfLess(l.smoothDoubt, one, x[i], fallback[i])
	}
	return x
}

// End encloses the variables after the time.
func (l *Leg) End() []interval.Form {
	return l.choose(func(s *Step) []form { return s.At(l.time) })
}

// Derivative encloses that of End by the variables, by rows.
func (l *Leg) Derivative() [][]interval.Form {
	entries := l.choose(func(s *Step) []form { return slices.Concat(s.Derivative(l.time)...) })
	return slices.Collect(slices.Chunk(entries, l.flow.Dim))
}

// Swept encloses the variables, and the field, at all times up to the end.
func (l *Leg) Swept() (place, velocity []interval.Form) {
	place = l.choose(func(s *Step) []form { return slices.Clone(s.wide.Coefficient(0)) })
	velocity = l.choose(func(s *Step) []form { return slices.Clone(s.wide.Coefficient(1)) })
	return place, velocity
}

// Truncation returns about how much of the radius of each variable a shorter step would save.
func (l *Leg) Truncation() []kernel.Value {
	errors := l.choose(func(s *Step) []form {
		x := make([]form, l.flow.Dim)
		for i := range x {
			x[i] = l.flow.Ball(kernel.Zero, s.Over(l.time.Magnitude(), s.Remainder(i).Radius))
		}
		return x
	})
	radii := make([]value, len(errors))
	for i, x := range errors {
		radii[i] = x.Radius
	}
	return radii
}
