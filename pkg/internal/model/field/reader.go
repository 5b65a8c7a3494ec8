package field

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// A reader takes formulas apart, and remembers its work.
type reader struct {
	*exact.Reasoner
	hasNames func(*expr.Node) bool
	products map[*expr.Node][]factor
}

func newReader() *reader {
	return &reader{exact.NewReasoner(), expr.Holding(expr.IsName), map[*expr.Node][]factor{}}
}

// opposite reports whether x = -y is proved.
func (r *reader) opposite(x, y *expr.Node) bool { return r.Equal(x, expr.Unary(expr.Neg, y)) }
