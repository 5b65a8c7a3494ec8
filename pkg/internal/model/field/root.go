package field

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
)

// A root has no bounded slope at 0, but x·√x and x·(1 - x^0.5) have. To show that, roots are merged with
// the factors beside them.

// mayBeRoot is a quick test that every root passes.
func mayBeRoot(n *expr.Node) bool {
	if n.Op == expr.Pow {
		return n.Y.Op != expr.Number || !n.Y.Value.IsInt()
	}
	return n.Op == expr.Sqrt || n.Op == expr.Cbrt
}

// root returns b and q if n is b^q, where q > 0 may be below 1, and b ≥ 0 may reach 0 on the domain.
func (e *extender) root(n *expr.Node) (b, q *expr.Node, ok bool) {
	switch {
	case !e.hasNames(n.X):
		return nil, nil, false
	case n.Op == expr.Sqrt:
		q = expr.Rat(big.NewRat(1, 2))
	case n.Op == expr.Cbrt:
		q = expr.Rat(big.NewRat(1, 3))
	case n.Op == expr.Pow && e.domain.Holds(n.Y, sign.Positive) && !e.atLeastOne(n.Y):
		q = n.Y
	default:
		return nil, nil, false
	}
	return n.X, q, e.domain.Holds(n.X, sign.NonNegative) && !e.domain.Holds(n.X, sign.Positive)
}

// merged returns a product with one root merged, in itself or in the terms of a factor. It is nil if there is none.
func (e *extender) merged(n *expr.Node) *expr.Node {
	if !e.mayHaveRoots(n) {
		return nil
	}
	product := e.factors(n)
	if z := e.mergedFactors(product); z != nil {
		return z
	}
	for i, sum := range product {
		if sum.power != 1 || sum.divisor || sum.base.Op != expr.Add && sum.base.Op != expr.Sub {
			continue
		}
		terms := e.terms(sum.base)
		for j, f := range product {
			if j == i || !e.mayHaveRoots(sum.base) && !e.mayHaveRoots(f.base) {
				continue
			}
			helps := func(term []factor) bool {
				return e.mergedFactors(append(slices.Clone(term), f)) != nil && e.mergedFactors(term) == nil
			}
			if !slices.ContainsFunc(terms, helps) {
				continue
			}
			var total *expr.Node
			for _, term := range terms {
				total = plus(total, multiply(append(term, f)))
			}
			rest := slices.Clone(product)
			rest[i].base, rest[j].power = total, 0
			return multiply(rest)
		}
	}
	return nil
}

// mergedFactors uses that (b^q)ᵏ = b^(kq), and that f·b^q = b^(q+1)/r if b = r·f for an r that is never 0.
func (e *extender) mergedFactors(product []factor) *expr.Node {
	for i, root := range product {
		b, q, ok := e.root(root.base)
		if !ok || root.power <= 0 || root.divisor {
			continue
		}
		rest := slices.Clone(product)
		if root.power > 1 {
			rest[i] = plain(expr.Binary(expr.Pow, b, multiple(root.power, q)), 1)
			return multiply(rest)
		}
		for j, f := range product {
			if j == i || f.power <= 0 || f.divisor {
				continue
			}
			if r, ok := e.Ratio(b, f.base); ok && e.domain.AvoidsZero(r) {
				rest[i].base, rest[j].power = expr.Binary(expr.Pow, b, expr.Binary(expr.Add, q, expr.Int(1))), f.power-1
				return multiply(e.keeping(append(rest, plain(r, -1)), f.base, b))
			}
		}
	}
	return nil
}
