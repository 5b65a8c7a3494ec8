package system

// An equation of order n in x gives n axes, called x, x', x'' and so on. Each but the last has the next
// for its right side.

import (
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// variable reads p as the name of an axis.
func (p phrase) variable() (string, error) {
	stem, order := expr.Derivative(p.text)
	name, err := p.slice(0, len(stem)).name()
	return name + strings.Repeat("'", order), err
}

// checkDerivatives checks that each axis with a prime in its name is the derivative of the one before.
func (d *draft) checkDerivatives(s *System) error {
	for i, a := range s.Axes {
		if _, order := expr.Derivative(a.Name); order == 0 {
			continue
		}
		if s.Kind != Flow || i == 0 || s.Axes[i-1].Name+"'" != a.Name || s.Axes[i-1].Equation.String() != a.Name {
			return d.axes[i].name.fault(a.Name+" is not the derivative of the variable before it",
				"choose a name without a prime")
		}
	}
	return nil
}

// highestDerivative returns the derivative of the highest order on the left side of an equation, or nil
// if there is none.
func highestDerivative(left formula) (*expr.Node, error) {
	var highest, rival *expr.Node
	most := 0
	expr.Find(left.tree, func(n *expr.Node) bool {
		if _, order := expr.Derivative(n.Name); order > most {
			highest, rival, most = n, nil, order
		} else if order > 0 && order == most && n.Name != highest.Name {
			rival = n
		}
		return false
	})
	if rival != nil {
		return nil, left.faultAt(rival.Column, "the left side holds both "+highest.Name+" and "+rival.Name,
			"solve the equations for them")
	}
	return highest, nil
}

// read parses the equation of an axis, and solves it if it has a left side of its own.
func (a draftAxis) read(scope *expr.Scope, name string) (formula, error) {
	equals := strings.IndexByte(a.equation.text, '=')
	if !a.isUnsolved {
		return a.equation.formulaIn(scope)
	}
	// Both sides keep their columns in the whole equation.
	left, err := a.equation.slice(0, equals).formulaIn(scope)
	if err != nil {
		return left, err
	}
	blank := strings.Repeat(" ", len([]rune(left.text))+1)
	right, err := phrase{blank + a.equation.text[equals+1:], a.equation.locate}.formulaIn(scope)
	if err != nil {
		return right, err
	}
	unknown := name + "'"
	factor, rest, obstacle := separate(left.tree, unknown)
	if obstacle != nil || factor == nil {
		return left, left.fault("the left side is not linear in "+unknown, "solve the equation for it")
	}
	tree := subtract(right.tree, rest)
	if !isNumber(factor, 1) {
		tree = &expr.Node{Op: expr.Div, X: tree, Y: factor, Column: len(blank)}
	}
	if _, err := scope.Parse(tree.String()); err != nil {
		return left, left.fault("the solved equation is too long or too deeply nested",
			"solve it by hand, with named quantities")
	}
	return formula{a.equation, tree}, nil
}

// separate writes n as factor·unknown + rest, where nil stands for 0. If it cannot, it returns the node
// that is in the way.
func separate(n *expr.Node, unknown string) (factor, rest, obstacle *expr.Node) {
	if n == nil {
		return nil, nil, nil
	}
	if n.Op == expr.Name && n.Name == unknown {
		return expr.Int(1), nil, nil
	}
	a, b, obstacle := separate(n.X, unknown)
	if obstacle != nil {
		return nil, nil, obstacle
	}
	c, d, obstacle := separate(n.Y, unknown)
	switch {
	case obstacle != nil:
		return nil, nil, obstacle
	case a == nil && c == nil:
		return nil, n, nil
	case n.Op == expr.Neg:
		return join(expr.Sub, nil, a, n), join(expr.Sub, nil, b, n), nil
	case n.Op == expr.Add, n.Op == expr.Sub:
		return join(n.Op, a, c, n), join(n.Op, b, d, n), nil
	case c == nil && (n.Op == expr.Mul || n.Op == expr.Div):
		return join(n.Op, a, d, n), join(n.Op, b, d, n), nil
	case a == nil && n.Op == expr.Mul:
		return join(n.Op, b, c, n), join(n.Op, b, d, n), nil
	}
	return nil, nil, n
}

// join returns the sum, difference, product or quotient of x and y at the place of a node; nil stands for 0.
func join(op expr.Op, x, y, place *expr.Node) *expr.Node {
	isSum := op == expr.Add || op == expr.Sub
	switch {
	case !isSum && (x == nil || y == nil):
		return nil
	case y == nil, op == expr.Mul && isNumber(y, 1):
		return x
	case x == nil && op == expr.Sub:
		return negate(y)
	case x == nil, op == expr.Mul && isNumber(x, 1):
		return y
	}
	return &expr.Node{Op: op, X: x, Y: y, Column: place.Column}
}

// subtract returns x - y term by term, as one would move them across the equals sign.
func subtract(x, y *expr.Node) *expr.Node {
	switch {
	case y == nil:
		return x
	case y.Op == expr.Add:
		return subtract(subtract(x, y.X), y.Y)
	case y.Op == expr.Sub:
		return join(expr.Add, subtract(x, y.X), y.Y, y)
	case isNumber(x, 0):
		return negate(y)
	case isNegated(y):
		return join(expr.Add, x, negate(y), y)
	}
	return join(expr.Sub, x, y, y)
}

// isNegated reports whether the first factor of n has a minus sign.
func isNegated(n *expr.Node) bool {
	return n.Op == expr.Neg || (n.Op == expr.Mul || n.Op == expr.Div) && isNegated(n.X)
}

// negate returns -n, with the sign on the first factor.
func negate(n *expr.Node) *expr.Node {
	switch n.Op {
	case expr.Neg:
		return n.X
	case expr.Mul, expr.Div:
		return &expr.Node{Op: n.Op, X: negate(n.X), Y: n.Y, Column: n.Column}
	}
	return &expr.Node{Op: expr.Neg, X: n, Column: n.Column}
}

func isNumber(n *expr.Node, k int64) bool {
	return n.Op == expr.Number && n.Value.Cmp(expr.Int(k).Value) == 0
}
