package ode

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// A short τ needs only one step, of low order, and no moving set: the Taylor polynomial of the piece is its image.
// That leap is proved like any step. It is kept only where a better method would touch the same boxes, and have no
// reason to halve the piece. Elsewhere its coefficients suggest how long the first real step can be.
const (
	leapOrder = 2
	leapSlack = 0.3 // the most that is not linear, in radii of the piece
)

// leap stores the cover of the image of x. It returns Arrived where that is kept, and a trial for the other lanes.
func (w *writer) leap(x []form, tau form) (outcome, trial value) {
	b, one, goOn := w.b, w.b.Const(1), w.outcome(running)
	s := &stride{Expansion: w.flow.Expand(w.at(x, kernel.Zero), leapOrder), clock: tau, trial: one}
	s.size = b.Load(w.half)
	s.travel = b.Mul(w.pace(s.Coefficient(1)), tau.Magnitude())
	step, time := w.trialStep(s, leapOrder), w.timeOf(s, one)

	crossed := kernel.Zero // the grid lines that only the remainder reaches, or NaN
	mostSlack := kernel.Zero
	for i, end := range step.At(tau) {
		lo, hi := w.cover(i, end)
		slack := w.inCells(i, end.Radius)
		w.storeCover(i, lo, hi, slack)
		doubt := b.Scale(2, step.Over(time, w.inCells(i, step.Remainder(i).Radius)))
		below := b.Sub(b.Floor(b.Add(lo, doubt)), b.Floor(lo))
		above := b.Sub(b.Floor(hi), b.Floor(b.Sub(hi, doubt)))
		crossed = b.Add(crossed, b.Add(below, above))
		mostSlack = b.Max(mostSlack, slack)
	}
	outcome = step.IfProved(time, w.outcome(Arrived), goOn)
	outcome = b.IfLess(mostSlack, b.Scale(leapSlack, s.size), outcome, goOn)
	return b.IfLess(crossed, one, outcome, goOn), w.firstTrial(s)
}

// firstTrial guesses a step. If neighbouring orbits separate at a rate λ, the spread of the remainder grows like (λh)⁵
// times the size of the a-priori enclosure. A trial that is twice too long costs little, so it aims high.
func (w *writer) firstTrial(s *stride) value {
	b := w.b
	rate := func(k int) value {
		spread := w.space.Units.Total(b, kernel.Zero, func(i int) value { return s.Coefficient(k)[i].Width() })
		return b.Div(spread, s.size)
	}
	turn := b.Mul(b.Max(b.Scale(0.5, rate(1)), b.Sqrt(rate(2))), s.clock.Magnitude())  // λτ
	length := b.MulAdd(b.Const(0.3), b.Div(s.travel, b.Mul(turn, s.size)), b.Const(1)) // in radii of the piece
	h := b.Div(b.Const(1), b.Mul(turn, b.Sqrt(b.Sqrt(length))))
	return b.IfLess(h, b.Const(0.6), b.Max(h, b.Const(0x1p-12)), b.Const(1))
}
