package system

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

const checkNumbers = "check the numbers and parameters in it"

// checkDefined checks the parts of a written-out formula that hold no names: each must be a real number
// within the range of float64, and no divisor may be zero.
func (e *expansion) checkDefined(n *expr.Node) error {
	constant, err := e.checkParts(n)
	if err == nil && constant {
		err = e.checkConstant(n)
	}
	return err
}

// checkParts reports whether n holds no name. It checks the divisors of n and, if there is a name, its
// largest constant parts.
func (e *expansion) checkParts(n *expr.Node) (constant bool, err error) {
	if constant, ok := e.constant[n]; ok || n == nil {
		return constant || n == nil, nil
	}
	x, err := e.checkParts(n.X)
	if err != nil {
		return false, err
	}
	y, err := e.checkParts(n.Y)
	if err != nil {
		return false, err
	}
	if n.Op == expr.Div && y {
		if divisor := e.rationals.Of(n.Y); divisor != nil && divisor.Sign() == 0 {
			return false, e.origins[n].blame("divides by zero", checkNumbers)
		}
	}
	// A List, which is left only in a mod round a right side, has no value of its own.
	constant = x && y && n.Op != expr.Name && n.Op != expr.List
	if !constant && x && n.X != nil {
		err = e.checkConstant(n.X)
	}
	if !constant && y && n.Y != nil && err == nil {
		err = e.checkConstant(n.Y)
	}
	e.constant[n] = constant
	return constant, err
}

// checkConstant checks a formula without names. It looks for the smallest part that is not defined only
// in a short formula, as each step down evaluates again.
func (e *expansion) checkConstant(n *expr.Node) error {
	if e.isDefined(n) {
		return nil
	}
	const short = 200
	nodes := 0
	tooMany := func(*expr.Node) bool {
		nodes++
		return nodes > short
	}
	if expr.Find(n, tooMany) == nil {
		for _, argument := range []*expr.Node{n.X, n.Y} {
			if argument != nil && !e.isDefined(argument) {
				return e.checkConstant(argument)
			}
		}
	}
	return e.origins[n].blame("is undefined, or too large for double precision", checkNumbers)
}

func (e *expansion) isDefined(n *expr.Node) bool {
	// The common case, a rational of modest size, needs no enclosure.
	if q := e.rationals.Of(n); q != nil && q.Num().BitLen() < 1000 || e.defined[n] {
		return true
	}
	// A tape folds rational parts first, and so knows sqrt(pi*(0.1*10 - 1)).
	e.defined[n] = e.precise.Finite(n) || tape.Enclose(n).Bounded()
	return e.defined[n]
}
