package sign

import (
	"cmp"
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/precise"
)

// A span holds the values of a formula on the ranges, wherever it is defined there. Its ends are formulas
// without names, so that K - x is seen to end at exactly 0 for any K. A nil end is not known.
type span struct{ lo, hi *expr.Node }

// A Ranger does interval arithmetic with exact ends, and remembers its work. It is not safe for concurrent use.
// What it says of a formula holds wherever that is defined on the ranges.
type Ranger struct {
	reasoner *exact.Reasoner
	precise  precise.Evaluator
	names    map[string]span
	spans    map[*expr.Node]span
	named    func(*expr.Node) bool
}

// NewRanger returns a Ranger for some ranges. A name without a range, or with nil ends, may have any value.
func NewRanger(ranges []Range, reasoner *exact.Reasoner) *Ranger {
	r := &Ranger{
		reasoner: reasoner,
		names:    map[string]span{},
		spans:    map[*expr.Node]span{nil: {}},
		named:    expr.Holding(expr.IsName),
	}
	for _, x := range ranges {
		r.names[x.Name] = span{x.Lo, x.Hi}
	}
	return r
}

// Bounds returns constants between which n lies. One that is not known is nil.
func (r *Ranger) Bounds(n *expr.Node) (lo, hi *expr.Node) {
	x := r.of(n)
	return x.lo, x.hi
}

// Enclose returns the Bounds rounded outward. An end that is not known is not a number.
func (r *Ranger) Enclose(n *expr.Node) interval.Interval {
	x := r.of(n)
	return interval.Interval{Lo: r.rounded(x.lo).Lo, Hi: r.rounded(x.hi).Hi}
}

// Holds reports whether n is proved to have its sign in s, which is Positive, Negative, NonNegative or NonPositive.
func (r *Ranger) Holds(n *expr.Node, s Set) bool {
	if s&Positive != 0 {
		return r.signs(r.of(n).lo).Within(s)
	}
	return r.signs(r.of(n).hi).Within(s)
}

// AvoidsZero reports whether n is proved to be positive, or to be negative.
func (r *Ranger) AvoidsZero(n *expr.Node) bool { return r.Holds(n, Positive) || r.Holds(n, Negative) }

// Integer returns the value of n if that is proved to be one integer.
func (r *Ranger) Integer(n *expr.Node) (*big.Int, bool) { return r.whole(r.of(n)) }

// unary returns op(x) for an end x. Like binary, it is nil if an argument is, or if the result may be undefined.
func (r *Ranger) unary(op expr.Op, x *expr.Node) *expr.Node {
	if x == nil {
		return nil
	}
	return r.end(expr.Unary(op, x))
}

func (r *Ranger) binary(op expr.Op, x, y *expr.Node) *expr.Node {
	if x == nil || y == nil {
		return nil
	}
	return r.end(expr.Binary(op, x, y))
}

// end returns a constant, as a number if it is one, or nil if it may be undefined.
func (r *Ranger) end(n *expr.Node) *expr.Node {
	if q, ok := r.reasoner.Value(n); ok {
		return expr.Rat(q)
	}
	if !r.rounded(n).Bounded() {
		return nil
	}
	return n
}

// signs returns those that an end may have.
func (r *Ranger) signs(end *expr.Node) Set {
	if end == nil {
		return Any
	}
	if q, ok := r.reasoner.Value(end); ok {
		return OfNumber(q)
	}
	least, greatest := r.precise.Enclose(end).Sign()
	return ofInterval(interval.Interval{Lo: float64(least), Hi: float64(greatest)})
}

func (r *Ranger) rounded(end *expr.Node) interval.Interval {
	if end == nil {
		return interval.Point(math.NaN())
	}
	return r.precise.Enclose(end).Bounds()
}

func (r *Ranger) notNegative(x span) bool { return r.signs(x.lo).Within(NonNegative) }

func (r *Ranger) positive(x span) bool { return r.signs(x.lo) == Positive }

// extreme returns the Min or the Max of two ends: one of them, if their order is proved.
func (r *Ranger) extreme(op expr.Op, x, y *expr.Node) *expr.Node {
	order := r.signs(r.binary(expr.Sub, x, y))
	above, below := order.Within(NonNegative), order.Within(NonPositive)
	switch {
	case above && op == expr.Max, below && op == expr.Min:
		return x
	case above || below:
		return y
	}
	return r.binary(op, x, y)
}

func (r *Ranger) of(n *expr.Node) span {
	z, ok := r.spans[n]
	switch {
	case ok:
		return z
	case n.Op == expr.Name:
		z = r.names[n.Name]
	case !r.named(n):
		z = span{n, n}
	default:
		z = r.apply(n, r.of(n.X), r.of(n.Y))
		if (n.Op == expr.Add || n.Op == expr.Sub) && !r.notNegative(z) && r.factorsNotNegative(n) {
			z.lo = expr.Int(0)
		}
	}
	r.spans[n] = z
	return z
}

// factorsNotNegative tries to show n ≥ 0 by taking out a name that is a factor of its first term, as in
// x - x² = x·(1 - x).
func (r *Ranger) factorsNotNegative(n *expr.Node) bool {
	const mostVisits = 128
	pending := []*expr.Node{n.X}
	for visits := 0; len(pending) > 0 && visits < mostVisits; visits++ {
		f := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch f.Op {
		case expr.Mul, expr.Div:
			pending = append(pending, f.Y, f.X)
		case expr.Neg, expr.Pow:
			pending = append(pending, f.X)
		case expr.Name:
			if !r.notNegative(r.of(f)) {
				continue
			}
			if rest, ok := r.reasoner.Ratio(n, f); ok {
				return r.notNegative(r.of(rest))
			}
		}
	}
	return false
}

// atLeastZero returns max(x, 0).
func (r *Ranger) atLeastZero(x span) span { return r.greater(x, span{expr.Int(0), expr.Int(0)}) }

func (r *Ranger) apply(n *expr.Node, x, y span) span {
	rising := func(x span) span { return span{r.unary(n.Op, x.lo), r.unary(n.Op, x.hi)} }
	switch n.Op {
	case expr.Add:
		return span{r.binary(expr.Add, x.lo, y.lo), r.binary(expr.Add, x.hi, y.hi)}
	case expr.Sub:
		return span{r.binary(expr.Sub, x.lo, y.hi), r.binary(expr.Sub, x.hi, y.lo)}
	case expr.Neg:
		return r.neg(x)
	case expr.Mul:
		if r.reasoner.ID(n.X) == r.reasoner.ID(n.Y) {
			x, y = r.abs(x), r.abs(x)
		}
		return r.mul(x, y)
	case expr.Div:
		return r.mul(x, r.recip(y))
	case expr.Pow:
		return r.power(x, y)
	case expr.Max:
		return r.greater(x, y)
	case expr.Min:
		return r.neg(r.greater(r.neg(x), r.neg(y)))
	case expr.Abs:
		return r.abs(x)
	case expr.Cosh:
		return rising(r.abs(x))
	case expr.Sin, expr.Cos, expr.Sinc:
		return r.wave(n.Op, x)
	case expr.Sqrt, expr.Exp, expr.Exprel, expr.Acosh:
		return r.atLeastZero(rising(x))
	case expr.Acos, expr.Bernoulli:
		return r.atLeastZero(rising(span{x.hi, x.lo}))
	case expr.Cbrt, expr.Log, expr.Asin, expr.Atan, expr.Sinh, expr.Tanh, expr.Asinh, expr.Atanh, expr.Erf:
		return rising(x)
	}
	return span{}
}

// wave knows that the sine is not negative on [0, π], nor the cosine on [-π/2, π/2].
func (r *Ranger) wave(op expr.Op, x span) span {
	pi := &expr.Node{Op: expr.Pi}
	if op == expr.Cos {
		quarter := r.binary(expr.Div, pi, expr.Int(2))
		x = span{r.binary(expr.Add, x.lo, quarter), r.binary(expr.Add, x.hi, quarter)}
	}
	if r.notNegative(x) && r.notNegative(span{lo: r.binary(expr.Sub, pi, x.hi)}) {
		return span{expr.Int(0), expr.Int(1)}
	}
	return span{expr.Int(-1), expr.Int(1)}
}

func (r *Ranger) neg(x span) span {
	return span{r.unary(expr.Neg, x.hi), r.unary(expr.Neg, x.lo)}
}

func (r *Ranger) greater(x, y span) span {
	z := span{r.extreme(expr.Max, x.lo, y.lo), r.extreme(expr.Max, x.hi, y.hi)}
	if z.lo == nil {
		z.lo = cmp.Or(y.lo, x.lo)
	}
	return z
}

func (r *Ranger) abs(x span) span {
	return r.atLeastZero(r.greater(x, r.neg(x)))
}

// corners returns the span of an operation that is monotone in each argument.
func (r *Ranger) corners(op expr.Op, x, y span) span {
	first := r.binary(op, x.lo, y.lo)
	z := span{first, first}
	for _, c := range []*expr.Node{r.binary(op, x.lo, y.hi), r.binary(op, x.hi, y.lo), r.binary(op, x.hi, y.hi)} {
		z = span{r.extreme(expr.Min, z.lo, c), r.extreme(expr.Max, z.hi, c)}
	}
	return z
}

func (r *Ranger) mul(x, y span) span {
	if r.notNegative(x) && r.notNegative(y) {
		return span{r.binary(expr.Mul, x.lo, y.lo), r.binary(expr.Mul, x.hi, y.hi)}
	}
	return r.corners(expr.Mul, x, y)
}

func (r *Ranger) recip(x span) span {
	switch {
	case r.positive(x):
		least := cmp.Or(r.binary(expr.Div, expr.Int(1), x.hi), expr.Int(0))
		return span{least, r.binary(expr.Div, expr.Int(1), x.lo)}
	case r.notNegative(x):
		return span{lo: expr.Int(0)}
	case r.positive(r.neg(x)):
		return r.neg(r.recip(r.neg(x)))
	}
	return span{}
}

// whole returns the value of a span if it is one integer.
func (r *Ranger) whole(y span) (*big.Int, bool) {
	if y.lo == nil || y.lo != y.hi {
		return nil, false
	}
	q, ok := r.reasoner.Value(y.lo)
	if !ok || !q.IsInt() {
		return nil, false
	}
	return q.Num(), true
}

func (r *Ranger) power(x, y span) span {
	k, whole := r.whole(y)
	if whole && k.Bit(0) == 0 {
		x = r.abs(x)
	}
	switch {
	case r.positive(x) || r.notNegative(x) && r.positive(y):
		return r.atLeastZero(r.corners(expr.Pow, x, y))
	case whole && k.Sign() > 0:
		return r.corners(expr.Pow, x, y)
	case r.notNegative(x):
		return span{lo: expr.Int(0)}
	}
	return span{}
}
