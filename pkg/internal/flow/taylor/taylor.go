// Package taylor writes the validated Taylor step into kernel programs. Every enclosure of a flow is made of it, but
// for those that package ode gets by comparison next to a pole.
//
// Take a step of order p from a set X, for times up to T. Let x_k(X) enclose the Taylor coefficients of the solutions
// from X, let P hold Σ_{k≤p} x_k(X)·tᵏ for all t in [0, T], and let W be P widened by a margin. Suppose that
// Tᵖ⁺¹·|x_{p+1}(W)| is less than the margin. As long as a solution stays in W, Taylor's theorem puts it in
//
//	Σ_{k≤p} x_k(X)·tᵏ + x_{p+1}(W)·tᵖ⁺¹,
//
// which is strictly inside W. So it cannot reach the boundary of W by time T: it exists, and the formula encloses it.
// This is the high-order enclosure of Corliss and Rihm. A bounded x_{p+1}(W) also shows the field to be smooth on W, so
// solutions are unique. For p = 1 a Lipschitz field is enough, by the integral form of the remainder.
//
// P also serves every shorter time. A step can therefore be shortened after its remainder is known, and work is lost
// only when the remainder has no bound.
//
// The coordinates are those of the formulas. X is a list of Forms, so every result depends to first order on whatever
// symbols the caller has given to the variables, the parameters and the time.
package taylor

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// MaxOrder is the highest order of a step.
const MaxOrder = 14

type (
	form  = interval.Form
	value = kernel.Value
)

// A Flow is a vector field in a program. The inputs of its tape are Dim variables, and then parameters.
type Flow struct {
	interval.Arith
	Field *tape.Tape
	Dim   int
	// Timed: the last input is the time, on which the field depends. It is a further variable whose velocity is 1.
	Timed bool
}

// An Expansion is the Taylor coefficients of the solutions from a set.
type Expansion struct {
	flow   Flow
	series *tape.Series
	terms  [][]form // by order, then input
}

// Expand returns the coefficients up to an order, of the solutions from x, which has an entry for each input.
func (f Flow) Expand(x []interval.Form, order int) *Expansion {
	e := &Expansion{flow: f, series: f.Field.Series(f.Arith), terms: [][]form{x}}
	for k := range order {
		e.terms = append(e.terms, f.integrate(e.series.Next(e.terms[k]), k+1, len(x)))
		if f.Timed && k == 0 {
			e.terms[1][len(x)-1] = f.Float(1)
		}
	}
	return e
}

// integrate returns coefficient k of all inputs, given coefficient k - 1 of the velocities.
func (f Flow) integrate(velocity []form, k, inputs int) []form {
	next := make([]form, inputs)
	for i, v := range velocity {
		next[i] = f.Scale(1/float64(k), v)
	}
	return next
}

// Coefficient returns x_k for each variable.
func (e *Expansion) Coefficient(k int) []interval.Form { return e.terms[k][:e.flow.Dim] }

// sweep bounds Σ terms[k][i]·tᵏ for all t from 0 to longest. Each term has surplus enough for Horner's rule.
func (f Flow) sweep(terms [][]form, i int, longest value) (lo, hi value) {
	b := f.B
	lo, hi = kernel.Zero, kernel.Zero
	for k := len(terms) - 1; k >= 0; k-- {
		c := &terms[k][i]
		lo = b.MulAdd(longest, lo, b.Sub(c.Centre, c.Width()))
		hi = b.MulAdd(longest, hi, b.Add(c.Centre, c.Width()))
		if k > 0 {
			lo = b.Min(kernel.Zero, lo)
			hi = b.Max(kernel.Zero, hi)
		}
	}
	return lo, hi
}

// horner returns Σ terms[k][i]·tᵏ, with one more term on top.
func (f Flow) horner(terms [][]form, i int, top, t form) form {
	for k := len(terms) - 1; k >= 0; k-- {
		top = f.MulAdd(top, t, terms[k][i])
	}
	return top
}

// power returns x·tⁿ. Multiplying by t once for each power keeps clear of underflow.
func (f Flow) power(x, t value, n int) value {
	for range n {
		x = f.B.Mul(x, t)
	}
	return x
}

// Units give each variable a unit of length, by the positive number that converts to it. A length in several
// variables is the sum of its parts.
type Units []kernel.Value

// Total adds to sum a length along each variable, in the units.
func (u Units) Total(b *kernel.Builder, sum kernel.Value, length func(i int) kernel.Value) kernel.Value {
	for i, perUnit := range u {
		sum = b.MulAdd(length(i), perUnit, sum)
	}
	return sum
}

// Length returns one unit along a variable, but for rounding.
func (u Units) Length(b *kernel.Builder, i int) kernel.Value { return b.Div(b.Const(1), u[i]) }

// A Step is what W shows of the solutions. Nothing that it returns holds unless IfProved says so for the time.
type Step struct {
	// In the units of the margin: the radius and the magnitude of x_{p+1}(W).
	Spread, Reach kernel.Value

	start, wide *Expansion
	order       int
	margin      value
}

// Step takes a step of an order up to that of the expansion, for times from 0 to longest. The margin is positive.
func (e *Expansion) Step(order int, longest, margin kernel.Value, units Units) *Step {
	f, b := e.flow, e.flow.B
	region := make([]form, len(e.terms[0]))
	for i, x := range e.terms[0] {
		if i >= f.Dim {
			region[i] = f.Hull(x)
			continue
		}
		lo, hi := f.sweep(e.terms[:order+1], i, longest)
		unit := units.Length(b, i)
		region[i] = f.Between(b.MulAdd(margin, b.Neg(unit), lo), b.MulAdd(margin, unit, hi))
	}
	if f.Timed {
		time := &region[len(region)-1]
		*time = f.Add(*time, f.Between(kernel.Zero, longest))
	}
	s := &Step{start: e, wide: f.Expand(region, order+1), order: order, margin: margin}
	velocity, last := s.wide.terms[1], s.wide.terms[order+1]
	s.Spread = units.Total(b, kernel.Zero, func(i int) value { return last[i].Radius })
	// The constant covers an underflow of the products.
	s.Reach = units.Total(b, b.Const(0x1p-1000), func(i int) value { return f.Taint(last[i].Magnitude(), velocity[i]) })
	return s
}

// Order returns p.
func (s *Step) Order() int { return s.order }

// Remainder returns x_{p+1}(W) for a variable.
func (s *Step) Remainder(i int) interval.Form { return s.wide.terms[s.order+1][i] }

// Over returns x·tᵖ⁺¹, which is what a coefficient of the remainder comes to after the time t.
func (s *Step) Over(t, x kernel.Value) kernel.Value { return s.start.flow.power(x, t, s.order+1) }

// IfProved returns yes where the solutions are proved to stay in W until a time, which is at most the longest.
func (s *Step) IfProved(time, yes, no kernel.Value) kernel.Value {
	b := s.start.flow.B
	return b.IfLess(s.Over(time, s.Reach), b.Scale(0.95, s.margin), yes, no)
}

// At encloses the variables at a time that is not negative.
func (s *Step) At(time interval.Form) []interval.Form {
	f := s.start.flow
	x := make([]form, f.Dim)
	for i := range x {
		x[i] = f.horner(s.start.terms[:s.order+1], i, s.Remainder(i), time)
	}
	return x
}

// Bulge bounds how far a variable strays from its chord until a time. A function is within t²/8·max|x″| of its
// chord, and x″ = 2x₂.
func (s *Step) Bulge(i int, time kernel.Value) kernel.Value {
	b := s.start.flow.B
	half := b.Scale(0.5, time)
	return b.Mul(b.Mul(s.wide.terms[2][i].Magnitude(), half), half)
}
