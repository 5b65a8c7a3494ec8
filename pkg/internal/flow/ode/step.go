package ode

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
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
	maxStiffSteps    = 1000 // in its place, where a fence can take over
	graceSteps       = 40   // after these, the current step must promise an end within maxTimedSteps
	maxEscapingSteps = 150
	leastTravel      = 0x1p-12 // of the radius of the set
	maxSlackCells    = 8       // beyond this plus maxSlackRatio times the linear part, errors feed on themselves
	maxSlackRatio    = 4
)

// step writes the program that moves every lane by one step.
func (w *writer) step(m mode) {
	b, set := w.b, w.newSet()
	w.entries(set, func(c column, v *value) { *v = b.Load(c) })
	x, radii := w.hull(set)
	s := &stride{series: w.expand(x, smoothOrder), size: b.Load(w.half), trial: b.Load(w.trial), exact: m != escaping}
	for i := range w.dim {
		s.size = b.Max(w.inCells(i, radii[i]), s.size)
	}
	pace := w.pace(s.series[1])

	var timeRow []value
	if m == escaping {
		s.trial = b.Min(s.trial, b.Div(b.Const(w.diameter()/4), pace))
		s.clock, s.tolerance = w.steadyClock(s.series[1]), b.Scale(4*stepTolerance, s.size)
	} else {
		s.clock, timeRow, radii = w.tauClock(radii)
		s.trial = b.IfLess(b.Load(w.remaining), b.Scale(1.2, s.trial), b.Load(w.remaining), s.trial) // leave no stub
		if m == traced {
			short := b.Div(b.Scale(2, b.Max(s.size, b.Const(1))), b.Mul(pace, s.clock.Magnitude())) // two cells, or its own width
			s.trial = b.Min(b.Max(short, b.Const(4.0/maxTimedSteps)), s.trial)
		}
		s.tolerance = b.Mul(s.size, b.MulAdd(b.Const(timeTolerance), s.trial, b.Const(stepTolerance)))
	}
	s.travel = b.Mul(pace, b.Mul(s.trial, s.clock.Magnitude()))

	t := w.advance(s)
	next := w.compose(set, t.end, radii, timeRow)
	w.entries(next, func(c column, v *value) {
		*v = b.IfLess(kernel.Zero, t.taken, *v, b.Load(c))
		b.Store(c, *v)
	})
	if m == swept || m == traced {
		w.storeTube(x, t)
	}
	outcome := w.judge(m, next, t)
	// If a step that hardly moves the set has no bound, the set itself is too near a singularity.
	outcome = b.IfLess(kernel.Zero, t.taken, outcome, b.IfLess(s.travel, b.Scale(leastTravel, s.size), w.outcome(Lost), outcome))
	b.Store(w.result, w.ifFinite(pace, outcome, w.outcome(Lost)))
}

// pace bounds a velocity, in cells per unit of time.
func (w *writer) pace(velocity []form) value {
	return w.totalInCells(w.b.Const(0x1p-200), func(i int) value { return velocity[i].Magnitude() })
}

// totalInCells adds to sum a length along each axis.
func (w *writer) totalInCells(sum value, length func(i int) value) value {
	for i := range w.dim {
		sum = w.b.MulAdd(length(i), w.perSide[i].Centre, sum)
	}
	return sum
}

// hull returns the variables and parameters as Forms with a symbol each, and their radii.
func (w *writer) hull(set movingSet) (x []form, radii []value) {
	x = w.piece() // of which only the ranges without a symbol remain
	for i := range w.axes {
		r := w.b.Load(w.excess + column(i))
		if i < w.dim {
			r = w.radius(set.matrix[i], r)
		}
		x[i], radii = w.a.Symbol(i, w.b.Load(w.centre+column(i)), r), append(radii, r)
		if i >= w.dim { // a parameter stays in its range
			x[i] = x[i].Within(w.known[i][0], w.known[i][1])
		}
	}
	return x, radii
}

// tauClock returns τ. If it varies it gets the next symbol, a row of generators and a radius.
func (w *writer) tauClock(radii []value) (clock form, row, moreRadii []value) {
	if !w.varying {
		return w.time.Eval(w.a, nil)[0], nil, radii
	}
	for j := range w.generators {
		row = append(row, w.b.Load(w.timeRow+column(j)))
	}
	r := w.radius(row, kernel.Zero)
	return w.a.Symbol(w.axes, w.b.Load(w.timeCentre), r), row, append(radii, r)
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
	scale := b.Div(b.Const(-1), b.Max(speedSquared, b.Scale(2, w.radius(lead[:], b.Const(0x1p-400)))))
	for a := range lead {
		lead[a] = b.Mul(lead[a], scale)
	}
	return w.a.Affine(b.Const(1), lead)
}

func (w *writer) diameter() float64 {
	cells := int32(0)
	for _, n := range w.Shape.Cells {
		cells = max(cells, n)
	}
	return float64(cells)
}

// storeTube covers the orbits during the step: they keep near their chords.
func (w *writer) storeTube(start []form, t attempt) {
	w.b.Store(w.taken, t.taken)
	for i := range w.dim {
		lo, hi := w.cover(i, w.a.Add(w.a.Union(start[i], t.end[i]), w.a.Ball(kernel.Zero, t.bulge[i])))
		w.b.Store(w.tubeLo+column(i), lo)
		w.b.Store(w.tubeHi+column(i), hi)
	}
}

// storeCover stores the cover of a set on axis i. It returns how far that is outside the domain, if more than beyond.
func (w *writer) storeCover(i int, lo, hi, slack, beyond value) value {
	b := w.b
	b.Store(w.lo+column(i), lo)
	b.Store(w.hi+column(i), hi)
	b.Store(w.slack+column(i), slack)
	if w.Shape.Periodic[i] {
		return beyond
	}
	return b.Max(b.Max(b.Neg(hi), b.Sub(lo, b.Const(float64(w.Shape.Cells[i])))), beyond)
}

// judge stores the cover of the new set and the progress, and returns the outcome.
func (w *writer) judge(m mode, set movingSet, t attempt) value {
	b, lost := w.b, w.outcome(Lost)
	steps, remaining := b.Add(b.Load(w.steps), b.Const(1)), b.Sub(b.Load(w.remaining), t.taken)
	b.Store(w.steps, steps)
	b.Store(w.trial, t.next)
	b.Store(w.remaining, remaining)

	slack, linear, beyond := kernel.Zero, kernel.Zero, b.Const(-1)
	for i := range w.dim {
		lo, hi := w.cover(i, w.a.Ball(set.centre[i], w.radius(set.matrix[i], set.excess[i])))
		excess := w.inCells(i, set.excess[i])
		beyond = w.storeCover(i, lo, hi, excess, beyond)
		slack, linear = b.Add(slack, excess), b.Add(linear, b.MulAdd(b.Const(0.5), b.Sub(hi, lo), b.Neg(excess)))
	}

	outcome := b.IfLess(slack, b.MulAdd(b.Const(maxSlackRatio), linear, b.Const(maxSlackCells)), w.outcome(running), lost)
	if m == escaping {
		outcome = b.IfLess(steps, b.Const(maxEscapingSteps), outcome, w.outcome(Lingers))
	} else {
		most := float64(maxTimedSteps)
		if w.poles && m != traced {
			most = maxStiffSteps
		}
		promise := b.Mul(t.next, b.Sub(b.Const(most), steps))
		outcome = b.IfLess(steps, b.Const(graceSteps), outcome, b.IfLess(remaining, promise, outcome, lost))
	}
	outcome = b.IfLess(kernel.Zero, b.Mul(beyond, b.Load(w.mayLeave)), w.outcome(Left), outcome)
	if m != escaping {
		outcome = b.IfLess(kernel.Zero, remaining, outcome, w.outcome(Arrived))
	}
	return w.ifFinite(b.Abs(linear), outcome, lost)
}
