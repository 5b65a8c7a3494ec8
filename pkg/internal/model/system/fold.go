package system

// Every theorem downstream needs continuous formulas. A function with jumps is therefore accepted only
// where it is proved to stay on one side of each jump: its arguments may hold parameters, and no variable.

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
)

const smoothing = "where the pieces join, write it with abs, min or max; " +
	"a steep ramp such as tanh(100*x) can replace a jump, but smoothing changes the model: " +
	"it turns dry friction's segment of rest points into one point"

// fold returns the value of a comparison, or of the function with jumps that has the given plain name.
func (e *expansion) fold(at origin, name string, x []*expr.Node) (*expr.Node, error) {
	if at.typed.IsComparison() {
		wanted := map[string]sign.Set{
			"<": sign.Negative, "<=": sign.NonPositive, ">": sign.Positive,
			">=": sign.NonNegative, "==": sign.Zero, "!=": sign.Negative | sign.Positive,
		}
		return truth(e.decide(at, expr.Binary(expr.Sub, x[0], x[1]), wanted[at.typed.Name]))
	}
	switch name {
	case "heav":
		return truth(e.decide(at, x[0], sign.NonNegative))
	case "heaviside":
		isZero, err := e.decide(at, x[0], sign.Zero)
		if err != nil {
			return nil, err
		}
		if isZero {
			return nil, at.blame("is taken at 0, where conventions differ",
				"write heav(x) for 1 there, or (1 + sign(x))/2 for a half")
		}
		return truth(e.decide(at, x[0], sign.Positive))
	case "sign":
		if below, err := e.decide(at, x[0], sign.Negative); below || err != nil {
			return expr.Int(-1), err
		}
		return truth(e.decide(at, x[0], sign.Positive))
	case "not":
		return truth(e.decide(at, x[0], sign.Zero))
	case "and", "or":
		for _, condition := range x {
			holds, err := e.decide(at, condition, sign.Negative|sign.Positive)
			if holds == (name == "or") || err != nil {
				return truth(holds, err)
			}
		}
		return truth(name == "and", nil)
	case "floor":
		return e.floor(at, x[0])
	case "ceil":
		k, err := e.floor(at, expr.Unary(expr.Neg, x[0]))
		return expr.Unary(expr.Neg, k), err
	}
	return e.remainder(at, name, x[0], x[1])
}

func truth(holds bool, err error) (*expr.Node, error) {
	if holds {
		return expr.Int(1), err
	}
	return expr.Int(0), err
}

// remainder returns the value of mod, which has the sign of y, or of fmod, which has that of x. If it
// has none that is free of jumps, it stays a Call for checkWraps to judge.
func (e *expansion) remainder(at origin, name string, x, y *expr.Node) (*expr.Node, error) {
	quotient := expr.Binary(expr.Div, x, y)
	if e.variableIn(quotient) != nil {
		return expr.NewCall(name, at.typed.Column, x, y), nil
	}
	if name == "fmod" {
		below, err := e.decide(at, quotient, sign.Negative)
		if err != nil {
			return nil, err
		}
		if below {
			y = expr.Unary(expr.Neg, y)
		}
	}
	k, err := e.floor(at, expr.Binary(expr.Div, x, y))
	return expr.Binary(expr.Sub, x, expr.Binary(expr.Mul, k, y)), err
}

// floor returns the integer part of x, if that is proved to be one number.
func (e *expansion) floor(at origin, x *expr.Node) (*expr.Node, error) {
	if err := e.checkFoldable(at, x); err != nil {
		return nil, err
	}
	guesses := []*big.Rat{e.rationals.Of(x)}
	if v := sign.Enclose(x, e.rangesIn(x)); guesses[0] == nil && v.Bounded() {
		guesses = []*big.Rat{new(big.Rat).SetFloat64(math.Floor(v.Lo)), new(big.Rat).SetFloat64(math.Floor(v.Mid())),
			new(big.Rat).SetFloat64(math.Floor(v.Hi))}
	}
	for _, guess := range guesses {
		if guess == nil {
			continue
		}
		k := &expr.Node{Op: expr.Number, Value: new(big.Rat).SetInt(new(big.Int).Div(guess.Num(), guess.Denom()))}
		rest := expr.Binary(expr.Sub, x, k)
		if e.signsOf(rest)&sign.Negative == 0 && e.signsOf(expr.Binary(expr.Sub, rest, expr.Int(1))) == sign.Negative {
			return k, nil
		}
	}
	return nil, e.undecided(at, x)
}

// decide reports whether the sign of x is among the wanted ones. That must be the same for all values
// of the parameters.
func (e *expansion) decide(at origin, x *expr.Node, wanted sign.Set) (bool, error) {
	if err := e.checkFoldable(at, x); err != nil {
		return false, err
	}
	possible := e.signsOf(x)
	if possible&wanted != 0 && possible&^wanted != 0 {
		return false, e.undecided(at, x)
	}
	return possible&wanted != 0, nil
}

func (e *expansion) checkFoldable(at origin, x *expr.Node) error {
	if e.rationals.Of(x) != nil {
		return nil
	}
	if err := e.jumpsInTime(at, x); err != nil {
		return err
	}
	if n := e.variableIn(x); n != nil {
		return at.blame("depends on "+n.Name+", so it is discontinuous, and formulas must be continuous", smoothing)
	}
	if e.conditions.Exhausted() && !e.trusted {
		return at.blame("is one condition too many to decide", "write the values of some of them")
	}
	e.record(x, at)
	return e.checkDefined(x)
}

// variableIn returns a name in n that is not a parameter with a range, or nil.
func (e *expansion) variableIn(n *expr.Node) *expr.Node {
	return findName(n, func(name string) bool {
		return !slices.ContainsFunc(e.ranges, func(p Parameter) bool { return p.Name == name })
	})
}

func (e *expansion) undecided(at origin, x *expr.Node) error {
	if ranges := e.rangesIn(x); len(ranges) > 0 {
		return at.blame("is not proved free of jumps over the range of "+ranges[0].Name,
			"split the range, so that no part holds a jump")
	}
	return at.blame("is too close to a jump to decide", "write the value that it has")
}
