// Package adapt decides where a finer grid, another step or a local proof may part a Morse set. It proves
// nothing: package atlas checks all that it proposes, so a bad guess costs only time.
//
// A lead is a Morse set that may hide more. Its equilibria and its index say how pressing it is, and that
// says what share of the budget it may use. The lead that has cost least goes next.
package adapt

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

type step = timestep.Step

type search struct {
	first   grid.Shape
	sys     *system.System
	field   *zeros.Prover
	machine enclose.Machine
	meter   *meter
	finest  grid.Cell // the most cells on each axis
	leads   []*lead   // all that are not decomposed further
}

// Limits bound a search.
type Limits struct {
	Budget budget.Work
	// Halvings, unless 0, is how often an axis of the first grid may be halved.
	Halvings int
}

// A Start is the result of verify on the first grid.
type Start struct {
	System    *system.System
	Step      string
	Invariant *grid.Set
	Leaves    []*morsetree.Leaf
}

// Search adds to the result of verify on the first grid, within some limits. Progress gets amounts of work that
// add up to at most the Units of the budget.
func Search(first Start, limits Limits, m enclose.Machine, progress func(work int)) {
	sys := first.System
	s := &search{sys: sys, field: zeros.New(field.Of(sys), m.Backend, lyapunov.Search{}), meter: newMeter(sys, limits.Budget, progress)}
	for a, n := range first.Invariant.Shape().Cells {
		if s.finest[a] = grid.MaxCells / 16; limits.Halvings > 0 { // room is left for local proofs
			s.finest[a] = int32(min(int64(s.finest[a]), int64(n)<<min(limits.Halvings, 30)))
		}
	}
	m.Progress = s.meter.countBoxes
	s.machine, s.first = m, first.Invariant.Shape()
	begun, known := timestep.Parse(sys, first.Step)
	if !known && sys.Kind == system.Flow {
		begun = timestep.First(sys, first.Invariant, m)
	}
	s.follow(&lead{step: begun}, first.Leaves)
	for l := s.next(); l != nil; l = s.next() {
		s.pursue(l)
	}
	for _, l := range s.leads {
		s.split(l)
	}
}

// next returns the lead to work on, or nil if none is open and within its share.
func (s *search) next() *lead {
	open := slices.DeleteFunc(slices.Clone(s.leads), func(l *lead) bool { return s.allowance(l) <= 0 })
	if len(open) == 0 {
		return nil
	}
	return slices.MinFunc(open, func(a, b *lead) int { return cmp.Or(cmp.Compare(b.urgency, a.urgency), cmp.Compare(a.spent, b.spent)) })
}

// allowance returns the work that a lead may still have.
func (s *search) allowance(l *lead) work {
	if l.urgency == settled || l.idle > mostIdle {
		return 0
	}
	share := s.meter.budget / shares[l.urgency]
	return min(s.meter.budget-s.meter.spent, share-l.spent, 2*share-s.meter.spentOn[l.urgency])
}

// pursue gives a lead one round, and replaces it by what comes of that.
func (s *search) pursue(l *lead) {
	before, urgency, earlier := s.meter.spent, l.urgency, l.step
	best := s.round(l)
	var inquiries []*morsetree.Leaf
	if best != nil {
		s.meter.perBox = best.stepsPerBox
		checks := budget.New(budget.Work(s.meter.budget))
		inquiries = best.Accept(verify.Advice{Occupied: s.occupied(l, best)}, checks)
		s.meter.charge(work(checks.Spent()))
		s.meter.perBox, l.step = 1, best.step
		if best.step.Varying() && !earlier.Varying() && best.parted > len(inquiries) {
			l.step, l.steady = earlier, true
		}
	}
	l.spent += s.meter.spent - before
	s.meter.spentOn[urgency] += s.meter.spent - before
	switch {
	case best == nil:
	case len(inquiries) == 1 && inquiries[0] == l.Leaf:
		l.idle++
	default:
		s.leads = slices.DeleteFunc(s.leads, func(other *lead) bool { return other == l })
		s.follow(l, inquiries)
	}
}
