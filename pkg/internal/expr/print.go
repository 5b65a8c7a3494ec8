package expr

import (
	"math/big"
	"strings"
)

// A level says how tightly a formula holds together: it is the rule of Parse's grammar that reads it.
type level uint8

const (
	sumLevel level = iota
	productLevel
	signedLevel
	powerLevel
	primaryLevel
)

// String returns the canonical text of n: plain operators, and only the brackets that the tree
// needs. Parse turns it back into the same tree, columns apart. Parse makes no Number that is
// negative or not a decimal; such a one is written as a formula of the same value.
func (n *Node) String() string {
	var b strings.Builder
	write(&b, n, sumLevel)
	return b.String()
}

// write writes n in a place that needs at least the given level.
func write(b *strings.Builder, n *Node, need level) {
	switch n.Op {
	case Number:
		writeNumber(b, n.Value, need)
	case Pi:
		b.WriteString("pi")
	case Name:
		b.WriteString(n.Name)
	case Add, Sub, Mul, Div, Pow, Neg:
		writeOperation(b, n, need)
	default:
		b.WriteString(functionNames[n.Op])
		b.WriteByte('(')
		writeArguments(b, n)
		b.WriteByte(')')
	}
}

func writeOperation(b *strings.Builder, n *Node, need level) {
	symbol, own, left, right := notation(n.Op)
	if own < need {
		b.WriteByte('(')
	}
	last := n.X
	if n.Op != Neg {
		write(b, n.X, left)
		last = n.Y
	}
	b.WriteString(symbol)
	write(b, last, right)
	if own < need {
		b.WriteByte(')')
	}
}

// notation returns an operator's symbol, its level, and the levels that it needs on either side.
func notation(op Op) (symbol string, own, left, right level) {
	switch op {
	case Add:
		return " + ", sumLevel, sumLevel, productLevel
	case Sub:
		return " - ", sumLevel, sumLevel, productLevel
	case Mul:
		return "*", productLevel, productLevel, signedLevel
	case Div:
		return "/", productLevel, productLevel, signedLevel
	case Pow:
		return "^", powerLevel, primaryLevel, signedLevel
	}
	return "-", signedLevel, 0, signedLevel
}

// writeArguments undoes the folding of min(a, b, c) into min(min(a, b), c).
func writeArguments(b *strings.Builder, n *Node) {
	if n.Y != nil && n.X.Op == n.Op {
		writeArguments(b, n.X)
	} else {
		write(b, n.X, sumLevel)
	}
	if n.Y != nil {
		b.WriteString(", ")
		write(b, n.Y, sumLevel)
	}
}

func writeNumber(b *strings.Builder, value *big.Rat, need level) {
	number := func(v *big.Rat) *Node { return &Node{Op: Number, Value: v} }
	if value.Sign() < 0 {
		write(b, &Node{Op: Neg, X: number(new(big.Rat).Neg(value))}, need)
	} else if text, ok := formatDecimal(value); ok {
		b.WriteString(text)
	} else {
		numerator, denominator := new(big.Rat).SetInt(value.Num()), new(big.Rat).SetInt(value.Denom())
		write(b, &Node{Op: Div, X: number(numerator), Y: number(denominator)}, need)
	}
}
