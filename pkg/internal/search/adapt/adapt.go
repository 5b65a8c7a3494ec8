// Package adapt decides where a finer grid, another step or a local proof may separate a Morse set. It proves
// nothing: package morsetree checks all that it proposes, so a bad guess costs only time.
//
// A candidate is a leaf of the tree that may hide more. Its equilibria and its index say how urgent it is, and that
// says what share of the budget it may use. Of the most urgent, the one that has cost least goes next.
package adapt

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// A Start is the result of verify on the first grid.
type Start struct {
	System    *system.System
	Step      string
	Invariant *grid.Set
	Leaves    []*morsetree.Leaf
}

// checksShare is the part of the budget, as one in so many, that trials leave for the checks and splits after the last.
const checksShare = 8

// A search is what Search, Halve and a Divider have in common.
type search struct {
	field   *field.Field
	zeros   *zeros.Prover
	machine enclose.Machine
	budget  *budget.Budget
	first   grid.Shape
	step    timestep.Step // to begin with

	// For a cell of parameters alone.
	lenient bool                        // the trials of verified sets are
	places  map[paramgrid.Place]*search // for single values

	// For Search alone.
	candidates []*candidate // all that are not decomposed further
	spentOn    [urgencies]budget.Work
}

func newSearch(start Start, m enclose.Machine, b *budget.Budget) *search {
	f := field.Of(start.System)
	step, known := timestep.Parse(start.System, start.Step)
	if !known && !f.IsMap() {
		step = timestep.First(f, timestep.Sample(start.Invariant, speedSamples), m)
	}
	return &search{
		field: f, zeros: zeros.New(f, m.Backend, lyapunov.Search{}), machine: m, budget: b,
		first: start.Invariant.Shape(), step: step,
	}
}

// forTrials returns the work that trials may still have.
func (s *search) forTrials() budget.Work { return s.budget.Left() - s.budget.Limit()/checksShare }

// steps returns a search of steps for a leaf on a grid that has so many of its boxes, within some work.
func (s *search) steps(leaf *morsetree.Leaf, shape grid.Shape, boxes int, work budget.Work) *timestep.Search {
	stepCost, try := s.field.StepCost(), leaf.Try
	if s.lenient && leaf.Verified() {
		try = leaf.TryLeniently
	}
	return &timestep.Search{
		Budget: s.budget.AtMost(work),
		Ratio:  timestep.Ratio,
		Make: func(step timestep.Step, _ *timestep.Trial, limit timestep.Limit) *timestep.Trial {
			b := limit.Budget(boxes, stepCost)
			if b.Left() < budget.Work(boxes)*stepCost {
				return nil
			}
			level, cost := try(shape, step.Formula(), b, limit.Failed)
			if level == nil {
				return nil
			}
			m, e := level.View()
			t := timestep.NewTrial(step, m, e, cost)
			t.Level = level
			return t
		},
	}
}

// Search grows a tree from its leaves until nothing more is to be had or the budget is spent. It calls progress after
// each round.
func Search(start Start, m enclose.Machine, b *budget.Budget, progress func()) {
	s := newSearch(start, m, b)
	s.follow(&candidate{step: s.step}, start.Leaves)
	for c := s.next(); c != nil; c = s.next() {
		s.pursue(c)
		progress()
	}
	for _, c := range s.candidates {
		s.split(c)
	}
}

// next returns the candidate to work on, or nil if none is open and within its share.
func (s *search) next() *candidate {
	open := slices.DeleteFunc(slices.Clone(s.candidates), func(c *candidate) bool { return s.allowance(c) <= 0 })
	if len(open) == 0 {
		return nil
	}
	return slices.MinFunc(open, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(b.urgency, a.urgency), cmp.Compare(a.spent, b.spent))
	})
}

// allowance returns the work that a candidate may still have. All of one urgency together get two shares.
func (s *search) allowance(c *candidate) budget.Work {
	if c.urgency == settled || c.idle > mostIdle {
		return 0
	}
	share := s.budget.Limit() / shares[c.urgency]
	return min(s.forTrials(), share-c.spent, 2*share-s.spentOn[c.urgency])
}

// pursue gives a candidate one round, and replaces it by what comes of that.
func (s *search) pursue(c *candidate) {
	before, earlier := s.budget.Spent(), c.step
	best := s.round(c)
	var leaves []*morsetree.Leaf
	if best != nil {
		leaves = best.Level.Accept(verify.Advice{Occupied: s.occupied(c, best)}, s.budget)
		c.step = best.Step
		if best.Varying() && !earlier.Varying() && best.Separated > len(leaves) {
			c.step, c.fixedOnly = earlier, true
		}
	}
	spent := s.budget.Spent() - before
	c.spent += spent
	s.spentOn[c.urgency] += spent
	switch {
	case best == nil:
	case len(leaves) == 1 && leaves[0] == c.Leaf:
		c.idle++
	default:
		s.candidates = slices.DeleteFunc(s.candidates, func(other *candidate) bool { return other == c })
		s.follow(c, leaves)
	}
}

// occupied spares repair the sets of a trial that hold an equilibrium, have a non-trivial index, or are large.
func (s *search) occupied(c *candidate, t *timestep.Trial) verify.Occupied {
	shape := t.Map.Boxes.Shape()
	frame := s.frame(shape)
	// Over a range of parameters, an equilibrium may pass through sets that are empty.
	narrow := func(p *point) bool { return shape.Volume(frame.Touching(p.Hull)) <= 1<<shape.Dim }
	plain := func(set *grid.Set) bool {
		return set.Len() > largeSet || slices.ContainsFunc(s.among(c.points, set), narrow)
	}
	return unless(plain, nonTrivial(t.Map, t.Encloser, s.budget))
}

// largeSet is the boxes beyond which a set is better made a leaf than halved by repair.
const largeSet = 4096

// unless asks about only those sets that are not plainly occupied.
func unless(plain func(*grid.Set) bool, ask verify.Occupied) verify.Occupied {
	return func(sets []*grid.Set, ids []int) []bool {
		asked := slices.DeleteFunc(slices.Clone(ids), func(p int) bool { return plain(sets[p]) })
		occupied := slices.Repeat([]bool{true}, len(ids))
		for k, yes := range ask(sets, asked) {
			occupied[slices.Index(ids, asked[k])] = yes
		}
		return occupied
	}
}

// AdviseByIndex spares a repair the sets that have a non-trivial index.
func AdviseByIndex(m *boxmap.Map, e *enclose.Encloser, b *budget.Budget) verify.Advice {
	return verify.Advice{Occupied: nonTrivial(m, e, b)}
}

// AdviseBeforeSearch also spares it the large ones, which Search halves to better purpose.
func AdviseBeforeSearch(m *boxmap.Map, e *enclose.Encloser, b *budget.Budget) verify.Advice {
	large := func(set *grid.Set) bool { return set.Len() > largeSet }
	return verify.Advice{Occupied: unless(large, nonTrivial(m, e, b))}
}

// nonTrivial takes a set with a non-trivial index for occupied.
func nonTrivial(m *boxmap.Map, e *enclose.Encloser, b *budget.Budget) verify.Occupied {
	return func(sets []*grid.Set, ids []int) (occupied []bool) {
		for _, hint := range timestep.Hints(m, e, sets, ids, b) {
			occupied = append(occupied, hint == conley.NonTrivial)
		}
		return occupied
	}
}

func (s *search) frame(shape grid.Shape) *coords.Frame { return coords.New(s.field.System(), shape) }
