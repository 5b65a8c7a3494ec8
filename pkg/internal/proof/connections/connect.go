// Package connections proves which connections between Morse sets exist, and finds the connection matrix.
//
// There are two kinds of proof. One follows the orbits that depart from a set. The other compares the index of
// an interval of the order with those of its sets. docs/connections.md has the arguments.
package connections

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

// mostOccupied is the most sets, of those known not to be empty, whose connections are looked for.
const mostOccupied = 1024

type prover struct {
	*morsetree.Tree
	report *claim.Report
	scout  *reach.Scout
	atlas  *reach.Atlas
	// occupied lists the verified sets that are proved not to be empty, and pairs those of them that an orbit
	// may join, sorted.
	occupied []int
	pairs    []pair
	proved   map[order.Edge]bool
}

// Prove fills in the connections of a report that has the rest.
func Prove(p *morsetree.Tree, report *claim.Report) {
	c := &prover{Tree: p, report: report, scout: reach.NewScout(p, report), proved: map[order.Edge]bool{}}
	for id, set := range p.Sets {
		if set.Verified && c.inhabited(id) {
			c.occupied = append(c.occupied, id)
		}
	}
	if len(c.occupied) > mostOccupied {
		report.Connections = claim.Connections{Open: fmt.Sprintf("none are looked for among more than %d sets that are not empty", mostOccupied)}
		return
	}
	if c.pairs = c.possiblePairs(); len(c.pairs) > 0 {
		c.atlas = c.scout.Atlas()
	}
	ranks, isolated := c.rankBlocks()
	if ranks.contradictory {
		report.Connections = claim.Connections{Open: "the indices contradict one another, which is a fault in Morseflow; please report it"}
		return
	}
	for _, b := range ranks.blocks {
		if b.adjacent && b.least > 0 {
			c.proved[b.Edge] = true
		}
	}
	c.followDepartures()
	report.Proved = slices.AppendSeq([]order.Edge{}, maps.Keys(c.proved))
	slices.SortFunc(report.Proved, compare)
	report.Matrix, report.Open = c.matrix(ranks, isolated)
}

func compare(e, f order.Edge) int { return cmp.Or(e.From-f.From, e.To-f.To) }

// inhabited reports whether the invariant set of a verified set is proved not to be empty.
func (c *prover) inhabited(id int) bool {
	found, index := c.report.Sets[id], c.Sets[id].Index
	if len(found.Equilibria) > 0 || found.Orbit != nil || found.Cycle != nil || found.Basin != nil {
		return true
	}
	return index != nil && (slices.Max(index.Betti) > 0 || len(slices.Concat(index.Torsion...)) > 0)
}

// matrix returns the connection matrix, or why it is not determined.
func (c *prover) matrix(r *ranks, isolated bool) (*claim.Matrix, string) {
	if !c.Verified {
		return nil, "the decomposition is not verified"
	}
	if id := slices.IndexFunc(c.Sets, func(s morsetree.Set) bool { return s.Index == nil }); id >= 0 {
		return nil, fmt.Sprintf("set %d has no index", id)
	}
	if !isolated {
		return nil, "the domain is not proved to isolate its invariant set"
	}
	m := &claim.Matrix{Coefficients: r.field}
	for _, b := range r.blocks {
		if b.least < b.most {
			return nil, fmt.Sprintf("the indices that could be computed leave the entry from set %d to set %d open", b.From, b.To)
		}
		if b.least > 0 {
			m.Blocks = append(m.Blocks, claim.Block{From: b.From, To: b.To, Degree: b.degree, Rank: b.least})
		}
	}
	return m, ""
}
