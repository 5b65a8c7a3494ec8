package branches

import (
	"math/bits"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A dual encloses a quantity and its derivative in one direction.
type dual struct{ value, slope interval.Interval }

func constant(x float64) dual { return dual{value: interval.Point(x)} }

func (x dual) plus(y dual) dual { return dual{x.value.Add(y.value), x.slope.Add(y.slope)} }

func (x dual) negated() dual { return dual{x.value.Neg(), x.slope.Neg()} }

func (x dual) times(y dual) dual {
	product := dual{value: x.value.Mul(y.value)}
	if x.slope != (interval.Interval{}) {
		product.slope = x.slope.Mul(y.value)
	}
	if y.slope != (interval.Interval{}) {
		product.slope = product.slope.Add(x.value.Mul(y.slope))
	}
	return product
}

// A polynomial has its coefficients from the constant up.
type polynomial []dual

// plusProduct returns p + q·r. It may overwrite p.
func (p polynomial) plusProduct(q, r polynomial) polynomial {
	if missing := len(q) + len(r) - 1 - len(p); missing > 0 {
		p = append(p, make(polynomial, missing)...)
	}
	for i, x := range q {
		for j, y := range r {
			if x != (dual{}) && y != (dual{}) {
				p[i+j] = p[i+j].plus(x.times(y))
			}
		}
	}
	return p
}

// pencil returns the determinant of a matrix whose entries are a + b·s. It expands by minors, which needs no division
// and no pivot.
func pencil(n int, entry func(i, j int) (a, b dual)) polynomial {
	minors := make([]polynomial, 1<<n) // of the first rows, by the set of their columns
	minors[0] = polynomial{constant(1)}
	for columns := uint(1); columns < 1<<n; columns++ {
		i := bits.OnesCount(columns) - 1
		for j := range n {
			if columns>>j&1 == 0 {
				continue
			}
			a, b := entry(i, j)
			if bits.OnesCount(columns>>j)%2 == 0 {
				a, b = a.negated(), b.negated()
			}
			minors[columns] = minors[columns].plusProduct(polynomial{a, b}, minors[columns&^(1<<j)])
		}
	}
	return minors[1<<n-1]
}

func determinant(n int, entry func(i, j int) dual) dual {
	return pencil(n, func(i, j int) (a, b dual) { return entry(i, j), dual{} })[0]
}

// characteristic returns a polynomial of formal degree n whose roots are to the right of the imaginary axis for the
// unstable eigenvalues, and on it for the critical ones. The entries are those of Dg.
//
// For a flow it is det(sI - Df). For a map it is det((1 + s)·I - (1 - s)·Df), which has the root s for the multiplier
// (1 + s)/(1 - s). So its constant vanishes at the multiplier 1, and its leading coefficient at -1.
func (p *Prover) characteristic(entry func(i, j int) dual) polynomial {
	discrete := p.field.IsMap()
	return pencil(p.dim, func(i, j int) (a, b dual) {
		dg := entry(i, j)
		if discrete {
			return dg.negated(), dg.plus(constant(2 * identity(i, j)))
		}
		return dg.negated(), constant(identity(i, j))
	})
}

// hurwitz returns the Hurwitz determinant of an order. By Orlando's formula, the one of order n - 1 vanishes where two
// roots add up to 0.
func (p polynomial) hurwitz(order int) dual {
	n := len(p) - 1
	return determinant(order, func(i, j int) dual {
		if k := n - (2*j - i + 1); 0 <= k && k <= n {
			return p[k]
		}
		return dual{}
	})
}

func (p polynomial) values() interval.Box {
	values := make(interval.Box, len(p))
	for k, x := range p {
		values[k] = x.value
	}
	return values
}
