// Package equilibria counts and encloses the equilibria of Morse sets, and proves where a set is no more than
// one equilibrium, or one periodic orbit of a map. It also counts the periodic orbits of a map, period by period.
// docs/proofs/equilibria.md has the arguments.
package equilibria

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A Search proposes what the prover tries. Nothing that it returns is believed.
type Search interface {
	zeros.Search
	// Time proposes one for which a map of the boxes round a zero draws them in, and whether to run a flow backwards.
	// For a map, it counts steps of f.
	Time(f zeros.Probe, zero interval.Box) (time float64, backwards bool)
}

// One set gets at most one part in so many of the budget.
const (
	countShare  = 256 // to count its equilibria: a count that succeeds at all is quick
	rangedShare = 32  // the same, with parameter ranges
	forcedShare = 8   // the same, where each box takes a whole flight
	exactShare  = 10  // to prove that it holds nothing else
)

// A prover takes the sets one by one, so that what they spend does not depend on the threads.
type prover struct {
	*morsetree.Tree
	search   Search
	budget   *budget.Budget
	step     *zeros.Prover         // for the system's own field
	iterates map[int]*zeros.Prover // by period
	frames   map[grid.Shape]*coords.Frame
}

func newProver(tree *morsetree.Tree, search Search, b *budget.Budget) *prover {
	return &prover{
		Tree:     tree,
		search:   search,
		budget:   b,
		step:     zeros.New(field.Of(tree.System), tree.Machine.Backend, search),
		iterates: map[int]*zeros.Prover{},
		frames:   map[grid.Shape]*coords.Frame{},
	}
}

// Prove adds its findings to the report.
func Prove(tree *morsetree.Tree, report *claim.Report, search Search, b *budget.Budget) {
	p := newProver(tree, search, b)
	sets := make([]*grid.Set, len(p.Sets))
	for id := range sets {
		sets[id] = p.Sets[id].Boxes
	}
	for id, cells := range p.suspects(sets) {
		report.Sets[id].Points = p.points(&p.Sets[id], cells)
	}
}

// share returns one part in n of the budget, but at most half of what is left, so that no set starves the rest.
func (p *prover) share(n budget.Work) *budget.Budget {
	return p.budget.AtMost(min(p.budget.Limit()/n, p.budget.Left()/2))
}

func (p *prover) frame(shape grid.Shape) *coords.Frame {
	if p.frames[shape] == nil {
		p.frames[shape] = coords.New(p.System, shape)
	}
	return p.frames[shape]
}

func (p *prover) isMap() bool { return p.System.Kind == system.Map }

// points returns the findings on a set whose equilibria all lie in the given cells.
func (p *prover) points(set *morsetree.Set, cells []interval.Box) claim.Points {
	census := p.count(set, cells)
	found := claim.Points{Counted: census.Doubt == nil}
	for _, z := range census.Zeros {
		found.Equilibria = append(found.Equilibria, claim.Equilibrium{Hull: z.Hull, Unstable: directions(z.Unstable)})
		if z.Unstable == zeros.Unknown && found.Undecided == "" {
			found.Undecided = p.notHyperbolic(z)
		}
	}
	switch {
	case !found.Counted:
		found.Undecided = p.notCounted(census.Doubt)
	case len(census.Zeros) == 1:
		p.settle(set, []interval.Box{census.Zeros[0].Hull}, census.Zeros[0].Unstable, &found)
	case len(census.Zeros) == 0 && p.isMap():
		if orbit := p.orbit(set); orbit != nil {
			found.Orbit = new(claimOrbit(*orbit))
			p.settle(set, orbit.Points, orbit.Unstable, &found)
		}
	}
	return found
}

func directions(unstable int) int {
	if unstable == zeros.Unknown {
		return claim.NotHyperbolic
	}
	return unstable
}
