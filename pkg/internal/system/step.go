package system

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/expr"
)

// The names that a time step may use besides the system's own, which win if they are the same.
const (
	Speed = "speed" // the norm of the field
	Pace  = "pace"  // the speed in boxes per unit time
	Diag  = "diag"  // the diagonal of a box
)

// Defines reports whether name is a variable or a parameter of s.
func (s *System) Defines(name string) bool { return s.axis(name) >= 0 || s.parameter(name) >= 0 }

// ParseStep reads a formula for the time step of a flow, in the variables, the parameters, Speed,
// Pace and Diag, and proves it periodic along the periodic axes. It does not prove it positive.
// Parameters stay names in the result.
func (s *System) ParseStep(text string) (*expr.Node, error) {
	p := labelled(text, "")
	if s.Kind == Map {
		return nil, p.fault("a map has no time step", "leave it out")
	}
	f, err := p.formula()
	if err != nil {
		return nil, err
	}
	known := append(s.names(), Speed, Pace, Diag)
	if n := findName(f.tree, func(name string) bool { return !slices.Contains(known, name) }); n != nil {
		fix, ok := nameFix(n.Name, known)
		if !ok {
			fix = "a step may use speed, pace, diag and " + expr.Excerpt(strings.Join(s.names(), ", "))
		}
		return nil, f.faultAt(n.Column, "unknown name "+n.Name, fix)
	}
	formulas := map[string]formula{}
	for _, parameter := range s.Parameters {
		if parameter.Value != nil {
			formulas[parameter.Name] = formula{labelled("", "the parameter "+parameter.Name), parameter.Value}
		}
	}
	resolved, _, err := newExpansion(formulas).expand(f)
	if err != nil {
		return nil, err
	}
	// The proof takes speed and pace for constants. That is right because they repeat with the field.
	if err := s.checkPeriodic("the step", f, resolved, nil); err != nil {
		return nil, err
	}
	return f.tree, nil
}
