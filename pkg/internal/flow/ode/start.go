package ode

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// start writes the program that turns a piece into a moving set and encloses τ on it. With leap, it also tries to
// reach the image at once.
func (w *writer) start(leap bool) {
	b, x := w.b, w.piece()
	w.storePiece(x)
	b.Store(w.remaining, b.Const(1))
	b.Store(w.steps, kernel.Zero)

	tau := w.time.Eval(w.a, x)[0]
	if w.varying {
		b.Store(w.timeCentre, tau.Centre)
		for j := range w.axes {
			b.Store(w.timeRow+column(j), tau.Gradient[j])
		}
		b.Store(w.timeRow+column(w.axes), tau.Radius)
	}
	outcome, trial := w.outcome(running), b.Const(0x1p200)
	if leap {
		outcome, trial = w.leap(x, tau)
	}
	b.Store(w.trial, trial)

	// Where the field itself has no bound, τ is not to blame.
	velocity := w.Field.Tape.Eval(w.a, w.at(x, kernel.Zero))
	blame := w.ifFinite(w.totalMagnitude(velocity), w.outcome(BadTime), w.outcome(Lost))
	least, _ := w.a.Bounds(tau)
	b.Store(w.result, b.IfLess(kernel.Zero, w.a.Taint(least, tau), outcome, blame))
}

// storePiece stores the set of a piece, and its parameters.
func (w *writer) storePiece(x []form) {
	set := lohner.NewSet(w.dim, w.generators)
	for i := range w.dim {
		set.Centre[i] = x[i].Centre
		copy(set.Matrix[i], x[i].Gradient[:])
	}
	w.eachNumber(set, func(c column, number *value) { w.b.Store(c, *number) })
	for i := w.dim; i < w.axes; i++ {
		c := w.parameters + column(2*(i-w.dim))
		w.b.Store(c, x[i].Centre)
		w.b.Store(c+1, x[i].Gradient[i])
	}
}

// iterate writes the program for one step of a map. Plain intervals can beat the first-order form on
// a wide piece, so it takes the better of both.
func (w *writer) iterate() {
	b, x := w.b, w.piece()
	linear := w.Field.Tape.Eval(w.a, x)
	plain := w.Field.Tape.Eval(w.a, w.hulls(x))
	size := kernel.Zero
	for i, y := range linear {
		lo, hi := w.cover(i, y)
		plainLo, plainHi := w.cover(i, plain[i])
		lo = b.Max(plainLo, lo)
		hi = b.Min(plainHi, hi)
		w.storeCover(i, lo, hi, w.inCells(i, y.Radius))
		size = b.Add(size, b.Add(y.Magnitude(), b.Sub(hi, lo)))
	}
	b.Store(w.result, w.ifFinite(b.Abs(size), w.outcome(Arrived), w.outcome(Lost)))
}

// drift writes the program that bounds from below how fast the orbits of a piece move along a given
// direction, and estimates their velocity.
func (w *writer) drift() {
	sum := w.a.Sum()
	for i, v := range w.Field.Tape.Eval(w.a, w.piece()) {
		sum.AddProduct(v, w.a.Point(w.inCells(i, w.b.Load(w.direction+column(i)))))
		w.b.Store(w.slack+column(i), w.inCells(i, v.Centre))
	}
	rate := sum.Form()
	least, _ := w.a.Bounds(rate)
	w.b.Store(w.lo, w.a.Taint(least, rate))
}
