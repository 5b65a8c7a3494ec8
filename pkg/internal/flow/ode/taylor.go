package ode

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// One Taylor step of order p, from a set X, for times up to T.
//
// Let x_k(X) enclose the Taylor coefficients of the solutions from X, let P hold Σ_{k≤p} x_k(X)·tᵏ for
// all t in [0, T], and let W be P widened by a margin. Suppose that Tᵖ⁺¹·|x_{p+1}(W)| is less than the
// margin. As long as a solution stays in W, Taylor's theorem puts it in
//
//	Σ_{k≤p} x_k(X)·tᵏ + x_{p+1}(W)·tᵖ⁺¹,
//
// which is strictly inside W. So it cannot reach the boundary of W by time T: it exists, and the
// formula encloses it. A bounded x_{p+1}(W) also shows the field to be smooth on W, so solutions are
// unique. For p = 1 a Lipschitz field is enough, by the integral form of the remainder.
//
// P also serves every shorter time. The step is therefore shortened after the remainder is known,
// and work is lost only when the remainder has no bound.

// smoothOrder is p where the field is smooth.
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
	series    [][]form // by order: x_k(X), with the parameters after the variables in order 0
	clock     form     // a step h lasts h·clock
	trial     value    // the longest h to consider
	size      value    // the radius of the set in cells, at least that of its piece
	travel    value    // about how many cells the trial step moves it
	tolerance value    // in cells
	exact     bool     // h must be a multiple of timeQuantum
}

// An attempt is the outcome of a step of one order.
type attempt struct {
	taken, next value   // the step h, 0 if none could be proved, and the one to try next
	end         []form  // the set after the step
	bulge       []value // how far an orbit strays from its chord
}

// expand returns the Taylor coefficients of the solutions from x, up to the given order.
func (w *writer) expand(x []form, order int) [][]form {
	series, field := [][]form{x}, w.field.Series(w.a)
	for k := 1; k <= order; k++ {
		next := make([]form, len(x))
		for i, v := range field.Next(series[k-1]) {
			next[i] = w.a.Scale(1/float64(k), v)
		}
		series = append(series, next)
	}
	return series
}

// enclosure returns W. The bounds of each coefficient have surplus enough for Horner's rule.
func (w *writer) enclosure(s *stride, order int, margin value) []form {
	b, duration := w.b, w.b.Mul(s.trial, s.clock.Magnitude())
	region := make([]form, len(s.series[0]))
	for i, x := range s.series[0] {
		if i >= w.dim {
			region[i] = w.a.Hull(x)
			continue
		}
		lo, hi := kernel.Zero, kernel.Zero
		for k := order; k >= 0; k-- {
			c := &s.series[k][i]
			lo, hi = b.MulAdd(duration, lo, b.Sub(c.Centre, c.Width())), b.MulAdd(duration, hi, b.Add(c.Centre, c.Width()))
			if k > 0 {
				lo, hi = b.Min(kernel.Zero, lo), b.Max(kernel.Zero, hi)
			}
		}
		side := w.cell(i)
		region[i] = w.a.Between(b.MulAdd(margin, b.Neg(side), lo), b.MulAdd(margin, side, hi))
	}
	return region
}

// A remainder is what W shows of a step of some order. Lengths are in cells.
type remainder struct {
	*stride
	order         int
	wide          [][]form // by order: x_k(W)
	margin        value
	spread, reach value // the radius and the magnitude of x_{p+1}(W)
}

func (w *writer) remainder(s *stride, order int) *remainder {
	b := w.b
	r := &remainder{stride: s, order: order, margin: b.MulAdd(b.Const(0.01), s.travel, b.Scale(0.08, s.size))}
	r.wide = w.expand(w.enclosure(s, order, r.margin), order+1)
	last := r.wide[order+1]
	r.spread = w.totalInCells(kernel.Zero, func(i int) value { return last[i].Radius })
	r.reach = w.totalInCells(kernel.Zero, func(i int) value { return w.a.Taint(last[i].Magnitude(), r.wide[1][i]) })
	return r
}

// over returns x·Tᵖ⁺¹ for a step h. Multiplying by T once for each power keeps clear of underflow.
func (w *writer) over(r *remainder, h, x value) value {
	for range r.order + 1 {
		x = w.b.Mul(x, w.b.Mul(h, r.clock.Magnitude()))
	}
	return x
}

// ifProved returns yes where the solutions are proved to stay in W during a step h, which is at most the trial.
func (w *writer) ifProved(r *remainder, h, yes, no value) value {
	return w.b.IfLess(w.over(r, h, r.reach), w.b.Scale(0.95, r.margin), yes, no)
}

// after returns coordinate i of the solutions at the end of a step that is proved.
func (w *writer) after(r *remainder, duration form, i int) form {
	x := r.wide[r.order+1][i]
	for k := r.order; k >= 0; k-- {
		x = w.a.MulAdd(x, duration, r.series[k][i])
	}
	return x
}

func (w *writer) attempt(s *stride, order int) attempt {
	b, r := w.b, w.remainder(s, order)

	// The error is within bounds for steps up to room·trial.
	strain := w.over(r, s.trial, b.Add(b.Div(r.spread, s.tolerance), b.Div(b.Scale(2, r.reach), r.margin)))
	room := b.Sqrt(b.Div(b.Const(1), strain))
	if order >= 3 {
		room = b.Sqrt(room)
	}
	h := b.Mul(s.trial, b.Min(b.Const(1), b.Scale(1.15, room)))
	if s.exact {
		h = b.Scale(timeQuantum, b.Floor(b.Scale(1/timeQuantum, h)))
	}
	t := attempt{
		taken: w.ifProved(r, h, h, kernel.Zero),
		next:  b.Mul(s.trial, b.Min(b.Const(2), b.Max(b.Sqrt(room), b.Const(0.25)))),
	}

	duration := w.a.Mul(s.clock, w.a.Point(h))
	if s.exact {
		duration = w.a.Fraction(h, s.clock)
	}
	for i := range w.dim {
		// A function is within t²/8·max|x''| of its chord, and x'' = 2x₂.
		half := b.Scale(0.5, duration.Magnitude())
		t.end, t.bulge = append(t.end, w.after(r, duration, i)), append(t.bulge, b.Mul(b.Mul(r.wide[2][i].Magnitude(), half), half))
	}
	return t
}

// advance takes the step of high order or, across a kink, the one of first order.
func (w *writer) advance(s *stride) attempt {
	t := w.attempt(s, smoothOrder)
	if !w.kinked {
		return t
	}
	b, rough := w.b, w.attempt(s, 1)
	for i := range t.end {
		t.end[i] = w.a.IfLess(t.taken, rough.taken, rough.end[i], t.end[i])
		t.bulge[i] = b.IfLess(t.taken, rough.taken, rough.bulge[i], t.bulge[i])
	}
	t.taken, t.next = b.Max(t.taken, rough.taken), b.Max(t.next, rough.next)
	return t
}
