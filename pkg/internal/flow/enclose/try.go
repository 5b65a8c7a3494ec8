package enclose

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
)

// A Cost is what enclosing some boxes took. It depends on neither threads nor back end.
type Cost struct {
	Steps  int64 // Taylor steps of pieces
	Failed int64 // boxes
}

// AnyFailures lets Try go on however many boxes fail.
const AnyFailures = math.MaxInt64

// Try is Map with escapes, and charges its steps to a budget. It gives up and returns nil once too many boxes have
// failed, or the steps pass the budget, or the boxes so far show that they would.
//
// It works in waves, each spread evenly over the boxes, and looks at the cost only between them. So what it
// has spent when it gives up does not depend on the threads.
func (e *Encloser) Try(boxes *grid.Set, b *budget.Budget, mostFailed int64) (*boxmap.Map, Cost) {
	return e.charged(boxmap.New(boxes), b, mostFailed)
}

// Extend is Try for more boxes than those of a map that it has made, whose images it keeps at no cost.
func (e *Encloser) Extend(part *boxmap.Map, boxes *grid.Set, b *budget.Budget, mostFailed int64) (*boxmap.Map, Cost) {
	m, k := boxmap.New(boxes), 0
	var image grid.Rect
	for i := range boxes.Numbers(part.Boxes) {
		part.LoadImage(&image, k)
		m.Set(i, part.Status(k), &image)
		k++
	}
	return e.charged(m, b, mostFailed)
}

func (e *Encloser) charged(m *boxmap.Map, b *budget.Budget, mostFailed int64) (*boxmap.Map, Cost) {
	m, cost := e.tryFailed(m, Cost{Steps: e.affordable(b), Failed: mostFailed})
	b.Spend(e.Steps(cost.Steps))
	return m, cost
}

// tryFailed encloses the boxes of a map that stand as failed.
func (e *Encloser) tryFailed(m *boxmap.Map, limit Cost) (*boxmap.Map, Cost) {
	const period = 67    // strips; a prime, to be out of step with the rows
	const leastTask = 64 // boxes, to fill the vectors
	// Each wave takes the strips up to so far into every period.
	waves := [...]int{1, 4, 12, 28, period}
	n := m.Boxes.Len()
	strip := min(max(n/(4*period), 1), 32)
	periods := (n + strip*period - 1) / (strip * period)
	advance := e.counter(n)
	var steps, failed, done atomic.Int64
	var dearest int64
	begun, crew := 0, make([]*Worker, min(max(e.Threads, 1), max(periods, 1)))
	for _, end := range waves {
		each := max(taskBoxes/(strip*(end-begun)), 1) // periods in a task
		each = max(min(each, periods/8), (leastTask-1)/(strip*(end-begun))+1)
		var hired atomic.Int32
		spent := make([]int64, (periods+each-1)/each)
		parallel.Each(len(spent), len(crew), func() func(int) {
			k := hired.Add(1) - 1
			if crew[k] == nil {
				crew[k] = e.NewWorker()
			}
			return func(task int) {
				w := crew[k]
				var spans []grid.Span
				for p := task * each; p < (task+1)*each; p++ {
					if first := (p*period + begun) * strip; first < n {
						spans = append(spans, grid.Span{From: int32(first), To: int32(min((p*period+end)*strip, n))})
					}
				}
				w.solver.Steps = 0
				failed.Add(w.fill(m, spans))
				spent[task] = w.solver.Steps
				steps.Add(spent[task])
				done.Add(grid.Count(spans))
				advance(int(grid.Count(spans)))
			}
		})
		// A sample is given the benefit of the doubt, and its dearest task may be a freak.
		dearest = max(dearest, slices.Max(append(spent, 0)))
		expected := float64(steps.Load()-dearest) * float64(n) / float64(min(2*done.Load(), int64(n))+1)
		if begun = end; steps.Load() > limit.Steps || expected > float64(limit.Steps) || failed.Load() > limit.Failed {
			return nil, Cost{steps.Load(), failed.Load()}
		}
	}
	return m, Cost{steps.Load(), failed.Load()}
}

// fill encloses the failed boxes in some spans of a map into it, and counts those that fail again.
func (w *Worker) fill(m *boxmap.Map, spans []grid.Span) (failed int64) {
	numbers := make([]int, 0, grid.Count(spans))
	w.whole = slices.Grow(w.whole[:0], cap(numbers))
	w.resize(cap(numbers))
	for _, s := range spans {
		for i, c := range m.Boxes.Range(int(s.From), int(s.To)) {
			if m.Status(i) == boxmap.Failed {
				w.place(len(numbers), &c)
				numbers = append(numbers, i)
			}
		}
	}
	w.resize(len(numbers))
	w.chunk.Reset(0, len(numbers))
	w.images(WithEscapes)
	for k, i := range numbers {
		if m.Set(i, w.chunk.Status[k], &w.chunk.Images[k]); w.chunk.Status[k] == boxmap.Failed {
			failed++
		}
	}
	return failed
}

// TryCost is Try with a limit in steps.
func (e *Encloser) TryCost(boxes *grid.Set, limit Cost) (*boxmap.Map, Cost) {
	return e.tryFailed(boxmap.New(boxes), limit)
}
