package oracle

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// A Function is a formula in ordinary floating point.
type Function func(x []float64) float64

// Compile makes a Function of a formula whose names are numbered by their place in names.
func Compile(n *expr.Node, names []string) Function {
	switch n.Op {
	case expr.Number, expr.Pi:
		c := Eval(n, nil).Float()
		return func([]float64) float64 { return c }
	case expr.Name:
		i := slices.Index(names, n.Name)
		return func(x []float64) float64 { return x[i] }
	}
	first := Compile(n.X, names)
	if n.Y == nil {
		f := unary[n.Op]
		return func(x []float64) float64 { return f(first(x)) }
	}
	f, second := binary[n.Op], Compile(n.Y, names)
	return func(x []float64) float64 { return f(first(x), second(x)) }
}

var unary = map[expr.Op]func(float64) float64{
	expr.Neg: func(x float64) float64 { return -x }, expr.Abs: math.Abs, expr.Sqrt: math.Sqrt,
	expr.Exp: math.Exp, expr.Log: math.Log, expr.Sin: math.Sin, expr.Cos: math.Cos, expr.Tan: math.Tan,
	expr.Atan: math.Atan, expr.Sinh: math.Sinh, expr.Cosh: math.Cosh, expr.Tanh: math.Tanh,
	expr.Cbrt: math.Cbrt, expr.Erf: math.Erf, expr.Asin: math.Asin, expr.Acos: math.Acos,
	expr.Asinh: math.Asinh, expr.Acosh: math.Acosh, expr.Atanh: math.Atanh,
	expr.Exprel: rounded(expr.Exprel), expr.Bernoulli: rounded(expr.Bernoulli), expr.Sinc: rounded(expr.Sinc),
}

func rounded(op expr.Op) func(float64) float64 {
	return func(x float64) float64 { return Apply(op, Of(x), Of(0)).Float() }
}

var binary = map[expr.Op]func(x, y float64) float64{
	expr.Add: func(x, y float64) float64 { return x + y }, expr.Sub: func(x, y float64) float64 { return x - y },
	expr.Mul: func(x, y float64) float64 { return x * y }, expr.Div: func(x, y float64) float64 { return x / y },
	expr.Pow: math.Pow, expr.Min: math.Min, expr.Max: math.Max, expr.Atan2: math.Atan2,
}

// Accuracy is a generous bound, in cells, of the error of a point that a Model computes.
const Accuracy = 1e-6

// A Model moves single points of a System. A point lists the variables and then the parameter ranges,
// all in cells; a range is one cell long.
type Model struct {
	System
	origin, side []float64
	field        []Function
	step         Function
}

// Model compiles the system.
func (s System) Model() *Model {
	m := &Model{System: s}
	var names []string
	for _, a := range slices.Concat(s.Axes, s.Ranges) {
		lo, hi := Eval(Parse(a.Lo), nil), Eval(Parse(a.Hi), nil)
		names, m.origin = append(names, a.Name), append(m.origin, lo.Float())
		m.side = append(m.side, hi.Sub(lo).Float()/float64(max(a.Cells, 1)))
	}
	for _, a := range s.Axes {
		m.field = append(m.field, Compile(Parse(a.Equation), names))
	}
	if s.Step != "" {
		m.step = Compile(Parse(s.Step), append(names, "speed", "pace", "diag"))
	}
	return m
}

// locate sets x to the coordinates of a point.
func (m *Model) locate(x, point []float64) []float64 {
	for i, p := range point {
		x[i] = m.origin[i] + p*m.side[i]
	}
	return x
}

// Velocity returns the field at a point, in cells per unit of time.
func (m *Model) Velocity(point []float64) []float64 {
	x, v := m.locate(make([]float64, len(point)), point), make([]float64, len(m.field))
	for i, f := range m.field {
		v[i] = f(x) / m.side[i]
	}
	return v
}

// Time returns τ at a point.
func (m *Model) Time(point []float64) float64 {
	var speed, pace, diag float64
	for i, v := range m.Velocity(point) {
		speed, pace, diag = math.Hypot(speed, v*m.side[i]), math.Hypot(pace, v), math.Hypot(diag, m.side[i])
	}
	return m.step(append(m.locate(make([]float64, len(point)), point), speed, pace, diag))
}

// Outside reports whether a point is beyond an end of the domain.
func (m *Model) Outside(point []float64) bool {
	for i, a := range m.Axes {
		if !a.Periodic && (point[i] < 0 || point[i] > float64(a.Cells)) {
			return true
		}
	}
	return false
}

// Image returns where the map, or the flow in time τ, takes a point. It is nil if that is undefined.
func (m *Model) Image(point []float64) []float64 {
	if m.step != nil {
		return m.Follow(point, m.Time(point), 0, func([]float64) bool { return true })
	}
	x, image := m.locate(make([]float64, len(point)), point), slices.Clone(point)
	for i, f := range m.field {
		image[i] = (f(x) - m.origin[i]) / m.side[i]
		if math.IsNaN(image[i]) {
			return nil
		}
	}
	return image
}

// Leaves reports whether the orbit of a point is seen outside the domain: after one step of a map, or
// within a long time under a flow.
func (m *Model) Leaves(point []float64) (left bool) {
	if m.step == nil {
		image := m.Image(point)
		return image != nil && m.Outside(image)
	}
	for _, spacing := range []float64{0, 0.02} { // an orbit that only just leaves needs a closer look
		m.Follow(point, math.MaxFloat64, spacing, func(p []float64) bool {
			left = m.Outside(p)
			return !left
		})
		if left {
			break
		}
	}
	return left
}

// Follow integrates the flow for a time, and visits points of the orbit while visit returns true. With
// a positive spacing they are at most so many cells apart. It returns the end, or nil if it got to none.
func (m *Model) Follow(point []float64, time, spacing float64, visit func([]float64) bool) []float64 {
	const maxSteps, tolerance = 100_000, 1e-11
	h := min(time, 1) / 16
	for range maxSteps {
		if time == 0 {
			return point
		}
		h = min(h, time)
		next, miss := m.extrapolate(point, h)
		distance, size := 0.0, 1.0
		for i := range next {
			distance, size = max(distance, math.Abs(next[i]-point[i])), max(size, math.Abs(point[i]))
		}
		if !(miss < tolerance*size) || spacing > 0 && distance > spacing {
			h /= 3
			if h == 0 {
				return nil
			}
			continue
		}
		point = next
		time -= h
		h *= 1.3
		if !visit(point) {
			return nil
		}
	}
	return nil
}

// extrapolate makes a step of order 8 by the method of Gragg, Bulirsch and Stoer. The difference from
// the step of order 6 estimates the error.
func (m *Model) extrapolate(point []float64, h float64) (next []float64, miss float64) {
	var table [][]float64
	for n := 1; n <= 4; n++ {
		table = append(table, m.midpoint(point, h, 2*n))
		for k := n - 1; k >= 1; k-- {
			ratio := float64(n*n) / float64(k*k)
			for i, fine := range table[k] {
				table[k-1][i] = fine + (fine-table[k-1][i])/(ratio-1)
			}
		}
	}
	for i := range point {
		miss += math.Abs(table[0][i] - table[1][i])
	}
	return table[0], miss
}

func (m *Model) midpoint(point []float64, time float64, steps int) []float64 {
	h, x := time/float64(steps), make([]float64, len(point))
	push := func(to, at []float64, dt float64) {
		m.locate(x, at)
		for i, f := range m.field {
			to[i] += dt * f(x) / m.side[i]
		}
	}
	before, now := slices.Clone(point), slices.Clone(point)
	push(now, before, h)
	for range steps - 1 {
		push(before, now, 2*h)
		before, now = now, before
	}
	push(before, now, h)
	for i := range m.field {
		now[i] = (now[i] + before[i]) / 2
	}
	return now
}
