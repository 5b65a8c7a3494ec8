package lohner

import (
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// carry takes the box of some radius round a point through steps of one length. It returns the box round the set, and
// round each column of its derivative.
func carry(sides []string, start []float64, radius, step float64, steps int) (end interval.Box, columns []interval.Box) {
	dim := len(sides)
	var formulas []*expr.Node
	for _, side := range sides {
		formulas = append(formulas, oracle.Parse(side))
	}
	field := tape.Compile([]string{"x", "y", "z"}[:dim], formulas...)
	// Each program begins with the first set, or with one that it reads, and ends by giving all of a set.
	program := func(first bool) *batch.Program {
		return batch.New(kernel.Available()[0], func(w *batch.Writer) {
			sp := Space{Arith: w.Arith, Units: slices.Repeat([]value{w.B.Const(1)}, dim)}
			s := sp.WithDerivative(NewSet(dim, dim))
			for a, x := range start {
				s.Centre[a], s.Matrix[a][a] = w.B.Const(x), w.B.Const(radius)
			}
			if !first {
				s.Each(func(number *value) { *number = w.Input() })
				x, radii := sp.Box(s)
				leg := taylor.Flow{Arith: w.Arith, Field: field, Dim: dim}.Leg(x, w.Float(step), 8)
				s = sp.Image(s, Map{End: leg.End(), Radii: radii, Derivative: leg.Derivative()})
			}
			for _, part := range append([]Set{s}, s.Derivative...) {
				x, _ := sp.Box(part)
				for _, side := range x {
					w.OutputBounds(side)
				}
			}
			s.Each(func(number *value) { w.Output(*number) })
		})
	}
	var state []float64
	var boxes interval.Box
	run := func(p *batch.Program) {
		p.Run(1, func(_ int, r *batch.Row) { r.Put(state...) }, func(_ int, r *batch.Row) {
			boxes, state = nil, nil
			for range dim * (dim + 1) {
				boxes = append(boxes, r.Interval())
			}
			for range NewSet(dim, dim).Numbers() + dim*NewSet(dim, 0).Numbers() {
				state = append(state, r.Number())
			}
		})
	}
	run(program(true))
	next := program(false)
	for range steps {
		run(next)
	}
	parts := slices.Collect(slices.Chunk(boxes, dim))
	return parts[0], parts[1:]
}

// Boxes that were enclosed afresh after each step would grow by e^2π in every turn.
func TestARotationDoesNotWrap(t *testing.T) {
	const radius, step, steps = 0.01, 0.125, 2000
	end, columns := carry([]string{"-y", "x"}, []float64{1, 0}, radius, step, steps)
	sin, cos := math.Sincos(step * steps)
	reach := radius * (math.Abs(sin) + math.Abs(cos))
	for a, centre := range []float64{cos, sin} {
		if want := (interval.Interval{Lo: centre - reach, Hi: centre + reach}); !want.Within(end[a]) || end[a].Width() > 1.01*want.Width() {
			t.Errorf("variable %d lies in %v, want %v", a, end[a], want)
		}
	}
	for j, column := range [][]float64{{cos, sin}, {-sin, cos}} {
		if !interval.At(column).Within(columns[j]) || columns[j][0].Width() > 1e-6 {
			t.Errorf("column %d lies in %v, want %v", j, columns[j], column)
		}
	}
}

func TestTheSetAndItsDerivativeHoldOrbitsOfTheLorenzSystem(t *testing.T) {
	const radius, step, steps = 1e-5, 1.0 / 256, 128
	sides, start := []string{"10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"}, []float64{-2, -4, 27}
	end, columns := carry(sides, start, radius, step, steps)
	flow := oracle.NewFlow(sides...)
	for corner := range 8 {
		x := slices.Clone(start)
		for a := range x {
			x[a] += 0.99 * radius * float64(corner>>a&1*2-1)
		}
		if y := flow.After(x, step*steps); !interval.At(y).Within(end) || end[0].Width() > 100*radius {
			t.Errorf("%v goes to %v, and the set to %v", x, y, end)
		}
	}
	for j, column := range columns {
		if slope := flow.Slope(start, step*steps, j, radius); !interval.At(slope).Within(column) || column[0].Width() > 0.02 {
			t.Errorf("column %d lies in %v, want %v", j, column, slope)
		}
	}
}
