// Package tape compiles formulas to a list of elementary steps with common parts shared, and
// differentiates them: given Taylor series of the inputs, it produces those of the outputs.
package tape

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

// maxIntegerPower is the largest exponent that is multiplied out.
const maxIntegerPower = 1 << 30

// A step computes one quantity from the earlier steps x and y. It uses the operations of expr, except
// that Pow is always the square of x, and that Name reads input number x.
type step struct {
	op     expr.Op
	x, y   int
	number string // identifies a Number
}

// A Tape is a compiled list of formulas.
type Tape struct {
	steps   []step
	numbers map[int]*big.Rat
	// slopes gives, for a step f(x) with smooth f, the step that computes f'(x). It may come later.
	slopes map[int]int
	// norms lists, for a step that is the root of a sum of squares, the steps that are squared.
	norms   map[int][]int
	outputs []int
	kinked  bool
}

type compiler struct {
	*Tape
	inputs []string
	byStep map[step]int
	byNode map[*expr.Node]int
}

// Compile compiles formulas whose names are all among inputs.
func Compile(inputs []string, formulas ...*expr.Node) *Tape {
	t := &Tape{numbers: map[int]*big.Rat{}, slopes: map[int]int{}, norms: map[int][]int{}}
	c := compiler{Tape: t, inputs: inputs, byStep: map[step]int{}, byNode: map[*expr.Node]int{}}
	for _, f := range formulas {
		t.outputs = append(t.outputs, c.node(f))
	}
	return t
}

// Kinked reports whether the formulas may be Lipschitz without being smooth.
func (t *Tape) Kinked() bool { return t.kinked }

func (c *compiler) add(s step) (index int, fresh bool) {
	if i, ok := c.byStep[s]; ok {
		return i, false
	}
	c.byStep[s] = len(c.steps)
	c.steps = append(c.steps, s)
	return len(c.steps) - 1, true
}

func (c *compiler) number(q *big.Rat) int {
	i, _ := c.add(step{op: expr.Number, number: q.RatString()})
	c.numbers[i] = q
	return i
}

func (c *compiler) integer(n int64) int { return c.number(big.NewRat(n, 1)) }

func (c *compiler) binary(op expr.Op, x, y int) int {
	if op == expr.Mul && x == y {
		return c.square(x)
	}
	if op == expr.Add || op == expr.Mul {
		x, y = min(x, y), max(x, y)
	}
	c.kinked = c.kinked || op == expr.Min || op == expr.Max
	i, _ := c.add(step{op: op, x: x, y: y})
	return i
}

func (c *compiler) square(x int) int {
	i, _ := c.add(step{op: expr.Pow, x: x})
	return i
}

func (c *compiler) node(n *expr.Node) int {
	i, ok := c.byNode[n]
	if !ok {
		i = c.translate(n)
		c.byNode[n] = i
	}
	return i
}

func (c *compiler) translate(n *expr.Node) int {
	if q, ok := c.fold(n); ok {
		return c.number(q)
	}
	switch {
	case n.Op == expr.Pi:
		i, _ := c.add(step{op: expr.Pi})
		return i
	case n.Op == expr.Name:
		input := slices.Index(c.inputs, n.Name)
		if input < 0 {
			panic("tape: unknown name " + n.Name)
		}
		i, _ := c.add(step{op: expr.Name, x: input})
		return i
	case n.Op == expr.Pow:
		return c.power(c.node(n.X), c.node(n.Y))
	case n.Y != nil:
		return c.binary(n.Op, c.node(n.X), c.node(n.Y))
	default:
		return c.function(n.Op, c.node(n.X))
	}
}

// fold returns the value of a node if it is exactly rational.
func (c *compiler) fold(n *expr.Node) (*big.Rat, bool) {
	folded := *n
	for _, argument := range []**expr.Node{&folded.X, &folded.Y} {
		if *argument == nil {
			continue
		}
		q := c.numbers[c.node(*argument)]
		if q == nil {
			return nil, false
		}
		*argument = &expr.Node{Op: expr.Number, Value: q}
	}
	return expr.Rational(&folded)
}

// power multiplies out integer exponents, for any base, and halves of integers, for bases from 0 on.
// Other powers need a positive base.
func (c *compiler) power(base, exponent int) int {
	if q := c.numbers[exponent]; q != nil && q.Denom().Cmp(big.NewInt(2)) <= 0 && q.Num().CmpAbs(big.NewInt(maxIntegerPower)) <= 0 {
		if !q.IsInt() {
			base = c.function(expr.Sqrt, base)
		}
		return c.integerPower(base, q.Num().Int64())
	}
	return c.function(expr.Exp, c.binary(expr.Mul, exponent, c.function(expr.Log, base)))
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

func (c *compiler) function(op expr.Op, x int) int {
	z, fresh := c.add(step{op: op, x: x})
	if !fresh {
		return z
	}
	switch op {
	case expr.Abs:
		c.kinked = true
	case expr.Sqrt:
		if terms, ok := c.squaredTerms(x); ok {
			c.norms[z], c.kinked = terms, true
		}
		c.slopes[z] = c.binary(expr.Div, c.number(big.NewRat(1, 2)), z)
	case expr.Exp:
		c.slopes[z] = z
	case expr.Log:
		c.slopes[z] = c.binary(expr.Div, c.integer(1), x)
	case expr.Sin:
		c.slopes[z] = c.function(expr.Cos, x)
	case expr.Cos:
		c.slopes[z] = c.function(expr.Neg, c.function(expr.Sin, x))
	case expr.Tan:
		c.slopes[z] = c.binary(expr.Add, c.integer(1), c.square(z))
	case expr.Atan:
		c.slopes[z] = c.binary(expr.Div, c.integer(1), c.binary(expr.Add, c.integer(1), c.square(x)))
	case expr.Sinh:
		c.slopes[z] = c.function(expr.Cosh, x)
	case expr.Cosh:
		c.slopes[z] = c.function(expr.Sinh, x)
	case expr.Tanh:
		c.slopes[z] = c.binary(expr.Sub, c.integer(1), c.square(z))
	}
	return z
}

// squaredTerms returns the steps whose squares add up to step i, if it is a short sum of that kind.
func (c *compiler) squaredTerms(i int) ([]int, bool) {
	const maxTerms = 16
	var terms []int
	for pending := []int{i}; len(pending) > 0; {
		s := c.steps[pending[0]]
		switch pending = pending[1:]; {
		case s.op == expr.Pow:
			terms = append(terms, s.x)
		case s.op == expr.Add && len(terms)+len(pending) < maxTerms:
			pending = append(pending, s.x, s.y)
		default:
			return nil, false
		}
	}
	return terms, true
}
