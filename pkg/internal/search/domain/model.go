package domain

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

type vector = matrix.Vector

// A model is a system in floating point, on the whole space, at one value of its parameters at a time.
type model struct {
	survey.Hints
	dim     int
	isMap   bool
	forced  bool         // then each value of the map costs a simulation
	given   interval.Box // the ranges of the system; those of open axes mean nothing
	open    []bool       // the axes that have no range
	periods vector       // 0 for an axis that is not periodic
	// repeats: a variable that is not periodic stands in a sine or the like, so equilibria may never end.
	repeats  bool
	settings [][]float64    // sampled values of the parameters that have a range; the first is the middle
	stepCost budget.Work    // of simulation, or of Newton's method
	work     *budget.Budget // of the task at hand

	inputs   []float64 // the variables, and then the setting at hand
	sides    func(x, v []float64)
	jacobian func(x []float64) (vector, matrix.Matrix)
	guards   func(x, v []float64)
	guarded  []float64
}

func newModel(f *field.Field, open []bool, hints survey.Hints) *model {
	m := &model{Hints: hints, dim: f.Dim(), isMap: f.IsMap(), given: f.Domain(), open: open}
	m.work = budget.Unlimited()
	for a := range m.dim {
		m.periods[a] = f.Period(a).Mid()
	}
	m.settings = settings(f.Parameters())
	m.inputs = append(make([]float64, m.dim), m.settings[0]...)
	m.stepCost = budget.Work(300*m.dim) + 12*f.StepCost()
	if f.Drive() != nil {
		m.force(f)
		return m
	}
	sides, guards := tape.Compile(f.Names(), f.Regular()...), guardsOf(f)
	m.sides, m.jacobian = sides.Float(), sides.FloatJacobian(m.dim)
	m.guards, m.guarded = tape.Compile(f.Names(), guards...).Float(), make([]float64, len(guards))
	m.repeats = repeats(f)
	return m
}

// settings returns the middle of some ranges of parameters, their corners, and points between.
func settings(ranges interval.Box) [][]float64 {
	const between = 8
	all := [][]float64{ranges.Mid()}
	if len(ranges) == 0 {
		return all
	}
	corners := 1 << min(len(ranges), 3)
	for k := range corners + between {
		values := make([]float64, len(ranges))
		for j, r := range ranges {
			share := float64(k >> (j % 3) & 1)
			if k >= corners {
				share = spread(k-corners+1, j)
			}
			values[j] = r.Lo + share*r.Width()
		}
		all = append(all, values)
	}
	return all
}

// spread returns coordinate j of point k of a Kronecker sequence, which fills the unit cube evenly.
func spread(k, j int) float64 {
	primes := [...]float64{5, 2, 3, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61}
	_, fraction := math.Modf(0.5 + float64(float64(k)*math.Sqrt(primes[j%len(primes)])))
	return fraction
}

// sample returns point k of that sequence in a box.
func sample(box interval.Box, k int) (x vector) {
	for a, side := range box {
		x[a] = side.Lo + spread(k, a)*side.Width()
	}
	return x
}

func repeats(f *field.Field) bool {
	unwrapped := expr.Holding(func(n *expr.Node) bool {
		a := slices.Index(f.Names()[:f.Dim()], n.Name)
		return a >= 0 && !f.Axes()[a].Periodic
	})
	wave := func(n *expr.Node) bool {
		return slices.Contains([]expr.Op{expr.Sin, expr.Cos, expr.Tan, expr.Sinc}, n.Op) && unwrapped(n.X)
	}
	return slices.ContainsFunc(f.Regular(), func(side *expr.Node) bool { return expr.Find(side, wave) != nil })
}

func (m *model) use(setting int) { copy(m.inputs[m.dim:], m.settings[setting]) }

// evaluate sets v to the right side at x.
func (m *model) evaluate(x, v []float64) {
	copy(m.inputs[:m.dim], x)
	m.sides(m.inputs, v)
}

// at returns the right side at x.
func (m *model) at(x vector) (v vector) {
	m.evaluate(x[:], v[:m.dim])
	return v
}

// motion returns the velocity at x, or the step that a map takes.
func (m *model) motion(x vector) vector {
	v := m.at(x)
	if m.isMap {
		return m.offset(x, v)
	}
	return v
}

// linearise returns the right side at x, and its Jacobian.
func (m *model) linearise(x vector) (vector, matrix.Matrix) {
	copy(m.inputs[:m.dim], x[:])
	return m.jacobian(m.inputs)
}

// offset returns y − x, the short way round each periodic axis.
func (m *model) offset(x, y vector) vector {
	for a := range m.dim {
		y[a] -= x[a]
		if m.periods[a] > 0 {
			y[a] = math.Remainder(y[a], m.periods[a])
		}
	}
	return y
}

// wrap brings the periodic coordinates of x into their ranges.
func (m *model) wrap(x vector) vector {
	for a, period := range m.periods[:m.dim] {
		if period > 0 {
			x[a] -= period * math.Floor((x[a]-m.given[a].Lo)/period)
		}
	}
	return x
}

// start returns the initial values, if there are any and the system is defined there.
func (m *model) start() (x vector, ok bool) {
	copy(x[:], m.Start)
	return x, m.Start != nil && finite(m.at(x))
}

func finite(x vector) bool { return largest(x) <= math.MaxFloat64 }

func largest(x vector) (size float64) {
	for _, c := range x {
		size = max(size, math.Abs(c))
	}
	return size
}

func (m *model) pointBox(x vector) interval.Box { return interval.At(x[:m.dim]) }
