package xpp

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

// arities lists the functions of XPPAUT that a system file has too. In both, log is the natural logarithm,
// heav(0) is 1, sign(0) is 0, and mod has values from 0 up to a positive modulus.
var arities = map[string]int{
	"sin": 1, "cos": 1, "tan": 1, "asin": 1, "acos": 1, "atan": 1, "atan2": 2, "sinh": 1, "cosh": 1, "tanh": 1,
	"exp": 1, "ln": 1, "log": 1, "log10": 1, "sqrt": 1, "abs": 1, "min": 2, "max": 2, "erf": 1, "erfc": 1,
	"heav": 1, "sign": 1, "flr": 1, "mod": 2, "if": 1,
}

// refused says what the other functions are.
var refused = map[string]string{
	"delay": "delays", "del_shft": "delays",
	"ran": "random numbers", "normal": "random numbers", "poisson": "random numbers",
	"sum": "sums", "shift": "shifts", "ishift": "shifts", "set": "assignments",
	"hom_bcs": "boundary conditions",
	"besselj": "Bessel functions", "bessely": "Bessel functions", "besseli": "Bessel functions",
	"lgamma": "gamma functions",
}

func (p *parser) lookUp(name string) *model.Symbol {
	if a := p.arguments[strings.ToUpper(name)]; a != nil {
		return a
	}
	return p.names[strings.ToUpper(name)]
}

func (p *parser) value(name string) *expr.Node {
	switch s := p.lookUp(name); {
	case s != nil && s.Role == model.Function:
		return p.fail("the function "+name+" has no arguments", "")
	case s != nil:
		return s.At(p.line)
	case strings.EqualFold(name, "pi"):
		return &expr.Node{Op: expr.Pi, Column: p.line}
	case strings.EqualFold(name, "t"):
		return p.time.At(p.line)
	}
	s := p.Add(model.Parameter, name, p.line) // which a flag may give a value
	s.Formula = p.Refuse(p.line, "unknown name "+expr.Excerpt(name),
		"declare it with par, or give it with --set; an aux quantity cannot be used in formulas")
	p.names[strings.ToUpper(name)] = s
	return s.At(p.line)
}

func (p *parser) call(name string, arguments []*expr.Node) *expr.Node {
	word := strings.ToLower(name)
	s, arity := p.names[strings.ToUpper(name)], arities[word]
	own := s != nil && s.Role == model.Function
	if own {
		arity = len(s.Arguments)
	}
	switch {
	case arity == 0 && refused[word] != "":
		if _, ok := p.accept("of"); ok {
			p.group()
		}
		return p.Refuse(p.line, refused[word]+" ("+word+") are not supported", "")
	case arity == 0:
		return p.Refuse(p.line, "unknown function "+expr.Excerpt(name), "to multiply, write a *")
	case len(arguments) != arity:
		return p.fail(model.WrongArity(name, len(arguments), arity), "")
	case own:
		return s.At(p.line, arguments...)
	}
	switch word {
	case "if":
		for _, branch := range []string{"then", "else"} {
			p.expect(branch)
			arguments = append(arguments, p.group())
		}
	case "ln":
		word = "log"
	case "flr":
		word = "floor"
	case "mod":
		arguments[1] = p.guard(arguments[1])
	}
	return model.Builtin(word, p.line, arguments...)
}

// guard returns a modulus that is 0, and so refused, whenever the given one is not positive. For a negative modulus,
// XPPAUT's mod is not that of a system file.
func (p *parser) guard(modulus *expr.Node) *expr.Node {
	if expr.Find(modulus, mayBeNegative) == nil {
		return modulus
	}
	isPositive := expr.NewCall(">", p.line, modulus, model.Integer(0))
	return expr.NewCall("if", p.line, isPositive, modulus, model.Integer(0))
}

func mayBeNegative(n *expr.Node) bool {
	return !slices.Contains([]expr.Op{expr.Number, expr.Pi, expr.Add, expr.Mul, expr.Div, expr.Pow}, n.Op)
}
