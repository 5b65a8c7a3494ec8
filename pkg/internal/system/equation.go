package system

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

const (
	primes      = "'′’ʹʼ´‘`"
	dotAbove    = "\u0307"
	twoDots     = "\u0308"
	secondOrder = "add a variable for the first derivative, as in x' = v and v' = …"
)

// splitEquation cuts an equation into its variable, not yet checked as a name, and its right side.
// The left side is x' or, in a flow, dx/dt, d/dt x or ẋ.
func splitEquation(equation phrase, kind Kind) (variable, right phrase, err error) {
	i := strings.IndexByte(equation.text, '=')
	if i < 0 {
		return variable, right, equation.fault("the equation has no =", "write x' = …")
	}
	left, right := equation.slice(0, i).trimmed(), equation.slice(i+1, len(equation.text))
	if isSecondOrder(left.text) {
		return variable, right, left.fault("only equations of first order can be given", secondOrder)
	}
	if stem := strings.TrimRight(left.text, primes); stem != left.text {
		return left.slice(0, len(stem)), right, nil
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
		err = left.fault("the left side is not the derivative of a variable", fmt.Sprintf("write %s' = … or d%[1]s/dt = …", name))
	}
	return variable, right, err
}

func isSecondOrder(left string) bool {
	stem := strings.TrimRight(left, primes)
	return len([]rune(left[len(stem):])) > 1 || strings.HasSuffix(left, "″") ||
		strings.HasPrefix(left, "d²") || strings.HasPrefix(left, "d^2") ||
		stem == left && !strings.Contains(left, "/") && strings.Contains(norm.NFD.String(left), twoDots)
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
