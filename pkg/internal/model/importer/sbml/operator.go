package sbml

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

// The operators of MathML that are functions of a system file, with their names there.
var (
	unary = map[string]string{
		"abs": "abs", "exp": "exp", "ln": "log", "floor": "floor", "ceiling": "ceil", "not": "not",
		"sin": "sin", "cos": "cos", "tan": "tan", "sec": "sec", "csc": "csc", "cot": "cot",
		"sinh": "sinh", "cosh": "cosh", "tanh": "tanh", "sech": "sech", "csch": "csch", "coth": "coth",
		"arcsin": "asin", "arccos": "acos", "arctan": "atan",
		"arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh",
	}
	ofReciprocal = map[string]string{
		"arcsec": "acos", "arccsc": "asin", "arccot": "atan",
		"arcsech": "acosh", "arccsch": "asinh", "arccoth": "atanh",
	}
	relations = map[string]string{"eq": "==", "neq": "!=", "lt": "<", "leq": "<=", "gt": ">", "geq": ">="}
)

// operate applies an operator, or returns nil if it cannot. The qualifier is the degree of a root or the
// base of a logarithm, or nil. Truth is 1 and falsehood 0.
func operate(name string, line int, qualifier *expr.Node, x []*expr.Node) *expr.Node {
	call := func(name string, arguments ...*expr.Node) *expr.Node { return model.Builtin(name, line, arguments...) }
	switch {
	case name == "plus":
		return fold(expr.Add, 0, x)
	case name == "times":
		return fold(expr.Mul, 1, x)
	case name == "and":
		return join("and", 1, line, x)
	case name == "or":
		return join("or", 0, line, x)
	case name == "xor":
		n := model.Integer(0)
		for _, next := range x {
			n = call("!=", n, call("!=", next, model.Integer(0)))
		}
		return n
	case (name == "min" || name == "max") && len(x) > 0:
		return call(name, x...)
	case relations[name] != "" && (len(x) == 2 || len(x) > 2 && name != "neq"):
		links := make([]*expr.Node, len(x)-1)
		for i := range links {
			links[i] = call(relations[name], x[i], x[i+1])
		}
		if len(links) == 1 {
			return links[0]
		}
		return call("and", links...)
	case len(x) == 1:
		return operateOnOne(name, line, qualifier, x[0])
	case len(x) != 2:
		return nil
	case name == "implies":
		return call("or", call("not", x[0]), x[1])
	case name == "rem":
		return call("fmod", x[0], x[1])
	case name == "quotient":
		return model.Apply(expr.Div, model.Apply(expr.Sub, x[0], call("fmod", x[0], x[1])), x[1])
	}
	if op, ok := map[string]expr.Op{"minus": expr.Sub, "divide": expr.Div, "power": expr.Pow}[name]; ok {
		return model.Apply(op, x[0], x[1])
	}
	return nil
}

func operateOnOne(name string, line int, qualifier, x *expr.Node) *expr.Node {
	switch {
	case name == "minus":
		return model.Apply(expr.Neg, x, nil)
	case name == "root" && (qualifier == nil || isInteger(qualifier, "2")):
		return model.Builtin("sqrt", line, x)
	case name == "root":
		return model.Apply(expr.Pow, x, model.Apply(expr.Div, model.Integer(1), qualifier))
	case name == "log" && (qualifier == nil || isInteger(qualifier, "10")):
		return model.Builtin("log10", line, x)
	case name == "log":
		return model.Apply(expr.Div, model.Builtin("log", line, x), model.Builtin("log", line, qualifier))
	case unary[name] != "":
		return model.Builtin(unary[name], line, x)
	case ofReciprocal[name] != "":
		return model.Builtin(ofReciprocal[name], line, model.Apply(expr.Div, model.Integer(1), x))
	}
	return nil
}

func isInteger(n *expr.Node, text string) bool {
	return n.Op == expr.Number && n.Value.RatString() == text
}

func fold(op expr.Op, neutral int64, x []*expr.Node) *expr.Node {
	if len(x) == 0 {
		return model.Integer(neutral)
	}
	n := x[0]
	for _, next := range x[1:] {
		n = model.Apply(op, n, next)
	}
	return n
}

// join returns a call of and or or, which need two arguments.
func join(name string, neutral int64, line int, x []*expr.Node) *expr.Node {
	for len(x) < 2 {
		x = append(x, model.Integer(neutral))
	}
	return expr.NewCall(name, line, x...)
}
