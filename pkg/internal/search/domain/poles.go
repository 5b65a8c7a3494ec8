package domain

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A guard is a formula at whose zeros the system has a pole, or is not Lipschitz. The zeros cut the space into
// chambers, and a domain must lie in one.

// mostGuards is the number of bits in a chamber.
const mostGuards = 64

// guardsOf returns the factors of each divisor, of each argument of a logarithm, and in a flow of each radicand.
func guardsOf(f *field.Field) (guards []*expr.Node) {
	varies := expr.Holding(func(n *expr.Node) bool { return slices.Contains(f.Names()[:f.Dim()], n.Name) })
	seen := map[*expr.Node]bool{}
	var add func(n *expr.Node)
	add = func(n *expr.Node) {
		if seen[n] || !varies(n) {
			return
		}
		seen[n] = true
		switch n.Op {
		case expr.Mul:
			add(n.X)
			add(n.Y)
		case expr.Div, expr.Pow, expr.Neg, expr.Abs, expr.Sqrt, expr.Cbrt:
			add(n.X)
		case expr.Exp, expr.Cosh, expr.Exprel, expr.Bernoulli:
		default:
			guards = append(guards, n)
		}
	}
	leastPower := 1.0
	if f.IsMap() {
		leastPower = 0
	}
	for _, side := range f.Regular() {
		expr.Find(side, func(n *expr.Node) bool {
			switch {
			case n.Op == expr.Div:
				add(n.Y)
			case n.Op == expr.Tan:
				add(expr.Unary(expr.Cos, n.X))
			case n.Op == expr.Log, !f.IsMap() && (n.Op == expr.Sqrt || n.Op == expr.Cbrt):
				add(n.X)
			case n.Op == expr.Pow && expr.Find(n.Y, expr.IsName) == nil:
				if power := tape.Enclose(n.Y).Mid(); power != 0 && power < leastPower {
					add(n.X)
				}
			}
			return false
		})
	}
	return guards[:min(len(guards), mostGuards)]
}

// A chamber has a bit for each guard that is positive, and for each that is negative.
type chamber struct{ positive, negative uint64 }

func (m *model) chamberOf(x vector) (c chamber) {
	copy(m.inputs[:m.dim], x[:])
	m.guards(m.inputs, m.guarded)
	for k, value := range m.guarded {
		if value > 0 {
			c.positive |= 1 << k
		} else if value < 0 {
			c.negative |= 1 << k
		}
	}
	return c
}

// shared returns the signs that both have.
func (c chamber) shared(d chamber) chamber {
	return chamber{c.positive & d.positive, c.negative & d.negative}
}

// holds reports whether d has every sign that c has.
func (c chamber) holds(d chamber) bool { return c.shared(d) == c }

// probes returns the corners of a box, the middles of its edges and faces of every dimension, and points inside.
func probes(box interval.Box) (points []vector) {
	const inside, mostLattice = 48, 81
	steps := 3
	if math.Pow(3, float64(len(box))) > mostLattice {
		steps = 2
	}
	for digits := range int(math.Pow(float64(steps), float64(len(box)))) {
		var x vector
		for a, side := range box {
			x[a] = [3]float64{side.Lo, side.Hi, side.Mid()}[digits%steps]
			digits /= steps
		}
		points = append(points, x)
	}
	for k := range inside {
		points = append(points, sample(box, k+1))
	}
	return points
}

// everywhere reports whether a test holds at the probes of a box, for each setting.
func (m *model) everywhere(box interval.Box, test func(x vector) bool) bool {
	defer m.use(0)
	points := probes(box)
	for setting := range m.settings {
		m.use(setting)
		for _, x := range points {
			if !test(x) {
				return false
			}
		}
	}
	return true
}

// regular reports whether a box seems to lie in a chamber, with the formulas defined on it.
func (m *model) regular(box interval.Box, c chamber) bool {
	return m.forced || m.everywhere(box, func(x vector) bool { return finite(m.at(x)) && c.holds(m.chamberOf(x)) })
}
