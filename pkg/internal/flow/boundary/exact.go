package boundary

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// At returns a formula with some names replaced, simplified exactly. The result is defined, and has the same
// value, wherever the formula is defined at those values.
func At(formula *expr.Node, values map[string]*expr.Node) *expr.Node {
	return newAlgebra(nil).at(formula, values)
}

// IsZero reports whether exact algebra shows a formula to be 0 wherever it is defined.
func IsZero(formula *expr.Node) bool { return is(At(formula, nil), 0) }

// An algebra makes simplified formulas, with one node for each. Every rule keeps the value wherever the
// formula was defined, and may define it elsewhere too.
type algebra struct {
	names    []string
	nodes    map[nodeKey]*expr.Node
	uses     map[*expr.Node]variables // of every node made here
	slopes   map[slopeKey]*expr.Node
	reasoner expr.Reasoner
	work     int
}

type nodeKey struct {
	op   expr.Op
	x, y *expr.Node
	text string
}

// variables is a set of positions among the names. The last bit stands for all further ones.
type variables uint64

const lastVariable = 63

func only(v int) variables { return 1 << min(v, lastVariable) }

func newAlgebra(names []string) *algebra {
	return &algebra{
		names: names, nodes: map[nodeKey]*expr.Node{}, uses: map[*expr.Node]variables{},
		slopes: map[slopeKey]*expr.Node{}, reasoner: expr.NewReasoner(),
	}
}

func (a *algebra) intern(n expr.Node) *expr.Node {
	key := nodeKey{n.Op, n.X, n.Y, n.Name}
	if n.Op == expr.Number {
		key.text = n.Value.RatString()
	}
	known, ok := a.nodes[key]
	if !ok {
		known = &expr.Node{Op: n.Op, X: n.X, Y: n.Y, Value: n.Value, Name: n.Name}
		a.nodes[key], a.uses[known] = known, a.uses[n.X]|a.uses[n.Y]
		if v := slices.Index(a.names, n.Name); n.Op == expr.Name && v >= 0 {
			a.uses[known] = only(v)
		}
		a.work += nodeWork
	}
	return known
}

func (a *algebra) number(q *big.Rat) *expr.Node {
	return a.intern(expr.Node{Op: expr.Number, Value: q})
}

func (a *algebra) integer(k int64) *expr.Node { return a.number(big.NewRat(k, 1)) }

func is(n *expr.Node, k int64) bool {
	return n.Op == expr.Number && n.Value.IsInt() && n.Value.Num().IsInt64() && n.Value.Num().Int64() == k
}

func (a *algebra) at(formula *expr.Node, values map[string]*expr.Node) *expr.Node {
	return a.rewrite(formula, func(n *expr.Node) *expr.Node {
		if value := values[n.Name]; n.Op == expr.Name && value != nil {
			return a.at(value, nil)
		}
		return n
	})
}

// rewrite simplifies a formula from its leaves up, and passes each node that results through change.
func (a *algebra) rewrite(formula *expr.Node, change func(*expr.Node) *expr.Node) *expr.Node {
	done := map[*expr.Node]*expr.Node{nil: nil}
	var visit func(n *expr.Node) *expr.Node
	visit = func(n *expr.Node) *expr.Node {
		z, ok := done[n]
		if ok {
			return z
		}
		a.work++
		x, y := visit(n.X), visit(n.Y)
		switch _, own := a.uses[n]; {
		case own && x == n.X && y == n.Y:
			z = n
		case x == nil:
			z = a.intern(*n)
		default:
			z = a.cancel(a.apply(n.Op, x, y))
		}
		done[n] = change(z)
		return done[n]
	}
	return visit(formula)
}

// cancel returns the rational that a sum or quotient comes to when multiplied out, or else n.
func (a *algebra) cancel(n *expr.Node) *expr.Node {
	if n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Div {
		if q, ok := a.reasoner.Value(n); ok {
			return a.number(q)
		}
	}
	return n
}

// apply returns op(x, y), where y is nil for an operation with one argument.
func (a *algebra) apply(op expr.Op, x, y *expr.Node) *expr.Node {
	n := expr.Node{Op: op, X: x, Y: y}
	if x.Op == expr.Number && (y == nil || y.Op == expr.Number) {
		if q, ok := expr.Rational(&n); ok {
			return a.number(q)
		}
	}
	var z *expr.Node
	if y == nil {
		z = a.specialValue(op, x)
	} else {
		z = a.identity(op, x, y)
	}
	if z == nil {
		return a.intern(n)
	}
	return z
}

// identity returns a simpler form of op(x, y), or nil.
func (a *algebra) identity(op expr.Op, x, y *expr.Node) *expr.Node {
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
		return a.apply(expr.Neg, y, nil)
	case op == expr.Sub && x == y:
		return a.integer(0)
	case op == expr.Pow && is(y, 0):
		return a.integer(1)
	case x.Op == expr.Sqrt && (op == expr.Pow && is(y, 2) || op == expr.Mul && x == y):
		return x.X
	case op == expr.Mul && x == y:
		return a.apply(expr.Pow, x, a.integer(2))
	case op == expr.Pow && x.Op == expr.Number && y.Op == expr.Number && y.Value.Denom().Cmp(big.NewInt(2)) == 0:
		if root := a.root(x.Value); root != nil {
			return a.apply(expr.Pow, root, a.number(new(big.Rat).SetInt(y.Value.Num())))
		}
	}
	return nil
}

// Functions by their value at 0. The odd ones here also increase.
var (
	oddRising = []expr.Op{expr.Atan, expr.Sinh, expr.Tanh, expr.Cbrt, expr.Asin, expr.Asinh, expr.Atanh, expr.Erf}
	oneAtZero = []expr.Op{expr.Exp, expr.Cosh, expr.Exprel, expr.Bernoulli, expr.Sinc}
)

// specialValue returns a simpler form of op(x), or nil.
func (a *algebra) specialValue(op expr.Op, x *expr.Node) *expr.Node {
	switch {
	case is(x, 0) && slices.Contains(oddRising, op), is(x, 1) && op == expr.Cbrt:
		return x
	case is(x, 0) && slices.Contains(oneAtZero, op):
		return a.integer(1)
	case is(x, 1) && (op == expr.Log || op == expr.Acos || op == expr.Acosh):
		return a.integer(0)
	case op == expr.Neg && x.Op == expr.Neg, op == expr.Log && x.Op == expr.Exp, op == expr.Exp && x.Op == expr.Log:
		return x.X
	case op == expr.Sqrt && x.Op == expr.Number:
		return a.root(x.Value)
	case op == expr.Sin || op == expr.Cos || op == expr.Tan:
		return a.quarterTurns(op, x)
	}
	return nil
}

// root returns the square root of q if that is rational, or nil.
func (a *algebra) root(q *big.Rat) *expr.Node {
	if q.Sign() < 0 {
		return nil
	}
	r := new(big.Rat).SetFrac(new(big.Int).Sqrt(q.Num()), new(big.Int).Sqrt(q.Denom()))
	if new(big.Rat).Mul(r, r).Cmp(q) != 0 {
		return nil
	}
	return a.number(r)
}

// quarterTurns returns the sine, cosine or tangent of a multiple of π/2, or nil.
func (a *algebra) quarterTurns(op expr.Op, x *expr.Node) *expr.Node {
	twice := &expr.Node{Op: expr.Add, X: x, Y: x}
	turns, ok := a.reasoner.Value(&expr.Node{Op: expr.Div, X: twice, Y: &expr.Node{Op: expr.Pi}})
	if !ok || !turns.IsInt() {
		return nil
	}
	k := new(big.Int).Mod(turns.Num(), big.NewInt(4)).Int64()
	if op == expr.Cos {
		k++
	} else if op == expr.Tan && k%2 == 1 {
		return nil
	}
	return a.integer([...]int64{0, 1, 0, -1}[k%4])
}
