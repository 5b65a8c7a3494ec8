package system

// In a map, the next value of a periodic variable is a point of a circle of length L. mod(f, L) differs
// from f by a whole multiple of L, so it is the same point wherever the axis begins, and it can be left
// out. The same holds with a constant added, as in mod(f + pi, 2*pi) - pi, and for a mod that is a term
// of f. Anywhere else the jump is real.

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// In a written-out formula, the only Call is a remainder that could not be folded.
func isWrap(n *expr.Node) bool { return n.Op == expr.Call }

// unwrap is a change for expr.Replace that leaves out a remainder.
func unwrap(n *expr.Node) *expr.Node {
	if isWrap(n) {
		return n.Arguments()[0]
	}
	return nil
}

// checkWraps returns a written-out formula without its remainders, if each may be left out. The values
// of the formula lie on circle, if that is not nil.
func (e *expansion) checkWraps(tree *expr.Node, circle *Axis) (*expr.Node, error) {
	first := expr.Find(tree, isWrap)
	if first == nil {
		return tree, nil
	}
	if err := e.jumpsInTime(e.origins[first], first); err != nil {
		return nil, err
	}
	if circle == nil {
		const cause = "is discontinuous, and this is not the next value of a periodic variable of a map"
		return nil, e.origins[first].blame(cause,
			"leave mod out, and list the variable that wraps round under periodic")
	}
	n := e.withoutOffset(tree)
	if !isWrap(n) {
		return nil, e.misplaced(first)
	}
	if err := e.checkTerms(n, circle, map[*expr.Node]bool{}); err != nil {
		return nil, err
	}
	plain := expr.Replace(tree, unwrap)
	e.record(plain, e.origins[n])
	return plain, nil
}

// withoutOffset returns n without the constants that are added to it or taken from it.
func (e *expansion) withoutOffset(n *expr.Node) *expr.Node {
	switch {
	case (n.Op == expr.Add || n.Op == expr.Sub) && e.variableIn(n.Y) == nil:
		return e.withoutOffset(n.X)
	case n.Op == expr.Add && e.variableIn(n.X) == nil:
		return e.withoutOffset(n.Y)
	}
	return n
}

// checkTerms checks that each remainder in n is a term of its sum, and is taken by the length of circle.
func (e *expansion) checkTerms(n *expr.Node, circle *Axis, seen map[*expr.Node]bool) error {
	if n == nil || seen[n] {
		return nil
	}
	seen[n] = true
	switch {
	case isWrap(n):
		modulus := n.Arguments()[1]
		if e.variableIn(modulus) != nil || !e.reasoner.Equal(modulus, circle.length()) {
			axis := fmt.Sprintf("%s, [%s, %s]", circle.Name, circle.Lo.Brief(), circle.Hi.Brief())
			cause := "is discontinuous unless its modulus is the length of the axis " + axis + ", which is not proved"
			return e.origins[n].blame(cause, "give both exactly, writing pi for π and not a decimal")
		}
		return e.checkTerms(n.Arguments()[0], circle, seen)
	case n.Op == expr.Add, n.Op == expr.Sub, n.Op == expr.Neg:
		if err := e.checkTerms(n.X, circle, seen); err != nil {
			return err
		}
		return e.checkTerms(n.Y, circle, seen)
	}
	if inner := expr.Find(n, isWrap); inner != nil {
		return e.misplaced(inner)
	}
	return nil
}

func (e *expansion) misplaced(wrap *expr.Node) error {
	return e.origins[wrap].blame("is discontinuous unless it stands round the whole right side",
		"move it there, or leave it out")
}
