// Package exact does algebra on formulas, over the rationals and without rounding: identities, quotients, periods,
// linear relations, special values and derivatives.
//
// A formula is multiplied out to a polynomial in atoms, which stand for whatever cannot be expanded: π, a name,
// sqrt(2), a product that grows too large. So equal polynomials prove equal values, wherever the formulas are
// defined. Different polynomials prove nothing.
package exact

import (
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Reasoner proves identities between formulas, and remembers its work. What it proves holds for all values of the
// names at which the formulas are defined. It is not safe for concurrent use.
type Reasoner struct {
	ring
	maxExponent int64 // of a power that is multiplied out
	atoms       map[shape]atom
	atomOf      map[*expr.Node]atom
	formulas    []*expr.Node // by atom: the first that was met
	values      map[*expr.Node]polynomial
	// sums is nil if two formulas share an atom only by being the same, so that an atom can be written out again.
	// Otherwise their arguments need only be equal, and sums holds the value of each atom that stands for a sum.
	sums map[atom]polynomial
}

// A shape identifies a formula by its root and the atoms of its arguments.
type shape struct {
	op   expr.Op
	x, y atom   // 0 for no argument
	text string // of a number or a name
}

// NewReasoner returns a Reasoner whose polynomials are short, so that its work is bounded at each node.
func NewReasoner() *Reasoner {
	return newReasoner(ring{maxTerms: 16, work: budget.New(math.MaxInt64)}, 8)
}

func newReasoner(r ring, maxExponent int64) *Reasoner {
	return &Reasoner{
		ring:        r,
		maxExponent: maxExponent,
		atoms:       map[shape]atom{},
		atomOf:      map[*expr.Node]atom{nil: 0},
		formulas:    []*expr.Node{nil},
		values:      map[*expr.Node]polynomial{nil: nil},
	}
}

// ID returns a number that two formulas share exactly if they are the same, columns apart. That of a formula
// is above those of its parts.
func (r *Reasoner) ID(n *expr.Node) int { return int(r.atom(n)) }

// Value returns the value of n if that is proved to be one rational. The caller must not change it.
func (r *Reasoner) Value(n *expr.Node) (*big.Rat, bool) { return r.value(n).rational() }

// Equal reports whether two formulas are proved to have the same value.
func (r *Reasoner) Equal(a, b *expr.Node) bool { return r.value(a).equal(r.value(b)) }

func (r *Reasoner) atom(n *expr.Node) atom {
	a, ok := r.atomOf[n]
	if ok {
		return a
	}
	s := shape{op: n.Op, x: r.atom(n.X), y: r.atom(n.Y), text: n.Name}
	if n.Op == expr.Number {
		s.text = key(n.Value)
	}
	a = r.intern(s, n)
	r.atomOf[n] = a
	return a
}

// key returns a text that only equal numbers share. Its base makes it quick to write.
func key(q *big.Rat) string { return q.Num().Text(32) + "/" + q.Denom().Text(32) }

func (r *Reasoner) intern(s shape, formula *expr.Node) atom {
	a, ok := r.atoms[s]
	if !ok {
		a = atom(len(r.formulas))
		r.atoms[s] = a
		r.formulas = append(r.formulas, formula)
	}
	return a
}

// value returns a polynomial equal to n.
func (r *Reasoner) value(n *expr.Node) polynomial {
	p, ok := r.values[n]
	if ok {
		return p
	}
	p, ok = r.expand(n)
	if !ok {
		p = r.opaque(n).polynomial()
	}
	r.values[n] = p
	return p
}

// opaque returns the atom of a formula that is not expanded.
func (r *Reasoner) opaque(n *expr.Node) atom {
	if r.sums == nil || r.work.Exhausted() {
		return r.atom(n)
	}
	return r.intern(shape{n.Op, r.sumAtom(r.value(n.X)), r.sumAtom(r.value(n.Y)), n.Name}, n)
}

func (r *Reasoner) expand(n *expr.Node) (polynomial, bool) {
	switch n.Op {
	case expr.Number:
		return scalar(n.Value), true
	case expr.Neg:
		return r.value(n.X).negated(), true
	case expr.Add:
		return r.plus(r.value(n.X), r.value(n.Y))
	case expr.Sub:
		return r.plus(r.value(n.X), r.value(n.Y).negated())
	case expr.Mul:
		return r.multiply(r.value(n.X), r.value(n.Y))
	case expr.Div:
		return r.divide(r.value(n.X), n.Y)
	case expr.Pow:
		if p, ok := r.arithmetic(n); ok {
			return p, true
		}
		return r.power(n.X, n.Y)
	case expr.Abs, expr.Min, expr.Max:
		return r.arithmetic(n)
	}
	return nil, false
}

// arithmetic expands an operation whose arguments are rational.
func (r *Reasoner) arithmetic(n *expr.Node) (polynomial, bool) {
	x, ok := r.Value(n.X)
	if !ok {
		return nil, false
	}
	y, ok := r.Value(n.Y)
	if !ok {
		return nil, false
	}
	z := expr.Operate(n.Op, x, y)
	if z == nil {
		return nil, false
	}
	return scalar(z), true
}

// multiply returns p·q. Where sums can be atoms, it treats them so if their product is too long.
func (r *Reasoner) multiply(p, q polynomial) (polynomial, bool) {
	product, ok := r.times(p, q)
	if ok || r.sums == nil {
		return product, ok
	}
	return r.times(r.oneTerm(p), r.oneTerm(q))
}

// divide returns p/divisor, treating a divisor that does not cancel as an atom.
func (r *Reasoner) divide(p polynomial, divisor *expr.Node) (polynomial, bool) {
	q := r.value(divisor)
	if quotient, ok := r.over(p, q); ok {
		return quotient, true
	}
	if r.sums != nil {
		return r.over(p, r.oneTerm(q))
	}
	return r.over(p, r.atom(divisor).polynomial())
}

// integer returns the value of n if that is proved to be an integer.
func (r *Reasoner) integer(n *expr.Node) (*big.Int, bool) { return r.multiple(r.value(n), scalar(one)) }

// power expands base^exponent for a small integer exponent.
func (r *Reasoner) power(base, exponent *expr.Node) (polynomial, bool) {
	k, ok := r.integer(exponent)
	if !ok || k.CmpAbs(big.NewInt(r.maxExponent)) > 0 {
		return nil, false
	}
	p := scalar(one)
	for i := k.Int64(); ok && i > 0; i-- {
		p, ok = r.multiply(p, r.value(base))
	}
	for i := k.Int64(); ok && i < 0; i++ {
		p, ok = r.divide(p, base)
	}
	return p, ok
}
