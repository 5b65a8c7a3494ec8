package model

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// InitialValue names the call that Initially makes.
const InitialValue = "initial value"

// Initially returns the value that a formula has at time 0.
func Initially(n *expr.Node) *expr.Node { return expr.NewCall(InitialValue, n.Column, n) }

// Integer returns a number that is not negative.
func Integer(k int64) *expr.Node { return &expr.Node{Op: expr.Number, Value: big.NewRat(k, 1)} }

// Apply returns an operation on x and, unless it is nil, y.
func Apply(op expr.Op, x, y *expr.Node) *expr.Node {
	return &expr.Node{Op: op, X: x, Y: y, Column: x.Column}
}

// Times returns x·y, where nil stands for 1.
func Times(x, y *expr.Node) *expr.Node {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return Apply(expr.Mul, x, y)
}

var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// IsDecimal reports whether text is a number such as -1.5e-3.
func IsDecimal(text string) bool { return decimal.MatchString(text) }

// Number reads a decimal exactly. Any other text gives a refusal.
func (m *Model) Number(text string, line int) *expr.Node {
	text = strings.TrimSpace(text)
	if !IsDecimal(text) {
		return m.Refuse(line, `"`+expr.Excerpt(text)+`" is not a finite decimal number`, "")
	}
	n, err := expr.Parse(text)
	if e, ok := errors.AsType[*expr.Error](err); ok {
		return m.Refuse(line, e.Cause, e.Fix)
	}
	n.Column = line
	return n
}

// WrongArity words the fault in a call with the wrong number of arguments.
func WrongArity(function string, got, want int) string {
	return fmt.Sprintf("the number of arguments of %s is %d, and must be %d", expr.Excerpt(function), got, want)
}

// Builtin returns a call of a function of the system file, given its plain name.
func Builtin(name string, line int, arguments ...*expr.Node) *expr.Node {
	op, ok := reserved[name]
	if !ok {
		return expr.NewCall(name, line, arguments...)
	}
	n := arguments[0]
	if op != expr.Min && op != expr.Max {
		return &expr.Node{Op: op, X: n, Column: line}
	}
	for _, next := range arguments[1:] {
		n = &expr.Node{Op: op, X: n, Y: next, Column: line}
	}
	return n
}

var reserved = map[string]expr.Op{
	"min": expr.Min, "max": expr.Max, "abs": expr.Abs, "sqrt": expr.Sqrt, "exp": expr.Exp, "log": expr.Log,
	"sin": expr.Sin, "cos": expr.Cos, "tan": expr.Tan, "atan": expr.Atan,
	"sinh": expr.Sinh, "cosh": expr.Cosh, "tanh": expr.Tanh,
}
