// Package cycles proves periodic orbits of flows: that a Morse set holds one, its period and, in the plane, its
// stability and that the set holds nothing else. docs/cycles.md has the arguments.
package cycles

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// Bounds on the effort, for one set. All sets together may cost allSets times as much.
const (
	likelySets   = 64      // that are searched because their indices suggest a cycle
	unlikelySets = 4       // that get a glance though they do not
	loopSteps    = 800_000 // of sample orbits and of chains
	glanceSteps  = 10_000
	boxSteps     = 6_000_000
	allSets      = 4
)

// Why a cycle is not proved.
const (
	notSought = "no periodic orbit was looked for, since the effort allowed was spent on other sets"
	notFound  = "no periodic orbit was found by following sample orbits"
	notClosed = "sample orbits nearly close, but no periodic orbit is proved near them; it may be too close to a bifurcation"
	notForAll = "a periodic orbit was found, but is not proved for every value of the parameters; narrower ranges may help"
	tooLong   = "sample orbits nearly close, but the system is too stiff, or the period too long, for the effort allowed"
	notLeast  = "a periodic orbit was found, but it passes too close to itself for its least period to be proved"
	notInside = "a periodic orbit was found, but is not proved to lie in the set and the domain"
)

// A prover works on one problem, a set at a time.
type prover struct {
	System  *system.System
	Machine enclose.Machine
	ranges  interval.Box              // encloses those of the parameters
	flow    *covering.Flow            // nil until it is needed
	faces   map[boundary.Face]*prover // for the flows on those that were searched
	spent   *effort                   // shared with them
}

// An effort is a count of steps.
type effort struct {
	loops int
	boxes int64
}

// Prove adds its findings to the report, and uses what that says of the equilibria.
func Prove(problem *contents.Problem, report *claim.Report) {
	if problem.System.Kind != system.Flow {
		return
	}
	p := &prover{System: problem.System, Machine: problem.Machine, spent: &effort{}}
	for _, r := range p.System.Ranges() {
		lo, _, _ := tape.Constant(r.Lo)
		_, hi, _ := tape.Constant(r.Hi)
		p.ranges = append(p.ranges, interval.Interval{Lo: lo, Hi: hi})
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
	for rank, id := range likely {
		p.settle(&problem.Sets[id], &report.Sets[id], report.Space, rank < likelySets)
	}
	for _, id := range unlikely[:min(len(unlikely), unlikelySets)] {
		report.Sets[id].Cycle = p.search(&problem.Sets[id], true, 0).cycle
	}
}

// unexplained reports whether the index of a set is not the sum of those of the equilibria found in it.
func unexplained(set *contents.Set, points *claim.Points) bool {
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
func (p *prover) settle(set *contents.Set, found *claim.Set, space claim.Space, search bool) {
	best := attempt{failure: notSought}
	if search {
		best = p.search(set, false, 0)
	}
	found.Cycle = best.cycle
	if found.Cycle == nil && (found.NoEquilibrium() || best.period > 0) {
		found.Unproved = best.failure
	}
	stability := found.StabilityOfOne(space)
	refuted := found.Cycle != nil && found.Cycle.Stability != claim.Undecided && found.Cycle.Stability != stability
	if stability != claim.Undecided && best.period > 0 && !refuted && p.allAre(stability, set, best.period) {
		found.Every = stability
	}
}
