package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// Lines returns the list of equations of a system file for s: the definitions, and then the equations.
// One of higher order has one line.
func (s *System) Lines() []string {
	var lines []string
	for _, d := range s.Definitions {
		left := d.Name
		if len(d.Arguments) > 0 {
			left += "(" + strings.Join(d.Arguments, ", ") + ")"
		}
		lines = append(lines, left+" = "+d.Value.String())
	}
	for _, a := range s.Axes {
		if s.axis(a.Name+"'") < 0 {
			lines = append(lines, a.Name+"' = "+a.Equation.String())
		}
	}
	return lines
}

type draftDefinition struct {
	name, value phrase
	arguments   []phrase
}

func tooManyDefinitions(at phrase) error {
	return at.fault(fmt.Sprintf("there are more than %d definitions", MaxDefinitions),
		"write some of them into the equations")
}

// splitDefinition reads a line as a definition, if its left side is a word or a word with a list of
// words in brackets. ẋ is a derivative, and no such word.
func splitDefinition(left, right phrase) (draftDefinition, bool) {
	d := draftDefinition{name: left, value: right}
	if open := strings.IndexByte(left.text, '('); open >= 0 && strings.HasSuffix(left.text, ")") {
		d.name = left.slice(0, open).trimmed()
		for _, argument := range left.slice(open+1, len(left.text)-1).split(',') {
			d.arguments = append(d.arguments, argument.trimmed())
		}
	}
	for _, word := range append([]phrase{d.name}, d.arguments...) {
		if strings.ContainsAny(word.text, expr.Primes+"″‴/+-*^") {
			return d, false
		}
	}
	_, dots := expr.Dotted(d.name.text)
	return d, dots == 0
}

// declare returns the definition as yet without its formula.
func (d draftDefinition) declare(name string) (Definition, error) {
	if _, dots := expr.Dotted(name); dots > 0 || strings.ContainsAny(name, expr.Primes) {
		return Definition{}, d.name.fault(name+" reads as a derivative", "choose another name")
	}
	if len(d.arguments) > MaxArguments {
		return Definition{}, d.name.fault(fmt.Sprintf("%s has more than %d arguments", name, MaxArguments),
			"make some of them parameters")
	}
	definition := Definition{Name: name}
	for _, p := range d.arguments {
		argument, err := p.name()
		if err != nil {
			return definition, err
		}
		if slices.Contains(definition.Arguments, argument) {
			return definition, p.fault(name+" has two arguments called "+argument, "rename one")
		}
		definition.Arguments = append(definition.Arguments, argument)
	}
	return definition, nil
}

// A dependence follows the names that parameters and definitions use.
type dependence struct {
	system    *System
	bindings  map[string]binding
	open      []string          // the names being followed, outermost first
	variables map[string]string // for each name that is done, a variable that it depends on, or ""
}

// follow refuses a cycle through the named binding, and returns a variable that it depends on, or "".
// A parameter must depend on none.
func (d *dependence) follow(name string) (string, error) {
	if variable, ok := d.variables[name]; ok {
		return variable, nil
	}
	d.open = append(d.open, name)
	variable, err := d.followFormula(d.bindings[name])
	d.open = d.open[:len(d.open)-1]
	d.variables[name] = variable
	return variable, err
}

func (d *dependence) followFormula(b binding) (variable string, err error) {
	expr.Find(b.tree, func(n *expr.Node) bool {
		if n.Op != expr.Name && n.Op != expr.Call || slices.Contains(b.arguments, n.Name) {
			return false
		}
		found, through := "", ""
		if i := slices.Index(d.open, n.Name); i >= 0 {
			err = circular(b.formula, n, d.open[i:])
		} else if _, ok := d.bindings[n.Name]; ok {
			found, err = d.follow(n.Name)
			through = " through " + n.Name
		} else if d.system.axis(n.Name) >= 0 {
			found = n.Name
		}
		if err == nil && found != "" && b.isParameter {
			err = b.faultAt(n.Column, "a parameter cannot depend on the variable "+found+through,
				"make it a named quantity in equations")
		}
		if variable == "" {
			variable = found
		}
		return err != nil
	})
	return variable, err
}

func circular(f formula, use *expr.Node, cycle []string) error {
	const shown = 12
	if len(cycle) > shown {
		cycle = slices.Concat(cycle[:shown-2], []string{"…", cycle[len(cycle)-1]})
	}
	cause := fmt.Sprintf("%s depends on itself: %s → %[1]s", use.Name, strings.Join(cycle, " → "))
	return f.faultAt(use.Column, cause, "break the circle by giving one of them without the others")
}
