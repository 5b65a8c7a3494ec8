package domain

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// force makes the model that of the map of a forced system, which is known only by simulation.
func (m *model) force(f *field.Field) {
	const tolerance, shift = 1e-6, 1e-5
	strobe := simulate.NewStrobe(f, tolerance)
	m.sides = func(inputs, v []float64) {
		copy(strobe.Parameters, inputs[m.dim:])
		strobe.Steps = 0
		strobe.Next(inputs[:m.dim], v)
		m.work.Spend(m.stepCost * budget.Work(strobe.Steps))
	}
	m.jacobian = func(inputs []float64) (v vector, slopes matrix.Matrix) {
		m.sides(inputs, v[:m.dim])
		slopes.N = m.dim
		for j, x := range inputs[:m.dim] {
			var moved vector
			h := shift * (math.Abs(x) + strobe.Floor[j])
			inputs[j] = x + h
			m.sides(inputs, moved[:m.dim])
			inputs[j] = x
			for i := range m.dim {
				slopes.At[i][j] = (moved[i] - v[i]) / h
			}
		}
		return v, slopes
	}
	m.guards = func(_, _ []float64) {}
	m.forced = true
}
