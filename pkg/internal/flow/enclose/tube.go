package enclose

import (
	"math"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// A Tube encloses φ([0, τ], N) for a set N of boxes.
type Tube struct {
	Boxes  *grid.Set     // holds N and, unless Failed, every box of the domain that the orbits touch
	Leaves bool          // the orbits may leave the domain
	Exit   boundary.Face // if so, a face through which they may
	Failed bool          // some orbits could not be followed

	crosses boundary.Faces // that the enclosures of the orbits reach beyond
}

// Inside reports whether the orbits are proved to stay in the domain.
func (t Tube) Inside() bool { return !t.Leaves && !t.Failed }

// A lineup numbers the boxes of several sets one after another, so that small sets share a batch.
type lineup struct {
	sets  []*grid.Set
	first []int // of each set, and then the total
}

func lineUp(sets []*grid.Set) lineup {
	l := lineup{sets, make([]int, len(sets)+1)}
	for p, s := range sets {
		l.first[p+1] = l.first[p] + s.Len()
	}
	return l
}

func (l lineup) len() int { return l.first[len(l.sets)] }

// takeFrom makes a range of a lineup the boxes at hand, and returns the set of each.
func (w *Worker) takeFrom(l lineup, from, to int) (owner []int) {
	w.resize(to - from)
	for p := sort.SearchInts(l.first, from+1) - 1; l.first[p] < to; p++ {
		for _, c := range l.sets[p].Range(max(from, l.first[p])-l.first[p], min(to, l.first[p+1])-l.first[p]) {
			w.place(len(owner), &c)
			owner = append(owner, p)
		}
	}
	return owner
}

// Tubes encloses the tube of each set under a flow.
//
// Its enclosure is open, so it crosses any face that an orbit comes close to. An orbit leaves only from a point
// of such a face, and all boxes round that point are in the tube; so none does if the face is inward on them.
func (e *Encloser) Tubes(sets []*grid.Set) []Tube {
	tubes, _ := e.sweep(sets, math.MaxInt64)
	walls := boundary.Of(e.field)
	for p := range tubes {
		t := &tubes[p]
		t.Exit, t.Leaves = walls.ExitAmong(t.crosses, t.Boxes)
	}
	return tubes
}

// sweep returns the tubes, with Leaves not yet set, and the Taylor steps that they took. If those come to more than
// the limit, it returns no tubes.
func (e *Encloser) sweep(sets []*grid.Set, limit int64) ([]Tube, int64) {
	var spent atomic.Int64
	charge := func(steps int64) bool { return spent.Add(steps) <= limit }
	tubes, builders := make([]Tube, len(sets)), make([]*grid.Builder, len(sets))
	for p, s := range sets {
		builders[p] = grid.NewBuilder(e.g.Shape)
		builders[p].AddSet(s)
	}
	var mu sync.Mutex
	l := lineUp(sets)
	e.inTasks(l.len(), func(w *Worker, from, to int) {
		owner := w.takeFrom(l, from, to)
		stencils, crosses := make([]*grid.Stencil, owner[len(owner)-1]+1-owner[0]), make([]boundary.Faces, len(owner))
		for k := range stencils {
			stencils[k] = grid.NewStencil(w.shape)
		}
		jobs := w.trace(charge, func(m mark) {
			stencils[owner[m.box]-owner[0]].AddRect(m.rect)
			crosses[m.box] |= boundary.Beyond(&w.shape, &m.rect)
		})
		mu.Lock()
		defer mu.Unlock()
		for k, s := range stencils {
			builders[owner[0]+k].AddStencil(s)
		}
		for i := range jobs {
			t := &tubes[owner[i]]
			t.crosses, t.Failed = t.crosses|crosses[i], t.Failed || jobs[i].failed()
		}
	})
	if !charge(0) {
		return nil, limit
	}
	for p, b := range builders {
		tubes[p].Boxes = b.Set()
	}
	return tubes, spent.Load()
}

// A mark is the cover of one step of a box at hand, or of one of its pieces.
type mark struct {
	box  int
	rect grid.Rect
}

// piecesPerCharge is how many pieces are traced together.
const piecesPerCharge = 128

// trace follows the boxes at hand and visits the marks of the pieces that did not need halving. It stops
// short once charge refuses its steps.
func (w *Worker) trace(charge func(steps int64) bool, visit func(mark)) []job {
	var pending [piecesPerCharge][]grid.Rect
	var r grid.Rect
	return w.tracePieces(charge, func(piece int, c *ode.Cover) {
		toRect(&w.shape, c, &r)
		if n := len(pending[piece]); n == 0 || pending[piece][n-1] != r {
			pending[piece] = append(pending[piece], r)
		}
	}, func(piece, box int, final bool) {
		for k := 0; final && k < len(pending[piece]); k++ {
			visit(mark{box, pending[piece][k]})
		}
		pending[piece] = pending[piece][:0]
	})
}

// tracePieces visits the covers of each piece of the boxes at hand, and then ends it. Those of a piece that is not
// final are void. Pieces are numbered below piecesPerCharge, and a number is used again once it has ended.
func (w *Worker) tracePieces(charge func(steps int64) bool, visit func(piece int, c *ode.Cover), end func(piece, box int, final bool)) []job {
	jobs := make([]job, len(w.whole))
	var first round
	for i, p := range w.whole {
		jobs[i].box = i
		first.add(p, &jobs[i])
	}
	w.settle(first, func(now round, report func(int, *ode.Result) bool) {
		for from := 0; from < len(now.pieces) && charge(0); from += piecesPerCharge {
			w.solver.Steps = 0
			w.solver.Trace(now.pieces[from:min(from+piecesPerCharge, len(now.pieces))], visit, func(i int, r *ode.Result) {
				end(i, now.jobs[from+i].box, report(from+i, r))
			})
			charge(w.solver.Steps)
		}
	})
	return jobs
}
