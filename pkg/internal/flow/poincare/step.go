package poincare

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
)

// This file writes the programs. The symbols of a step are the variables, the first few ranges, and the time.

// order is that of the Taylor step where the field is smooth.
const order = 6

type (
	form  = interval.Form
	value = kernel.Value
)

// symbols returns the number of generators of a set.
func (m *Map) symbols() int { return m.field.Dim() + m.shared() }

// shared returns the number of ranges that have a symbol.
func (m *Map) shared() int {
	return min(len(m.field.Parameters()), interval.MaxSymbols-1-m.field.Dim())
}

func (m *Map) newSet() lohner.Set {
	s := lohner.NewSet(m.field.Dim(), m.symbols())
	for range m.columns {
		s.Derivative = append(s.Derivative, lohner.NewSet(m.field.Dim(), 0))
	}
	return s
}

func inputs(w *batch.Writer, n int) []value {
	all := make([]value, n)
	for i := range all {
		all[i] = w.Input()
	}
	return all
}

// writeBegin turns an affine set, and then the columns of the derivative, into a set that can be carried.
func (m *Map) writeBegin(w *batch.Writer) {
	s, _ := m.newSet().Begin(w)
	least := w.B.Const(0x1p-300) // a radius must be positive
	for a := range s.Centre {
		for _, column := range s.Derivative {
			column.Centre[a] = w.Input()
			column.Excess[a] = least
		}
	}
	s.Output(w)
}

// writeEnd reads the first set and the last, and encloses the image, the shift and the derivative.
func (m *Map) writeEnd(w *batch.Writer) {
	first := m.newSet().Input(w)
	last := m.newSet().Input(w)
	side := func(s lohner.Set, a int) form {
		var slopes [interval.MaxSymbols]value
		copy(slopes[:], s.Matrix[a])
		return w.Add(w.Affine(s.Centre[a], slopes), w.Ball(kernel.Zero, s.Excess[a]))
	}
	last.End(w)
	for a := range m.field.Dim() {
		w.OutputBounds(side(last, a))
		w.OutputBounds(w.Sub(side(last, a), side(first, a)))
		for _, column := range last.Derivative {
			w.OutputBounds(side(column, a))
		}
	}
}

// A stepper writes one step. flight.put gives its inputs, and flight.read takes its outputs.
type stepper struct {
	lohner.Space
	set        lohner.Set
	parameters []form
	time       value
	spread     value   // of the times of a landing; 0 for any other step
	normal     []value // 1 for the axis of the section, and 0 for the others
	level      form
}

func (m *Map) inputStepper(w *batch.Writer) *stepper {
	dim := m.field.Dim()
	s := &stepper{set: m.newSet().Input(w)}
	for j := range m.field.Parameters() {
		p := w.InputInterval()
		if j < m.shared() {
			p = w.Symbol(dim+j, p.Centre, p.Radius)
		}
		s.parameters = append(s.parameters, p)
	}
	s.Space = lohner.Space{Arith: w.Arith, Units: inputs(w, dim)}
	s.normal = inputs(w, dim)
	s.time = w.Input()
	s.spread = w.Input()
	s.level = w.InputInterval()
	return s
}

func (m *Map) writeStep(w *batch.Writer) {
	s, tape := m.inputStepper(w), m.field.Tape()
	x, radii := s.Box(s.set)
	x = append(x, s.parameters...)
	clock := s.clock(tape.Eval(w.Arith, x))
	timeSymbol, timeRadius := len(radii)+m.shared(), w.B.Max(s.spread, s.Span(s.set, clock))
	time := w.Symbol(timeSymbol, s.time, timeRadius)
	leg := taylor.Flow{Arith: w.Arith, Field: tape, Dim: len(radii)}.Leg(x, time, order)
	end := leg.End()
	velocity := tape.Eval(w.Arith, slices.Concat(end, s.parameters))
	height := w.Sub(s.component(end), s.level)

	step := lohner.Map{End: s.landed(end, height, timeSymbol), Shared: m.shared(), Clock: clock}
	step.Radii = slices.Concat(radii, slices.Repeat([]value{w.B.Const(1)}, m.shared()), []value{timeRadius})
	if m.columns > 0 {
		step.Derivative = s.projected(leg.Derivative(), velocity, clock)
	}
	next := s.Image(s.set, step)
	next.Output(w)

	box, _ := s.Box(next)
	swept, sweptVelocity := leg.Swept()
	for a := range box {
		w.OutputBounds(box[a])
		w.OutputBounds(swept[a])
	}
	w.OutputBounds(time)
	w.OutputBounds(s.component(velocity))
	w.OutputBounds(s.component(sweptVelocity))
	rate := height.Gradient[timeSymbol]
	height.Gradient[timeSymbol] = kernel.Zero
	w.Output(height.Centre, rate, s.Radius(height.Gradient[:], height.Radius))
	truncation := leg.Truncation()
	w.Output(s.Units.Total(w.B, kernel.Zero, func(a int) value { return truncation[a] }))
}

// component returns that of a vector along the axis of the section.
func (s *stepper) component(x []form) form {
	chosen := x[0]
	for a := 1; a < len(s.normal); a++ {
		chosen = s.IfLess(kernel.Zero, s.normal[a], x[a], chosen)
	}
	return chosen
}

// clock returns the w that puts the set across the flow, or as much of it as keeps the time positive. It is 0 for a
// landing. Any w is sound.
func (s *stepper) clock(velocity []form) []value {
	const most = 0.4 // of the time
	b, w := s.B, make([]value, len(velocity))
	square := b.Const(0x1p-800)
	for a, v := range velocity {
		inUnits := b.Mul(v.Centre, s.Units[a])
		square = b.MulAdd(inUnits, inUnits, square)
		w[a] = b.Neg(b.Mul(inUnits, s.Units[a]))
	}
	for a := range w {
		w[a] = b.Div(w[a], square)
	}
	share := b.Min(b.Const(1), b.Div(b.Scale(most, s.time), s.Span(s.set, w)))
	for a := range w {
		w[a] = b.IfLess(kernel.Zero, s.spread, kernel.Zero, b.Mul(share, w[a]))
	}
	return w
}

// landed returns the end of a step. That of a landing holds where the height is 0, whatever the time.
func (s *stepper) landed(end []form, height form, timeSymbol int) []form {
	result := make([]form, len(end))
	for a, x := range end {
		multiple := s.B.Div(x.Gradient[timeSymbol], height.Gradient[timeSymbol])
		arrived := s.Sub(x, s.Mul(s.Point(multiple), height))
		arrived = s.Add(arrived, s.Ball(kernel.Zero, s.B.Abs(arrived.Gradient[timeSymbol])))
		result[a] = s.IfLess(kernel.Zero, s.spread, arrived, x)
	}
	return result
}

// projected adds a multiple of the velocity to each column of a derivative: that of the clock or, for a landing, the
// one that keeps to the section.
func (s *stepper) projected(derivative [][]form, velocity []form, clock []value) [][]form {
	slowness := s.Neg(s.Recip(s.component(velocity)))
	for j := range derivative {
		column := make([]form, len(derivative))
		for i, row := range derivative {
			column[i] = row[j]
		}
		delay := s.IfLess(kernel.Zero, s.spread, s.Mul(slowness, s.component(column)), s.Point(clock[j]))
		for i, row := range derivative {
			row[j] = s.MulAdd(velocity[i], delay, row[j])
		}
	}
	return derivative
}
