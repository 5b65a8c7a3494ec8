package covering

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
)

// The radius of a Form adds up the terms of the second order of every operation, with no cancellation. That limits the
// range over which a weak cycle is proved, often to a small part of what the true curvature allows. The mean value
// form keeps the cancellation. Let ξ = (τ, s, π), and let Forms enclose the partial derivatives of y on the whole cube:
//
//	∂ⱼy(ξ) ∈ cⱼ + Σₖ gⱼₖ·ξₖ ± rⱼ.
//
// Since y(ξ) = y(0) + ∫₀¹ Σⱼ ∂ⱼy(θξ)·ξⱼ dθ, it follows that
//
//	y(ξ) ∈ y(0) + Σⱼ cⱼ·ξⱼ ± Σⱼ (rⱼ + ½·Σₖ |gⱼₖ|).
//
// With the parameters as further variables that stand still, ∂ⱼφ = Dφ·∂ⱼX + f(φ)·∂ⱼt.

// Sharpened returns the flow that checks chains by the mean value form, at a few times the cost. That needs
// derivatives, so a field with a kink keeps its check.
func (f *Flow) Sharpened(backend kernel.Backend) *Flow {
	sharp := *f
	if !f.field.Tape().Kinked() {
		sharp.sharpSteps = batch.New(backend, f.writeSharpStep)
	}
	return &sharp
}

// writeSharpStep writes a program with the inputs and outputs of writeStep.
func (f *Flow) writeSharpStep(w *batch.Writer) {
	x, time := f.inputPatch(w)
	to := f.inputTarget(w)
	centres := make([]interval.Form, len(x))
	for i := range x {
		centres[i] = atCentre(w, x[i])
	}
	middle := f.taylor(w).Leg(centres, atCentre(w, time), Order)
	gap := middle.End()
	for a := range gap {
		gap[a] = w.Sub(gap[a], atCentre(w, to.point[a]))
	}
	y := w.Apply(to.chart, gap)
	for j, partial := range f.partials(w, x, time, to) {
		for i, d := range w.Apply(to.chart, partial) {
			// This is rounded by less than the surplus of d.
			bend := w.B.Scale(0.5, w.B.Add(d.Width(), d.Radius))
			y[i] = w.Add(y[i], w.Add(w.Symbol(j, kernel.Zero, d.Centre), w.Ball(kernel.Zero, bend)))
		}
	}
	f.outputStep(w, to, time, y, middle.Truncation())
}

// partials encloses the derivative of φ - c - P·π by each symbol.
func (f *Flow) partials(w *batch.Writer, x []interval.Form, time interval.Form, to target) [][]interval.Form {
	dim, symbols := f.Dim(), f.Symbols()
	sides := slices.Concat(f.field.Sides(), slices.Repeat([]*expr.Node{expr.Int(0)}, symbols-dim))
	extended := taylor.Flow{Arith: w.Arith, Field: tape.Compile(f.field.Names(), sides...), Dim: symbols}
	leg := extended.Leg(x, time, Order)
	derivative := leg.Derivative()[:dim]
	velocity := f.field.Tape().Eval(w.Arith, slices.Concat(leg.End()[:dim], x[dim:]))
	partials := make([][]interval.Form, symbols)
	for j := range partials {
		direction := make([]interval.Form, symbols)
		for i := range direction {
			direction[i] = slope(w, x[i], j)
		}
		partials[j] = w.Apply(derivative, direction)
		for a, moved := range partials[j] {
			moved = w.MulAdd(velocity[a], slope(w, time, j), moved)
			partials[j][a] = w.Sub(moved, slope(w, to.point[a], j))
		}
	}
	return partials
}

// atCentre encloses a quantity where every symbol is 0.
func atCentre(w *batch.Writer, x interval.Form) interval.Form { return w.Ball(x.Centre, x.Radius) }

// slope encloses the derivative by symbol j of an input, which is affine with exactly the gradient of its Form.
func slope(w *batch.Writer, x interval.Form, j int) interval.Form {
	if x.Gradient[j] == kernel.Zero {
		return interval.Form{}
	}
	return w.Point(x.Gradient[j])
}
