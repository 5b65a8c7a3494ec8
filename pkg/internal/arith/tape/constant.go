package tape

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// noteConstant encloses step i, compiled from n, if n has no names. Its parts may be far beyond the range or
// the digits of a Form.
func (c *compiler) noteConstant(i int, n *expr.Node) {
	if c.formulas[i] != nil || n.Op == expr.Name {
		return
	}
	if q := c.numbers[i]; q != nil {
		c.formulas[i] = expr.Rat(q)
		return
	}
	same := *n
	for _, argument := range []**expr.Node{&same.X, &same.Y} {
		if *argument == nil {
			continue
		}
		*argument = c.formulas[c.node(*argument)]
		if *argument == nil {
			return
		}
	}
	c.formulas[i] = &same
	if bounds := c.precise.Enclose(&same).Bounds(); bounds.Bounded() && n.Op != expr.Pi {
		c.constants[i] = bounds
	}
}

// extreme reports whether step i is a constant other than 0 that a product of Forms may not survive.
func (c *compiler) extreme(i int) bool {
	const limit = 200
	if q := c.numbers[i]; q != nil {
		exponent := q.Num().BitLen() - q.Denom().BitLen()
		return q.Sign() != 0 && max(exponent, -exponent) > limit
	}
	if c.formulas[i] == nil || c.steps[i].op == expr.Pi {
		return false
	}
	bounds, ok := c.constants[i]
	return !ok || bounds.Magnitude() > math.Ldexp(1, limit) || bounds.Magnitude() < math.Ldexp(1, -limit)
}

// split returns a constant and a step whose product is step i. Either is -1 where it would be 1.
func (c *compiler) split(i int) (constant, rest int) {
	switch s := c.steps[i]; {
	case c.formulas[i] != nil:
		return i, -1
	case s.op == expr.Mul && c.extreme(s.x):
		return s.x, s.y
	case s.op == expr.Mul && c.extreme(s.y):
		return s.y, s.x
	}
	return -1, i
}

// product compiles a product or a quotient. It moves extreme constants outward, where they meet and may cancel.
func (c *compiler) product(op expr.Op, x, y int) int {
	p, xRest := c.split(x)
	q, yRest := c.split(y)
	if xRest < 0 && yRest < 0 || (p < 0 || !c.extreme(p)) && (q < 0 || !c.extreme(q)) {
		return c.binary(op, x, y)
	}
	one := c.node(expr.Int(1))
	or := func(i int) int {
		if i < 0 {
			return one
		}
		return i
	}
	constant := c.node(expr.Binary(op, c.formulas[or(p)], c.formulas[or(q)]))
	if yRest >= 0 {
		xRest = c.binary(op, or(xRest), yRest)
	}
	return c.binary(expr.Mul, constant, xRest)
}
