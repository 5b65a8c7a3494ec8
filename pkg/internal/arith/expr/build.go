package expr

import "math/big"

// Binary returns the formula of an operation on two arguments.
func Binary(op Op, x, y *Node) *Node { return &Node{Op: op, X: x, Y: y} }

// Unary returns the formula of an operation on one argument.
func Unary(op Op, x *Node) *Node { return &Node{Op: op, X: x} }

// Named returns the formula of a name.
func Named(name string) *Node { return &Node{Op: Name, Name: name} }

// Rat returns the formula of a number, which must not change afterwards.
func Rat(q *big.Rat) *Node { return &Node{Op: Number, Value: q} }

// Int returns the formula of a whole number.
func Int(n int64) *Node { return Rat(big.NewRat(n, 1)) }

// Float returns the formula of exactly x, which is finite.
func Float(x float64) *Node { return Rat(new(big.Rat).SetFloat64(x)) }
