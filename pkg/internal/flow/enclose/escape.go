package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// Leaving tells, by number, the boxes of which every point is proved to be outside a set at some time, under a
// flow. The set lies on a grid that theirs refines.
func (e *Encloser) Leaving(boxes, set *grid.Set) []bool {
	left := make([]bool, boxes.Len())
	e.inTasks(boxes.Len(), func(w *Worker, from, to int) {
		w.take(boxes, from, to)
		var rest []ode.Piece
		var numbers []int
		w.solver.Escape(w.whole, func(i int, r *ode.Result) {
			if r.Outcome == ode.Left {
				left[from+i] = true
				return
			}
			rest = append(rest, w.whole[i])
			numbers = append(numbers, from+i)
		})
		var r grid.Rect
		w.solver.Sweep(rest, func(k int, c *ode.Cover) {
			if i := numbers[k]; !left[i] {
				toRect(&w.shape, c, &r)
				left[i] = !set.Meets(w.shape.Cover(r, set.Shape()))
			}
		}, func(int, *ode.Result) {})
	})
	return left
}
