package system

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

const dotAbove = "\u0307"

// sides cuts an equation at its equals sign.
func (p phrase) sides() (left, right phrase, err error) {
	i := strings.IndexByte(p.text, '=')
	if i < 0 {
		return left, right, p.fault("the equation has no =", "write x' = …")
	}
	return p.slice(0, i).trimmed(), p.slice(i+1, len(p.text)), nil
}

// splitEquation returns the axes of an equation, as yet without their ranges. The scope is open, and
// holds the parameters and definitions.
func splitEquation(equation phrase, kind Kind, scope *expr.Scope) ([]draftAxis, error) {
	left, right, err := equation.sides()
	if err != nil {
		return nil, err
	}
	variable, plainErr := firstOrder(left, kind)
	if plainErr == nil {
		_, plainErr = variable.name()
	}
	if plainErr == nil && !strings.ContainsAny(lastRune(variable.text), expr.Primes) {
		return []draftAxis{{name: variable, equation: right}}, nil
	}
	f, err := left.formulaIn(scope)
	if err != nil {
		if strings.ContainsAny(left.text, "+-* ") || plainErr == nil {
			return nil, err
		}
		return nil, plainErr
	}
	highest, err := highestDerivative(f)
	switch {
	case err != nil:
		return nil, err
	case highest == nil && plainErr != nil:
		return nil, plainErr
	case highest == nil:
		return []draftAxis{{name: variable, equation: right}}, nil
	case kind == Map && highest.Name != f.tree.Name || kind == Map && strings.HasSuffix(highest.Name, "''"):
		return nil, left.fault("a map gives the next value of one variable in each equation",
			"write x' = …, and for a value two steps back add a variable, as in y' = x")
	case kind == Map:
		return nil, cmp.Or(plainErr, left.fault("the left side is not the next value of a variable", "write x' = …"))
	}
	stem, order := expr.Derivative(highest.Name)
	if order > grid.MaxDim {
		return nil, tooManyAxes(left, order)
	}
	at := func(text string) phrase {
		return phrase{text, func(int) Position { return left.locate(highest.Column) }}
	}
	var axes []draftAxis
	for name := stem; name != highest.Name; name += "'" {
		axes = append(axes, draftAxis{name: at(name), equation: at(name + "'")})
	}
	last := &axes[order-1]
	last.equation, last.isUnsolved = right, f.tree != highest
	if last.isUnsolved {
		last.equation = equation
	}
	return axes, nil
}

// firstOrder returns the variable, not yet checked as a name, of a left side that is x' or, in a flow,
// dx/dt, d/dt x or ẋ.
func firstOrder(left phrase, kind Kind) (variable phrase, err error) {
	if prime := lastRune(left.text); strings.ContainsAny(prime, expr.Primes) {
		return left.slice(0, len(left.text)-len(prime)), nil
	}
	variable, ok := leibniz(left)
	if !ok {
		variable, ok = newton(left)
	}
	name := "x"
	if typed, err := expr.ParseName(variable.text); err == nil {
		name = typed
	}
	switch {
	case ok && kind == Map:
		err = left.fault(expr.Excerpt(left.text)+" is a derivative, but the system is a map",
			fmt.Sprintf(`write %s' for the next value, or set kind = "flow"`, name))
	case !ok && kind == Map:
		err = left.fault("the left side is not the next value of a variable", "write "+name+"' = …")
	case !ok:
		err = left.fault("the left side is not the derivative of a variable",
			fmt.Sprintf("write %s' = … or d%[1]s/dt = …", name))
	}
	return variable, err
}

func lastRune(text string) string {
	_, size := utf8.DecodeLastRuneInString(text)
	return text[len(text)-size:]
}

// leibniz returns x from dx/dt, d/dt x or d/dt(x), where ∂ may stand for d.
func leibniz(left phrase) (phrase, bool) {
	slash := strings.IndexByte(left.text, '/')
	if slash < 0 {
		return left, false
	}
	above, ok := left.slice(0, slash).cutPrefix("d", "∂")
	if !ok {
		return left, false
	}
	below, ok := left.slice(slash+1, len(left.text)).cutPrefix("d", "∂")
	if ok {
		below, ok = below.cutPrefix("t")
	}
	if !ok || (above.text == "") == (below.text == "") {
		return left, false
	}
	variable := above
	if above.text == "" {
		variable = below
	}
	if strings.HasPrefix(variable.text, "(") && strings.HasSuffix(variable.text, ")") {
		variable = variable.slice(1, len(variable.text)-1)
	}
	return variable, true
}

// newton returns x from ẋ. If there is no dot, it returns left and false.
func newton(left phrase) (phrase, bool) {
	letters := norm.NFD.String(left.text)
	if strings.Count(letters, dotAbove) != 1 {
		return left, false
	}
	return phrase{strings.Replace(letters, dotAbove, "", 1), func(int) Position { return left.locate(0) }}, true
}

// cutPrefix removes the first of the prefixes that p has, and space around it.
func (p phrase) cutPrefix(prefixes ...string) (phrase, bool) {
	p = p.trimmed()
	for _, prefix := range prefixes {
		if strings.HasPrefix(p.text, prefix) {
			return p.slice(len(prefix), len(p.text)).trimmed(), true
		}
	}
	return p, false
}
