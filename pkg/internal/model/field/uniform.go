package field

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
)

// A Uniform is a field in the coordinates in which its grids are uniform, as box maps follow it. On a logarithmic
// axis that is u = log(1 + (x - lo)/s), which keeps the name of x. The change of variable leaves time as it is.
type Uniform struct {
	Inputs []Range // the variables, then the parameters
	Sides  []*expr.Node
	// Tape has the Sides, shielded from poles outside the domain. Every method must follow the same field there.
	Tape     *tape.Tape
	Kinked   bool // the Sides may have a kink in the domain
	NearPole bool // they have a pole just outside it
	// Floors marks the variables of a flow that begin at 0 and whose right sides vanish there, so that they never
	// fall below it.
	Floors [grid.MaxDim]bool
	// Forced: the Sides are those of a Drive. They have the time as one more input, after the Inputs.
	Forced bool

	periodic []bool
}

// NewUniform compiles some right sides. There is one for each variable, and a flag that says if it is an angle.
func NewUniform(inputs []Range, periodic []bool, sides []*expr.Node) *Uniform {
	u := &Uniform{Inputs: inputs, Sides: sides, periodic: periodic}
	u.Tape = tape.Compile(namesOf(inputs), sides...)
	u.Kinked = u.Tape.Kinked()
	if poles := u.findPoles(); poles.Any() {
		u.NearPole = true
		u.Tape = tape.Compile(namesOf(inputs), poles.Shielded(sides)...)
	}
	return u
}

func (u *Uniform) findPoles() *Poles {
	variables := slices.Clone(u.Inputs[:len(u.Sides)])
	for i := range variables {
		if u.periodic[i] {
			variables[i].Lo, variables[i].Hi = nil, nil
		}
	}
	return FindPoles(variables, u.Inputs[len(u.Sides):], u.Sides)
}

// Compile compiles another formula in the same inputs, shielded from the same poles.
func (u *Uniform) Compile(formula *expr.Node) *tape.Tape {
	formulas := []*expr.Node{formula}
	if u.NearPole && formula.Op != expr.Number {
		formulas = u.findPoles().Shielded(formulas)
	}
	return tape.Compile(namesOf(u.Inputs), formulas...)
}

// Uniform returns the field in the coordinates of its grids.
func (f *Field) Uniform() *Uniform { return f.uniform() }

func (f *Field) newUniform() *Uniform {
	if f.drive != nil {
		return f.forcedUniform()
	}
	sides := make([]*expr.Node, f.Dim())
	var floors [grid.MaxDim]bool
	for i, a := range f.Axes() {
		sides[i], floors[i] = f.inCoordinate(a, f.sides[i])
	}
	u := NewUniform(f.uniformInputs(), f.sys.Periodic(), sides)
	u.Floors = floors
	return u
}

func (f *Field) uniformInputs() []Range {
	inputs := slices.Clone(f.inputs)
	for i, a := range f.Axes() {
		if a.Scale != nil {
			inputs[i].Lo, inputs[i].Hi = expr.Int(0), coords.Extent(a)
		}
	}
	return inputs
}

// InUniform rewrites a formula in the variables as one in the coordinates of the grids.
func (f *Field) InUniform(formula *expr.Node) *expr.Node {
	variables := map[string]*expr.Node{}
	for _, a := range f.Axes() {
		if a.Scale != nil {
			variables[a.Name] = coords.Unwarp(a, expr.Named(a.Name))
		}
	}
	return expr.Substitute(formula, func(name string) *expr.Node { return variables[name] })
}
