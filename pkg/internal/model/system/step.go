package system

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// The names that a time step may use besides the system's own, which win if they are the same.
const (
	Speed = "speed" // the norm of the field
	Pace  = "pace"  // the speed in boxes per unit time
	Diag  = "diag"  // the diagonal of a box
)

// Defines reports whether name is a variable, a parameter or a definition of s.
func (s *System) Defines(name string) bool { return slices.Contains(s.names(), name) }

// ParseStep reads a formula for the time step of a flow, in the names of s, Speed, Pace and Diag, and
// proves it periodic along the periodic axes. It does not prove it positive. The result is written out
// as by Resolve, so it shows every variable that the step depends on.
func (s *System) ParseStep(text string) (*expr.Node, error) {
	p := labelled(text, "")
	if s.Forcing != nil {
		return nil, p.fault("the time step of a forced system is its period", "leave it out")
	}
	if s.Kind == Map {
		return nil, p.fault("a map has no time step", "leave it out")
	}
	scope := s.scope()
	for _, name := range []string{Speed, Pace, Diag} {
		scope.Values[name] = scope.Functions[name] == 0
	}
	f, err := p.formulaIn(scope)
	if err != nil {
		return nil, err
	}
	if n := findName(f.tree, func(name string) bool { return !scope.HasValue(name) }); n != nil {
		fix, ok := nameFix(n.Name, append(s.names(), Speed, Pace, Diag))
		if !ok {
			fix = "a step may use speed, pace, diag and " + expr.Excerpt(strings.Join(s.names(), ", "))
		}
		return nil, f.faultAt(n.Column, "unknown name "+n.Name, fix)
	}
	// The proof takes speed and pace for constants. That is right because they repeat with the field.
	return s.expandPeriodic(s.expansion(), "the step", f, nil)
}

// ExtendedStep reports whether a reader of format version 1 would refuse a step that ParseStep accepts,
// although s is not Extended.
func (s *System) ExtendedStep(text string) bool {
	n, err := s.scope().Parse(text)
	return err == nil && isExtended(n)
}
