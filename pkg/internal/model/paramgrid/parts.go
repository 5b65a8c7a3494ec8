package paramgrid

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// MostParts bounds those of one cell.
const MostParts = 64

// Cut returns the space of the parts of a cell, so many on each axis, and whether those numbers are fit for that.
func (s Space) Cut(cell int, cuts []int) (parts Space, ok bool) {
	if len(cuts) != len(s) || slices.Min(cuts) < 1 || slices.Max(cuts) > MostParts {
		return nil, false
	}
	parts, at := slices.Clone(s), s.Position(cell)
	for k, a := range s {
		parts[k].Lo = coords.Formula(a.Axis, int32(a.Cells), int32(at[k]))
		parts[k].Hi = coords.Formula(a.Axis, int32(a.Cells), int32(at[k]+1))
		parts[k].Cells = cuts[k]
	}
	return parts, parts.Len() <= MostParts
}

// A Place is a value in a cell: 0, 1 or 2 halves of it along each axis.
type Place [MostAxes]int

// Part returns one that holds the place, when the cell is cut into so many on each axis.
func (p Place) Part(cuts []int) (part int) {
	for k, n := range cuts {
		part = part*n + min(p[k]*n/2, n-1)
	}
	return part
}

// Toward returns the place in a cell of the value that is Shared with another.
func (s Space) Toward(cell, other int) (place Place) {
	p, q := s.Position(cell), s.Position(other)
	for k := range s {
		place[k] = q[k] - p[k] + 1
	}
	return place
}

// Landmarks returns the middle of a cell, and then its corners.
func (s Space) Landmarks() []Place {
	places := []Place{{1, 1, 1}}
	for corner := range 1 << len(s) {
		var place Place
		for k := range s {
			place[k] = 2 * (corner >> k & 1)
		}
		places = append(places, place)
	}
	return places
}

// At returns the value at a place in a cell.
func (s Space) At(cell int, place Place) []system.ParameterSpec {
	values, p := make([]system.ParameterSpec, len(s)), s.Position(cell)
	for k, a := range s {
		values[k] = system.ParameterSpec{Name: a.Name, Value: a.share(2*p[k]+place[k], 2*a.Cells)}
	}
	return values
}

// Beside returns the cells with lower numbers that share a face with a cell.
func (s Space) Beside(cell int) (cells []int) {
	for k := range s {
		var offset Position
		offset[k] = 1
		if other := s.Before(cell, offset); other >= 0 {
			cells = append(cells, other)
		}
	}
	return cells
}

// Face returns all the values that two cells have in common. They must touch.
func (s Space) Face(cell, other int) []system.ParameterSpec {
	values, p, q := s.Ranges(cell), s.Position(cell), s.Position(other)
	for k, a := range s {
		if p[k] != q[k] {
			values[k] = system.ParameterSpec{Name: a.Name, Value: a.Line(max(p[k], q[k]))}
		}
	}
	return values
}
