// Package paramgrid cuts the ranges of some parameters into closed cells.
//
// Cells are numbered from 0, the last parameter running fastest. Their ends are exact formulas, so cells that
// are neighbours have the very same end, and share the values there.
package paramgrid

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// The limits of a Space.
const (
	MostAxes  = 3
	MostCells = 1 << 20
)

// An Axis is a parameter whose range is cut into equal cells.
type Axis struct {
	system.Axis // only Name, Lo and Hi are set
	Cells       int
}

// A Space is the product of some axes.
type Space []Axis

// A Position counts cells along each axis.
type Position [MostAxes]int

// With returns the space with one more axis, for a parameter that is a range in the system.
func (s Space) With(sys *system.System, name string, cells int) (Space, error) {
	ranges := sys.Ranges()
	k := slices.IndexFunc(ranges, func(p system.Parameter) bool { return p.Name == name })
	switch {
	case k < 0:
		const format = "%s needs a range whose lower end is below the upper; for one value, use --set"
		return nil, fmt.Errorf(format, expr.Excerpt(name))
	case s.Has(name):
		return nil, fmt.Errorf("%s is varied twice", name)
	case len(s) == MostAxes:
		return nil, fmt.Errorf("at most %d parameters can be varied", MostAxes)
	case cells < 1:
		return nil, errors.New("at least 1 cell is needed")
	case cells > MostCells/s.Len():
		return nil, fmt.Errorf("there would be more than the limit of %d cells", MostCells)
	}
	p := ranges[k]
	if gap := tape.Enclose(expr.Binary(expr.Sub, p.Hi, p.Lo)); gap.Lo <= 0 {
		return nil, fmt.Errorf("the lower end of %s must be below the upper; for one value, use --set", name)
	}
	return append(slices.Clip(s), Axis{system.Axis{Name: name, Lo: p.Lo, Hi: p.Hi}, cells}), nil
}

// Has reports whether a parameter is varied.
func (s Space) Has(name string) bool {
	return slices.ContainsFunc(s, func(a Axis) bool { return a.Name == name })
}

// Len returns the number of cells.
func (s Space) Len() int {
	n := 1
	for _, a := range s {
		n *= a.Cells
	}
	return n
}

// Position returns where a cell lies.
func (s Space) Position(cell int) (p Position) {
	for k, a := range slices.Backward(s) {
		cell, p[k] = cell/a.Cells, cell%a.Cells
	}
	return p
}

// Number returns the cell at a position, or -1 if there is none.
func (s Space) Number(p Position) (cell int) {
	for k, a := range s {
		if p[k] < 0 || p[k] >= a.Cells {
			return -1
		}
		cell = cell*a.Cells + p[k]
	}
	return cell
}

// Line returns the lower end of cell i of the axis, exactly.
func (a Axis) Line(i int) string { return a.share(i, a.Cells) }

// share returns the value that lies i parts in n along the axis.
func (a Axis) share(i, n int) string {
	formula := coords.Formula(a.Axis, int32(n), int32(i))
	q, ok := expr.Rational(formula)
	if !ok {
		return formula.String()
	}
	number := expr.Rat(new(big.Rat).Abs(q))
	if q.Sign() < 0 {
		return "-" + number.String()
	}
	return number.String()
}

// Ranges returns the parameters of a cell, one for each axis.
func (s Space) Ranges(cell int) []system.ParameterSpec {
	ranges, at := make([]system.ParameterSpec, len(s)), s.Position(cell)
	for k, a := range s {
		ranges[k] = system.ParameterSpec{Name: a.Name, Lo: a.Line(at[k]), Hi: a.Line(at[k] + 1)}
	}
	return ranges
}

// Tile returns the box of floats that stands for a cell. Neighbours have the very same end, and all tiles together
// hold the whole ranges.
func (s Space) Tile(cell int) interval.Box {
	box, at := make(interval.Box, len(s)), s.Position(cell)
	for k, a := range s {
		box[k] = interval.Interval{Lo: a.border(at[k]), Hi: a.border(at[k] + 1)}
	}
	return box
}

// border rounds a line down, or the last one up.
func (a Axis) border(i int) float64 {
	var line interval.Interval
	formula := coords.Formula(a.Axis, int32(a.Cells), int32(i))
	if q, rational := expr.Rational(formula); rational {
		line = interval.Rational(q)
	} else {
		line = tape.Enclose(formula)
	}
	if i == a.Cells {
		return line.Hi
	}
	return line.Lo
}

// Shared returns the value in the middle of what two cells have in common. They must touch.
func (s Space) Shared(cell, other int) []system.ParameterSpec {
	return s.At(cell, s.Toward(cell, other))
}

// Replace returns a system in which some parameters take the place of those with their names.
func Replace(spec system.Spec, parameters []system.ParameterSpec) system.Spec {
	spec.Parameters = slices.Clone(spec.Parameters)
	for i, old := range spec.Parameters {
		k := slices.IndexFunc(parameters, func(p system.ParameterSpec) bool { return p.Name == old.Name })
		if k >= 0 {
			spec.Parameters[i] = parameters[k]
		}
	}
	return spec
}

// Describe returns the ranges of a cell for a message, such as "a in [0, 0.5], b in [1, 2]".
func (s Space) Describe(cell int) string {
	var items []string
	for _, p := range s.Ranges(cell) {
		items = append(items, fmt.Sprintf("%s in [%s, %s]", p.Name, p.Lo, p.Hi))
	}
	return strings.Join(items, ", ")
}
