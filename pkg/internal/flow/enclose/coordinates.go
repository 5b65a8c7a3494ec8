package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// Coordinates returns the system and its step in the coordinates in which the grid is uniform. The caller must
// not change its slices.
func (e *Encloser) Coordinates() ode.Problem { return e.g.Problem }

// Touched returns the boxes that a cover in those coordinates touches, as an image of a box map, and whether it
// may meet the domain at all.
func Touched(shape *grid.Shape, c *ode.Cover) (r grid.Rect, meets bool) {
	toRect(shape, c, &r)
	return r, !outside(shape, c)
}
