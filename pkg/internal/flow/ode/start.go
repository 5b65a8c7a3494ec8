package ode

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// start writes the program that turns a piece into a moving set and encloses τ on it. With leap, it also tries to
// reach the image at once.
func (w *writer) start(leap bool) {
	b, x := w.b, w.piece()
	for i := range w.axes {
		b.Store(w.centre+column(i), x[i].Centre)
		if i >= w.dim {
			b.Store(w.excess+column(i), x[i].Gradient[i])
			continue
		}
		b.Store(w.excess+column(i), kernel.Zero)
		for j := range w.generators {
			b.Store(w.entry(i, j), x[i].Gradient[j])
		}
		for j := range i + 1 {
			b.Store(w.ellipsoidEntry(i, j), kernel.Zero)
		}
	}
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
	// Where the field itself has no bound, τ is not to blame.
	blame := w.ifFinite(w.totalMagnitude(w.field.Eval(w.a, x)), w.outcome(BadTime), w.outcome(Lost))
	least, _ := w.a.Bounds(tau)
	outcome, trial := w.outcome(running), b.Const(0x1p200)
	if leap {
		outcome, trial = w.leap(x, tau)
	}
	b.Store(w.trial, trial)
	b.Store(w.result, b.IfLess(kernel.Zero, w.a.Taint(least, tau), outcome, blame))
}

// iterate writes the program for one step of a map. Plain intervals can beat the first-order form on
// a wide piece, so it takes the better of both.
func (w *writer) iterate() {
	b, x := w.b, w.piece()
	balls := make([]form, len(x))
	for i := range x {
		balls[i] = w.a.Hull(x[i])
	}
	linear, plain := w.field.Eval(w.a, x), w.field.Eval(w.a, balls)
	size := kernel.Zero
	for i, y := range linear {
		lo, hi := w.cover(i, y)
		plainLo, plainHi := w.cover(i, plain[i])
		lo, hi = b.Max(plainLo, lo), b.Min(plainHi, hi)
		b.Store(w.lo+column(i), lo)
		b.Store(w.hi+column(i), hi)
		b.Store(w.slack+column(i), w.inCells(i, y.Radius))
		size = b.Add(size, b.Add(y.Magnitude(), b.Sub(hi, lo)))
	}
	b.Store(w.result, w.ifFinite(b.Abs(size), w.outcome(Arrived), w.outcome(Lost)))
}

// drift writes the program that bounds from below how fast the orbits of a piece move along a given
// direction, and estimates their velocity.
func (w *writer) drift() {
	sum := w.a.Sum()
	for i, v := range w.field.Eval(w.a, w.piece()) {
		sum.AddProduct(v, w.a.Point(w.inCells(i, w.b.Load(w.direction+column(i)))))
		w.b.Store(w.slack+column(i), w.inCells(i, v.Centre))
	}
	rate := sum.Form()
	least, _ := w.a.Bounds(rate)
	w.b.Store(w.lo, w.a.Taint(least, rate))
}
