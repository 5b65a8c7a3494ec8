package ode

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// Next to a pole the field is stiff, and changes on a scale far below a cell. No Taylor step gets a piece through
// there. Taylor steps also spill over a floor, and lose the pieces on it if it repels strongly. A comparison gets
// through: it follows a plain box, and moves each face by a differential inequality, as in the theorem of Müller.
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
	maxComparisonSteps = 4000
	leastMargin        = 0.25 // cells
	// The search halves so many times, in a first pass that shrinks W and in a second that moves the box.
	roughHalvings, fineHalvings = 4, 6
)

// A box has for each axis a lower bound of x, and one of -x.
type box [][2]value

// A comparison is a step in the making.
type comparison struct {
	*writer
	ranges []form // the parameters, after a place for each variable
	now    box    // where the solutions begin
	region box    // W
	margin value  // of the first W, in cells
}

// startComparison writes the program that turns a piece into a box.
func (w *writer) startComparison() {
	b, x := w.b, w.piece()
	for i := range w.axes {
		lo, hi := w.a.Bounds(x[i])
		b.Store(w.faces[0]+column(i), lo)
		b.Store(w.faces[1]+column(i), b.Neg(hi))
	}
	balls := w.hulls(x)
	linear, plain := w.time.Eval(w.a, x)[0], w.time.Eval(w.a, balls)[0]
	lo, hi := w.a.Bounds(linear)
	plainLo, plainHi := w.a.Bounds(plain)
	lo = b.Max(w.a.Taint(lo, linear), w.a.Taint(plainLo, plain))
	hi = b.Min(w.a.Taint(hi, linear), plainHi)
	b.Store(w.times[0], lo)
	b.Store(w.times[1], hi)

	pace := b.Const(0x1p-200)
	for i, v := range w.Field.Tape.Eval(w.a, balls) {
		pace = b.Max(pace, w.inCells(i, v.Magnitude()))
	}
	b.Store(w.trial, b.Div(b.Load(w.half), b.Mul(pace, hi)))
	b.Store(w.remaining, b.Const(1))
	b.Store(w.steps, kernel.Zero)
	b.Store(w.result, b.IfLess(kernel.Zero, lo, w.outcome(running), w.outcome(Lost)))
}

// comparisonStep writes the program that moves every box by one step.
func (w *writer) comparisonStep() {
	b, c, lost := w.b, w.newComparison(), w.outcome(Lost)
	onRegion := w.flow.Expand(c.state(), 2)
	lipschitz := b.Add(w.totalMagnitude(onRegion.Coefficient(1)), w.totalMagnitude(onRegion.Coefficient(2)))
	h := c.longestStep()

	c.eachFace(func(i, side int) { c.move(i, side, h, 0, roughHalvings) })
	next, travel := make(box, w.dim), b.Const(0x1p-200)
	c.eachFace(func(i, side int) {
		face := c.move(i, side, h, 1, fineHalvings)
		if side == 0 && w.Field.Floors[i] {
			face = b.Max(b.Const(0), face)
		}
		next[i][side] = face
		b.Store(w.faces[side]+column(i), face)
		travel = b.Max(w.inCells(i, b.Abs(b.Sub(face, c.now[i][side]))), travel)
	})
	b.Store(w.trial, b.Mul(h, b.Min(b.Const(2), b.Div(b.Scale(0.5, c.margin), travel))))
	outcome := b.IfLess(kernel.Zero, h, c.judge(next, h), lost)
	b.Store(w.result, w.ifFinite(lipschitz, outcome, lost))
}

// newComparison loads the box, and makes the first W.
func (w *writer) newComparison() *comparison {
	b := w.b
	c := &comparison{writer: w, ranges: w.piece(), now: make(box, w.dim), region: make(box, w.dim)}
	c.margin = b.Max(b.Load(w.half), b.Const(leastMargin))
	for i := range w.axes {
		faces := [2]value{b.Load(w.faces[0] + column(i)), b.Load(w.faces[1] + column(i))}
		if i >= w.dim {
			c.ranges[i] = w.inRange(i, w.ball(faces))
			continue
		}
		c.now[i] = faces
		c.margin = b.Max(b.Scale(-1.0/16, w.inCells(i, b.Add(faces[0], faces[1]))), c.margin)
	}
	c.ranges = w.hulls(c.ranges)
	c.eachFace(func(i, side int) { c.region[i][side] = b.Sub(c.now[i][side], c.width(i)) })
	return c
}

func (c *comparison) eachFace(do func(i, side int)) {
	for i := range c.dim {
		do(i, 0)
		do(i, 1)
	}
}

// width returns the margin along an axis.
func (c *comparison) width(i int) value { return c.b.Mul(c.margin, c.space.Units.Length(c.b, i)) }

// longestStep returns an h, at most the trial, for which no solution leaves the first W.
func (c *comparison) longestStep() value {
	b := c.b
	h := b.Min(b.Load(c.trial), b.Load(c.remaining))
	c.eachFace(func(i, side int) {
		l, wall := c.now[i][side], c.region[i][side]
		speed := b.Max(b.Const(0x1p-400), b.Neg(c.rate(i, side, wall, l)))
		limit := c.ifFinite(speed, b.Scale(0.99, b.Div(b.Sub(l, wall), speed)), kernel.Zero)
		h = b.IfLess(kernel.Zero, c.rate(i, side, wall, wall), h, b.Min(h, limit))
	})
	return c.quantised(h)
}

// ball returns the numbers between two faces.
func (w *writer) ball(faces [2]value) form { return w.a.Between(faces[0], w.b.Neg(faces[1])) }

// state returns the inputs of the field on W.
func (c *comparison) state() []form {
	x := slices.Clone(c.ranges)
	for i, faces := range c.region {
		x[i] = c.ball(faces)
	}
	return x
}

// rate returns the a of a face, for the segment from lo to hi. It is NaN where there is none.
func (c *comparison) rate(i, side int, lo, hi value) value {
	oriented := func(x form) form {
		if side == 1 {
			return c.a.Neg(x)
		}
		return x
	}
	x := c.state()
	x[i] = oriented(c.a.Between(lo, hi))
	v := oriented(c.Field.Tape.Eval(c.a, x)[i])
	least, _ := c.a.Bounds(v)
	tau := c.b.IfLess(least, kernel.Zero, c.b.Load(c.times[1]), c.b.Load(c.times[0]))
	return c.a.Taint(c.below(c.b.Mul(least, tau)), v)
}

// below returns a number under x by more than two roundings of it.
func (w *writer) below(x value) value {
	return w.b.Sub(x, w.b.MulAdd(w.b.Const(0x1p-50), w.b.Abs(x), w.b.Const(0x1p-600)))
}

// move returns where a face that starts at l is after a time h, and shrinks W. It searches m = l + margin·s⁷ for s from
// -1 to top, so as to find a barrier at any scale.
func (c *comparison) move(i, side int, h value, top float64, halvings int) value {
	b, l, wall := c.b, c.now[i][side], c.region[i][side]
	fall := b.Min(kernel.Zero, c.rate(i, side, wall, l))
	end := b.Max(c.below(b.MulAdd(fall, h, l)), wall)
	s, stride := b.Const((top-1)/2), (top+1)/4
	for range halvings {
		square := b.Mul(s, s)
		m := b.MulAdd(b.Mul(b.Mul(square, square), b.Mul(square, s)), c.width(i), l)
		a := c.rate(i, side, b.Min(l, m), m)
		reach := b.IfLess(kernel.Zero, a, b.Max(l, c.below(b.MulAdd(a, h, l))), wall)
		end = b.Max(b.Min(m, reach), end)
		s = b.Add(s, b.IfLess(end, m, b.Const(-stride), b.Const(stride)))
		stride /= 2
	}
	c.region[i][side] = b.Min(l, end)
	return end
}

// judge stores the covers of the new box and of the step, and the progress, and returns the outcome.
func (c *comparison) judge(next box, h value) value {
	b, lost := c.b, c.outcome(Lost)
	steps, remaining := c.progress(h)
	b.Store(c.taken, h)
	size, beyond := kernel.Zero, b.Const(-1)
	for i := range c.dim {
		c.storeTube(i, c.ball(c.region[i]))
		lo, hi := c.cover(i, c.ball(next[i]))
		// How much is due to wrapping is not known. Halving is asked for only if the box has grown several times.
		slack := b.MulAdd(b.Const(-2), b.Max(b.Load(c.half), b.Const(leastMargin)), b.Scale(0.25, b.Sub(hi, lo)))
		c.storeCover(i, lo, hi, b.Max(kernel.Zero, slack))
		beyond = c.outside(i, lo, hi, beyond)
		size = b.Add(size, b.Sub(hi, lo))
	}
	outcome := b.IfLess(steps, b.Const(maxComparisonSteps), c.outcome(running), lost)
	outcome = b.IfLess(kernel.Zero, remaining, c.ifLeft(beyond, outcome), c.outcome(Arrived))
	return b.IfLess(size, b.Const(float64(2*c.dim)*(c.diameter()+1)), outcome, lost)
}
