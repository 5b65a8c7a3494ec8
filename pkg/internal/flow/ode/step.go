package ode

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// A mode is a variant of the step program.
type mode int

const (
	timed    mode = iota // every point moves for its time τ
	swept                // the same, with a cover of each step
	traced               // the same in short steps, for tight covers
	escaping             // each point moves at a pace of its own, for as long as it takes to leave
	modes
)

// When to give up on a piece.
const (
	maxTimedSteps    = 10000
	maxStiffSteps    = 1000 // in its place, where a comparison can take over
	graceSteps       = 40   // after these, the current step must promise an end within maxTimedSteps
	maxEscapingSteps = 150
	leastTravel      = 0x1p-12 // of the radius of the set
	maxSlackCells    = 8       // beyond this plus maxSlackRatio times the linear part, errors feed on themselves
	maxSlackRatio    = 4
)

// step writes the program that moves every lane by one step.
func (w *writer) step(m mode) {
	b, set := w.b, lohner.NewSet(w.dim, w.generators)
	w.eachNumber(set, func(c column, number *value) { *number = b.Load(c) })
	x, radii := w.inputs(set)
	x = w.at(x, b.Sub(b.Const(1), b.Load(w.remaining))) // exactly, since both are multiples of timeQuantum
	s := &stride{Expansion: w.flow.Expand(x, smoothOrder), size: b.Load(w.half), trial: b.Load(w.trial)}
	for i := range w.dim {
		s.size = b.Max(w.inCells(i, radii[i]), s.size)
	}
	move := lohner.Map{Shared: w.axes - w.dim, Radii: radii}
	pace := w.pace(s.Coefficient(1))
	if m == escaping {
		w.planEscape(s, pace)
	} else {
		s.clock = w.tauClock(&move)
		w.planTimed(s, pace, m == traced)
	}
	s.travel = b.Mul(pace, w.timeOf(s, s.trial))

	t := w.advance(s)
	move.End = t.end
	next := w.space.Image(set, move)
	w.eachNumber(next, func(c column, number *value) {
		*number = b.IfLess(kernel.Zero, t.taken, *number, b.Load(c))
		b.Store(c, *number)
	})
	if m == swept || m == traced {
		b.Store(w.taken, t.taken)
		for i := range w.dim { // the orbits keep near their chords
			w.storeTube(i, w.a.Add(w.a.Union(x[i], t.end[i]), w.a.Ball(kernel.Zero, t.bulge[i])))
		}
	}

	outcome, lost := w.judge(m, next, t), w.outcome(Lost)
	// If a step that hardly moves the set has no bound, the set itself is too near a singularity.
	unproved := b.IfLess(s.travel, b.Scale(leastTravel, s.size), lost, outcome)
	outcome = b.IfLess(kernel.Zero, t.taken, outcome, unproved)
	b.Store(w.result, w.ifFinite(pace, outcome, lost))
}

// inputs returns the variables and parameters as Forms, and the radii of those that have a symbol.
func (w *writer) inputs(set lohner.Set) (x []form, radii []value) {
	x, radii = w.space.Box(set)
	for i := w.dim; i < w.axes; i++ {
		c := w.parameters + column(2*(i-w.dim))
		centre, radius := w.b.Load(c), w.b.Load(c+1)
		x = append(x, w.inRange(i, w.a.Symbol(i, centre, radius)))
		radii = append(radii, radius)
	}
	return append(x, w.piece()[w.axes:]...), radii
}

// tauClock returns τ. If it varies, it gets the next symbol of the map.
func (w *writer) tauClock(move *lohner.Map) form {
	if !w.varying {
		return w.time.Eval(w.a, nil)[0]
	}
	row := make([]value, w.generators)
	for j := range row {
		row[j] = w.b.Load(w.timeRow + column(j))
	}
	radius := w.space.Radius(row, kernel.Zero)
	move.Rows = append(move.Rows, row)
	move.Radii = append(move.Radii, radius)
	return w.a.Symbol(w.axes, w.b.Load(w.timeCentre), radius)
}

// planTimed sets the trial and the tolerance of a step towards τ. A short one moves the set by two cells, or by its
// own width.
func (w *writer) planTimed(s *stride, pace value, short bool) {
	b, remaining := w.b, w.b.Load(w.remaining)
	s.exact = true
	s.trial = b.IfLess(remaining, b.Scale(1.2, s.trial), remaining, s.trial) // leave no stub
	if short {
		cells := b.Scale(2, b.Max(s.size, b.Const(1)))
		h := b.Div(cells, b.Mul(pace, s.clock.Magnitude()))
		s.trial = b.Min(b.Max(h, b.Const(4.0/maxTimedSteps)), s.trial)
	}
	s.tolerance = b.Mul(s.size, b.MulAdd(b.Const(timeTolerance), s.trial, b.Const(stepTolerance)))
}

// planEscape sets the clock, the trial and the tolerance of a step that only has to get somewhere.
func (w *writer) planEscape(s *stride, pace value) {
	b := w.b
	s.clock = w.steadyClock(s.Coefficient(1))
	s.trial = b.Min(s.trial, b.Div(b.Const(w.diameter()/4), pace))
	s.tolerance = b.Scale(4*stepTolerance, s.size)
}

// steadyClock gives slow points longer and fast points less, by up to a half, so that all move equally
// far and the set is not torn apart as the flow speeds up. Any positive clock keeps each point on its
// orbit, which is all that escape depends on.
func (w *writer) steadyClock(velocity []form) form {
	b := w.b
	var lead [interval.MaxSymbols]value // the gradient of half the squared speed
	speedSquared := kernel.Zero
	for i := range w.dim {
		v := w.inCells(i, velocity[i].Centre)
		speedSquared = b.MulAdd(v, v, speedSquared)
		for a, g := range velocity[i].Gradient {
			lead[a] = b.MulAdd(w.inCells(i, v), g, lead[a])
		}
	}
	spread := w.space.Radius(lead[:], b.Const(0x1p-400))
	scale := b.Div(b.Const(-1), b.Max(speedSquared, b.Scale(2, spread)))
	for a := range lead {
		lead[a] = b.Mul(lead[a], scale)
	}
	return w.a.Affine(b.Const(1), lead)
}

// judge stores the cover of the new set and the progress, and returns the outcome.
func (w *writer) judge(m mode, set lohner.Set, t attempt) value {
	b, lost := w.b, w.outcome(Lost)
	steps, remaining := w.progress(t.taken)
	b.Store(w.trial, t.next)

	slack, linear, beyond := kernel.Zero, kernel.Zero, b.Const(-1)
	for i := range w.dim {
		lo, hi := w.cover(i, w.a.Ball(set.Centre[i], w.space.Radius(set.Matrix[i], set.Excess[i])))
		excess := w.inCells(i, set.Excess[i])
		w.storeCover(i, lo, hi, excess)
		beyond = w.outside(i, lo, hi, beyond)
		slack = b.Add(slack, excess)
		linear = b.Add(linear, b.MulAdd(b.Const(0.5), b.Sub(hi, lo), b.Neg(excess)))
	}
	tolerable := b.MulAdd(b.Const(maxSlackRatio), linear, b.Const(maxSlackCells))
	outcome := b.IfLess(slack, tolerable, w.outcome(running), lost)
	if m == escaping {
		outcome = b.IfLess(steps, b.Const(maxEscapingSteps), outcome, w.outcome(Lingers))
		outcome = w.ifLeft(beyond, outcome)
	} else {
		promise := b.Mul(t.next, b.Sub(b.Const(w.mostSteps(m)), steps))
		outcome = b.IfLess(steps, b.Const(graceSteps), outcome, b.IfLess(remaining, promise, outcome, lost))
		outcome = b.IfLess(kernel.Zero, remaining, w.ifLeft(beyond, outcome), w.outcome(Arrived))
	}
	return w.ifFinite(b.Abs(linear), outcome, lost)
}

func (w *writer) mostSteps(m mode) float64 {
	if w.Field.NearPole && m != traced {
		return maxStiffSteps
	}
	return maxTimedSteps
}
