package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// NewSolver returns a solver for the map. It works in the coordinates in which the grid is uniform.
func (e *Encloser) NewSolver() *ode.Solver { return e.g.NewSolver() }

// Touched returns the boxes that a cover in those coordinates touches, as an image of a box map, and whether it
// may meet the domain at all.
func Touched(shape *grid.Shape, c *ode.Cover) (r grid.Rect, meets bool) {
	toRect(shape, c, &r)
	return r, !outside(shape, c)
}
