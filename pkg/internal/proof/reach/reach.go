// Package reach proves where the orbits from boxes go: that they stay in the domain for ever, and which
// Morse set they tend to. Basins and connections both rest on it. docs/proofs/connections.md has the arguments.
//
// Its callers choose the steps, grids and boxes, and may choose badly: it encloses each step itself, and checks every
// premise of the theorem but that the basins which it is given are true.
package reach

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// A Prover follows the orbits of one system. It and its copies belong to one goroutine.
type Prover struct {
	effort Effort
	tree   *morsetree.Tree
	report *claim.Report
	// decomposed: every limit set of the system lies in one Morse set. Otherwise that is known only of the limit
	// sets of the map of level 0.
	decomposed bool
	ends       map[bool]*ends // by Step.Back
	enclosers  map[gridStep]*enclose.Encloser
	strays     map[gridStep]*grid.Set // those found so far
}

// An Effort says what a prover may spend.
type Effort struct {
	Images *budget.Budget // on enclosing and following boxes
	Tubes  *budget.Budget // on showing that orbits of a flow stay in the domain between steps
	Rough  bool           // no box is halved for its image
}

// ends holds the Morse sets that orbits may tend to, one way in time.
type ends struct {
	locator *Locator
	sources []interval.Box // the equilibria that the locator leaves out, since no other orbit tends to them
}

// New returns a prover that may spend nothing. The report must have its Points.
func New(t *morsetree.Tree, report *claim.Report) *Prover {
	varying := slices.ContainsFunc(t.Levels, func(l morsetree.Level) bool { return l.Encloser.Varying() })
	return &Prover{
		effort: Effort{Images: budget.New(0), Tubes: budget.New(0)},
		tree:   t, report: report, decomposed: t.Verified || !varying,
		ends: map[bool]*ends{}, enclosers: map[gridStep]*enclose.Encloser{}, strays: map[gridStep]*grid.Set{},
	}
}

// With returns a copy of the prover that makes another effort.
func (p *Prover) With(e Effort) *Prover {
	other := *p
	other.effort = e
	return &other
}

// Budget returns that for images.
func (p *Prover) Budget() *budget.Budget { return p.effort.Images }

// Flow reports whether the system is a flow.
func (p *Prover) Flow() bool { return p.tree.Levels[0].Encloser.Flow() }

// Decomposes reports whether each limit set under a step is known to lie in one Morse set.
func (p *Prover) Decomposes(step Step) bool { return p.decomposed || step == StepOf(0) }

// Repels reports whether a set is a single equilibrium of a flow that no other orbit tends to: a hyperbolic
// source or, back in time, a sink.
func (p *Prover) Repels(id int, back bool) bool {
	found, unstable := p.report.Sets[id], len(p.tree.System.Axes)
	if back {
		unstable = 0
	}
	single := p.tree.Sets[id].Verified && found.Exact && len(found.Equilibria) == 1
	return p.Flow() && single && found.Equilibria[0].Unstable == unstable
}

// Sources returns the hulls of the sources that may lie in the boxes of a basin, and are no part of it.
func (p *Prover) Sources() []interval.Box { return p.endsOf(false).sources }

func (p *Prover) endsOf(back bool) *ends {
	if e := p.ends[back]; e != nil {
		return e
	}
	e := &ends{}
	p.ends[back] = e
	if !p.decomposed {
		e.locator = rootLocator(p.tree)
		return e
	}
	for id, set := range p.report.Sets {
		if p.Repels(id, back) {
			e.sources = append(e.sources, set.Equilibria[0].Hull)
		}
	}
	e.locator = newLocator(p.tree, func(id int) bool { return !p.Repels(id, back) })
	return e
}

// Locator returns one of every set, which tells the limits under each step for which Decomposes holds.
func (p *Prover) Locator() *Locator {
	if !p.decomposed {
		return rootLocator(p.tree)
	}
	return newLocator(p.tree, func(int) bool { return true })
}
