package expr

import (
	"math"
	"math/big"
	"strings"
	"unicode/utf8"
)

// A level says how tightly a formula holds together: it is the rule of Parse's grammar that reads it.
type level uint8

const (
	formulaLevel level = iota
	sumLevel
	productLevel
	signedLevel
	powerLevel
	primaryLevel
)

// String returns the canonical text of n: plain operators, and only the brackets that the tree
// needs. Parse turns it back into the same tree, columns apart. Parse makes no Number that is
// negative or not a decimal; such a one is written as a formula of the same value.
//
// A shared part is written each time it occurs, so the text of a formula with its definitions written
// out can be huge. Brief is safe for those.
func (n *Node) String() string { return n.clipped(math.MaxInt / utf8.UTFMax) }

// Brief returns the canonical text of n, shortened to suit a message.
func (n *Node) Brief() string { return Excerpt(n.clipped(excerptLength)) }

// clipped returns the text of n, or a start of it that has more than the given number of characters
// and may end in stray brackets and operators.
func (n *Node) clipped(characters int) string {
	b := page{room: characters * utf8.UTFMax}
	write(&b, n, formulaLevel)
	return b.String()
}

// A page collects text, and takes no further nodes once it holds more than room bytes.
type page struct {
	strings.Builder
	room int
}

// write writes n in a place that needs at least the given level.
func write(b *page, n *Node, need level) {
	if b.Len() > b.room {
		return
	}
	switch n.Op {
	case Call:
		writeCall(b, n, need)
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

func writeCall(b *page, n *Node, need level) {
	opening, separator, closing, inner := n.Name+"(", ", ", ")", formulaLevel
	if n.IsComparison() {
		opening, separator, inner = "(", " "+n.Name+" ", sumLevel
		if need == formulaLevel {
			opening, closing = "", ""
		}
	}
	b.WriteString(opening)
	for i, argument := range n.Arguments() {
		if i > 0 {
			b.WriteString(separator)
		}
		write(b, argument, inner)
	}
	b.WriteString(closing)
}

func writeOperation(b *page, n *Node, need level) {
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
func writeArguments(b *page, n *Node) {
	if (n.Op == Min || n.Op == Max) && n.X.Op == n.Op {
		writeArguments(b, n.X)
	} else {
		write(b, n.X, formulaLevel)
	}
	if n.Y != nil {
		b.WriteString(", ")
		write(b, n.Y, formulaLevel)
	}
}

func writeNumber(b *page, value *big.Rat, need level) {
	if value.Sign() < 0 {
		write(b, Unary(Neg, Rat(new(big.Rat).Neg(value))), need)
	} else if text, ok := formatDecimal(value); ok {
		b.WriteString(text)
	} else {
		numerator, denominator := new(big.Rat).SetInt(value.Num()), new(big.Rat).SetInt(value.Denom())
		write(b, Binary(Div, Rat(numerator), Rat(denominator)), need)
	}
}
