// Package cycles proves periodic orbits of flows: that a Morse set holds some, their periods and multipliers, and that
// it has no other limit sets. docs/proofs/cycles.md has the arguments.
package cycles

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A set whose index suggests no cycle gets only a glance: one part in glanceShare of the budget, if it is among the
// largest few.
const glanceShare, glancedSets = 256, 4

// A prover works on one field, a set at a time.
type prover struct {
	field    *field.Field
	reversed func() *field.Field
	machine  enclose.Machine
	search   covering.Search
	flow     *covering.Flow
	faces    map[boundary.Face]*prover // for the flows on those that were searched

	zeros         *zeros.Prover
	reversedZeros func() *zeros.Prover
	returnMaps    map[returnKind]*poincare.Map
}

type returnKind struct{ backwards, derivative bool }

func newProver(f *field.Field, m enclose.Machine, search covering.Search, forms zeros.Search) *prover {
	reversed := sync.OnceValue(f.Reversed)
	return &prover{
		field: f, reversed: reversed, machine: m, search: search,
		flow:          covering.New(f, m.Backend, budget.New(0)),
		faces:         map[boundary.Face]*prover{},
		zeros:         zeros.New(f, m.Backend, forms),
		reversedZeros: sync.OnceValue(func() *zeros.Prover { return zeros.New(reversed(), m.Backend, forms) }),
		returnMaps:    map[returnKind]*poincare.Map{},
	}
}

// directed returns the field, as it is followed one way or the other.
func (p *prover) directed(backwards bool) *field.Field {
	if backwards {
		return p.reversed()
	}
	return p.field
}

func (p *prover) returnMap(backwards, derivative bool) *poincare.Map {
	kind := returnKind{backwards, derivative}
	if p.returnMaps[kind] == nil {
		p.returnMaps[kind] = poincare.New(p.directed(backwards), p.machine, derivative)
	}
	return p.returnMaps[kind]
}

// Locate adds to the report one cycle for each set, where it can. It uses what that says of the equilibria.
func Locate(problem *morsetree.Tree, report *claim.Report, search covering.Search, b *budget.Budget) {
	if f := field.Of(problem.System); !f.IsMap() {
		newProver(f, problem.Machine, search, nil).locateAll(problem, report, b)
	}
}

// A Proof keeps the orbits of the cycles that are in a report.
type Proof struct {
	inquiries map[int]*inquiry // by set
}

// Prove is Locate, and then tries to list all the limit sets of each set.
func Prove(
	problem *morsetree.Tree, report *claim.Report, search covering.Search, forms zeros.Search, b *budget.Budget,
) Proof {
	f := field.Of(problem.System)
	if f.IsMap() {
		return Proof{}
	}
	p := newProver(f, problem.Machine, search, forms)
	inquiries := p.locateAll(problem, report, b)
	for _, id := range slices.Sorted(maps.Keys(inquiries)) {
		q := inquiries[id]
		q.budget = b.Most() // each leaves some work for the others
		q.examine(problem, &report.Sets[id], report.Space)
	}
	return Proof{inquiries}
}

// locateAll returns an inquiry for each set that it searched.
func (p *prover) locateAll(problem *morsetree.Tree, report *claim.Report, b *budget.Budget) map[int]*inquiry {
	var likely, unlikely []int
	for id := range problem.Sets {
		switch set, points := &problem.Sets[id], &report.Sets[id].Points; {
		case points.Exact || !roomy(set.Boxes.Shape()):
		case unexplained(set, points):
			likely = append(likely, id)
		default:
			unlikely = append(unlikely, id)
		}
	}
	largest := func(a, b int) int { return cmp.Compare(problem.Sets[b].Boxes.Len(), problem.Sets[a].Boxes.Len()) }
	slices.SortStableFunc(likely, largest)
	slices.SortStableFunc(unlikely, largest)
	inquiries := map[int]*inquiry{}
	for k, id := range slices.Concat(likely, unlikely[:min(len(unlikely), glancedSets)]) {
		r, found := problem.Sets[id].Neighbourhood(p.field.System()), &report.Sets[id]
		glance, allowed := k >= len(likely), b.Share(2)
		switch {
		case glance && !r.Verified && k == len(likely): // the largest, of which no index speaks
			glance = false
		case glance:
			allowed = b.AtMost(b.Limit() / glanceShare)
		}
		best := p.locate(r, glance, 0, allowed)
		switch {
		case best.cycle != nil:
			found.Cycle = &best.cycle.Cycle
		case k < len(likely) && (found.NoEquilibrium() || best.period > 0):
			found.Unproved = best.failure
		}
		inquiries[id] = p.newInquiry(r, best.cycle)
	}
	return inquiries
}

// unexplained reports whether the index of a set is not the sum of those of the equilibria found in it.
func unexplained(set *morsetree.Set, points *claim.Points) bool {
	if set.Index == nil {
		return false
	}
	rest := slices.Clone(set.Index.Betti)
	for _, e := range points.Equilibria {
		if e.Unstable != claim.NotHyperbolic {
			rest[e.Unstable]--
		}
	}
	return slices.ContainsFunc(rest, func(b int) bool { return b != 0 }) ||
		slices.ContainsFunc(set.Index.Torsion, func(t []string) bool { return len(t) > 0 })
}

// roomy reports whether a phase space has room for a cycle.
func roomy(shape grid.Shape) bool { return shape.Dim > 1 || shape.Periodic[0] }

// examine tries to list all the limit sets in N, and records what it proves.
func (q *inquiry) examine(problem *morsetree.Tree, found *claim.Set, space claim.Space) {
	// Under a varying step, a limit set may stray from a set that is not verified, but not from the domain.
	confines := q.region.Verified
	if q.region.Level < len(problem.Levels) && q.region.Split == nil {
		level := &problem.Levels[q.region.Level]
		q.known = level.Map
		confines = confines || !level.Encloser.Varying()
	}
	switch {
	case !found.Counted || q.budget.Exhausted():
	case space.PlaneFlow() && space.Dim == 2:
		v := q.examinePlane()
		found.Every = v.every()
		found.Exhaustive = v.listed && (confines || q.exhaustsDomain())
	case space.Dim > 2 && space.Circles == 0 && found.NoEquilibrium() && len(q.cycles) > 0:
		found.Exhaustive = q.examineSpace() && confines
	}
	for k, c := range q.cycles {
		if k == 0 {
			found.Cycle, found.Unproved = &c.Cycle, ""
		} else {
			found.More = append(found.More, c.Cycle)
		}
	}
}
