package field

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// StepCost estimates one Taylor step of one piece, or one step of a map that has a formula, from the operations
// in the formulas, each carried out for every symbol.
func (f *Field) StepCost() budget.Work { return f.stepCost() }

func (f *Field) countOperations() budget.Work {
	const logarithmicAxis = 24 // an exponential and a logarithm
	varies, seen := expr.Holding(expr.IsName), map[*expr.Node]bool{}
	var operations budget.Work
	sides := f.sides
	if f.drive != nil {
		sides = f.drive.Velocities
	}
	for a, side := range sides {
		expr.Find(side, func(n *expr.Node) bool {
			if !seen[n] {
				operations += weight(n.Op, varies(n.X), varies(n.Y))
			}
			seen[n] = true
			return false
		})
		if f.sys.Axes[a].Scale != nil {
			operations += logarithmicAxis
		}
	}
	dim := budget.Work(f.Dim())
	if f.IsMap() && f.drive == nil {
		return 20 + operations*(dim+1)/8
	}
	return 8*dim*dim + operations*(dim+2)/2
}

// weight returns the cost of an operation in additions, given which of its arguments vary.
func weight(op expr.Op, x, y bool) budget.Work {
	switch {
	case !x && !y:
		return 0
	case op == expr.Add, op == expr.Sub, op == expr.Neg, op == expr.Mul && x != y, op == expr.Div && !y:
		return 1
	case op == expr.Mul, op == expr.Pow:
		return 3
	case op == expr.Div:
		return 5
	}
	return 12
}
