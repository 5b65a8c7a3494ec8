package field

import (
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

func binary(op expr.Op, x, y *expr.Node) *expr.Node { return &expr.Node{Op: op, X: x, Y: y} }

func unary(op expr.Op, x *expr.Node) *expr.Node { return &expr.Node{Op: op, X: x} }

func number(q *big.Rat) *expr.Node { return &expr.Node{Op: expr.Number, Value: q} }

func integer(k int) *expr.Node { return number(big.NewRat(int64(k), 1)) }

// withArguments returns n with its arguments rewritten. It is n itself if they do not change.
func withArguments(n *expr.Node, rewrite func(*expr.Node) *expr.Node) *expr.Node {
	if x, y := rewrite(n.X), rewrite(n.Y); x != n.X || y != n.Y {
		return &expr.Node{Op: n.Op, X: x, Y: y, Column: n.Column}
	}
	return n
}

// A reader takes formulas apart, and remembers its work.
type reader struct {
	expr.Reasoner
	named    map[*expr.Node]bool
	products map[*expr.Node][]factor
}

func newReader() *reader {
	return &reader{expr.NewReasoner(), map[*expr.Node]bool{nil: false}, map[*expr.Node][]factor{}}
}

func (r *reader) hasNames(n *expr.Node) bool {
	named, ok := r.named[n]
	if !ok {
		named = n.Op == expr.Name || r.hasNames(n.X) || r.hasNames(n.Y)
		r.named[n] = named
	}
	return named
}

// opposite reports whether x = -y is proved.
func (r *reader) opposite(x, y *expr.Node) bool { return r.Equal(x, unary(expr.Neg, y)) }
