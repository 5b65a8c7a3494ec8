// Package horseshoe proves lower bounds on the topological entropy, by covering relations between thin strips.
// docs/chaos.md has the arguments.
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

// A Proposal is a guess at a horseshoe. It has no edges if none was found.
type Proposal struct {
	View   View
	Strips []Strip
	Edges  []Covering // the most valuable first
}

// A Search proposes a horseshoe. Nothing that it says is believed.
type Search func(Query) Proposal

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
		horseshoes := p.forAll(p.maps, id, 0, b.Most())
		if horseshoes == nil {
			continue
		}
		strays := func(h claim.Horseshoe) bool { return !p.liesIn(&h, id) }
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

// forAll proves horseshoes whose parameters cover those of some maps, or returns nil.
func (p *prover) forAll(maps Maps, id, halvings int, b *budget.Budget) []claim.Horseshoe {
	const mostHalvings = 4
	if h := p.attempt(maps, id, b); h != nil {
		return []claim.Horseshoe{*h}
	}
	if len(maps.parameters) == 0 || halvings == mostHalvings {
		return nil
	}
	// A range is worth halving only if its middle is chaotic.
	if halvings == 0 && p.attempt(maps.over(interval.At(maps.parameters.Mid())), id, b.Share(8)) == nil {
		return nil
	}
	lower, upper := maps.parameters.Halves(halvings % len(maps.parameters))
	first := p.forAll(maps.over(lower), id, halvings+1, b.Share(2))
	if first == nil {
		return nil
	}
	second := p.forAll(maps.over(upper), id, halvings+1, b.Share(1))
	if second == nil {
		return nil
	}
	return append(first, second...)
}

// attempt proves one horseshoe for all the parameters of some maps, or returns nil.
func (p *prover) attempt(maps Maps, id int, b *budget.Budget) *claim.Horseshoe {
	proposal := p.search(Query{Maps: maps, Boxes: p.regions[id].Boxes.Clone(), Budget: b.Share(2)})
	return maps.Check(proposal, b)
}

// liesIn reports whether the chaos of a horseshoe is proved to lie in one Morse set. Its invariant measure gives weight
// to every slice, so one that meets no other neighbourhood is enough.
func (p *prover) liesIn(h *claim.Horseshoe, id int) bool {
	if !p.confined {
		return false
	}
	return slices.ContainsFunc(h.Edges, func(e Covering) bool {
		for _, part := range partsOf(&h.Strips[e.From], e.Slice) {
			box := part.box(p.maps.field.Dim())
			for other, region := range p.regions {
				if other != id && region.Share(box) != grid.None {
					return false
				}
			}
		}
		return true
	})
}
