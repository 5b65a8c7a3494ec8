package strobe

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
)

// This file writes the programs.

// order is that of the Taylor step where the field is smooth.
const order = 7

func (m *Map) newSet() lohner.Set {
	s := lohner.NewSet(m.dim, m.symbols)
	for range m.columns {
		s.Derivative = append(s.Derivative, lohner.NewSet(m.dim, 0))
	}
	return s
}

// writeBegin turns an affine set into one that can be carried.
func (m *Map) writeBegin(w *batch.Writer) {
	s, space := lohner.NewSet(m.dim, m.symbols).Begin(w)
	if m.columns > 0 {
		s = space.WithDerivative(s)
	}
	s.Output(w)
}

// writeStep takes what Map.put gives, and gives what Map.judge takes.
func (m *Map) writeStep(w *batch.Writer) {
	b, s, space := w.B, m.newSet().Input(w), lohner.Space{Arith: w.Arith}
	x, radii := space.Box(s)
	for i := m.dim; i < len(m.field.Inputs()); i++ {
		centre := w.Input()
		radius := w.Input()
		if i >= m.symbols {
			x = append(x, w.Ball(centre, radius))
			continue
		}
		x = append(x, w.Symbol(i, centre, radius))
		radii = append(radii, radius)
	}
	for range m.dim {
		space.Units = append(space.Units, w.Input())
	}
	x = append(x, w.Point(w.Input()))
	flow := taylor.Flow{Arith: w.Arith, Field: m.drive.Tape(), Dim: m.dim, Timed: true}
	leg := flow.Leg(x, w.Point(w.Input()), order)

	step := lohner.Map{End: leg.End(), Shared: m.symbols - m.dim, Radii: radii}
	blur := kernel.Zero // of the derivative of the step
	if m.columns > 0 {
		step.Derivative = leg.Derivative()
		for j := range m.dim {
			column := space.Units.Total(b, kernel.Zero, func(i int) kernel.Value { return step.Derivative[i][j].Radius })
			blur = b.MulAdd(column, space.Units.Length(b, j), blur)
		}
	}
	next := space.Image(s, step)
	next.Output(w)
	box, _ := space.Box(next)
	for _, side := range box {
		w.OutputBounds(side)
	}
	truncation := leg.Truncation()
	w.Output(space.Units.Total(b, kernel.Zero, func(a int) kernel.Value { return next.Excess[a] }))
	w.Output(space.Units.Total(b, kernel.Zero, func(a int) kernel.Value { return truncation[a] }))
	w.Output(blur)
}

// writeEnd gives what Map.readImage takes.
func (m *Map) writeEnd(w *batch.Writer) {
	s := m.newSet().Input(w)
	s.End(w)
	for a := range m.dim {
		for _, column := range s.Derivative {
			w.OutputBounds(w.Ball(column.Centre[a], column.Excess[a]))
		}
	}
}
