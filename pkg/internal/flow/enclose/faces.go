package enclose

import (
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// faceCells is, by dimension, the cells on each axis of the grid on which parts of faces are proved inward.
var faceCells = [grid.MaxDim + 1]int32{1: 256, 2: 32, 3: 8, 4: 4, 5: 2, 6: 2}

// faces knows where the orbits of one field cannot leave the domain. Exact proofs of signs are dear, so it asks for
// them on a whole face, and then on the cells of one coarse grid, each when first needed. It is safe for
// concurrent use.
type faces struct {
	walls  func() *boundary.Walls
	coarse grid.Shape
	inward [2 * grid.MaxDim]func() bool // on the whole face
	cells  sync.Map                     // from a faceCell to whether the face keeps its orbits
}

type faceCell struct {
	face boundary.Face
	cell grid.Cell
}

// newFaces takes from the shape only its dimension and periodic axes.
func newFaces(f *field.Field, shape grid.Shape) *faces {
	s := &faces{walls: sync.OnceValue(func() *boundary.Walls { return boundary.Of(f) }), coarse: shape}
	for a := range shape.Dim {
		s.coarse.Cells[a] = faceCells[shape.Dim]
		for _, face := range []boundary.Face{{Axis: a}, {Axis: a, Upper: true}} {
			s.inward[faceNumber(face)] = sync.OnceValue(func() bool { return s.walls().Inward(face) })
		}
	}
	return s
}

func faceNumber(face boundary.Face) int {
	if face.Upper {
		return 2*face.Axis + 1
	}
	return 2 * face.Axis
}

// keeps reports whether a face is proved to keep the orbits of a rectangle, in the sense of boundary.Walls.Keeps.
func (s *faces) keeps(face boundary.Face, shape *grid.Shape, r grid.Rect) bool {
	if s.inward[faceNumber(face)]() {
		return true
	}
	if !shape.Clip(&r) {
		return false
	}
	for c := range s.coarse.Each(shape.Cover(r, s.coarse)) {
		c, _ = s.coarse.Wrap(c)
		kept, asked := s.cells.Load(faceCell{face, c})
		if !asked {
			kept = s.walls().Keeps(face, grid.FromRect(s.coarse, grid.Rect{Lo: c, Hi: c}))
			s.cells.Store(faceCell{face, c}, kept)
		}
		if !kept.(bool) {
			return false
		}
	}
	return true
}

// Closed reports whether no orbit leaves the domain at all.
func (e *Encloser) Closed() bool { return e.faces.walls().Closed() }

// InvariantLayers returns, for each invariant face, edge or corner that some boxes touch, all boxes that touch it.
func (e *Encloser) InvariantLayers(boxes *grid.Set) []grid.Rect {
	return e.faces.walls().InvariantLayers(boxes)
}
