package tape

import (
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// maxIntegerPower is the largest exponent that is multiplied out.
const maxIntegerPower = 1 << 30

// power compiles a power. An integer exponent takes any base, another positive one a base from 0 on,
// and the rest a positive base.
func (c *compiler) power(base, exponent int) int {
	q, one := c.numbers[exponent], big.NewRat(1, 1)
	if q == nil || q.IsInt() || q.Cmp(one) < 0 {
		return c.plainPower(base, exponent)
	}
	// The derivative of x^q is q·x^(q-1)·x'. Spelt so, it has a bound at x = 0, where the power is Lipschitz.
	lower := c.plainPower(base, c.number(new(big.Rat).Sub(q, one)))
	z := c.binary(expr.Mul, base, lower)
	c.chains[z] = chain{c.binary(expr.Mul, exponent, lower), base}
	if _, ok := c.squaredTerms(base); ok {
		c.kinked = true
	}
	return z
}

// plainPower multiplies out integers and their halves, and takes other powers through the logarithm.
func (c *compiler) plainPower(base, exponent int) int {
	q := c.numbers[exponent]
	if q != nil && q.Denom().Cmp(big.NewInt(2)) <= 0 && q.Num().CmpAbs(big.NewInt(maxIntegerPower)) <= 0 {
		if !q.IsInt() {
			base = c.function(expr.Sqrt, base)
		}
		return c.integerPower(base, q.Num().Int64())
	}
	logarithm := c.binary(expr.Mul, exponent, c.function(expr.Log, base))
	z := c.binary(expr.Pow, base, exponent)
	c.chains[z] = chain{z, logarithm}
	return z
}

func (c *compiler) integerPower(x int, n int64) int {
	switch {
	case n < 0:
		return c.binary(expr.Div, c.integer(1), c.integerPower(x, -n))
	case n == 0: // 1, but only where x is defined
		return c.binary(expr.Add, c.integer(1), c.binary(expr.Mul, c.integer(0), x))
	case n == 1:
		return x
	case n%2 == 0:
		return c.square(c.integerPower(x, n/2))
	default:
		return c.binary(expr.Mul, x, c.integerPower(x, n-1))
	}
}
