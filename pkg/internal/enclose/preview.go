package enclose

import (
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/ode"
)

// A Preview imitates the box map on a coarser grid. It proves nothing.
//
// Each coarse box encloses one box of the true size at its centre, and magnifies the image to its own
// size. So the preview is as tight, and fails as often, as the true box map, at a fraction of the cost.
type Preview struct {
	Map   *boxmap.Map // nil if the work ran over its limit
	Steps int64       // the work, in Taylor steps
}

// Preview imitates the box map on some boxes of a coarser grid, unless that takes over limit steps.
func (e *Encloser) Preview(coarse *grid.Set, limit int64) Preview {
	m, shape := boxmap.New(coarse), coarse.Shape()
	var zoom ode.Vector
	for a := range shape.Dim {
		zoom[a] = float64(e.g.Shape.Cells[a]) / float64(shape.Cells[a])
	}
	var steps atomic.Int64
	e.inTasks(coarse.Len(), func(w *Worker, from, to int) {
		if steps.Load() > limit {
			return
		}
		w.take(coarse, from, to)
		for i := range w.whole {
			for a := range shape.Dim {
				w.whole[i].Centre[a] *= zoom[a]
			}
		}
		w.solver.Steps = 0
		w.images(WithEscapes, func(i int, s boxmap.Status, image *ode.Cover) {
			var r grid.Rect
			if s == boxmap.OK {
				var c ode.Cover
				for a := range shape.Dim {
					middle, radius := (image.Lo[a]+image.Hi[a])/(2*zoom[a]), float64((image.Hi[a]-image.Lo[a])/2)
					c.Lo[a], c.Hi[a] = middle-radius, middle+radius
				}
				toRect(&shape, &c, &r)
			}
			m.Set(from+i, s, &r)
		})
		steps.Add(w.solver.Steps)
	})
	if steps.Load() > limit {
		return Preview{Steps: limit}
	}
	return Preview{m, steps.Load()}
}

// Velocities estimates the field at the centre of each box, in boxes per unit of time.
func (e *Encloser) Velocities(boxes *grid.Set) []ode.Vector {
	return e.velocities(lineUp([]*grid.Set{boxes}))
}
