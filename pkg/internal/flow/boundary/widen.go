package boundary

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// MayWiden reports whether the formulas seem to be defined just beyond a face, so that the domain could be widened
// there. It serves for advice, and proves nothing.
func MayWiden(f *field.Field, face Face) bool { return !endingFaces(f).Has(face) }

// endingFaces keeps with a field the faces beyond which a formula has no value at some sample point. The points lie
// over the corners of a face, its middle, and the middles of its edges of every dimension.
var endingFaces = field.Derived(func(f *field.Field) *Faces {
	const beyond = 0x1p-20 // of the side of the domain
	domain, evaluate := f.Domain(), asTyped(f).Float()
	x, v := append(make([]float64, f.Dim()), f.Parameters().Mid()...), make([]float64, f.Dim())
	if f.Drive() != nil {
		x = append(x, 0) // the time
	}
	undefined := func() bool {
		evaluate(x, v)
		return slices.ContainsFunc(v, math.IsNaN)
	}
	var ending Faces
	for digits := range int(math.Pow(3, float64(f.Dim()))) {
		var faces Faces
		for a, side := range domain {
			lo, hi := f.Ends(a)
			x[a] = [3]float64{side.Mid(), lo.Hi, hi.Lo}[digits%3]
			if digits%3 != 0 {
				faces = faces.With(Face{Axis: a, Upper: digits%3 == 2})
			}
			digits /= 3
		}
		if undefined() { // that is no fault of what lies beyond
			continue
		}
		for face := range faces.All() {
			side, on := domain[face.Axis], x[face.Axis]
			x[face.Axis] = side.Lo - beyond*(side.Hi-side.Lo)
			if face.Upper {
				x[face.Axis] = side.Hi + beyond*(side.Hi-side.Lo)
			}
			if undefined() {
				ending = ending.With(face)
			}
			x[face.Axis] = on
		}
	}
	return &ending
})

// asTyped compiles the equations without their continuation beyond the domain.
func asTyped(f *field.Field) *tape.Tape {
	if d := f.Drive(); d != nil {
		return d.Tape()
	}
	return tape.Compile(f.Names(), f.Regular()...)
}
