package exact

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// Bounds on any polynomial. Arithmetic that would pass them reports false, so no operation is slow.
const (
	maxFactors = 32      // in a term
	maxPower   = 1 << 16 // of a factor
	maxProduct = 256     // terms of a product of two sums, before they are collected
)

// The work of one term.
const (
	copyWork        budget.Work = 40
	coefficientWork budget.Work = 400 // for short numbers; it grows with the square of their length
)

// An atom stands for a real number about which nothing is known. Atoms are numbered from 1, as they are met.
type atom int

// A factor is an atom to a power other than zero.
type factor struct {
	atom  atom
	power int
}

// A term is a coefficient other than zero times factors, in increasing order of distinct atoms.
type term struct {
	coefficient *big.Rat
	factors     []factor
}

// A polynomial is an immutable Laurent polynomial in atoms over the rationals. Its terms are in the
// order of compareFactors and no two have the same factors, so zero has no terms.
type polynomial []term

var one = big.NewRat(1, 1)

func scalar(c *big.Rat) polynomial {
	if c.Sign() == 0 {
		return nil
	}
	return polynomial{{coefficient: c}}
}

func (a atom) polynomial() polynomial { return polynomial{{one, []factor{{a, 1}}}} }

// rational returns the value of a polynomial without atoms.
func (p polynomial) rational() (*big.Rat, bool) {
	switch {
	case len(p) == 0:
		return new(big.Rat), true
	case len(p) == 1 && len(p[0].factors) == 0:
		return p[0].coefficient, true
	}
	return nil, false
}

func compareFactors(s, t term) int {
	return slices.CompareFunc(s.factors, t.factors, func(f, g factor) int {
		return cmp.Or(cmp.Compare(f.atom, g.atom), cmp.Compare(f.power, g.power))
	})
}

func (p polynomial) equal(q polynomial) bool {
	return slices.EqualFunc(p, q, func(s, t term) bool {
		return compareFactors(s, t) == 0 && s.coefficient.Cmp(t.coefficient) == 0
	})
}

func (p polynomial) negated() polynomial {
	q := slices.Clone(p)
	for i, t := range p {
		q[i].coefficient = new(big.Rat).Neg(t.coefficient)
	}
	return q
}

// degree returns the power of a in t.
func (t term) degree(a atom) int {
	for _, f := range t.factors {
		if f.atom == a {
			return f.power
		}
	}
	return 0
}

func (t term) times(u term) term {
	all := slices.Concat(t.factors, u.factors)
	slices.SortFunc(all, func(f, g factor) int { return cmp.Compare(f.atom, g.atom) })
	factors := all[:0]
	for _, f := range all {
		if last := len(factors) - 1; last >= 0 && factors[last].atom == f.atom {
			f.power += factors[last].power
			factors = factors[:last]
		}
		if f.power != 0 {
			factors = append(factors, f)
		}
	}
	return term{new(big.Rat).Mul(t.coefficient, u.coefficient), factors}
}

func (t term) inverse() term {
	factors := slices.Clone(t.factors)
	for i := range factors {
		factors[i].power = -factors[i].power
	}
	return term{new(big.Rat).Inv(t.coefficient), factors}
}

func (t term) tooLarge() bool {
	tooHigh := func(f factor) bool { return max(f.power, -f.power) > maxPower }
	return expr.BitLength(t.coefficient) > expr.MaxBits ||
		len(t.factors) > maxFactors ||
		slices.ContainsFunc(t.factors, tooHigh)
}

// A ring does arithmetic on polynomials of a bounded number of terms, while its work lasts.
type ring struct {
	maxTerms int
	work     *budget.Budget
}

// pay charges an operation on two coefficients, and reports whether the budget covers it.
func (r ring) pay(x, y *big.Rat) bool {
	length := budget.Work(1 + (expr.BitLength(x)+expr.BitLength(y))/256)
	return r.work.Spend(coefficientWork * length * length)
}

// collect adds up terms that are in order.
func (r ring) collect(terms []term) (polynomial, bool) {
	if !r.work.Spend(copyWork * budget.Work(len(terms))) {
		return nil, false
	}
	p := make(polynomial, 0, len(terms))
	for _, t := range terms {
		if last := len(p) - 1; last >= 0 && compareFactors(p[last], t) == 0 {
			r.pay(p[last].coefficient, t.coefficient)
			t.coefficient = new(big.Rat).Add(p[last].coefficient, t.coefficient)
			p = p[:last]
		}
		if t.tooLarge() {
			return nil, false
		}
		if t.coefficient.Sign() != 0 {
			p = append(p, t)
		}
	}
	return p, len(p) <= r.maxTerms
}

func (r ring) plus(p, q polynomial) (polynomial, bool) {
	merged := make([]term, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		if compareFactors(p[0], q[0]) > 0 {
			p, q = q, p
		}
		merged = append(merged, p[0])
		p = p[1:]
	}
	merged = append(merged, p...)
	return r.collect(append(merged, q...))
}

func (r ring) times(p, q polynomial) (polynomial, bool) {
	if len(p) > 1 && len(q) > 1 && len(p)*len(q) > maxProduct {
		return nil, false
	}
	return r.longTimes(p, q)
}

// longTimes is times for sums of any length.
func (r ring) longTimes(p, q polynomial) (polynomial, bool) {
	var terms []term
	for _, s := range p {
		for _, t := range q {
			if !r.pay(s.coefficient, t.coefficient) {
				return nil, false
			}
			terms = append(terms, s.times(t))
		}
	}
	slices.SortFunc(terms, compareFactors)
	return r.collect(terms)
}

// over returns p/q where that is a polynomial because q is one term, or p is one term times q. The
// result is right for all values of the atoms at which p and q are defined and q is not zero: an
// atom that gets a negative power here has one in p or q, or divides q.
func (r ring) over(p, q polynomial) (polynomial, bool) {
	if len(q) == 0 {
		return nil, false
	}
	inverse := q[0].inverse()
	if len(q) == 1 || len(p) == 0 {
		return r.times(p, polynomial{inverse})
	}
	if len(p) != len(q) || len(p)*len(q) > maxProduct {
		return nil, false
	}
	for _, t := range p {
		quotient := polynomial{t.times(inverse)}
		if back, ok := r.times(quotient, q); ok && back.equal(p) {
			return r.collect(quotient)
		}
	}
	return nil, false
}

// multiple returns the integer k with p = k·unit, if there is one and unit is not zero.
func (r ring) multiple(p, unit polynomial) (*big.Int, bool) {
	quotient, ok := r.over(p, unit)
	if !ok {
		return nil, false
	}
	k, ok := quotient.rational()
	if !ok || !k.IsInt() {
		return nil, false
	}
	return k.Num(), true
}
