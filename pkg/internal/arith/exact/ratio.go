package exact

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// Ratio returns a formula r with p = r·q, if exact algebra finds one that shows p to vanish with q. The
// identity holds wherever p, q and r are defined.
//
// Either q is a sum and r a single term, or q is a single term that divides every term of p, or q is p.
func (r *Reasoner) Ratio(p, q *expr.Node) (*expr.Node, bool) {
	top, bottom := r.value(p), r.value(q)
	if len(bottom) == 1 && !divides(bottom[0], top) {
		if top.equal(bottom) && r.ID(p) == r.ID(q) {
			return expr.Int(1), true
		}
		return nil, false
	}
	ratio, ok := r.over(top, bottom)
	if !ok || len(ratio) == 0 {
		return nil, false
	}
	return r.formula(ratio), true
}

// divides reports whether t has only positive powers, at least one, and every term of p has them too.
func divides(t term, p polynomial) bool {
	for _, f := range t.factors {
		lacks := func(s term) bool { return s.degree(f.atom) < f.power }
		if f.power < 0 || slices.ContainsFunc(p, lacks) {
			return false
		}
	}
	return len(t.factors) > 0
}

// Factored returns n multiplied out, with the factors common to all terms in front: y²·(1 - y) for y² - y³.
// That equals n wherever n is defined.
func (r *Reasoner) Factored(n *expr.Node) *expr.Node {
	p := r.value(n)
	if q, ok := p.rational(); ok {
		return expr.Rat(q)
	}
	common := p.commonFactors()
	rest := make([]term, len(p))
	for i, t := range p {
		rest[i] = t.times(common.inverse())
	}
	return expr.Binary(expr.Mul, r.formula([]term{common}), r.formula(rest))
}

// commonFactors returns the atoms that are in all terms of p, each to its least power.
func (p polynomial) commonFactors() term {
	common := term{coefficient: big.NewRat(1, 1)}
	for _, f := range p[0].factors {
		everywhere := true
		for _, t := range p[1:] {
			power := t.degree(f.atom)
			everywhere = everywhere && power != 0
			f.power = min(f.power, power)
		}
		if everywhere {
			common.factors = append(common.factors, f)
		}
	}
	return common
}

// formula writes out the sum of one or more terms.
func (r *Reasoner) formula(terms []term) (sum *expr.Node) {
	for _, t := range terms {
		product := expr.Rat(t.coefficient)
		for _, f := range t.factors {
			base := r.formulas[f.atom]
			if f.power != 1 {
				base = expr.Binary(expr.Pow, base, expr.Int(int64(f.power)))
			}
			product = expr.Binary(expr.Mul, product, base)
		}
		if sum != nil {
			product = expr.Binary(expr.Add, sum, product)
		}
		sum = product
	}
	return sum
}
