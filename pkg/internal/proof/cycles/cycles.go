// Package cycles proves periodic orbits of flows: that a Morse set holds one, its period and, in the plane, its
// stability and that the set holds nothing else. docs/cycles.md has the arguments.
package cycles

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// A set whose index suggests no cycle gets only a glance: one part in glanceShare of the budget, if it is among the
// largest few.
const glanceShare, glancedSets = 256, 4

// A prover works on one field, a set at a time.
type prover struct {
	field   *field.Field
	machine enclose.Machine
	search  covering.Search
	flow    *covering.Flow
	faces   map[boundary.Face]*prover // for the flows on those that were searched
}

func newProver(f *field.Field, m enclose.Machine, search covering.Search) *prover {
	flow := covering.New(f, m.Backend, budget.New(0))
	return &prover{field: f, machine: m, search: search, flow: flow, faces: map[boundary.Face]*prover{}}
}

// Prove adds its findings to the report, and uses what that says of the equilibria.
func Prove(problem *morsetree.Tree, report *claim.Report, search covering.Search, b *budget.Budget) {
	p := newProver(field.Of(problem.System), problem.Machine, search)
	if p.field.IsMap() {
		return
	}
	var likely, unlikely []int
	for id := range problem.Sets {
		switch set, points := &problem.Sets[id], &report.Sets[id].Points; {
		case !set.Verified || points.Exact || !roomy(set.Boxes.Shape()):
		case unexplained(set, points):
			likely = append(likely, id)
		default:
			unlikely = append(unlikely, id)
		}
	}
	largest := func(a, b int) int { return cmp.Compare(problem.Sets[b].Boxes.Len(), problem.Sets[a].Boxes.Len()) }
	slices.SortStableFunc(likely, largest)
	slices.SortStableFunc(unlikely, largest)
	for _, id := range likely { // each leaves some work for the others
		p.settle(problem.Sets[id].Neighbourhood(p.field.System()), &report.Sets[id], report.Space, b.Share(2))
	}
	for _, id := range unlikely[:min(len(unlikely), glancedSets)] {
		glance := b.AtMost(b.Limit() / glanceShare)
		report.Sets[id].Cycle = p.locate(problem.Sets[id].Neighbourhood(p.field.System()), true, 0, glance).cycle
	}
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

// settle does all that it can for a set whose index is unexplained.
func (p *prover) settle(r *morsetree.Neighbourhood, found *claim.Set, space claim.Space, b *budget.Budget) {
	best := p.locate(r, false, 0, b)
	found.Cycle = best.cycle
	if found.Cycle == nil && (found.NoEquilibrium() || best.period > 0) {
		found.Unproved = best.failure
	}
	stability := found.StabilityOfOne(space)
	refuted := found.Cycle != nil && found.Cycle.Stability != claim.Undecided && found.Cycle.Stability != stability
	if stability != claim.Undecided && best.period > 0 && !refuted && p.allAre(stability, r, best.period, b.Share(2)) {
		found.Every = stability
	}
}
