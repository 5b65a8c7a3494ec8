package field

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// Bounds on taking a formula apart. What passes them is left whole.
const (
	maxFactors = 48
	maxPower   = 64
	maxTerms   = 8
)

// A factor is a formula to an integer power.
type factor struct {
	base  *expr.Node
	power int
	// divisor is set if the product is undefined where base is 0, whatever the power: as y is in x/(1/y).
	divisor bool
}

func plain(base *expr.Node, power int) factor { return factor{base, power, power < 0} }

// raised returns the factors of a power of a product.
func raised(product []factor, k int) []factor {
	product = slices.Clone(product)
	for i := range product {
		product[i].power *= k
	}
	return dividing(product, k < 0)
}

// dividing marks the factors as divisors, if their product is one.
func dividing(product []factor, divisor bool) []factor {
	for i := range product {
		product[i].divisor = product[i].divisor || divisor
	}
	return product
}

// factors returns n as a product. The caller must not change the list.
func (r *reader) factors(n *expr.Node) []factor {
	product, ok := r.products[n]
	if ok {
		return product
	}
	if r.hasNames(n) {
		product = r.split(n)
	}
	tooHigh := func(f factor) bool { return max(f.power, -f.power) > maxPower }
	if product == nil || len(product) > maxFactors || slices.ContainsFunc(product, tooHigh) {
		product = []factor{plain(n, 1)}
	}
	r.products[n] = product
	return product
}

// operand is like factors for a part of a larger product.
func (r *reader) operand(n *expr.Node) []factor {
	if r.whole[n] {
		return []factor{plain(n, 1)}
	}
	return r.factors(n)
}

func (r *reader) split(n *expr.Node) []factor {
	switch n.Op {
	case expr.Neg:
		return append(raised(r.operand(n.X), 1), plain(expr.Int(-1), 1))
	case expr.Mul:
		return slices.Concat(r.operand(n.X), r.operand(n.Y))
	case expr.Div:
		return slices.Concat(r.operand(n.X), raised(r.operand(n.Y), -1))
	case expr.Pow:
		if r.hasNames(n.Y) {
			return nil
		}
		if k, ok := expr.Rational(n.Y); ok && k.IsInt() && k.Sign() != 0 && k.Num().BitLen() < 8 {
			return raised(r.operand(n.X), int(k.Num().Int64()))
		}
	}
	return nil
}

// multiply is the inverse of factors.
func multiply(product []factor) *expr.Node {
	var z *expr.Node
	for _, f := range product {
		x, op := f.base, expr.Mul
		if k := max(f.power, -f.power); k > 1 {
			x = expr.Binary(expr.Pow, x, expr.Int(int64(k)))
		}
		switch {
		case f.power == 0:
			continue
		case f.power < 0:
			op = expr.Div
		case f.divisor:
			x, op = expr.Binary(expr.Div, expr.Int(1), x), expr.Div
		}
		switch {
		case z != nil:
			z = expr.Binary(op, z, x)
		case op == expr.Div:
			z = expr.Binary(op, expr.Int(1), x)
		default:
			z = x
		}
	}
	if z == nil {
		return expr.Int(1)
	}
	return z
}

// plus returns sum + term, where a nil sum is empty.
func plus(sum, term *expr.Node) *expr.Node {
	if sum == nil {
		return term
	}
	return expr.Binary(expr.Add, sum, term)
}

// multiple returns k·n.
func multiple(k int, n *expr.Node) *expr.Node { return expr.Binary(expr.Mul, expr.Int(int64(k)), n) }

// terms returns n as a short sum of products, or nil.
func (r *reader) terms(n *expr.Node) (sum [][]factor) {
	type signed struct {
		n        *expr.Node
		negative bool
	}
	for pending := []signed{{n, false}}; len(pending) > 0; {
		s := pending[0]
		pending = pending[1:]
		switch {
		case len(sum)+len(pending) >= maxTerms:
			return nil
		case (s.n.Op == expr.Add || s.n.Op == expr.Sub) && r.hasNames(s.n):
			pending = append(pending, signed{s.n.X, s.negative}, signed{s.n.Y, s.negative != (s.n.Op == expr.Sub)})
		case s.negative:
			sum = append(sum, append(raised(r.operand(s.n), 1), plain(expr.Int(-1), 1)))
		default:
			sum = append(sum, raised(r.operand(s.n), 1))
		}
	}
	return sum
}
