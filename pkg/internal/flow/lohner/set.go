// Package lohner writes into kernel programs the sets that are carried from one Taylor step to the next.
//
// A box that is enclosed afresh after every step grows exponentially, which is the wrapping effect. As in Lohner's
// doubleton, a set is therefore kept as
//
//	c + C·u + e,   u in [-1, 1]^m,   e in the ellipsoid {Q^½·w : |w| ≤ 1}.
//
// The generators u are the axes of the original set and whatever else it depends on, such as ranges of parameters. So
// the matrix C carries the first-order shape of the image, and only errors of second order go to the ellipsoid. Linear
// maps take ellipsoids to ellipsoids, so those errors do not wrap either, and no basis has to be orthogonalised.
package lohner

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
)

type (
	form  = interval.Form
	value = kernel.Value
)

// roundUp covers the roundings of a short sum of positive numbers.
const roundUp = 1 + 0x1p-47

// A Space is where sets lie, in a program. Its units only guide the shape of the ellipsoids.
type Space struct {
	interval.Arith
	Units taylor.Units // one for each variable
}

// A Set is c + C·u + e, with e in the ellipsoid of Q and |e_i| ≤ Excess[i].
type Set struct {
	Centre, Excess []kernel.Value
	Matrix         [][]kernel.Value // C, by rows
	// Derivative, unless nil, has a set for each column of the derivative of all steps so far. Those have no generators.
	Derivative []Set

	ellipsoid [][]value // symmetric and positive semidefinite
}

// NewSet returns the set of the point 0, to be filled in.
func NewSet(dim, generators int) Set {
	return Set{
		Centre:    make([]value, dim),
		Excess:    make([]value, dim),
		Matrix:    zeros(dim, generators),
		ellipsoid: zeros(dim, dim),
	}
}

func zeros(rows, columns int) [][]value {
	m := make([][]value, rows)
	for i := range m {
		m[i] = make([]value, columns)
	}
	return m
}

// WithErrors returns a set that has no errors yet with a box of them added. Its radii must not be negative.
func (sp Space) WithErrors(s Set, radii []kernel.Value) Set {
	s.Excess = make([]value, len(radii))
	for i, r := range radii {
		s.Excess[i] = sp.B.MulAdd(sp.B.Const(1+0x1p-40), r, sp.B.Const(0x1p-300)) // the surplus that addBox needs
	}
	s.ellipsoid = sp.addBox(s.ellipsoid, s.Excess)
	return s
}

// WithDerivative returns the set carrying the identity matrix as its derivative.
func (sp Space) WithDerivative(s Set) Set {
	dim := len(s.Centre)
	s.Derivative = make([]Set, dim)
	for j := range dim {
		column := NewSet(dim, 0)
		column.Centre[j] = sp.B.Const(1)
		for i := range dim {
			column.Excess[i] = sp.B.Const(0x1p-300) // a radius must be positive
		}
		s.Derivative[j] = column
	}
	return s
}

// Each lets a function read or replace every number of the set, always in the same order.
func (s Set) Each(visit func(number *kernel.Value)) {
	for i := range s.Centre {
		visit(&s.Centre[i])
		visit(&s.Excess[i])
		for j := range s.Matrix[i] {
			visit(&s.Matrix[i][j])
		}
		for j := range i + 1 {
			visit(&s.ellipsoid[i][j])
			s.ellipsoid[j][i] = s.ellipsoid[i][j]
		}
	}
	for _, column := range s.Derivative {
		column.Each(visit)
	}
}

// Input fills a new set with the next inputs of a program, and returns it.
func (s Set) Input(w *batch.Writer) Set {
	s.Each(func(number *value) { *number = w.Input() })
	return s
}

// Output gives the set as the next outputs of a program, in the order in which Input reads it.
func (s Set) Output(w *batch.Writer) { s.Each(func(number *value) { w.Output(*number) }) }

// Numbers returns how many Each visits.
func (s Set) Numbers() (n int) {
	s.Each(func(*value) { n++ })
	return n
}

// Radius bounds |row·u| + extra, for an extra that is not negative.
func (sp Space) Radius(row []kernel.Value, extra kernel.Value) kernel.Value {
	for _, x := range row {
		extra = sp.B.Add(extra, sp.B.Abs(x))
	}
	return sp.B.Scale(roundUp, extra)
}

// Box returns the box round a set, from which a step begins. Variable i is the centre plus radii[i] times symbol i.
func (sp Space) Box(s Set) (x []interval.Form, radii []kernel.Value) {
	for i, centre := range s.Centre {
		radius := sp.Radius(s.Matrix[i], s.Excess[i])
		x = append(x, sp.Symbol(i, centre, radius))
		radii = append(radii, radius)
	}
	return x, radii
}
