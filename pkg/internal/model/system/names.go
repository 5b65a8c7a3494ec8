package system

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// names returns the names of the variables, followed by those of the parameters and the definitions.
func (s *System) names() []string {
	var names []string
	for _, a := range s.Axes {
		names = append(names, a.Name)
	}
	for _, p := range s.Parameters {
		names = append(names, p.Name)
	}
	for _, d := range s.Definitions {
		names = append(names, d.Name)
	}
	return names
}

// scope returns a fresh scope with the names of s.
func (s *System) scope() *expr.Scope {
	scope := &expr.Scope{Values: setOf(s.names()), Functions: map[string]int{}}
	for _, d := range s.Definitions {
		if len(d.Arguments) > 0 {
			scope.Values[d.Name], scope.Functions[d.Name] = false, len(d.Arguments)
		}
	}
	return scope
}

func setOf(names []string) map[string]bool {
	set := map[string]bool{}
	for _, name := range names {
		set[name] = true
	}
	return set
}

// axis returns the index of the named variable, or -1.
func (s *System) axis(name string) int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Name == name })
}

// findName returns the first name in n that satisfies match, or nil.
func findName(n *expr.Node, match func(name string) bool) *expr.Node {
	return expr.Find(n, func(m *expr.Node) bool { return m.Op == expr.Name && match(m.Name) })
}

// checkNames checks that f uses only the names of a scope of s.
func (s *System) checkNames(f formula, scope *expr.Scope) error {
	n := findName(f.tree, func(name string) bool {
		stem, order := expr.Derivative(name)
		known := scope.HasValue(name) || name == Time && s.hasTime()
		return !known || order > 0 && slices.Contains(scope.Arguments, stem)
	})
	if n == nil {
		return nil
	}
	if stem, order := expr.Derivative(n.Name); order > 0 {
		cause := "the derivative " + n.Name + " is not a variable"
		fix := "write out what it equals, or give that a name and use it in both places"
		if slices.Contains(scope.Arguments, stem) {
			cause, fix = "the argument "+stem+" has no derivative", "give the derivative as another argument"
		} else if s.Kind == Map {
			cause = "the next value " + n.Name + " cannot be used in a formula"
		}
		return f.faultAt(n.Column, cause, fix)
	}
	if n.Name == Time && s.Kind == Map {
		return f.faultAt(n.Column, "a map cannot depend on the time t",
			`for periodic forcing, add the equation "t' = t + 1", give t one period under [domain], `+
				"and list it in periodic")
	}
	fix, ok := nameFix(n.Name, slices.Concat(scope.Arguments, s.names()))
	if !ok {
		fix = "give it a value under [parameters]"
	}
	return f.faultAt(n.Column, "unknown name "+n.Name, fix)
}

// nameFix guesses what was meant by an unknown name.
func nameFix(name string, known []string) (string, bool) {
	if name == "e" || name == "E" && !slices.Contains(known, "e") {
		return "write exp(1) for Euler's number, and exp(x) for e^x", true
	}
	factors := slices.Concat(known, []string{"pi", "π"})
	if product, ok := asProduct(name, factors); ok {
		return "to multiply, write " + product, true
	}
	for _, function := range []string{"sinh", "cosh", "tanh", "sin", "cos", "tan", "exp", "log", "ln", "sqrt"} {
		if argument, ok := strings.CutPrefix(name, function); ok && slices.Contains(factors, argument) {
			return "write " + function + "(" + argument + ")", true
		}
	}
	if near, ok := closestName(name, known); ok {
		return "did you mean " + near + "?", true
	}
	if function, ok := expr.LibraryName(name); ok {
		return "give it a value, or for the function write " + function + "(…)", true
	}
	if power := strings.TrimRight(name, "23456789"); len(power) == len(name)-1 && slices.Contains(known, power) {
		return "for a power, write " + power + "^" + name[len(power):], true
	}
	return "", false
}

// asProduct spells name as known names with * between them, taking the longest each time.
func asProduct(name string, known []string) (string, bool) {
	var factors []string
	for name != "" {
		longest := ""
		for _, k := range known {
			if len(k) > len(longest) && strings.HasPrefix(name, k) {
				longest = k
			}
		}
		if longest == "" {
			return "", false
		}
		factors, name = append(factors, longest), name[len(longest):]
	}
	return strings.Join(factors, "*"), true
}

// closestName is like expr.Closest, and also takes θ and theta for each other.
func closestName(name string, known []string) (string, bool) {
	for _, k := range known {
		if spellGreek(k) == spellGreek(name) {
			return k, true
		}
	}
	return expr.Closest(name, known)
}

// spellGreek writes out a small Greek letter at the start of a name.
func spellGreek(name string) string {
	r, size := utf8.DecodeRuneInString(name)
	if r < 'α' || r > 'ω' {
		return name
	}
	letters := strings.Fields("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi " +
		"omicron pi rho sigma sigma tau upsilon phi chi psi omega")
	return letters[r-'α'] + name[size:]
}
