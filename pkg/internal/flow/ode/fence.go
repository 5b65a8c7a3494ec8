package ode

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// Next to a pole the field is stiff, and changes on a scale far below a cell. No Taylor step gets a piece through
// there. A fence does: it follows a plain box, and moves each face by a differential inequality.
//
// Scale time so that the field is g = τ·f and the whole step lasts 1. Let the solutions stay in a box W for a time h,
// and start with x_i ≥ l. Let a bound g_i from below where x_i is in a segment and the other coordinates are in W.
//
//  1. If the segment reaches from the face of W to l, then x_i ≥ l + min(a, 0)·h throughout.
//  2. If it is one point m ≤ l, and a > 0, then x_i ≥ m throughout.
//  3. If it is [l, m], and a > 0, then x_i ≥ l throughout, and x_i ≥ min(m, l + a·h) at the end.
//
// A search for the best m makes this an implicit step, which stiffness does not limit. Each bound that holds
// throughout shrinks W. The first W is the box with a margin: no solution leaves it, as each of its faces
// is a barrier by 2, or too far to reach by 1. The field must be Lipschitz on it.
//
// Upper faces are lower faces of -x. The method is of first order, and boxes wrap, so it is the last resort.

const (
	maxFenceSteps = 4000
	leastMargin   = 0.25 // cells
	// The search halves so many times, in a first pass that shrinks W and in a second that moves the box.
	roughHalvings, fineHalvings = 4, 6
)

// A box has for each axis a lower bound of x, and one of -x.
type box [][2]value

// A fence is a step in the making.
type fence struct {
	*writer
	ranges []form // the parameters, after a place for each variable
	region box    // W
}

// startFence writes the program that turns a piece into a box.
func (w *writer) startFence() {
	b, x := w.b, w.piece()
	balls := make([]form, len(x))
	for i := range x {
		if balls[i] = w.a.Hull(x[i]); i < w.axes {
			lo, hi := w.a.Bounds(x[i])
			b.Store(w.faces[0]+column(i), lo)
			b.Store(w.faces[1]+column(i), b.Neg(hi))
		}
	}
	linear, plain := w.time.Eval(w.a, x)[0], w.time.Eval(w.a, balls)[0]
	lo, hi := w.a.Bounds(linear)
	plainLo, plainHi := w.a.Bounds(plain)
	lo, hi = b.Max(w.a.Taint(lo, linear), w.a.Taint(plainLo, plain)), b.Min(w.a.Taint(hi, linear), plainHi)
	b.Store(w.times[0], lo)
	b.Store(w.times[1], hi)

	pace := b.Const(0x1p-200)
	for i, v := range w.field.Eval(w.a, balls) {
		pace = b.Max(pace, w.inCells(i, v.Magnitude()))
	}
	b.Store(w.trial, b.Div(b.Load(w.half), b.Mul(pace, hi)))
	b.Store(w.remaining, b.Const(1))
	b.Store(w.steps, kernel.Zero)
	b.Store(w.result, b.IfLess(kernel.Zero, lo, w.outcome(running), w.outcome(Lost)))
}

// ball returns the numbers between two faces.
func (w *writer) ball(faces [2]value) form { return w.a.Between(faces[0], w.b.Neg(faces[1])) }

// state returns the inputs of the field on W.
func (f *fence) state() []form {
	x := append([]form(nil), f.ranges...)
	for i, faces := range f.region {
		x[i] = f.ball(faces)
	}
	return x
}

// rate returns the a of a face, for the segment from lo to hi. It is NaN where there is none.
func (f *fence) rate(i, side int, lo, hi value) value {
	oriented := func(x form) form { return [2]form{x, f.a.Neg(x)}[side] }
	x := f.state()
	x[i] = oriented(f.a.Between(lo, hi))
	v := oriented(f.field.Eval(f.a, x)[i])
	least, _ := f.a.Bounds(v)
	tau := f.b.IfLess(least, kernel.Zero, f.b.Load(f.times[1]), f.b.Load(f.times[0]))
	return f.a.Taint(f.below(f.b.Mul(least, tau)), v)
}

// below returns a number under x by more than two roundings of it.
func (w *writer) below(x value) value {
	return w.b.Sub(x, w.b.MulAdd(w.b.Const(0x1p-50), w.b.Abs(x), w.b.Const(0x1p-600)))
}

// move returns where a face that starts at l is after a time h, and shrinks W. It searches m = l + margin·s⁷ for s from
// -1 to top, so as to find a barrier at any scale.
func (f *fence) move(i, side int, l, h, margin value, top float64, halvings int) value {
	b, wall := f.b, f.region[i][side]
	end := b.Max(f.below(b.MulAdd(b.Min(kernel.Zero, f.rate(i, side, wall, l)), h, l)), wall)
	s, stride := b.Const((top-1)/2), (top+1)/4
	for range halvings {
		square := b.Mul(s, s)
		m := b.MulAdd(b.Mul(b.Mul(square, square), b.Mul(square, s)), margin, l)
		a := f.rate(i, side, b.Min(l, m), m)
		reach := b.IfLess(kernel.Zero, a, b.Max(l, f.below(b.MulAdd(a, h, l))), wall)
		end = b.Max(b.Min(m, reach), end)
		s, stride = b.Add(s, b.IfLess(end, m, b.Const(-stride), b.Const(stride))), stride/2
	}
	f.region[i][side] = b.Min(l, end)
	return end
}

// fenceStep writes the program that moves every box by one step.
func (w *writer) fenceStep() {
	b, f := w.b, &fence{writer: w, ranges: w.piece(), region: make(box, w.dim)}
	now, margin := make(box, w.dim), b.Max(b.Load(w.half), b.Const(leastMargin))
	for i := range w.axes {
		faces := [2]value{b.Load(w.faces[0] + column(i)), b.Load(w.faces[1] + column(i))}
		if i >= w.dim {
			f.ranges[i] = w.ball(faces).Within(w.known[i][0], w.known[i][1])
			continue
		}
		now[i], margin = faces, b.Max(b.Scale(-1.0/16, w.inCells(i, b.Add(faces[0], faces[1]))), margin)
	}
	for i := range f.ranges {
		f.ranges[i] = w.a.Hull(f.ranges[i])
	}
	width := func(i int) value { return b.Mul(margin, w.cell(i)) }
	f.each(func(i, side int) { f.region[i][side] = b.Sub(now[i][side], width(i)) })
	series := w.expand(f.state(), 2)
	lipschitz := b.Add(w.totalMagnitude(series[1]), w.totalMagnitude(series[2]))

	h := b.Min(b.Load(w.trial), b.Load(w.remaining))
	f.each(func(i, side int) {
		l, wall := now[i][side], f.region[i][side]
		speed := b.Max(b.Const(0x1p-400), b.Neg(f.rate(i, side, wall, l)))
		limit := w.ifFinite(speed, b.Scale(0.99, b.Div(b.Sub(l, wall), speed)), kernel.Zero)
		h = b.IfLess(kernel.Zero, f.rate(i, side, wall, wall), h, b.Min(h, limit))
	})
	h = b.Scale(timeQuantum, b.Floor(b.Scale(1/timeQuantum, h)))

	next, travel := make(box, w.dim), b.Const(0x1p-200)
	f.each(func(i, side int) { f.move(i, side, now[i][side], h, width(i), 0, roughHalvings) })
	f.each(func(i, side int) {
		if next[i][side] = f.move(i, side, now[i][side], h, width(i), 1, fineHalvings); side == 0 && w.Floors[i] {
			next[i][side] = b.Max(b.Const(0), next[i][side])
		}
		b.Store(w.faces[side]+column(i), next[i][side])
		travel = b.Max(w.inCells(i, b.Abs(b.Sub(next[i][side], now[i][side]))), travel)
	})
	b.Store(w.trial, b.Mul(h, b.Min(b.Const(2), b.Div(b.Scale(0.5, margin), travel))))
	b.Store(w.result, w.ifFinite(lipschitz, b.IfLess(kernel.Zero, h, f.judge(next, h), w.outcome(Lost)), w.outcome(Lost)))
}

func (f *fence) each(do func(i, side int)) {
	for i := range 2 * f.dim {
		do(i/2, i%2)
	}
}

// judge stores the covers of the new box and of the step, and the progress, and returns the outcome.
func (f *fence) judge(next box, h value) value {
	b, lost := f.b, f.outcome(Lost)
	steps, remaining := b.Add(b.Load(f.steps), b.Const(1)), b.Sub(b.Load(f.remaining), h)
	b.Store(f.steps, steps)
	b.Store(f.remaining, remaining)
	b.Store(f.taken, h)
	size, beyond := kernel.Zero, b.Const(-1)
	for i := range f.dim {
		lo, hi := f.cover(i, f.ball(f.region[i]))
		b.Store(f.tubeLo+column(i), lo)
		b.Store(f.tubeHi+column(i), hi)
		lo, hi = f.cover(i, f.ball(next[i]))
		// How much is due to wrapping is not known. Halving is asked for only if the box has grown several times.
		slack := b.MulAdd(b.Const(-2), b.Max(b.Load(f.half), b.Const(leastMargin)), b.Scale(0.25, b.Sub(hi, lo)))
		beyond, size = f.storeCover(i, lo, hi, b.Max(kernel.Zero, slack), beyond), b.Add(size, b.Sub(hi, lo))
	}
	outcome := b.IfLess(steps, b.Const(maxFenceSteps), f.outcome(running), lost)
	outcome = b.IfLess(kernel.Zero, b.Mul(beyond, b.Load(f.mayLeave)), f.outcome(Left), outcome)
	outcome = b.IfLess(kernel.Zero, remaining, outcome, f.outcome(Arrived))
	return b.IfLess(size, b.Const(float64(2*f.dim)*(f.diameter()+1)), outcome, lost)
}
