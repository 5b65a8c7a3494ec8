// Package expr reads formulas into trees and reasons about them exactly. It does no rounding:
// a number is the rational that was typed.
package expr

import "math/big"

// An Op is the operation at a node.
type Op uint8

// Number, Pi and Name take no argument; Add to Max take two; the rest take one.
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
)

// A Node is an immutable formula. Subtrees may be shared.
type Node struct {
	Op     Op
	X, Y   *Node    // the arguments
	Value  *big.Rat // of a Number
	Name   string   // of a Name
	Column int      // where the node was typed, in characters from 1; 0 if it was not
}
