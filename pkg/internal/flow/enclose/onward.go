package enclose

import (
	"math/big"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// Stretched returns the encloser of a flow for a positive multiple of the step.
func (e *Encloser) Stretched(factor *big.Rat) *Encloser {
	p := e.g.Problem
	p.Time = binary(expr.Mul, &expr.Node{Op: expr.Number, Value: factor}, p.Time)
	other := *e
	other.g = ode.New(p)
	return &other
}

// Rough is Try without halving: a box that cannot be followed whole has failed, and images may be loose. It
// returns the Taylor steps that it took, or nil and the limit.
func (e *Encloser) Rough(boxes *grid.Set, limit int64) (*boxmap.Map, int64) {
	m := boxmap.New(boxes)
	var spent atomic.Int64
	e.inTasks(boxes.Len(), func(w *Worker, from, to int) {
		if spent.Load() > limit {
			return
		}
		var image grid.Rect
		w.take(boxes, from, to)
		w.solver.Steps = 0
		w.solver.Image(w.whole, true, func(i int, r *ode.Result) {
			switch r.Outcome {
			case ode.Left:
				m.Set(from+i, boxmap.Escaped, &image)
			case ode.Arrived:
				toRect(&w.shape, &r.Cover, &image)
				m.Set(from+i, boxmap.OK, &image)
			}
		})
		spent.Add(w.solver.Steps)
	})
	if spent.Load() > limit {
		return nil, limit
	}
	return m, spent.Load()
}

// Strays returns the boxes whose orbits under a flow are not proved to stay in the domain for one step. It
// asks open, from several goroutines, whether orbits may leave within a rectangle that holds some of them and
// reaches beyond each face that they touch. It takes about so many short Taylor steps at most, and reports whether
// they sufficed.
func (e *Encloser) Strays(boxes *grid.Set, limit int64, open func(*grid.Rect) bool) (_ *grid.Set, sufficed bool) {
	doubted := make([]bool, boxes.Len())
	e.inTasks(boxes.Len(), func(w *Worker, from, to int) {
		var r grid.Rect
		w.take(boxes, from, to)
		w.solver.Sweep(w.whole, func(i int, c *ode.Cover) {
			if !doubted[from+i] && !inside(&w.shape, c) {
				toRect(&w.shape, c, &r)
				doubted[from+i] = open(&r)
			}
		}, func(i int, r *ode.Result) { doubted[from+i] = doubted[from+i] || r.Outcome != ode.Arrived })
	})
	boxes = boxes.Filter(func(i int) bool { return doubted[i] })
	var spent atomic.Int64
	charge := func(steps int64) bool { return spent.Add(steps) <= limit }
	strays := make([]bool, boxes.Len())
	e.spread(piecesPerCharge, boxes.Len(), func(w *Worker, from, to int) {
		w.take(boxes, from, to)
		var r grid.Rect
		var opens [piecesPerCharge]bool
		jobs := w.tracePieces(charge, func(piece int, c *ode.Cover) {
			if !opens[piece] && !inside(&w.shape, c) {
				toRect(&w.shape, c, &r)
				opens[piece] = open(&r)
			}
		}, func(piece, box int, final bool) {
			strays[from+box], opens[piece] = strays[from+box] || final && opens[piece], false
		})
		for i := range jobs {
			strays[from+i] = strays[from+i] || jobs[i].failed()
		}
	})
	if !charge(0) {
		return boxes, false
	}
	return boxes.Filter(func(i int) bool { return strays[i] }), true
}
