package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// At returns a formula with some names replaced, simplified exactly. The result is defined, and has the same
// value, wherever the formula is defined at those values.
func At(formula *expr.Node, values map[string]*expr.Node) *expr.Node {
	return NewSimplifier(nil).At(formula, values)
}

// IsZero reports whether exact algebra shows a formula to be 0 wherever it is defined.
func IsZero(formula *expr.Node) bool { return is(At(formula, nil), 0) }

// The work that a Simplifier charges.
const (
	visitWork budget.Work = 100
	nodeWork  budget.Work = 800 // making a node
)

// A Simplifier makes simplified formulas, with one node for each. Every rule keeps the value wherever the
// formula was defined, and may define it elsewhere too. It is not safe for concurrent use.
type Simplifier struct {
	// Work is charged for all that is done. It is for the caller to stop once that is exhausted.
	Work *budget.Budget

	names       []string
	nodes       map[nodeKey]*expr.Node
	uses        map[*expr.Node]Variables // of every node made here
	derivatives map[derivativeKey]*expr.Node
	factored    map[*expr.Node]*expr.Node
	reasoner    *Reasoner
}

type nodeKey struct {
	op   expr.Op
	x, y *expr.Node
	text string
}

// Variables is a set of positions among the names of a Simplifier.
type Variables uint64

// LastVariable is the position that stands for all further ones too.
const LastVariable = 63

func only(v int) Variables { return 1 << min(v, LastVariable) }

// Has reports whether a position may be in the set.
func (s Variables) Has(v int) bool { return s&only(v) != 0 }

// NewSimplifier returns a Simplifier that can differentiate by the given names.
func NewSimplifier(names []string) *Simplifier {
	return &Simplifier{
		Work:        budget.New(math.MaxInt64),
		names:       names,
		nodes:       map[nodeKey]*expr.Node{},
		uses:        map[*expr.Node]Variables{},
		derivatives: map[derivativeKey]*expr.Node{},
		factored:    map[*expr.Node]*expr.Node{},
		reasoner:    NewReasoner(),
	}
}

// Uses returns the variables in a formula that s made.
func (s *Simplifier) Uses(n *expr.Node) Variables { return s.uses[n] }

func (s *Simplifier) intern(n expr.Node) *expr.Node {
	k := nodeKey{n.Op, n.X, n.Y, n.Name}
	if n.Op == expr.Number {
		k.text = key(n.Value)
	}
	if known, ok := s.nodes[k]; ok {
		return known
	}
	s.Work.Spend(nodeWork)
	fresh := &expr.Node{Op: n.Op, X: n.X, Y: n.Y, Value: n.Value, Name: n.Name}
	s.nodes[k] = fresh
	s.uses[fresh] = s.uses[n.X] | s.uses[n.Y]
	if v := slices.Index(s.names, n.Name); n.Op == expr.Name && v >= 0 {
		s.uses[fresh] = only(v)
	}
	return fresh
}

// Number returns the node of a number.
func (s *Simplifier) Number(q *big.Rat) *expr.Node { return s.intern(*expr.Rat(q)) }

func (s *Simplifier) integer(k int64) *expr.Node { return s.Number(big.NewRat(k, 1)) }

func is(n *expr.Node, k int64) bool {
	return n.Op == expr.Number && n.Value.IsInt() && n.Value.Num().IsInt64() && n.Value.Num().Int64() == k
}

// At is like the function of that name.
func (s *Simplifier) At(formula *expr.Node, values map[string]*expr.Node) *expr.Node {
	return s.Rewrite(formula, func(n *expr.Node) *expr.Node {
		if value := values[n.Name]; n.Op == expr.Name && value != nil {
			return s.At(value, nil)
		}
		return n
	})
}

// Factored is that of a Reasoner, simplified.
func (s *Simplifier) Factored(f *expr.Node) *expr.Node {
	g, ok := s.factored[f]
	if !ok {
		g = s.At(s.reasoner.Factored(f), nil)
		s.factored[f] = g
		s.factored[g] = g
	}
	return g
}

// Rewrite simplifies a formula from its leaves up, and passes each node that results through change, which
// returns a formula that s made.
func (s *Simplifier) Rewrite(formula *expr.Node, change func(*expr.Node) *expr.Node) *expr.Node {
	return expr.Replace(formula, func(n *expr.Node) *expr.Node {
		s.Work.Spend(visitWork)
		_, own := s.uses[n]
		switch {
		case own:
			return change(n)
		case n.X == nil:
			return change(s.intern(*n))
		}
		return change(s.cancel(s.Apply(n.Op, n.X, n.Y)))
	})
}

// cancel returns the rational that a sum or quotient comes to when multiplied out, or else n.
func (s *Simplifier) cancel(n *expr.Node) *expr.Node {
	if n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Div {
		if q, ok := s.reasoner.Value(n); ok {
			return s.Number(q)
		}
	}
	return n
}

// Apply returns op(x, y) for formulas that s made, where y is nil for an operation with one argument.
func (s *Simplifier) Apply(op expr.Op, x, y *expr.Node) *expr.Node {
	n := expr.Node{Op: op, X: x, Y: y}
	if x.Op == expr.Number && (y == nil || y.Op == expr.Number) {
		if q, ok := expr.Rational(&n); ok {
			return s.Number(q)
		}
	}
	var z *expr.Node
	if y == nil {
		z = s.specialValue(op, x)
	} else {
		z = s.identity(op, x, y)
	}
	if z == nil {
		return s.intern(n)
	}
	return z
}

// identity returns a simpler form of op(x, y), or nil.
func (s *Simplifier) identity(op expr.Op, x, y *expr.Node) *expr.Node {
	switch {
	case (op == expr.Add || op == expr.Sub) && is(y, 0),
		(op == expr.Mul || op == expr.Div || op == expr.Pow) && is(y, 1),
		(op == expr.Mul || op == expr.Div && !is(y, 0)) && is(x, 0),
		op == expr.Pow && (is(x, 1) || is(x, 0) && y.Op == expr.Number && y.Value.Sign() > 0),
		(op == expr.Min || op == expr.Max) && x == y:
		return x
	case op == expr.Add && is(x, 0), op == expr.Mul && (is(x, 1) || is(y, 0)):
		return y
	case op == expr.Sub && is(x, 0):
		return s.Apply(expr.Neg, y, nil)
	case op == expr.Sub && x == y:
		return s.integer(0)
	case op == expr.Pow && is(y, 0):
		return s.integer(1)
	case x.Op == expr.Sqrt && (op == expr.Pow && is(y, 2) || op == expr.Mul && x == y):
		return x.X
	case op == expr.Mul && x == y:
		return s.Apply(expr.Pow, x, s.integer(2))
	case op == expr.Pow && x.Op == expr.Number && y.Op == expr.Number && y.Value.Denom().Cmp(big.NewInt(2)) == 0:
		if root := s.root(x.Value); root != nil {
			return s.Apply(expr.Pow, root, s.Number(new(big.Rat).SetInt(y.Value.Num())))
		}
	}
	return nil
}

var oneAtZero = []expr.Op{expr.Exp, expr.Cosh, expr.Exprel, expr.Bernoulli, expr.Sinc}

// specialValue returns a simpler form of op(x), or nil.
func (s *Simplifier) specialValue(op expr.Op, x *expr.Node) *expr.Node {
	switch {
	case is(x, 0) && op.IsOddRising(), is(x, 1) && op == expr.Cbrt:
		return x
	case is(x, 0) && slices.Contains(oneAtZero, op):
		return s.integer(1)
	case is(x, 1) && (op == expr.Log || op == expr.Acos || op == expr.Acosh):
		return s.integer(0)
	case op == expr.Neg && x.Op == expr.Neg,
		op == expr.Log && x.Op == expr.Exp,
		op == expr.Exp && x.Op == expr.Log:
		return x.X
	case op == expr.Sqrt && x.Op == expr.Number:
		return s.root(x.Value)
	case op == expr.Sin || op == expr.Cos || op == expr.Tan:
		return s.quarterTurns(op, x)
	}
	return nil
}

// root returns the square root of q if that is rational, or nil.
func (s *Simplifier) root(q *big.Rat) *expr.Node {
	if q.Sign() < 0 {
		return nil
	}
	r := new(big.Rat).SetFrac(new(big.Int).Sqrt(q.Num()), new(big.Int).Sqrt(q.Denom()))
	if new(big.Rat).Mul(r, r).Cmp(q) != 0 {
		return nil
	}
	return s.Number(r)
}

// quarterTurns returns the sine, cosine or tangent of a multiple of π/2, or nil.
func (s *Simplifier) quarterTurns(op expr.Op, x *expr.Node) *expr.Node {
	twice := expr.Binary(expr.Add, x, x)
	turns, ok := s.reasoner.Value(expr.Binary(expr.Div, twice, &expr.Node{Op: expr.Pi}))
	if !ok || !turns.IsInt() {
		return nil
	}
	k := new(big.Int).Mod(turns.Num(), big.NewInt(4)).Int64()
	if op == expr.Cos {
		k++
	} else if op == expr.Tan && k%2 == 1 {
		return nil
	}
	return s.integer([...]int64{0, 1, 0, -1}[k%4])
}
