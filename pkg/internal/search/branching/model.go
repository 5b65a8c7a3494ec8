package branching

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// A model is a right side in floating point, as one parameter moves. Any other is in the middle of its range.
type model struct {
	dim      int
	isMap    bool
	domain   interval.Box
	periodic []bool
	values   interval.Interval // of the parameter
	budget   *budget.Budget
	side     func(x matrix.Vector, value float64) matrix.Vector // it charges its work
}

func newModel(q orbits.Query) *model {
	f := q.Field
	m := &model{dim: f.Dim(), isMap: f.IsMap(), domain: f.Domain(), values: f.Parameters()[q.Varied], budget: q.Budget}
	for _, axis := range f.Axes() {
		m.periodic = append(m.periodic, axis.Periodic)
	}
	if f.Drive() != nil {
		strobe := simulate.NewStrobe(f, 1e-7)
		m.side = func(x matrix.Vector, value float64) (y matrix.Vector) {
			strobe.Parameters[q.Varied], strobe.Steps = value, 0
			strobe.Next(x[:m.dim], y[:m.dim])
			m.budget.Spend(budget.Work(strobe.Steps) * 16 * f.StepCost())
			return y
		}
		return m
	}
	evaluate, inputs := f.Tape().Float(), append(make([]float64, m.dim), f.Parameters().Mid()...)
	outputs := make([]float64, m.dim)
	m.side = func(x matrix.Vector, value float64) (y matrix.Vector) {
		m.budget.Spend(2 * f.StepCost())
		copy(inputs, x[:m.dim])
		inputs[m.dim+q.Varied] = value
		evaluate(inputs, outputs)
		copy(y[:], outputs)
		return y
	}
	return m
}

// spend charges a linear system with so many unknowns.
func (m *model) spend(unknowns int) {
	m.budget.Spend(budget.Work(8000 + unknowns*unknowns*(50+unknowns/2)))
}

// offset returns what share of an axis a displacement is, the short way round if that is periodic.
func (m *model) offset(axis int, displacement float64) float64 {
	share := displacement / m.domain[axis].Width()
	if m.periodic[axis] {
		share -= math.Round(share)
	}
	return share
}

// distance returns the greatest offset between two points, or NaN.
func (m *model) distance(x, y matrix.Vector) (most float64) {
	for a := range m.dim {
		most = max(most, math.Abs(m.offset(a, x[a]-y[a])))
	}
	return most
}

// differentiate returns the right side, and its difference quotients by the variables and by the parameter. For those
// the sides of the domain and the range have length 1.
func (m *model) differentiate(x matrix.Vector, value float64) (y matrix.Vector, j matrix.Matrix, push matrix.Vector) {
	const step = 1e-6
	quotient := func(after, before matrix.Vector, length float64) (slope matrix.Vector) {
		for a, side := range m.domain {
			slope[a] = (after[a] - before[a]) / (side.Width() * length)
		}
		return slope
	}
	y, j.N = m.side(x, value), m.dim
	for a, side := range m.domain {
		// A variable that is close to 0 may have a scale of its own there.
		h := step * min(1, 1e-3+math.Abs(x[a])/side.Width())
		after, before := x, x
		after[a] += h * side.Width()
		before[a] -= h * side.Width()
		j.At[a] = quotient(m.side(after, value), m.side(before, value), 2*h)
	}
	return y, j.Transposed(), quotient(m.side(x, value+step*m.values.Width()), y, step)
}

// start returns point k of a sequence that spreads evenly over the domain, by irrational steps.
func (m *model) start(k int) (x matrix.Vector) {
	primes := matrix.Vector{2, 3, 5, 7, 11, 13}
	for a, side := range m.domain {
		x[a] = side.Lo + side.Width()*math.Mod(float64(k+1)*math.Sqrt(primes[a]), 1)
	}
	return x
}

// sample returns value k of a sequence that spreads evenly over the range, and begins close to its ends.
func (m *model) sample(k int) float64 {
	const margin = 1e-3
	share := math.Mod(float64(k)*math.Phi, 1)
	if k < 2 {
		share = float64(k)
	}
	return m.values.Lo + m.values.Width()*(margin+share*(1-2*margin))
}
