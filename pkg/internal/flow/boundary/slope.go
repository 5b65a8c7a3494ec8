package boundary

import "github.com/morseflow/morseflow/pkg/internal/arith/expr"

type slopeKey struct {
	n *expr.Node
	v int
}

// slope returns the derivative of n by variable v, or nil if v passes through an operation without a rule.
// It is right, and defined, wherever n is defined and an enclosure does not call it rough in v.
func (a *algebra) slope(n *expr.Node, v int) *expr.Node {
	switch {
	case a.uses[n]&only(v) == 0:
		return a.integer(0)
	case n.Op == expr.Name:
		return a.integer(1)
	}
	d, ok := a.slopes[slopeKey{n, v}]
	if !ok {
		if dx, dy := a.slope(n.X, v), a.slope(n.Y, v); dx != nil && dy != nil {
			d = a.chain(n, dx, dy)
		}
		a.slopes[slopeKey{n, v}] = d
	}
	return d
}

// chain returns the derivative of n from those of its arguments, or nil.
func (a *algebra) chain(n, dx, dy *expr.Node) *expr.Node {
	x, y, one := n.X, n.Y, a.integer(1)
	times := func(p, q *expr.Node) *expr.Node { return a.apply(expr.Mul, p, q) }
	over := func(p, q *expr.Node) *expr.Node { return a.apply(expr.Div, p, q) }
	switch n.Op {
	case expr.Add, expr.Sub:
		return a.apply(n.Op, dx, dy)
	case expr.Neg:
		return a.apply(expr.Neg, dx, nil)
	case expr.Mul:
		return a.apply(expr.Add, times(dx, y), times(x, dy))
	case expr.Div:
		return over(a.apply(expr.Sub, times(dx, y), times(x, dy)), times(y, y))
	case expr.Pow:
		byBase := times(times(y, a.apply(expr.Pow, x, a.apply(expr.Sub, y, one))), dx)
		return a.apply(expr.Add, byBase, times(times(n, a.apply(expr.Log, x, nil)), dy))
	case expr.Sqrt:
		return over(dx, times(a.integer(2), n))
	case expr.Exp:
		return times(n, dx)
	case expr.Log:
		return over(dx, x)
	case expr.Sin:
		return times(a.apply(expr.Cos, x, nil), dx)
	case expr.Cos:
		return a.apply(expr.Neg, times(a.apply(expr.Sin, x, nil), dx), nil)
	case expr.Tan:
		return times(a.apply(expr.Add, one, times(n, n)), dx)
	case expr.Atan:
		return over(dx, a.apply(expr.Add, one, times(x, x)))
	case expr.Sinh:
		return times(a.apply(expr.Cosh, x, nil), dx)
	case expr.Cosh:
		return times(a.apply(expr.Sinh, x, nil), dx)
	case expr.Tanh:
		return times(a.apply(expr.Sub, one, times(n, n)), dx)
	}
	return nil
}
