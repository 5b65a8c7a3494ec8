// Package expr reads formulas into trees, walks them and writes them. It does no rounding:
// a number is the rational that was typed.
package expr

import "math/big"

// An Op is the operation at a node.
type Op uint8

// Number, Pi and Name take no argument; Add to Max and Atan2 take two; the rest take one.
const (
	Number Op = iota
	Pi
	Name
	Add
	Sub
	Mul
	Div
	Pow
	Min
	Max
	Neg
	Sqrt
	Exp
	Log
	Sin
	Cos
	Tan
	Atan
	Sinh
	Cosh
	Tanh
	Abs
	Cbrt
	Asin
	Acos
	Asinh
	Acosh
	Atanh
	Erf
	Atan2 // the angle of the point whose ordinate is X and whose abscissa is Y, as in atan2(X, Y)

	// These quotients are analytic, with the value 1 at 0. They are never typed: package field writes them.

	Exprel    // (eˣ - 1)/x
	Bernoulli // x/(eˣ - 1)
	Sinc      // sin(x)/x
)

// IsOddRising reports whether op is an odd function that increases on the whole of its domain.
func (op Op) IsOddRising() bool {
	switch op {
	case Atan, Sinh, Tanh, Cbrt, Asin, Asinh, Atanh, Erf:
		return true
	}
	return false
}

// A Node is an immutable formula. Subtrees may be shared.
type Node struct {
	Op     Op
	X, Y   *Node    // the arguments
	Value  *big.Rat // of a Number
	Name   string   // of a Name
	Column int      // where the node was typed, in characters from 1; 0 if it was not
}
