package enclose

import (
	"sync"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// piecesPerCharge is how many pieces are traced together.
const piecesPerCharge = 128

// orbits encloses those from a set of boxes under a flow, for one step.
type orbits struct {
	boxes     *grid.Set  // the set and, unless some are lost, every box of the domain that the orbits touch
	lost      []int      // the numbers of the boxes that could not be followed, in no order
	crossings []crossing // in no order
}

// A detail says what is kept of orbits.
type detail bool

const (
	wholeTubes detail = true
	exitsOnly  detail = false // not the boxes that they touch, which is far quicker
)

// trace encloses the orbits of each set in short steps, and charges those to a budget. If they come to more than is
// left, it spends all of that and returns nil. Neither depends on the threads.
func (e *Encloser) trace(sets []*grid.Set, d detail, b *budget.Budget) []orbits {
	var spent atomic.Int64
	limit := e.affordable(b)
	charge := func(steps int64) bool { return spent.Add(steps) <= limit }
	all, builders := make([]orbits, len(sets)), make([]*grid.Builder, len(sets))
	for p, s := range sets {
		builders[p] = grid.NewBuilder(e.g.Shape)
		builders[p].AddSet(s)
	}
	var lock sync.Mutex
	l := lineUp(sets)
	e.inTasks(l.len(), func(w *Worker, from, to int) {
		owner := w.takeFrom(l, from, to)
		first, count := owner[0], owner[len(owner)-1]+1-owner[0]
		stencils, crossings := make([]*grid.Stencil, count), make([][]crossing, count)
		for k := range stencils {
			stencils[k] = grid.NewStencil(w.shape)
		}
		jobs := w.trace(d, charge, func(i int, r *grid.Rect) {
			p := owner[i]
			if d == wholeTubes {
				stencils[p-first].AddRect(*r)
			}
			crossings[p-first] = e.crossings(crossings[p-first], sets[p], from+i-l.first[p], r)
		})
		lock.Lock()
		defer lock.Unlock()
		for k := range count {
			builders[first+k].AddStencil(stencils[k])
			all[first+k].crossings = append(all[first+k].crossings, crossings[k]...)
		}
		for i, p := range owner {
			if jobs[i].failed() {
				all[p].lost = append(all[p].lost, from+i-l.first[p])
			}
		}
	})
	if !charge(0) {
		b.Spend(b.Left())
		return nil
	}
	b.Spend(e.Steps(spent.Load()))
	for p, builder := range builders {
		all[p].boxes = builder.Set()
	}
	return all
}

// trace follows the boxes at hand, and visits the cover of each step of the pieces that did not need halving. It
// stops short once charge refuses its steps.
func (w *Worker) trace(d detail, charge func(steps int64) bool, visit func(box int, r *grid.Rect)) []job {
	jobs := make([]job, len(w.whole))
	var first round
	for i, p := range w.whole {
		jobs[i].box = i
		first.add(p, &jobs[i])
	}
	var pending [piecesPerCharge][]grid.Rect // of each piece, until it is known to be final
	var r grid.Rect
	hold := func(piece int, c *ode.Cover) {
		if d == exitsOnly && inside(&w.shape, c) {
			return
		}
		toRect(&w.shape, c, &r)
		if n := len(pending[piece]); n == 0 || pending[piece][n-1] != r {
			pending[piece] = append(pending[piece], r)
		}
	}
	w.settle(first, func(now round, final func(int, *ode.Result) bool) {
		for from := 0; from < len(now.pieces) && charge(0); from += piecesPerCharge {
			before := w.solver.Steps
			pieces := now.pieces[from:min(from+piecesPerCharge, len(now.pieces))]
			w.solver.Trace(pieces, hold, func(i int, r *ode.Result) {
				if final(from+i, r) {
					for k := range pending[i] {
						visit(now.jobs[from+i].box, &pending[i][k])
					}
				}
				pending[i] = pending[i][:0]
			})
			charge(w.solver.Steps - before)
		}
	})
	return jobs
}
