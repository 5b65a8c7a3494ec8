// Package tape compiles formulas to a list of elementary steps with common parts shared, and
// differentiates them: given Taylor series of the inputs, it produces those of the outputs.
package tape

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/precise"
)

// These operations are spelt out in formulas. Taken literally they would overflow, or lose their digits near 0.
const (
	logistic = ^expr.Op(iota) // 1/(1 + e⁻ˣ)
	expm1                     // eˣ - 1
	log1p                     // ln(1 + x)
)

// A step computes one quantity from the earlier steps x and y. It uses the operations above and those
// of expr. Name reads input number x, and a Mul of a step by itself is a square.
type step struct {
	op     expr.Op
	x, y   int
	number string // identifies a Number
}

func (s step) isSquare() bool { return s.op == expr.Mul && s.x == s.y }

// A chain gives the derivative of a step as slope·inner'. The step slope may come later.
type chain struct{ slope, inner int }

// A Tape is a compiled list of formulas.
type Tape struct {
	steps   []step
	numbers map[int]*big.Rat
	// constants encloses the other steps without names, where that can be done.
	constants map[int]interval.Interval
	chains    map[int]chain // for the steps that follow the chain rule
	// seconds has the second term of the chain rule, for a function of two arguments.
	seconds map[int]chain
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
	// formulas has a formula for each step that was compiled from one without names.
	formulas map[int]*expr.Node
	precise  precise.Evaluator
}

// Compile compiles formulas whose names are all among inputs.
func Compile(inputs []string, formulas ...*expr.Node) *Tape {
	t := &Tape{
		numbers: map[int]*big.Rat{}, constants: map[int]interval.Interval{},
		chains: map[int]chain{}, seconds: map[int]chain{}, norms: map[int][]int{},
	}
	c := compiler{
		Tape: t, inputs: inputs,
		byStep: map[step]int{}, byNode: map[*expr.Node]int{}, formulas: map[int]*expr.Node{},
	}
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
	if op == expr.Div {
		if z, ok := c.sigmoid(x, y); ok {
			return z
		}
	}
	if z, ok := c.offsetExp(op, x, y); ok {
		return z
	}
	if op == expr.Add || op == expr.Mul {
		x, y = min(x, y), max(x, y)
	}
	c.kinked = c.kinked || op == expr.Min || op == expr.Max
	i, _ := c.add(step{op: op, x: x, y: y})
	return i
}

func (c *compiler) square(x int) int { return c.binary(expr.Mul, x, x) }

func (c *compiler) isOne(i int) bool { return c.steps[i].number == "1" }

func (c *compiler) node(n *expr.Node) int {
	i, ok := c.byNode[n]
	if !ok {
		i = c.translate(n)
		c.byNode[n] = i
		c.noteConstant(i, n)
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
	case n.Op == expr.Mul || n.Op == expr.Div:
		return c.product(n.Op, c.node(n.X), c.node(n.Y))
	case n.Op == expr.Atan2:
		return c.angle(c.node(n.X), c.node(n.Y))
	case n.Op == expr.Log:
		return c.logarithm(c.node(n.X))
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
		*argument = expr.Rat(q)
	}
	return expr.Rational(&folded)
}

// squaredTerms returns the steps whose squares add up to step i, if it is a short sum of that kind.
func (c *compiler) squaredTerms(i int) ([]int, bool) {
	const maxTerms = 16
	var terms []int
	for pending := []int{i}; len(pending) > 0; {
		s := c.steps[pending[0]]
		pending = pending[1:]
		switch {
		case s.isSquare():
			terms = append(terms, s.x)
		case s.op == expr.Add && len(terms)+len(pending) < maxTerms:
			pending = append(pending, s.x, s.y)
		default:
			return nil, false
		}
	}
	return terms, true
}
