package enclose

import (
	"math"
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

// Try is Map with escapes, and charges its steps to a budget. It keeps, at no cost, the images and escapes of other
// maps of this encloser. It gives up and returns nil once too many boxes have failed, or the steps pass the budget, or
// a forecast from the boxes so far does.
//
// It works in waves, each spread evenly over the boxes, and looks at the cost only between them. So what it
// has spent when it gives up does not depend on the threads.
func (e *Encloser) Try(boxes *grid.Set, b *budget.Budget, mostFailed int64, known ...*boxmap.Map) (*boxmap.Map, Cost) {
	t := newTrial(e, boxmap.Collect(boxes, known...))
	limit, m := e.affordable(b), t.m
	for from := 0; from < t.period && m != nil; {
		to := t.waveEnd(from)
		t.wave(from, to)
		from = to
		if t.Steps > limit || t.Failed > mostFailed || t.forecast() > float64(limit) {
			m = nil
		}
	}
	b.Spend(e.Steps(t.Steps))
	return m, t.Cost
}

// The boxes are cut into strips, and each wave takes the strips between two places in every period.
const (
	shortPeriod, longPeriod = 67, 263 // strips; primes, to be out of step with the rows
	longestStrip            = 4       // boxes; those that fail lie together, and long strips would miss them
	leastTask               = 64      // boxes, to fill the vectors
	// commonDeep is how many deeply split boxes a sample must have before their cost is taken to be typical.
	commonDeep = 32
)

// An effort is the cost of some of the boxes of a trial.
type effort struct {
	Cost
	boxes int64
	deep  deepSplits
}

// A trial encloses the boxes of a map that stand as failed.
type trial struct {
	effort
	e       *Encloser
	m       *boxmap.Map
	period  int   // strips
	strip   int   // boxes
	dearest int64 // the steps of one task, without those of deep splits
	workers []*Worker
	advance func(boxes int)
}

func newTrial(e *Encloser, m *boxmap.Map) *trial {
	n, period := m.Boxes.Len(), shortPeriod
	if n > leastTask*shortPeriod {
		period = longPeriod
	}
	return &trial{
		e: e, m: m, period: period, strip: min(max(n/(4*period), 1), longestStrip),
		workers: make([]*Worker, max(e.Threads, 1)), advance: e.counter(n),
	}
}

// waveEnd returns the place at which the wave from another ends. It takes twice the boxes of all before it.
func (t *trial) waveEnd(from int) int {
	if to := max(3*from, 1); 2*to < t.period {
		return to
	}
	return t.period
}

// forecast returns the steps that all boxes are very likely to exceed.
//
// The cost of a box has a heavy tail: one at a singularity is halved into hundreds of pieces, and can cost as much as
// all the rest. A sample with a few such boxes says nothing of how many there are, so they are not extrapolated. Nor
// is the dearest task, and the rate that remains is halved, or cut by less if the sample is large.
func (t *trial) forecast() float64 {
	typical := t.Steps - t.dearest
	if t.deep.boxes < commonDeep {
		typical -= t.deep.steps
	}
	const doubt = 16 // standard errors of the mean, if the costs spread as widely as they are large
	n, seen := float64(t.m.Boxes.Len()), float64(t.boxes)
	margin := min(seen, float64(doubt*math.Sqrt(seen)))
	return float64(typical) * n / (min(seen+margin, n) + 1)
}

// wave encloses the strips from one place in every period up to another.
func (t *trial) wave(from, to int) {
	n, width := t.m.Boxes.Len(), t.strip*(to-from)
	periods := (n + t.strip*t.period - 1) / (t.strip * t.period)
	each := min(max(taskBoxes/width, 1), periods/8) // periods in a task
	each = max(each, (leastTask+width-1)/width)
	tasks := make([]effort, (periods+each-1)/each)
	var started atomic.Int32
	parallel.Each(len(tasks), len(t.workers), func() func(int) {
		k := started.Add(1) - 1
		if t.workers[k] == nil {
			t.workers[k] = t.e.NewWorker()
		}
		return func(task int) {
			var spans []grid.Span
			for p := task * each; p < (task+1)*each; p++ {
				if first := (p*t.period + from) * t.strip; first < n {
					spans = append(spans, grid.Span{From: int32(first), To: int32(min(first+width, n))})
				}
			}
			tasks[task] = t.workers[k].fill(t.m, spans)
			t.advance(int(tasks[task].boxes))
		}
	})
	for _, task := range tasks {
		t.Steps += task.Steps
		t.Failed += task.Failed
		t.boxes += task.boxes
		t.deep.steps += task.deep.steps
		t.deep.boxes += task.deep.boxes
		t.dearest = max(t.dearest, task.Steps-task.deep.steps)
	}
}

// fill encloses the failed boxes in some spans of a map into it.
func (w *Worker) fill(m *boxmap.Map, spans []grid.Span) effort {
	spent := effort{boxes: grid.Count(spans)}
	numbers := make([]int, 0, spent.boxes)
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
	w.solver.Steps, w.deep = 0, deepSplits{}
	w.images(WithEscapes)
	spent.Steps, spent.deep = w.solver.Steps, w.deep
	for k, i := range numbers {
		m.Set(i, w.chunk.Status[k], &w.chunk.Images[k])
		if w.chunk.Status[k] == boxmap.Failed {
			spent.Failed++
		}
	}
	return spent
}
