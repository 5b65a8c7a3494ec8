package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

// Resolve writes out the parameters of n that have a value, and those in their values. The names
// that remain are variables, range parameters and whatever s does not define.
func (s *System) Resolve(n *expr.Node) *expr.Node {
	resolved := map[string]*expr.Node{}
	var value func(name string) *expr.Node
	value = func(name string) *expr.Node {
		tree, ok := resolved[name]
		if !ok {
			if i := s.parameter(name); i >= 0 {
				tree = expr.Substitute(s.Parameters[i].Value, value)
			}
			resolved[name] = tree
		}
		return tree
	}
	return expr.Substitute(n, value)
}

// parameter returns the index of the named parameter, or -1.
func (s *System) parameter(name string) int {
	return slices.IndexFunc(s.Parameters, func(p Parameter) bool { return p.Name == name })
}

// Ranges returns the parameters that are ranges, in order of name.
func (s *System) Ranges() []Parameter {
	var ranges []Parameter
	for _, p := range s.Parameters {
		if p.Value == nil {
			ranges = append(ranges, p)
		}
	}
	return ranges
}

// Set returns s with one parameter replaced, checked afresh. The assignment is NAME=VALUE, where
// VALUE is a constant formula, which may name other parameters, or a range [lo, hi]. The column of
// a fault in it counts from the start of the assignment.
func (s *System) Set(assignment string) (*System, error) {
	p := labelled(assignment, "")
	equals := strings.IndexByte(assignment, '=')
	if equals < 0 {
		return nil, p.fault(fmt.Sprintf("%q has no =", expr.Excerpt(assignment)), "write NAME=VALUE or NAME=[lo, hi]")
	}
	left := p.slice(0, equals)
	name, err := left.name()
	if err != nil {
		return nil, err
	}
	i := s.parameter(name)
	if i < 0 {
		return nil, s.noSuchParameter(left, name)
	}
	d := s.Spec().draft()
	d.parameters[i] = assigned(left, p.slice(equals+1, len(assignment)).trimmed())
	return d.check()
}

func (s *System) noSuchParameter(at phrase, name string) error {
	known := s.names()[len(s.Axes):]
	fix := "the parameters are " + expr.Excerpt(strings.Join(known, ", "))
	if near, ok := closestName(name, known); ok {
		fix = "did you mean " + near + "?"
	} else if len(known) == 0 {
		fix = "the system has none"
	}
	if s.axis(name) >= 0 {
		return at.fault(name+" is a variable, not a parameter", fix)
	}
	return at.fault("unknown parameter "+name, fix)
}

// assigned reads the right side of an assignment. Square brackets around a comma make a range.
func assigned(name, right phrase) draftParameter {
	if strings.HasPrefix(right.text, "[") && strings.HasSuffix(right.text, "]") {
		depth := 0
		for i, r := range right.text {
			switch {
			case strings.ContainsRune("([{", r):
				depth++
			case strings.ContainsRune(")]}", r):
				depth--
			case r == ',' && depth == 1:
				return draftParameter{name: name, isRange: true,
					lo: right.slice(1, i).unquoted(), hi: right.slice(i+1, len(right.text)-1).unquoted()}
			}
		}
	}
	return draftParameter{name: name, value: right.unquoted()}
}

// unquoted removes the quotes that a formula needs in the file, and may keep when it is copied.
func (p phrase) unquoted() phrase {
	p = p.trimmed()
	if len(p.text) >= 2 && p.text[0] == '"' && p.text[len(p.text)-1] == '"' {
		return p.slice(1, len(p.text)-1)
	}
	return p
}
