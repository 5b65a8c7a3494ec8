// Package ode encloses where pieces of a grid go under a flow, or under one step of a map.
//
// A moving set is kept as
//
//	c + C·u + e,   u in [-1, 1]^m,   e in the ellipsoid {Q^½·w : |w| ≤ 1}.
//
// The generators u are the axes of the original piece, the parameter ranges, and the part of τ that
// is not linear. So the matrix C carries the first-order shape of the image, with the term v·∇τᵀ of a
// varying step, and only errors of second order go to the ellipsoid. Linear maps take ellipsoids to
// ellipsoids, so those errors do not wrap either.
//
// Positions are in cells: box i of an axis is [i, i+1]. Results depend on the piece alone, not on
// its batch or the back end.
package ode

import (
	"math/big"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// MaxAxes bounds the axes of a piece: the variables and the first few parameter ranges. Further
// ranges are carried as plain intervals.
const MaxAxes = interval.MaxSymbols - 1

const maxSplitRanges = MaxAxes - grid.MaxDim

type (
	form   = interval.Form
	value  = kernel.Value
	column = kernel.Column
)

// A Range is a name with the constant ends of its values.
type Range struct {
	Name   string
	Lo, Hi *expr.Node
}

// A Problem is a system on a grid. Formulas use only the names of the ranges.
type Problem struct {
	Shape     grid.Shape
	Ranges    []Range // the variables, then the parameters
	Equations []*expr.Node
	Time      *expr.Node // τ; nil for a map
	Backend   kernel.Backend
	// Floors marks the variables of a flow that begin at 0 and whose right sides vanish there, so that they never
	// fall below it. Taylor steps spill over such a face, and lose the pieces on it if it repels strongly.
	Floors [grid.MaxDim]bool
}

// An Integrator holds the programs for a problem, each compiled when first needed. It is safe for
// concurrent use, through one Solver for each goroutine.
type Integrator struct {
	Problem
	dim, axes int
	field     *tape.Tape
	time      *tape.Tape
	kinked    bool // the equations may have a kink in the domain
	poles     bool // they have a pole just outside it
	varying   bool // τ differs between the points of a piece
	layout

	start, leap, iterate, drift func() kernel.Program
	fenceStart, fence           func() kernel.Program
	step                        [modes]func() kernel.Program
}

// New prepares a problem.
func New(p Problem) *Integrator {
	g := &Integrator{Problem: p, dim: p.Shape.Dim, axes: min(len(p.Ranges), p.Shape.Dim+maxSplitRanges)}
	names := make([]string, len(p.Ranges))
	for i, r := range p.Ranges {
		names[i] = r.Name
		g.varying = g.varying || p.Time != nil && expr.Uses(p.Time, r.Name)
	}
	g.compile(names)
	g.layout = newLayout(g.dim, g.axes, g.varying)
	g.start, g.leap = g.program(func(w *writer) { w.start(false) }), g.program(func(w *writer) { w.start(true) })
	g.iterate, g.drift = g.program((*writer).iterate), g.program((*writer).drift)
	g.fenceStart, g.fence = g.program((*writer).startFence), g.program((*writer).fenceStep)
	for m := range modes {
		g.step[m] = g.program(func(w *writer) { w.step(m) })
	}
	return g
}

// compile makes the tapes.
func (g *Integrator) compile(names []string) {
	ranges := make([]field.Range, len(g.Ranges))
	for i, r := range g.Ranges {
		if ranges[i] = field.Range(r); i < g.dim && g.Shape.Periodic[i] {
			ranges[i].Lo, ranges[i].Hi = nil, nil
		}
	}
	g.field = tape.Compile(names, g.Equations...)
	poles, time := field.FindPoles(ranges[:g.dim], ranges[g.dim:], g.Equations), []*expr.Node{g.Time}
	// Every method must follow the same field, also outside the domain.
	if g.kinked, g.poles = g.field.Kinked(), poles.Any(); g.poles {
		g.field, time = tape.Compile(names, poles.Shielded(g.Equations)...), poles.Shielded(time)
	}
	if g.Time != nil {
		g.time = tape.Compile(names, time...)
	}
}

// Axes returns the number of coordinates of a piece.
func (g *Integrator) Axes() int { return g.axes }

// builders keeps their memory for the next program.
var builders = sync.Pool{New: func() any { return kernel.NewBuilder() }}

func (g *Integrator) program(write func(*writer)) func() kernel.Program {
	return sync.OnceValue(func() kernel.Program {
		b := builders.Get().(*kernel.Builder)
		defer builders.Put(b)
		b.Reset()
		w := newWriter(g, b)
		write(w)
		return w.b.Compile(g.Backend)
	})
}

// A writer writes one program.
type writer struct {
	*Integrator
	a interval.Arith
	b *kernel.Builder
	// For each range: its lower end, the side of a cell and the inverse of that.
	origin, side, perSide []form
	known                 [][2]float64 // encloses the range
}

func newWriter(g *Integrator, b *kernel.Builder) *writer {
	w := &writer{Integrator: g, a: interval.Arith{B: b, Lazy: true}, b: b}
	for i, r := range g.Ranges {
		cells := int64(1)
		if i < g.dim {
			cells = int64(g.Shape.Cells[i])
		}
		length := &expr.Node{Op: expr.Sub, X: r.Hi, Y: r.Lo}
		side := &expr.Node{Op: expr.Div, X: length, Y: &expr.Node{Op: expr.Number, Value: big.NewRat(cells, 1)}}
		c := tape.Compile(nil, r.Lo, r.Hi, side).Eval(w.a, nil)
		w.origin, w.side, w.perSide = append(w.origin, c[0]), append(w.side, c[2]), append(w.perSide, w.a.Recip(c[2]))
		low, _ := w.a.Bounds(c[0])
		_, high := w.a.Bounds(c[1])
		lo, _ := b.Known(low)
		hi, _ := b.Known(high)
		w.known = append(w.known, [2]float64{lo, hi})
	}
	return w
}

// piece returns the coordinates and parameters of a lane's piece. Each axis is within its symbol's
// range, with nothing left for the radius.
func (w *writer) piece() []form {
	x := make([]form, len(w.Ranges))
	for i := range x {
		position := w.a.Ball(w.b.Const(0.5), w.b.Const(0.5))
		if i < w.axes {
			position = w.a.Ball(w.b.Load(w.position+column(i)), w.b.Load(w.half))
		}
		if x[i] = w.a.MulAdd(position, w.side[i], w.origin[i]); i < w.axes {
			x[i] = w.a.Symbol(i, x[i].Centre, x[i].Radius)
		}
		x[i] = x[i].Within(w.known[i][0], w.known[i][1])
	}
	return x
}

// inCells converts a length along axis i, roughly.
func (w *writer) inCells(i int, length value) value { return w.b.Mul(length, w.perSide[i].Centre) }

// cell returns the length along axis i that inCells makes 1, but for rounding.
func (w *writer) cell(i int) value { return w.b.Div(w.b.Const(1), w.perSide[i].Centre) }

// cover returns numbers of cells strictly below and strictly above coordinate i.
func (w *writer) cover(i int, x form) (lo, hi value) {
	y := w.a.Mul(w.a.Sub(w.a.Hull(x), w.origin[i]), w.perSide[i])
	return w.b.Sub(y.Centre, y.Radius), w.b.Add(y.Centre, y.Radius)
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
