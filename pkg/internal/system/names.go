package system

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

// names returns the names of the variables, followed by those of the parameters.
func (s *System) names() []string {
	var names []string
	for _, a := range s.Axes {
		names = append(names, a.Name)
	}
	for _, p := range s.Parameters {
		names = append(names, p.Name)
	}
	return names
}

// axis returns the index of the named variable, or -1.
func (s *System) axis(name string) int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Name == name })
}

// findName returns the first name in n that satisfies match, or nil.
func findName(n *expr.Node, match func(name string) bool) *expr.Node {
	return expr.Find(n, func(m *expr.Node) bool { return m.Op == expr.Name && match(m.Name) })
}

// checkNames checks that f uses only known names.
func checkNames(f formula, known []string) error {
	n := findName(f.tree, func(name string) bool { return !slices.Contains(known, name) })
	if n == nil {
		return nil
	}
	if n.Name == "t" {
		return f.faultAt(n.Column, "the system cannot depend on the time t",
			`for periodic forcing, add the equation "t' = 1", give t one period under [domain], and list it in periodic`)
	}
	fix, ok := nameFix(n.Name, known)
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
	if stem := strings.Replace(norm.NFD.String(name), dotAbove, "", 1); slices.Contains(known, stem) {
		return "a derivative cannot be used in a formula, so write out what it equals", true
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
