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
	whole    map[*expr.Node]bool // the parts that stay one factor of any product that holds them
}

// newReader returns a reader for some formulas, and for those that are made from their parts.
func newReader(formulas []*expr.Node) *reader {
	return &reader{
		Reasoner: exact.NewReasoner(),
		hasNames: expr.Holding(expr.IsName),
		products: map[*expr.Node][]factor{},
		whole:    deeplyShared(formulas),
	}
}

// deeplyShared returns the parts that are used more than once, and that would be far longer if written as trees.
//
// A rewriting that takes a shared product apart makes a new copy of it at each use, so it works on the tree. That
// is exponentially long where each definition uses the one before it twice. With these parts left whole, each of
// them is rewritten once, and the trees that remain are at most a fixed multiple of the formulas.
func deeplyShared(formulas []*expr.Node) map[*expr.Node]bool {
	const short, times, endless = 64, 3, 1 << 40
	type lengths struct{ tree, shared int } // the second counts all distinct nodes up to this one
	known, deep := map[*expr.Node]lengths{}, map[*expr.Node]bool{}
	var length func(n *expr.Node) int
	length = func(n *expr.Node) int {
		if n == nil {
			return 0
		}
		l, again := known[n]
		if !again {
			l.tree = min(1+length(n.X)+length(n.Y), endless)
			l.shared = len(known) + 1
			known[n] = l
		}
		if again && l.tree > short+times*l.shared {
			deep[n] = true
		}
		return l.tree
	}
	for _, f := range formulas {
		length(f)
	}
	return deep
}

// opposite reports whether x = -y is proved.
func (r *reader) opposite(x, y *expr.Node) bool { return r.Equal(x, expr.Unary(expr.Neg, y)) }
