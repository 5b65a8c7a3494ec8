package field

import (
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// inCoordinate turns the right side of a variable x into that of its coordinate u.
// It also reports whether that vanishes wherever u is 0.
//
// In a flow u' = x'·e⁻ᵘ/s. Where the axis begins at 0, x·e⁻ᵘ/s is 1 - e⁻ᵘ, and is written so: as a product of
// two exponentials it would be enclosed far too widely. The values of a map that lie more than s/2 below the
// axis are raised to there, where they are still outside and have a logarithm.
func (f *Field) inCoordinate(a system.Axis, side *expr.Node) (equation *expr.Node, floor bool) {
	warp := f.InUniform
	if a.Scale == nil {
		return warp(side), false
	}
	if f.sys.EquationKind() == system.Map {
		above := expr.Binary(expr.Div, expr.Binary(expr.Sub, warp(side), a.Lo), a.Scale)
		ratio := expr.Binary(expr.Add, expr.Int(1), above)
		half := expr.Binary(expr.Div, expr.Int(1), expr.Int(2))
		return expr.Unary(expr.Log, expr.Binary(expr.Max, ratio, half)), false
	}
	parts := division{rest: side}
	if lo, ok := expr.Rational(a.Lo); ok && lo.Sign() == 0 {
		parts = divider{a.Name, map[*expr.Node]division{}}.divide(side)
	}
	decay := expr.Unary(expr.Exp, expr.Unary(expr.Neg, expr.Named(a.Name)))
	return sumOfParts(expr.Add,
		scaledPart(expr.Mul, warp(parts.quotient), expr.Binary(expr.Sub, expr.Int(1), decay)),
		scaledPart(expr.Mul, warp(parts.rest), expr.Binary(expr.Div, decay, a.Scale))), parts.rest == nil
}

// A division writes a formula as x·quotient + rest. A nil part is 0. The parts are defined just where the
// formula is.
type division struct{ quotient, rest *expr.Node }

type divider struct {
	x    string
	done map[*expr.Node]division
}

func (d divider) divide(n *expr.Node) division {
	parts, ok := d.done[n]
	if !ok {
		parts = d.descend(n)
		if parts.quotient == nil {
			parts.rest = n
		}
		d.done[n] = parts
	}
	return parts
}

func (d divider) descend(n *expr.Node) division {
	each := func(op expr.Op, p division, y *expr.Node) division {
		return division{scaledPart(op, p.quotient, y), scaledPart(op, p.rest, y)}
	}
	switch n.Op {
	case expr.Name:
		if n.Name == d.x {
			return division{quotient: expr.Int(1)}
		}
	case expr.Neg:
		return each(expr.Neg, d.divide(n.X), nil)
	case expr.Add, expr.Sub:
		p, q := d.divide(n.X), d.divide(n.Y)
		return division{sumOfParts(n.Op, p.quotient, q.quotient), sumOfParts(n.Op, p.rest, q.rest)}
	case expr.Div:
		return each(expr.Div, d.divide(n.X), n.Y)
	case expr.Mul:
		if p, q := d.divide(n.X), d.divide(n.Y); p.rest == nil || q.quotient == nil {
			return each(expr.Mul, p, n.Y)
		}
		return each(expr.Mul, d.divide(n.Y), n.X)
	case expr.Pow:
		k, ok := expr.Rational(n.Y)
		if p := d.divide(n.X); ok && k.IsInt() && k.Cmp(big.NewRat(2, 1)) >= 0 && p.rest == nil {
			return each(expr.Mul, p, expr.Binary(expr.Pow, n.X, expr.Binary(expr.Sub, n.Y, expr.Int(1))))
		}
	}
	return division{}
}

// scaledPart applies an operation that keeps 0, which is nil.
func scaledPart(op expr.Op, x, y *expr.Node) *expr.Node {
	if x == nil {
		return nil
	}
	return expr.Binary(op, x, y)
}

// sumOfParts adds or subtracts two formulas, of which nil is 0.
func sumOfParts(op expr.Op, x, y *expr.Node) *expr.Node {
	switch {
	case y == nil:
		return x
	case x != nil:
		return expr.Binary(op, x, y)
	case op == expr.Sub:
		return expr.Unary(expr.Neg, y)
	}
	return y
}
