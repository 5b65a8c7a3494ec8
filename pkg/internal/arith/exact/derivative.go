package exact

import "github.com/morseflow/morseflow/pkg/internal/arith/expr"

type derivativeKey struct {
	n *expr.Node
	v int
}

// Derivative differentiates a formula that s made by a variable below LastVariable. It returns nil if that passes
// through an operation without a rule. The result is right, and defined, wherever n is defined and each of its
// operations that holds the variable is differentiable.
func (s *Simplifier) Derivative(n *expr.Node, v int) *expr.Node {
	switch {
	case !s.uses[n].Has(v):
		return s.integer(0)
	case n.Op == expr.Name:
		return s.integer(1)
	}
	d, ok := s.derivatives[derivativeKey{n, v}]
	if ok {
		return d
	}
	dx, dy := s.Derivative(n.X, v), s.Derivative(n.Y, v)
	if dx != nil && dy != nil {
		d = s.chain(n, dx, dy)
	}
	s.derivatives[derivativeKey{n, v}] = d
	return d
}

// chain returns the derivative of n from those of its arguments, or nil.
func (s *Simplifier) chain(n, dx, dy *expr.Node) *expr.Node {
	x, y, one := n.X, n.Y, s.integer(1)
	times := func(p, q *expr.Node) *expr.Node { return s.Apply(expr.Mul, p, q) }
	over := func(p, q *expr.Node) *expr.Node { return s.Apply(expr.Div, p, q) }
	switch n.Op {
	case expr.Add, expr.Sub:
		return s.Apply(n.Op, dx, dy)
	case expr.Neg:
		return s.Apply(expr.Neg, dx, nil)
	case expr.Mul:
		return s.Apply(expr.Add, times(dx, y), times(x, dy))
	case expr.Div:
		return over(s.Apply(expr.Sub, times(dx, y), times(x, dy)), times(y, y))
	case expr.Pow:
		byBase := times(times(y, s.Apply(expr.Pow, x, s.Apply(expr.Sub, y, one))), dx)
		return s.Apply(expr.Add, byBase, times(times(n, s.Apply(expr.Log, x, nil)), dy))
	case expr.Sqrt:
		return over(dx, times(s.integer(2), n))
	case expr.Exp:
		return times(n, dx)
	case expr.Log:
		return over(dx, x)
	case expr.Sin:
		return times(s.Apply(expr.Cos, x, nil), dx)
	case expr.Cos:
		return s.Apply(expr.Neg, times(s.Apply(expr.Sin, x, nil), dx), nil)
	case expr.Tan:
		return times(s.Apply(expr.Add, one, times(n, n)), dx)
	case expr.Atan:
		return over(dx, s.Apply(expr.Add, one, times(x, x)))
	case expr.Sinh:
		return times(s.Apply(expr.Cosh, x, nil), dx)
	case expr.Cosh:
		return times(s.Apply(expr.Sinh, x, nil), dx)
	case expr.Tanh:
		return times(s.Apply(expr.Sub, one, times(n, n)), dx)
	}
	return nil
}
