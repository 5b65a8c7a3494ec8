package field

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// StepCost estimates one Taylor step of one piece, or one step of a map, from the operations in the formulas, each
// carried out for every symbol.
func (f *Field) StepCost() budget.Work { return f.stepCost() }

func (f *Field) countOperations() budget.Work {
	seen, operations := map[*expr.Node]bool{}, budget.Work(0)
	var varies func(n *expr.Node) bool
	varies = func(n *expr.Node) bool {
		if n == nil {
			return false
		}
		if v, ok := seen[n]; ok {
			return v
		}
		x, y := varies(n.X), varies(n.Y)
		switch seen[n] = x || y || n.Op == expr.Name; {
		case !x && !y:
		case n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Neg || (n.Op == expr.Mul || n.Op == expr.Div) && !y || n.Op == expr.Mul && !x:
			operations++
		case n.Op == expr.Mul || n.Op == expr.Pow:
			operations += 3
		case n.Op == expr.Div:
			operations += 5
		default:
			operations += 12
		}
		return seen[n]
	}
	for a, side := range f.sides {
		if varies(side); f.sys.Axes[a].Scale != nil {
			operations += 24
		}
	}
	dim := budget.Work(f.Dim())
	if f.IsMap() {
		return 20 + operations*(dim+1)/8
	}
	return 8*dim*dim + operations*(dim+2)/2
}
