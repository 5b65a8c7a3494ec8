package ode

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
)

// A writer writes one program.
type writer struct {
	*Integrator
	a     interval.Arith
	b     *kernel.Builder
	flow  taylor.Flow
	space lohner.Space // whose units are cells
	// For each input: its lower end, the side of a cell and the inverse of that.
	origin, side, perSide []form
	known                 interval.Box // encloses the ranges of the inputs
}

func newWriter(g *Integrator, b *kernel.Builder) *writer {
	a := interval.Arith{B: b, Lazy: true}
	w := &writer{Integrator: g, a: a, b: b, space: lohner.Space{Arith: a}}
	w.flow = taylor.Flow{Arith: a, Field: g.Field.Tape, Dim: g.dim, Timed: g.Field.Forced}
	for i, r := range g.Field.Inputs {
		cells := int64(1)
		if i < g.dim {
			cells = int64(g.Shape.Cells[i])
		}
		side := expr.Binary(expr.Div, expr.Binary(expr.Sub, r.Hi, r.Lo), expr.Int(cells))
		constants := tape.Compile(nil, r.Lo, r.Hi, side).Eval(a, nil)
		w.origin = append(w.origin, constants[0])
		w.side = append(w.side, constants[2])
		w.perSide = append(w.perSide, a.Recip(constants[2]))
		w.known = append(w.known, w.between(constants[0], constants[1]))
	}
	for _, perSide := range w.perSide[:g.dim] {
		w.space.Units = append(w.space.Units, perSide.Centre)
	}
	return w
}

// between encloses the numbers from one constant to another.
func (w *writer) between(from, to form) (x interval.Interval) {
	lo, _ := w.a.Bounds(from)
	_, hi := w.a.Bounds(to)
	x.Lo, _ = w.b.Known(lo)
	x.Hi, _ = w.b.Known(hi)
	return x
}

// inRange returns input i with the knowledge that it lies in its range.
func (w *writer) inRange(i int, x form) form { return x.Within(w.known[i].Lo, w.known[i].Hi) }

// piece returns the coordinates and parameters of a lane's piece. Each axis is within its symbol's
// range, with nothing left for the radius.
func (w *writer) piece() []form {
	x := make([]form, len(w.origin))
	for i := range x {
		if i >= w.axes {
			whole := w.a.Ball(w.b.Const(0.5), w.b.Const(0.5))
			x[i] = w.inRange(i, w.a.MulAdd(whole, w.side[i], w.origin[i]))
			continue
		}
		position := w.a.Ball(w.b.Load(w.position+column(i)), w.b.Load(w.half))
		ball := w.a.MulAdd(position, w.side[i], w.origin[i])
		x[i] = w.inRange(i, w.a.Symbol(i, ball.Centre, ball.Radius))
	}
	return x
}

// at returns the inputs of the field: those given and, if it is forced, the time.
func (w *writer) at(x []form, time value) []form {
	if !w.Field.Forced {
		return x
	}
	return append(slices.Clip(x), w.a.Point(time))
}

// hulls forgets how some Forms depend on the symbols.
func (w *writer) hulls(x []form) []form {
	balls := make([]form, len(x))
	for i := range x {
		balls[i] = w.a.Hull(x[i])
	}
	return balls
}

// inCells converts a length along axis i, roughly.
func (w *writer) inCells(i int, length value) value { return w.b.Mul(length, w.space.Units[i]) }

// pace bounds a velocity, in cells per unit of time.
func (w *writer) pace(velocity []form) value {
	return w.space.Units.Total(w.b, w.b.Const(0x1p-200), func(i int) value { return velocity[i].Magnitude() })
}

// diameter returns the most cells on an axis.
func (w *writer) diameter() float64 { return float64(slices.Max(w.Shape.Cells[:])) }

// cover returns numbers of cells strictly below and strictly above coordinate i.
func (w *writer) cover(i int, x form) (lo, hi value) {
	y := w.a.Mul(w.a.Sub(w.a.Hull(x), w.origin[i]), w.perSide[i])
	return w.b.Sub(y.Centre, y.Radius), w.b.Add(y.Centre, y.Radius)
}

// storeCover stores the cover of a set on axis i.
func (w *writer) storeCover(i int, lo, hi, slack value) {
	w.b.Store(w.lo+column(i), lo)
	w.b.Store(w.hi+column(i), hi)
	w.b.Store(w.slack+column(i), slack)
}

// storeTube stores the cover on axis i of the orbits during a step.
func (w *writer) storeTube(i int, x form) {
	lo, hi := w.cover(i, x)
	w.b.Store(w.tubeLo+column(i), lo)
	w.b.Store(w.tubeHi+column(i), hi)
}

// outside returns how far a cover on axis i lies outside the domain, if that is more than beyond; else beyond.
func (w *writer) outside(i int, lo, hi, beyond value) value {
	if w.Shape.Periodic[i] {
		return beyond
	}
	b := w.b
	above := b.Sub(lo, b.Const(float64(w.Shape.Cells[i])))
	return b.Max(b.Max(b.Neg(hi), above), beyond)
}

// ifLeft returns Left where a lane may stop and its set is beyond the domain, and elsewhere the outcome.
func (w *writer) ifLeft(beyond, outcome value) value {
	return w.b.IfLess(kernel.Zero, w.b.Mul(beyond, w.b.Load(w.mayLeave)), w.outcome(Left), outcome)
}

// progress counts a step h, and returns the steps so far and the time to go.
func (w *writer) progress(h value) (steps, remaining value) {
	b := w.b
	steps = b.Add(b.Load(w.steps), b.Const(1))
	remaining = b.Sub(b.Load(w.remaining), h)
	b.Store(w.steps, steps)
	b.Store(w.remaining, remaining)
	return steps, remaining
}

func (w *writer) outcome(o Outcome) value { return w.b.Const(float64(o)) }

// ifFinite returns yes where x, which is not negative, is neither infinite nor NaN.
func (w *writer) ifFinite(x, yes, no value) value { return w.b.IfLess(x, w.b.Const(0x1p1000), yes, no) }

func (w *writer) totalMagnitude(x []form) value {
	sum := kernel.Zero
	for i := range x {
		sum = w.b.Add(sum, x[i].Magnitude())
	}
	return sum
}
