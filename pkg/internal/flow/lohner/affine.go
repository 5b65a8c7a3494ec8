package lohner

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// An Affine is a set in plain numbers. In coordinate i it is within Radius[i] of Centre[i] + Σⱼ Slope[i][j]·ξⱼ, for
// symbols ξ in [-1, 1]. There is a symbol for each variable and then, while they last, one for each range of
// parameters.
type Affine struct {
	Centre, Radius matrix.Vector
	Slope          [grid.MaxDim][interval.MaxSymbols]float64
}

// Radius returns that of a side, which is never 0. The least keeps products clear of subnormal numbers, which are slow.
func Radius(x interval.Interval) float64 { return max(x.Radius(), 0x1p-480) }

// Spanning returns a set that runs through a box as the first symbols run through the cube.
func Spanning(x interval.Box) (s Affine) {
	for i, side := range x {
		s.Centre[i], s.Slope[i][i] = side.Mid(), Radius(side)
	}
	return s
}

// Side encloses a coordinate of the set.
func (s *Affine) Side(i int) interval.Interval {
	side := interval.Point(s.Centre[i]).Add(interval.Ball(s.Radius[i]))
	for _, slope := range s.Slope[i] {
		if slope != 0 {
			side = side.Add(interval.Ball(math.Abs(slope)))
		}
	}
	return side
}

// Put gives one coordinate, with so many symbols, as the next inputs of a program.
func (s *Affine) Put(row *batch.Row, i, symbols int) {
	row.Put(s.Centre[i], s.Radius[i])
	row.Put(s.Slope[i][:symbols]...)
}

// Begin fills a new set from the next inputs of a program, and returns it with its space. For each variable those are
// what Affine.Put gives, and then the reciprocal of a unit of length.
func (s Set) Begin(w *batch.Writer) (Set, Space) {
	space, radii := Space{Arith: w.Arith}, make([]value, len(s.Centre))
	for a := range s.Centre {
		s.Centre[a] = w.Input()
		radii[a] = w.Input()
		for j := range s.Matrix[a] {
			s.Matrix[a][j] = w.Input()
		}
		space.Units = append(space.Units, w.Input())
	}
	return space.WithErrors(s, radii), space
}

// An Enclosure is a set at the end of its steps. Its errors lie within the radii, and also in an ellipsoid.
type Enclosure struct {
	Affine
	Ellipsoid matrix.Matrix // Q; of order 0 if there is none
}

// End gives the set as the next outputs of a program, for Enclosure.Read.
func (s Set) End(w *batch.Writer) {
	for i := range s.Centre {
		w.Output(s.Centre[i], s.Excess[i])
		w.Output(s.Matrix[i]...)
		w.Output(s.ellipsoid[i]...)
	}
}

// Read takes the next outputs of a program.
func (e *Enclosure) Read(row *batch.Row, dim, symbols int) {
	e.Ellipsoid.N = dim
	for i := range dim {
		e.Centre[i] = row.Number()
		e.Radius[i] = row.Number()
		row.Numbers(e.Slope[i][:symbols])
		row.Numbers(e.Ellipsoid.At[i][:dim])
	}
}

// ErrorAcross bounds |e_i - slope·e_j| for the errors e. Those of a stretched set lie mostly along it, so this may be
// far less than the radii.
func (e *Enclosure) ErrorAcross(i, j int, slope float64) float64 {
	bound := interval.Point(e.Radius[j]).Scale(math.Abs(slope)).Add(interval.Point(e.Radius[i])).Hi
	if e.Ellipsoid.N == 0 {
		return bound
	}
	q := func(i, j int) interval.Interval { return interval.Point(e.Ellipsoid.At[i][j]) }
	square := q(j, j).Scale(slope).Sub(q(i, j).Scale(2)).Scale(slope).Add(q(i, i))
	if root := square.Sqrt().Hi; root < bound {
		return root
	}
	return bound
}
