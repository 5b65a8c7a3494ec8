package conley

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"runtime"
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/algebra"
	"github.com/morseflow/morseflow/pkg/internal/proof/homology"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A Problem is a Morse decomposition whose indices are wanted.
type Problem struct {
	Map *boxmap.Map
	// Sets are all the Morse sets: strongly connected components of Map, or path-convex unions of them.
	Sets    []*grid.Set
	Verdict *verify.Verdict // never nil
	Flow    bool
	// Rigorous: Map is an enclosure, and only verified sets get an index. Otherwise its images are
	// sampled, every set that passes the checks gets the index of the sampled map, and nothing is proved.
	Rigorous bool
	Field    int      // 0 for Z (flows) or Q (maps), or a prime that CheckField accepts
	Threads  int      // 0 for all cores; the report does not depend on it
	Dynamics Dynamics // nil if the images are sampled
	// Foreign is needed where Map covers only a part of the invariant set of the domain. It reports whether some
	// boxes may meet a Morse set that is not among Sets; no index pair grows by those. It is safe for concurrent use.
	Foreign func(boxes *grid.Set) bool
	// Progress, unless nil, is called from any goroutine with the size of each finished set.
	Progress func(boxes int)
}

// Dynamics answers questions about the system behind a box map. It is deterministic and safe for
// concurrent use.
type Dynamics interface {
	// LeftOut encloses afresh those of the boxes that a map lacks or reports as escaped. Each is OK or Failed.
	LeftOut(m *boxmap.Map, boxes *grid.Set) *boxmap.Map
	// Strays returns those of some boxes with images whose orbits may leave the domain within one step.
	Strays(boxes *grid.Set, b *budget.Budget) *grid.Set
	// InvariantLayers returns, for each invariant face, edge or corner of the domain that the boxes touch, all
	// boxes that touch it.
	InvariantLayers(boxes *grid.Set) []grid.Rect
	// NoEquilibrium reports whether the field is proved not to vanish on the boxes.
	NoEquilibrium(boxes *grid.Set) bool
	// MayWiden reports whether the formulas seem to go on beyond every face that the boxes touch.
	MayWiden(boxes *grid.Set) bool
}

// CheckField returns an error unless p is 0 or a prime below 2^31.
func CheckField(p int) error {
	// ProbablyPrime is exact below 2^64.
	if p != 0 && (p > math.MaxInt32 || !big.NewInt(int64(p)).ProbablyPrime(0)) {
		return fmt.Errorf("%d is not a prime below 2^31", p)
	}
	return nil
}

// A solver holds what the sets of one problem share.
type solver struct {
	Problem
	shape grid.Shape
	ring  algebra.Ring
	// fresh holds the images that Dynamics gave. It changes only between rounds.
	fresh map[grid.Cell]enclosure
	// recurrent returns the union of the Morse sets.
	recurrent func() *grid.Set
}

// Compute returns the index of every set, or the reason that it has none.
func Compute(p Problem) *Report {
	s := newSolver(p)
	report := &Report{Coefficients: s.ring.String(), Sets: make([]claim.Indexed, len(p.Sets))}
	if err := CheckField(p.Field); err != nil {
		for id := range report.Sets {
			report.Sets[id].NoIndex = "no coefficients: " + err.Error()
		}
		return report
	}
	tasks := make([]*task, len(p.Sets))
	for id, set := range p.Sets {
		tasks[id] = &task{id: id, boxes: set, window: s.shape.Bounds(), result: &report.Sets[id]}
	}
	s.solve(tasks)
	return report
}

// solve works in rounds. A task that needs images which the box map lacks waits for the next round, so that
// Dynamics is asked once for the boxes of all tasks.
func (s *solver) solve(tasks []*task) {
	slices.SortStableFunc(tasks, func(a, b *task) int { return cmp.Compare(b.boxes.Len(), a.boxes.Len()) })
	for len(tasks) > 0 {
		s.inParallel(len(tasks), func(i int) {
			t := tasks[i]
			*t.result = s.attempt(t)
			if t.wanted != nil {
				return
			}
			tasks[i] = nil
			if s.Progress != nil {
				s.Progress(s.Sets[t.id].Len())
			}
		})
		tasks = slices.DeleteFunc(tasks, func(t *task) bool { return t == nil })
		s.fetch(tasks)
	}
}

func newSolver(p Problem) *solver {
	s := &solver{Problem: p, shape: p.Map.Boxes.Shape(), ring: algebra.Rationals(), fresh: map[grid.Cell]enclosure{}}
	if p.Field != 0 {
		s.ring = algebra.Modulo(int32(p.Field))
	} else if p.Flow {
		s.ring = algebra.Integers()
	}
	if p.Threads < 1 {
		s.Threads = runtime.GOMAXPROCS(0)
	}
	s.recurrent = sync.OnceValue(func() *grid.Set { return grid.Union(s.shape, p.Sets...) })
	return s
}

func (s *solver) inParallel(n int, do func(i int)) {
	parallel.Each(n, s.Threads, func() func(int) { return do })
}

// attempt returns the result for one set, unless it leaves the task wanting images.
func (s *solver) attempt(t *task) claim.Indexed {
	t.wanted = nil
	pair, err := s.isolate(t)
	if t.wanted != nil {
		return claim.Indexed{}
	}
	if err != nil {
		return refuse(err)
	}
	maps, err := s.reducedIndexMap(pair)
	if err != nil {
		return refuse(err)
	}
	index := s.classify(maps)
	result := claim.Indexed{Index: index.spell()}
	if !s.Verdict.Sets[t.id].Relative { // the familiar sets are known by their usual index
		result.Likeness = s.likeness(index)
	}
	if s.Rigorous {
		result.Attracts = s.Flow && pair.exits.Boxes.Len() == 0
		result.Proved = s.consequences(index, s.Sets[t.id])
	}
	return result
}

// consequences returns what the index of a verified set proves.
func (s *solver) consequences(index invariants, set *grid.Set) claim.Statements {
	var first claim.LefschetzNumber
	if !s.Flow {
		first = index.firstLefschetz(s.ring)
	}
	noEquilibrium := func() bool { return s.Dynamics != nil && s.Dynamics.NoEquilibrium(set) }
	return claim.FromIndex(claim.SpaceOf(s.shape, s.Flow), index.spell(), first, noEquilibrium)
}

// reducedIndexMap returns the Leray reduction of the index map in each degree.
func (s *solver) reducedIndexMap(p pair) ([]algebra.Endomorphism, error) {
	groups, err := homology.Relative(p.inner.Boxes, p.exits.Boxes, s.ring)
	if err != nil {
		return nil, err
	}
	maps, err := groups.Induced(p.inner, p.exits)
	if err != nil {
		return nil, err
	}
	for k := range maps {
		maps[k] = maps[k].Leray()
		if s.Flow && !maps[k].IsIdentity() {
			return nil, errNotIdentity
		}
	}
	return maps, nil
}
