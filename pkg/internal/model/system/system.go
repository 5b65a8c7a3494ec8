// Package system reads and checks the system file: equations, domain and parameters.
package system

import "github.com/morseflow/morseflow/pkg/internal/arith/expr"

// A Kind says what the equations define.
type Kind string

// The kinds of system.
const (
	Flow Kind = "flow" // x' is the derivative of x
	Map  Kind = "map"  // x' is the next value of x
)

// A System is a checked dynamical system on a rectangular domain. It is immutable.
type System struct {
	Name        string
	Kind        Kind     // Map for a forced system, which stands for its map over one period
	Forcing     *Forcing // nil unless it is forced; then its equations are velocities, which may use Time
	Axes        []Axis
	Parameters  []Parameter
	Definitions []Definition // in the order typed
}

// A Definition is a named quantity, or a function if it has arguments.
type Definition struct {
	Name      string
	Arguments []string
	Value     *expr.Node // as typed
}

// An Axis is a variable with its equation and its side of the domain.
type Axis struct {
	Name     string     // ends in a prime if the variable is the derivative of the one before
	Equation *expr.Node // the right side as typed; Resolve prepares it for arithmetic
	Lo, Hi   *expr.Node // constants without names, Lo < Hi
	Periodic bool
	// Open: the axis has no range yet. Its ends are 0 and 1, which serve only to check the rest.
	Open bool
	// Scale is nil on a uniform axis. On a logarithmic one it is a positive constant s without names, and
	// the grid is uniform in log(1 + (x - Lo)/s).
	Scale *expr.Node
}

// A Parameter is a named value, or a range of values for all of which a result holds.
type Parameter struct {
	Name  string
	Value *expr.Node // as typed, so it may name other constants; nil for a range
	Lo    *expr.Node // the ends of a range: constants without names, Lo ≤ Hi
	Hi    *expr.Node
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
