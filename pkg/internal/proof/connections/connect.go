// Package connections proves which connections between Morse sets exist, and finds the connection matrix.
//
// There are two kinds of proof. One follows the orbits that depart from a set. The other compares the index of
// an interval of the order with those of its sets. docs/proofs/connections.md has the arguments.
package connections

import (
	"fmt"
	"maps"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

// mostOccupied is the most sets, of those known not to be empty, whose connections are looked for.
const mostOccupied = 1024

type prover struct {
	*morsetree.Tree
	report  *claim.Report
	reach   *reach.Prover
	locator *reach.Locator
	tubes   *budget.Budget // for showing that orbits stay in the domain
	// occupied lists the verified sets that are proved not to be empty, and pairs those of them that an orbit
	// may join, sorted.
	occupied []int
	pairs    []pair
	proved   map[order.Edge]bool
}

// Prove fills in the connections of a report that has the rest.
func Prove(t *morsetree.Tree, report *claim.Report, work *budget.Budget) {
	c := newProver(t, report, work)
	for id, set := range t.Sets {
		if set.Verified && c.inhabited(id) {
			c.occupied = append(c.occupied, id)
		}
	}
	if len(c.occupied) > mostOccupied {
		reason := fmt.Sprintf("none are looked for among more than %d sets that are not empty", mostOccupied)
		report.Connections = claim.Connections{Open: reason}
		return
	}
	c.pairs = c.possiblePairs()
	if len(c.pairs) > 0 {
		c.locator = c.reach.Locator()
	}
	forDepartures := work.Share(8)
	ranks := c.newIndexer(work.AtMost(work.Left() - forDepartures.Limit())).rankBlocks()
	if ranks.contradictory {
		const reason = "the indices contradict one another, which is a fault in Morseflow; please report it"
		report.Connections = claim.Connections{Open: reason}
		return
	}
	for _, b := range ranks.blocks {
		if b.adjacent && b.least > 0 {
			c.proved[b.Edge] = true
		}
	}
	c.followDepartures(forDepartures)
	report.Proved = slices.AppendSeq([]order.Edge{}, maps.Keys(c.proved))
	slices.SortFunc(report.Proved, order.Compare)
	report.Matrix, report.Open = c.matrix(ranks)
}

func newProver(t *morsetree.Tree, report *claim.Report, work *budget.Budget) *prover {
	return &prover{
		Tree: t, report: report, reach: reach.New(t, report),
		tubes: work.Share(4), proved: map[order.Edge]bool{},
	}
}

// spending returns a prover of orbits with some work for images.
func (c *prover) spending(work *budget.Budget) *reach.Prover {
	return c.reach.With(reach.Effort{Images: work, Tubes: c.tubes})
}

// inhabited reports whether the invariant set of a verified set is proved not to be empty.
func (c *prover) inhabited(id int) bool {
	found, index := c.report.Sets[id], c.Sets[id].Index
	if len(found.Equilibria) > 0 || found.Orbit != nil || found.Cycle != nil || found.Basin != nil {
		return true
	}
	return index != nil && (slices.Max(index.Betti) > 0 || len(slices.Concat(index.Torsion...)) > 0)
}

// matrix returns the connection matrix, or why it is not determined.
func (c *prover) matrix(r *ranks) (*claim.Matrix, string) {
	if !c.Verified {
		return nil, "the decomposition is not verified"
	}
	if id := slices.IndexFunc(c.Sets, func(s morsetree.Set) bool { return s.Index == nil }); id >= 0 {
		return nil, fmt.Sprintf("set %d has no index", id)
	}
	if !r.shared {
		return nil, "the domain is not proved to isolate its invariant set"
	}
	m := &claim.Matrix{Coefficients: r.field}
	for _, b := range r.blocks {
		if b.least < b.most {
			const reason = "the indices that could be computed leave the entry from set %d to set %d open"
			return nil, fmt.Sprintf(reason, b.From, b.To)
		}
		if b.least > 0 {
			m.Blocks = append(m.Blocks, claim.Block{From: b.From, To: b.To, Degree: b.degree, Rank: b.least})
		}
	}
	return m, ""
}
