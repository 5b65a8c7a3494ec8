package conserve

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// Change returns the change of a variable, given the right side of its equation.
func Change(kind system.Kind, variable, right *expr.Node) *expr.Node {
	if kind == system.Map {
		return &expr.Node{Op: expr.Sub, X: right, Y: variable}
	}
	return right
}

// AddMultiple returns sum + c·term, written as a person would. A nil sum stands for 0.
func AddMultiple(sum *expr.Node, c *big.Rat, term *expr.Node) *expr.Node {
	if c.Sign() == 0 {
		return sum
	}
	node := func(op expr.Op, x, y *expr.Node) *expr.Node {
		return &expr.Node{Op: op, X: x, Y: y, Column: term.Column}
	}
	if size := new(big.Rat).Abs(c); size.Cmp(big.NewRat(1, 1)) != 0 {
		term = node(expr.Mul, &expr.Node{Op: expr.Number, Value: size}, term)
	}
	switch {
	case sum == nil && c.Sign() > 0:
		return term
	case sum == nil:
		return node(expr.Neg, term, nil)
	case c.Sign() > 0:
		return node(expr.Add, sum, term)
	}
	return node(expr.Sub, sum, term)
}

// Members returns the variables that s holds.
func (s Sum) Members() (members []int) {
	for i, w := range s.Weights {
		if w.Sign() != 0 {
			members = append(members, i)
		}
	}
	return members
}

// Formula writes s in the given terms, one for each variable, with the positive ones first.
func (s Sum) Formula(terms []*expr.Node) (sum *expr.Node) {
	members := s.Members()
	slices.SortStableFunc(members, func(i, j int) int { return s.Weights[j].Sign() - s.Weights[i].Sign() })
	for _, i := range members {
		sum = AddMultiple(sum, s.Weights[i], terms[i])
	}
	return sum
}

// Solve returns the term of the removed variable, given the others and the value of s.
func (s Sum) Solve(terms []*expr.Node, total *expr.Node) *expr.Node {
	for i, w := range s.Weights {
		if i != s.Removed {
			total = AddMultiple(total, new(big.Rat).Neg(w), terms[i])
		}
	}
	if w := s.Weights[s.Removed]; w.Cmp(big.NewRat(1, 1)) != 0 {
		return &expr.Node{Op: expr.Div, X: total, Y: &expr.Node{Op: expr.Number, Value: w}}
	}
	return total
}

// Warnings describes each sum that a system conserves at its values of the parameters, and says how to
// remove a variable. Periodic variables are left out, since a sum of them is not a function on the domain.
func Warnings(sys *system.System) (warnings []string) {
	var variables, changes []*expr.Node
	for _, a := range sys.Axes {
		if !a.Periodic {
			variable := &expr.Node{Op: expr.Name, Name: a.Name}
			variables = append(variables, variable)
			changes = append(changes, Change(sys.EquationKind(), variable, sys.Resolve(a.Equation)))
		}
	}
	const consequence = "so each of its values has dynamics of its own, and sets may not be isolated"
	sums := Find(changes)
	for k, s := range sums {
		removed := variables[s.Removed].Name
		if len(s.Members()) == 1 {
			warnings = append(warnings, removed+" never changes, "+consequence+"; make it a parameter")
			continue
		}
		total := "total"
		if len(sums) > 1 {
			total += fmt.Sprint(k + 1)
		}
		for sys.Defines(total) {
			total += "_"
		}
		solved := s.Solve(variables, &expr.Node{Op: expr.Name, Name: total})
		warnings = append(warnings, fmt.Sprintf("%s is conserved, "+consequence+"; to study one value, "+
			`replace the equation for %s by "%[2]s = %s", remove its range, and give %s under [parameters]`,
			s.Formula(variables), removed, solved, total))
	}
	return warnings
}
