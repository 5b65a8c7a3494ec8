package enclose

import (
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/grid"
)

// A Cost is what enclosing some boxes took. It depends on neither threads nor back end.
type Cost struct {
	Steps  int64 // Taylor steps of pieces
	Failed int64 // boxes
}

// Try is Map with escapes, but gives up and returns nil if either cost passes its limit, or if an evenly
// spread sample shows that the steps would. The cost is then what it had allowed itself.
func (e *Encloser) Try(boxes *grid.Set, limit Cost) (*boxmap.Map, Cost) {
	const (
		strip    = 64 // boxes that are sampled together
		sampling = 17 // one strip in so many; a prime, to be out of step with the rows
	)
	m := boxmap.New(boxes)
	var steps, failed atomic.Int64
	within := func(most int64) bool { return steps.Load() <= most && failed.Load() <= limit.Failed }
	run := func(w *Worker, from, to int, most int64) {
		if from >= to || !within(most) {
			return
		}
		w.solver.Steps = 0
		chunk, _ := w.Enclose(boxes, from, to, WithEscapes)
		m.Put(chunk)
		steps.Add(w.solver.Steps)
		for _, s := range chunk.Status {
			if s == boxmap.Failed {
				failed.Add(1)
			}
		}
	}
	const period = strip * sampling
	n, share := boxes.Len(), limit.Steps
	if n > 8*period {
		share = 2 * limit.Steps / sampling
	}
	e.inTasksOf(period, n, func(w *Worker, from, to int) { run(w, from, min(from+strip, to), share) })
	if !within(share) {
		return nil, Cost{Steps: share}
	}
	e.inTasksOf(period, n, func(w *Worker, from, to int) {
		for from += strip; from < to; from += 4 * strip {
			run(w, from, min(from+4*strip, to), limit.Steps)
		}
	})
	if !within(limit.Steps) {
		return nil, Cost{Steps: limit.Steps}
	}
	return m, Cost{steps.Load(), failed.Load()}
}
