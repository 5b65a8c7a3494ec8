// Package ode encloses where pieces of a grid go under a flow, or under one step of a map.
//
// A piece is carried as a set of package lohner, by steps of package taylor. Its generators are the axes of the piece,
// the parameter ranges, and the part of τ that is not linear. So the set keeps the term v·∇τᵀ of a varying step. What
// this package adds is the choice of the steps, and when to give up.
//
// Positions are in cells: box i of an axis is [i, i+1]. Results depend on the piece alone, not on
// its batch or the back end.
package ode

import (
	"slices"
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

// A Problem is a field on a grid.
type Problem struct {
	Field   *field.Uniform
	Shape   grid.Shape
	Time    *expr.Node // τ, in the inputs of the field; nil for a map, and for a forced field, whose τ is 1
	Backend kernel.Backend
}

// An Integrator holds the programs for a problem, each compiled when first needed. It is safe for
// concurrent use, through one Solver for each goroutine.
type Integrator struct {
	Problem
	dim, axes int
	time      *tape.Tape
	varying   bool // τ differs between the points of a piece
	layout

	start, leap, iterate, drift     func() kernel.Program
	startComparison, comparisonStep func() kernel.Program
	step                            [modes]func() kernel.Program
}

// New prepares a problem.
func New(p Problem) *Integrator {
	inputs := p.Field.Inputs
	g := &Integrator{Problem: p, dim: p.Shape.Dim, axes: min(len(inputs), p.Shape.Dim+maxSplitRanges)}
	if p.Field.Forced {
		g.time = p.Field.Compile(expr.Int(1))
	} else if p.Time != nil {
		g.time = p.Field.Compile(p.Time)
		g.varying = slices.ContainsFunc(inputs, func(r field.Range) bool { return expr.Uses(p.Time, r.Name) })
	}
	g.layout = newLayout(g.dim, g.axes, g.varying)
	g.start = g.program(func(w *writer) { w.start(false) })
	g.leap = g.program(func(w *writer) { w.start(true) })
	g.iterate = g.program((*writer).iterate)
	g.drift = g.program((*writer).drift)
	g.startComparison = g.program((*writer).startComparison)
	g.comparisonStep = g.program((*writer).comparisonStep)
	for m := range modes {
		g.step[m] = g.program(func(w *writer) { w.step(m) })
	}
	return g
}

// Axes returns the number of coordinates of a piece.
func (g *Integrator) Axes() int { return g.axes }

// builders keeps their memory for the next program.
var builders sync.Pool

func (g *Integrator) program(write func(*writer)) func() kernel.Program {
	return sync.OnceValue(func() kernel.Program {
		b, pooled := builders.Get().(*kernel.Builder)
		if !pooled {
			b = kernel.NewBuilder()
		}
		defer builders.Put(b)
		b.Reset()
		write(newWriter(g, b))
		return b.Compile(g.Backend)
	})
}
