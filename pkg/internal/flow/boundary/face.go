package boundary

import (
	"iter"
	"math/bits"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Face is one end of an axis that is not periodic.
type Face struct {
	Axis  int
	Upper bool
}

// Layer returns r flattened onto the boxes that touch the face.
func (f Face) Layer(shape grid.Shape, r grid.Rect) grid.Rect {
	r.Lo[f.Axis] = 0
	if f.Upper {
		r.Lo[f.Axis] = shape.Cells[f.Axis] - 1
	}
	r.Hi[f.Axis] = r.Lo[f.Axis]
	return r
}

// Faces is a set of faces.
type Faces uint16

// With returns the set with one more face.
func (s Faces) With(f Face) Faces {
	if f.Upper {
		return s | 2<<(2*f.Axis)
	}
	return s | 1<<(2*f.Axis)
}

// Has reports whether a face is in the set.
func (s Faces) Has(f Face) bool { return s.With(f) == s }

// All yields the faces by axis, the lower one first.
func (s Faces) All() iter.Seq[Face] {
	return func(yield func(Face) bool) {
		for rest := uint16(s); rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros16(rest)
			if !yield(Face{k / 2, k%2 == 1}) {
				return
			}
		}
	}
}

// Beyond returns the faces that an image reaches beyond.
func Beyond(shape *grid.Shape, image *grid.Rect) (s Faces) {
	for a := range shape.Dim {
		if image.Lo[a] < 0 && !shape.Periodic[a] {
			s = s.With(Face{a, false})
		}
		if image.Hi[a] >= shape.Cells[a] && !shape.Periodic[a] {
			s = s.With(Face{a, true})
		}
	}
	return s
}

// Touched returns the faces that some boxes touch.
func Touched(boxes *grid.Set) Faces {
	if boxes.Len() == 0 {
		return 0
	}
	shape := boxes.Shape()
	around := shape.Around(boxes.Hull())
	return Beyond(&shape, &around)
}

// Within returns those of the boxes that lie in a rectangle which crosses no seam.
func Within(boxes *grid.Set, r grid.Rect) *grid.Set {
	shape := boxes.Shape()
	b := grid.NewBuilder(shape)
	for _, run := range boxes.Runs() {
		part, meets := shape.Rect(run), true
		for a := range shape.Dim {
			part.Lo[a], part.Hi[a] = max(part.Lo[a], r.Lo[a]), min(part.Hi[a], r.Hi[a])
			meets = meets && part.Lo[a] <= part.Hi[a]
		}
		if meets {
			b.AddRect(part)
		}
	}
	return b.Set()
}

// Clamp returns the image of r under the retraction onto a window, which spans each periodic axis.
func Clamp(shape grid.Shape, r, window grid.Rect) grid.Rect {
	for a := range shape.Dim {
		if lo, hi := window.Lo[a], window.Hi[a]; !shape.Periodic[a] {
			r.Lo[a], r.Hi[a] = min(max(r.Lo[a], lo), hi), min(max(r.Hi[a], lo), hi)
		}
	}
	return r
}
