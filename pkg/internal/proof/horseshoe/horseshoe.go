// Package horseshoe proves lower bounds on the topological entropy, by covering relations between thin strips.
// docs/proofs/chaos.md has the arguments.
//
// A search proposes strips, and slices of them that seem to be stretched across other strips. The prover encloses the
// image of each slice, and drops those that it cannot confirm. Of the rest it keeps a strongly connected graph, and
// bounds the rate at which its paths multiply.
package horseshoe

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// The geometry of a proof is plain data, and claims nothing by itself.
type (
	// A Section is that of a flow.
	Section = claim.Section
	// A Strip is a tube round a polygonal line.
	Strip = claim.Strip
	// A Knot is a cross-section of a strip.
	Knot = claim.Knot
	// A Covering that is proposed is a slice and its target. Its Time is ignored.
	Covering = claim.Covering
)

// A Query asks for a horseshoe in some boxes.
type Query struct {
	Maps  Maps
	Boxes *grid.Set
	// Budget is that of the search. The prover has as much again.
	Budget *budget.Budget
}

// A Proposal is a guess at a horseshoe.
type Proposal struct {
	View    View
	Strips  []Strip
	Edges   []Covering // the most valuable first
	Entropy float64    // that it seems to have
}

// A Search proposes horseshoes, the best first. Nothing that it says is believed.
type Search func(Query) []Proposal

// A prover works on one Morse decomposition.
type prover struct {
	maps    Maps
	search  Search
	regions []*morsetree.Neighbourhood // by id
	// confined: every ergodic measure lies in one of the regions.
	confined bool
}

// Prove adds to the report the chaos that it can prove in the largest sets that are not known to have none.
func Prove(tree *morsetree.Tree, report *claim.Report, search Search, b *budget.Budget) {
	ids := suspects(tree, report)
	if len(ids) == 0 || b.Exhausted() {
		return
	}
	p := &prover{maps: NewMaps(field.Of(tree.System), tree.Machine), search: search, confined: confined(tree)}
	for id := range tree.Sets {
		p.regions = append(p.regions, tree.Sets[id].Neighbourhood(tree.System))
	}
	for _, id := range ids {
		horseshoes := p.forAll(id, b.Most())
		if horseshoes == nil {
			continue
		}
		strays := func(h claim.Horseshoe) bool { return !p.liesIn(&h, id, report) }
		report.Sets[id].Chaos = &claim.Chaos{Horseshoes: horseshoes, Placed: !slices.ContainsFunc(horseshoes, strays)}
	}
}

// suspects lists the sets that are worth a search, the largest first.
func suspects(tree *morsetree.Tree, report *claim.Report) (ids []int) {
	const mostSets, leastBoxes = 4, 16
	space := report.Space
	invertible := space.Flow || tree.System.Forcing != nil
	if space.Flow && space.Dim <= 2 || invertible && space.Dim == 1 {
		return nil
	}
	for id, set := range report.Sets {
		if !set.Complete() && tree.Sets[id].Boxes.Len() >= leastBoxes {
			ids = append(ids, id)
		}
	}
	largest := func(a, b int) int { return cmp.Compare(tree.Sets[b].Boxes.Len(), tree.Sets[a].Boxes.Len()) }
	slices.SortStableFunc(ids, largest)
	return ids[:min(len(ids), mostSets)]
}

// confined reports whether the support of each ergodic measure in the domain lies in one neighbourhood. It is chain
// transitive for the map of a constant step, so only a varying step needs the decomposition to be verified.
func confined(tree *morsetree.Tree) bool {
	varying := func(l morsetree.Level) bool { return l.Encloser.Varying() }
	return tree.Verified || !slices.ContainsFunc(tree.Levels, varying)
}

// forAll proves horseshoes whose parameters cover all ranges, or returns nil.
func (p *prover) forAll(id int, b *budget.Budget) []claim.Horseshoe {
	const enough = 0.9 // of the bound in the middle of the ranges
	if len(p.maps.parameters) == 0 {
		return p.attempt(p.maps, id, b)
	}
	middle := p.attempt(p.maps.over(interval.At(p.maps.parameters.Mid())), id, b.Share(4))
	if middle == nil {
		return nil
	}
	return p.byHalves(p.maps, id, 0, enough*least(middle), b)
}

// byHalves proves horseshoes that cover the parameters of some maps. It halves those while the bound is below an aim.
func (p *prover) byHalves(maps Maps, id, halvings int, aim float64, b *budget.Budget) []claim.Horseshoe {
	const mostHalvings = 4
	if halvings == mostHalvings {
		return p.attempt(maps, id, b)
	}
	whole := p.attempt(maps, id, b.Share(2))
	if least(whole) >= aim {
		return whole
	}
	lower, upper := maps.parameters.Halves(halvings % len(maps.parameters))
	first := p.byHalves(maps.over(lower), id, halvings+1, aim, b.Share(2))
	if least(first) <= least(whole) {
		return whole
	}
	second := p.byHalves(maps.over(upper), id, halvings+1, min(aim, least(first)), b.Share(1))
	if least(second) <= least(whole) {
		return whole
	}
	return append(first, second...)
}

func least(horseshoes []claim.Horseshoe) float64 {
	return (&claim.Chaos{Horseshoes: horseshoes}).Entropy()
}

// attempt proves one horseshoe for all the parameters of some maps, or returns nil.
func (p *prover) attempt(maps Maps, id int, b *budget.Budget) []claim.Horseshoe {
	var best []claim.Horseshoe
	for _, proposal := range p.search(Query{Maps: maps, Boxes: p.regions[id].Boxes.Clone(), Budget: b.Share(2)}) {
		const gain = 1.02 // that is worth another check
		if !(proposal.Entropy > gain*least(best)) || b.Exhausted() {
			break
		}
		h := maps.Check(proposal, b.Most())
		if h != nil && h.Entropy > least(best) {
			best = []claim.Horseshoe{*h}
		}
	}
	return best
}

// liesIn reports whether the chaos of a horseshoe is proved to lie in one Morse set. Its invariant measure lies in some
// one, which is not complete and meets every slice.
func (p *prover) liesIn(h *claim.Horseshoe, id int, report *claim.Report) bool {
	if !p.confined {
		return false
	}
	for other, region := range p.regions {
		misses := func(e Covering) bool {
			meets := func(x part) bool { return region.Share(x.box(p.maps.field.Dim())) != grid.None }
			return !slices.ContainsFunc(partsOf(&h.Strips[e.From], e.Slice), meets)
		}
		if other != id && !report.Sets[other].Complete() && !slices.ContainsFunc(h.Edges, misses) {
			return false
		}
	}
	return true
}
