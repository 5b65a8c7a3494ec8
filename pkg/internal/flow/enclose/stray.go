package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// Straying returns the boxes of each set but those whose orbits a few long steps prove, for their time τ, to
// cross only inward faces and to keep to rectangles that are not forbidden to that set.
func (e *Encloser) Straying(sets []*grid.Set, forbidden func(set int, r *grid.Rect) bool) []*grid.Set {
	l := lineUp(sets)
	strays, crosses := make([]bool, l.len()), make([]boundary.Faces, l.len())
	e.inTasks(l.len(), func(w *Worker, from, to int) {
		owner := w.takeFrom(l, from, to)
		var r grid.Rect
		w.solver.Sweep(w.whole, func(i int, c *ode.Cover) {
			toRect(&w.shape, c, &r)
			crosses[from+i] |= boundary.Beyond(&w.shape, &r)
			strays[from+i] = strays[from+i] || forbidden(owner[i], &r)
		}, func(i int, r *ode.Result) { strays[from+i] = strays[from+i] || r.Outcome != ode.Arrived })
	})
	var crossed, exits boundary.Faces
	for _, faces := range crosses {
		crossed |= faces
	}
	for f := range crossed.All() {
		if !boundary.Of(e.field).Inward(f) {
			exits = exits.With(f)
		}
	}
	straying := make([]*grid.Set, len(sets))
	for p, set := range sets {
		straying[p] = set.Filter(func(i int) bool { return strays[l.first[p]+i] || crosses[l.first[p]+i]&exits != 0 })
	}
	return straying
}
