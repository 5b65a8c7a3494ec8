package enclose

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
)

// StaysInside reports whether the orbits from some boxes, which have images, are proved to stay in the domain
// for one step.
func (e *Encloser) StaysInside(boxes *grid.Set) bool {
	walls := boundary.Of(e.field)
	if walls.Closed() {
		return true
	}
	if !e.Flow() {
		m := e.Images(boxes)
		if m.With(boxmap.OK).Len() < boxes.Len() {
			return false
		}
		_, leaves := walls.Exit(boxes, m)
		return !leaves
	}
	if _, leaves := walls.Exit(boxes, nil); leaves {
		return false
	}
	return e.Tubes(e.Straying([]*grid.Set{boxes}, nowhere))[0].Inside()
}

func nowhere(int, *grid.Rect) bool { return false }

// WellInside reports for each set of boxes, which have images, whether a quick look proves its tube to lie in the
// domain.
func (e *Encloser) WellInside(sets []*grid.Set) []bool {
	well := slices.Repeat([]bool{true}, len(sets))
	if len(sets) > 0 && !boundary.Of(e.field).Closed() {
		for p, straying := range e.Straying(sets, nowhere) {
			well[p] = straying.Len() == 0
		}
	}
	return well
}

// InvariantLayers returns, for each invariant face, edge or corner that some boxes touch, all boxes that touch it.
func (e *Encloser) InvariantLayers(boxes *grid.Set) []grid.Rect {
	return boundary.Of(e.field).InvariantLayers(boxes)
}
