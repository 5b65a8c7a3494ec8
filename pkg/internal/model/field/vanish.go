package field

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/minheap"
)

// A zero writes a formula as uᵏ times other factors, with the same value and the same domain. The factor that
// stands for the quotient is analytic, and not 0 at u = 0.
type zero struct {
	u      *expr.Node
	k      int
	others []factor
}

// zeroOf returns the way in which a function of the known kinds vanishes.
func (r *reader) zeroOf(n *expr.Node) (zero, bool) {
	if !r.hasNames(n) {
		return zero{}, false
	}
	switch u := n.X; n.Op {
	case expr.Sin, expr.Tan, expr.Sinh, expr.Tanh:
		return zero{u, 1, overArgument(n.Op, u)}, true
	case expr.Asin, expr.Atan, expr.Asinh, expr.Atanh: // t/u, where u = f(t)
		return zero{u, 1, raised(overArgument(inverses[n.Op], n), -1)}, true
	case expr.Log: // t/(eᵗ - 1)
		return zero{r.lessOne(u), 1, []factor{plain(expr.Unary(expr.Exprel, n), -1)}}, true
	case expr.Add, expr.Sub:
		if sum := r.terms(n); len(sum) == 2 {
			for _, find := range []func(s, t []factor) (zero, bool){r.exponentials, r.versine} {
				if z, ok := find(sum[0], sum[1]); ok {
					return z, true
				}
				if z, ok := find(sum[1], sum[0]); ok {
					return z, true
				}
			}
		}
	}
	return zero{}, false
}

// lessOne returns n - 1, as it was typed if n is 1 + u or 1 - u.
func (r *reader) lessOne(n *expr.Node) *expr.Node {
	switch one := expr.Int(1); {
	case n.Op == expr.Add && r.ID(n.X) == r.ID(one):
		return n.Y
	case n.Op == expr.Add && r.ID(n.Y) == r.ID(one):
		return n.X
	case n.Op == expr.Sub && r.ID(n.X) == r.ID(one):
		return expr.Unary(expr.Neg, n.Y)
	default:
		return expr.Binary(expr.Sub, n, one)
	}
}

var inverses = map[expr.Op]expr.Op{
	expr.Asin: expr.Sin, expr.Atan: expr.Tan, expr.Asinh: expr.Sinh, expr.Atanh: expr.Tanh,
}

// overArgument returns f(u)/u. The hyperbolic ones are written so that u/f(u) does not overflow.
func overArgument(f expr.Op, u *expr.Node) []factor {
	switch f {
	case expr.Sin:
		return []factor{plain(expr.Unary(expr.Sinc, u), 1)}
	case expr.Tan:
		return []factor{plain(expr.Unary(expr.Sinc, u), 1), plain(expr.Unary(expr.Cos, u), -1)}
	case expr.Sinh:
		sum := expr.Binary(expr.Add, expr.Int(1), expr.Unary(expr.Exp, expr.Unary(expr.Neg, u)))
		return []factor{plain(expr.Unary(expr.Exprel, u), 1), plain(sum, 1), plain(expr.Int(2), -1)}
	}
	twice := multiple(2, u)
	mirrored := expr.Unary(expr.Bernoulli, expr.Unary(expr.Neg, twice))
	sum := expr.Binary(expr.Add, expr.Unary(expr.Bernoulli, twice), mirrored)
	return []factor{plain(sum, -1), plain(expr.Int(2), 1)}
}

// exponentials matches s + t = A·eᵃ - A·eᵇ, which is A·eᵇ·u·exprel(u) with u = a - b. The factor eᵇ may be absent.
func (r *reader) exponentials(s, t []factor) (zero, bool) {
	a, sRest := r.exponent(s)
	b, tRest := r.exponent(t)
	if a == nil || !r.opposite(multiply(sRest), multiply(tRest)) {
		return zero{}, false
	}
	others := r.keeping(sRest, multiply(tRest), multiply(sRest))
	if b != nil {
		a, others = expr.Binary(expr.Sub, a, b), append(others, plain(expr.Unary(expr.Exp, b), 1))
	}
	return zero{a, 1, append(others, plain(expr.Unary(expr.Exprel, a), 1))}, true
}

// exponent writes a product as eᵘ times the rest. It returns a nil u if it has no exponential.
func (r *reader) exponent(product []factor) (u *expr.Node, rest []factor) {
	for _, f := range product {
		if w := r.logarithm(f); w != nil {
			u = plus(u, w)
		} else {
			rest = append(rest, f)
		}
	}
	return u, rest
}

// logarithm returns w if a factor is eʷ, or a power of a constant. It returns nil for any other.
func (r *reader) logarithm(f factor) (w *expr.Node) {
	switch n := f.base; {
	case n.Op == expr.Exp && r.hasNames(n):
		w = n.X
	case n.Op == expr.Pow && r.hasNames(n.Y) && n.X.Op == expr.Exp:
		w = expr.Binary(expr.Mul, n.Y, n.X.X)
	case n.Op == expr.Pow && r.hasNames(n.Y) && !r.hasNames(n.X):
		w = expr.Binary(expr.Mul, n.Y, expr.Unary(expr.Log, n.X))
	default:
		return nil
	}
	if f.power != 1 {
		w = multiple(f.power, w)
	}
	return w
}

// versine matches s + t = A·cos u - A, which is -2A·sin²(u/2), and A·cosh u - A, which is 2A·sinh²(u/2).
func (r *reader) versine(s, t []factor) (zero, bool) {
	for i, f := range s {
		if f.power != 1 || f.divisor || f.base.Op != expr.Cos && f.base.Op != expr.Cosh || !r.hasNames(f.base) {
			continue
		}
		if rest := slices.Delete(slices.Clone(s), i, i+1); r.opposite(multiply(rest), multiply(t)) {
			u, sine, divisor := f.base.X, expr.Sinh, 2
			if f.base.Op == expr.Cos {
				sine, divisor = expr.Sin, -2
			}
			quotient := raised(overArgument(sine, expr.Binary(expr.Div, u, expr.Int(2))), 2)
			others := append(r.keeping(rest, multiply(t), multiply(rest)), plain(expr.Int(int64(divisor)), -1))
			return zero{u, 2, append(others, quotient...)}, true
		}
	}
	return zero{}, false
}

// keeping makes a product undefined wherever a formula that was dropped from it is. Algebra may have cancelled a
// part such as 1/y - 1/y. The formula kept is one that the product still depends on.
func (r *reader) keeping(product []factor, dropped, kept *expr.Node) []factor {
	if !r.losesCondition(dropped, kept) {
		return product
	}
	return append(product, plain(expr.Binary(expr.Pow, dropped, expr.Int(0)), 1))
}

// losesCondition reports whether dropped has a part that may be undefined, and that kept does not have.
//
// It takes the parts of both by falling ID, which puts each before its own parts. So it stops where the two
// formulas meet, however much they share below that.
func (r *reader) losesCondition(dropped, kept *expr.Node) bool {
	type part struct {
		formula *expr.Node
		stays   bool
	}
	parts := map[uint64]part{}
	var pending minheap.Heap
	doubtful := 0 // of the pending parts, those that are not known to stay
	push := func(n *expr.Node, stays bool) {
		if n == nil {
			return
		}
		key := ^uint64(r.ID(n))
		known, seen := parts[key]
		switch {
		case !seen:
			pending.Push(key)
			if !stays {
				doubtful++
			}
		case stays && !known.stays:
			doubtful--
		}
		parts[key] = part{n, stays || known.stays}
	}
	push(kept, true)
	push(dropped, false)
	for doubtful > 0 {
		p := parts[pending.Pop()]
		if !p.stays {
			if r.mayBeUndefined(p.formula) {
				return true
			}
			doubtful--
		}
		push(p.formula.X, p.stays)
		push(p.formula.Y, p.stays)
	}
	return false
}

// mayBeUndefined reports whether n may be undefined where its arguments are defined.
func (r *reader) mayBeUndefined(n *expr.Node) bool {
	switch n.Op {
	case expr.Number, expr.Pi, expr.Name, expr.Add, expr.Sub, expr.Mul, expr.Neg:
		return false
	case expr.Div:
		if r.hasNames(n.Y) {
			return true
		}
		q, ok := expr.Rational(n.Y)
		return !ok || q.Sign() == 0
	}
	return true
}
