package enclose

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// A Worker encloses boxes for one goroutine.
type Worker struct {
	*Encloser
	shape  grid.Shape
	axes   int
	solver *ode.Solver
	whole  []ode.Piece // the boxes at hand
	chunk  boxmap.Chunk
	deep   deepSplits
}

// NewWorker returns a worker with memory of its own.
func (e *Encloser) NewWorker() *Worker {
	return &Worker{Encloser: e, shape: e.g.Shape, axes: e.g.Axes(), solver: e.g.NewSolver()}
}

// A TimeError says that τ was not proved positive and finite on a box.
type TimeError struct{ Box grid.Cell }

func (e *TimeError) Error() string {
	return fmt.Sprintf("the time step is not proved positive and finite on box %v", e.Box)
}

// take makes some boxes of a set the boxes at hand.
func (w *Worker) take(boxes *grid.Set, from, to int) {
	w.resize(to - from)
	for first, run := range boxes.RunsIn(from, to) {
		pieces := w.whole[first-from:][:run.Len]
		for a, start := range run.Start[:w.shape.Dim] {
			x, stride := float64(start)+0.5, 0.0
			if a == w.shape.Dim-1 {
				stride = 1
			}
			for i := range pieces {
				pieces[i].Centre[a], x = x, x+stride
			}
		}
	}
}

func (w *Worker) resize(n int) {
	w.whole = slices.Grow(w.whole, max(0, n-len(w.whole)))
	for len(w.whole) < n {
		p := ode.Piece{Half: 0.5}
		for a := range p.Centre {
			p.Centre[a] = 0.5
		}
		w.whole = append(w.whole, p)
	}
	w.whole = w.whole[:n]
}

func (w *Worker) place(i int, c *grid.Cell) {
	for a, x := range c[:w.shape.Dim] {
		w.whole[i].Centre[a] = float64(x) + 0.5
	}
}

// Enclose encloses the boxes of a set from number from up to but not including to. The chunk is valid
// until the next call. It is complete even with an error, which is a *TimeError for its first such box.
func (w *Worker) Enclose(boxes *grid.Set, from, to int, escapes Escapes) (*boxmap.Chunk, error) {
	w.take(boxes, from, to)
	w.chunk.Reset(from, to-from)
	if bad := w.images(escapes); bad >= 0 {
		return &w.chunk, &TimeError{boxes.Cell(from + bad)}
	}
	return &w.chunk, nil
}

// put records the status of a box at hand and, if that is OK, its image.
func (w *Worker) put(i int, s boxmap.Status, image *ode.Cover) {
	w.chunk.Status[i] = s
	if s == boxmap.OK {
		toRect(&w.shape, image, &w.chunk.Images[i])
	}
}

// tightens reports whether a box that has arrived is to be split for a better image.
func (w *Worker) tightens(r *ode.Result) bool {
	switch {
	case w.rough:
		return false
	case w.lenient:
		return sloppy(r, w.shape.Dim)
	}
	return loose(r, w.shape.Dim)
}

// images puts every box at hand into the chunk. It returns the first box where τ is bad, or -1.
func (w *Worker) images(escapes Escapes) (bad int) {
	var hard []*job
	w.solver.Image(w.whole, bool(escapes), func(i int, r *ode.Result) {
		switch arrived := r.Outcome == ode.Arrived; {
		case arrived && toPlainRect(&w.shape, r, &w.chunk.Images[i]):
			w.chunk.Status[i] = boxmap.OK
		case r.Outcome == ode.Left || arrived && bool(escapes) && outside(&w.shape, &r.Cover):
			w.put(i, boxmap.Escaped, nil)
		case !arrived && w.rough:
			w.put(i, boxmap.Failed, nil)
		case !arrived:
			hard = append(hard, &job{box: i, failure: r.Outcome, wild: r.Outcome == ode.Lost})
		case w.tightens(r):
			cover := r.Cover
			hard = append(hard, &job{box: i, fallback: &cover, wild: sloppy(r, w.shape.Dim)})
		default:
			w.put(i, boxmap.OK, &r.Cover)
		}
	})
	if len(hard) == 0 {
		return -1
	}
	w.solveHard(hard, escapes)
	bad = -1
	for _, j := range hard {
		switch {
		case !j.failed() && !j.stays && bool(escapes):
			w.put(j.box, boxmap.Escaped, nil)
		case !j.failed():
			w.put(j.box, boxmap.OK, &j.hull)
		case j.fallback != nil:
			w.put(j.box, boxmap.OK, j.fallback)
		default:
			w.put(j.box, boxmap.Failed, nil)
			if j.failure == ode.BadTime && (bad < 0 || j.box < bad) {
				bad = j.box
			}
		}
	}
	return bad
}
