package enclose

import (
	"sort"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/ode"
)

// A Tube encloses φ([0, τ], N) for a set N of boxes.
type Tube struct {
	Boxes  *grid.Set // holds N and, unless Failed, every box of the domain that the orbits touch
	Leaves bool      // the orbits may leave the domain
	Failed bool      // some orbits could not be followed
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
func (e *Encloser) Tubes(sets []*grid.Set) []Tube {
	tubes, builders := make([]Tube, len(sets)), make([]*grid.Builder, len(sets))
	for p, s := range sets {
		builders[p] = grid.NewBuilder(e.g.Shape)
		builders[p].AddSet(s)
	}
	var mu sync.Mutex
	l := lineUp(sets)
	e.inTasks(l.len(), func(w *Worker, from, to int) {
		owner := w.takeFrom(l, from, to)
		stencils, leaves := make([]*grid.Stencil, owner[len(owner)-1]+1-owner[0]), make([]bool, len(owner))
		for k := range stencils {
			stencils[k] = grid.NewStencil(w.shape)
		}
		jobs := w.trace(func(m mark) {
			stencils[owner[m.box]-owner[0]].AddRect(m.rect)
			leaves[m.box] = leaves[m.box] || m.leaves
		})
		mu.Lock()
		defer mu.Unlock()
		for k, s := range stencils {
			builders[owner[0]+k].AddStencil(s)
		}
		for i := range jobs {
			t := &tubes[owner[i]]
			t.Leaves, t.Failed = t.Leaves || leaves[i], t.Failed || jobs[i].failed()
		}
	})
	for p, b := range builders {
		tubes[p].Boxes = b.Set()
	}
	return tubes
}

// StaysInside reports whether the tube of the boxes is proved to lie in the domain.
func (e *Encloser) StaysInside(boxes *grid.Set) bool {
	doubtful := boxes.Filter(e.nearBoundary(boxes))
	return e.Tubes([]*grid.Set{doubtful})[0].Inside()
}

// WellInside reports for each set whether a quick look proves its tube to lie in the domain.
func (e *Encloser) WellInside(sets []*grid.Set) []bool {
	all := grid.Union(e.g.Shape, sets...)
	doubtful, well := e.nearBoundary(all), make([]bool, len(sets))
	for p, set := range sets {
		well[p] = true
		for i := range all.Numbers(set) {
			well[p] = well[p] && !doubtful(i)
		}
	}
	return well
}

// nearBoundary tells the boxes whose orbits a few long steps do not prove to stay in the domain.
func (e *Encloser) nearBoundary(boxes *grid.Set) func(box int) bool {
	near := make([]bool, boxes.Len())
	e.inTasks(boxes.Len(), func(w *Worker, from, to int) {
		w.take(boxes, from, to)
		w.solver.Sweep(w.whole,
			func(i int, c *ode.Cover) { near[from+i] = near[from+i] || !inside(&w.shape, c) },
			func(i int, r *ode.Result) { near[from+i] = near[from+i] || r.Outcome != ode.Arrived })
	})
	return func(box int) bool { return near[box] }
}

// A mark is the cover of one step of a box at hand, or of one of its pieces.
type mark struct {
	box    int
	rect   grid.Rect
	leaves bool
}

// trace follows the boxes at hand and visits the marks of the pieces that did not need halving.
func (w *Worker) trace(visit func(mark)) []job {
	jobs := make([]job, len(w.whole))
	var first round
	for i, p := range w.whole {
		jobs[i].box = i
		first.add(p, &jobs[i])
	}
	w.settle(first, func(now round, report func(int, *ode.Result) bool) {
		pending := make([][]mark, len(now.pieces))
		w.solver.Trace(now.pieces, func(i int, c *ode.Cover) {
			m := mark{box: now.jobs[i].box, leaves: !inside(&w.shape, c)}
			toRect(&w.shape, c, &m.rect)
			if n := len(pending[i]); n == 0 || pending[i][n-1] != m {
				pending[i] = append(pending[i], m)
			}
		}, func(i int, r *ode.Result) {
			if report(i, r) {
				for _, m := range pending[i] {
					visit(m)
				}
			}
			pending[i] = nil
		})
	})
	return jobs
}
