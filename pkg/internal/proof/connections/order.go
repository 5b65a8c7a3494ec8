package connections

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// A pair is two sets that an orbit may join.
type pair struct {
	order.Edge
	adjacent bool // no chain of connections through other sets can join them
}

// possiblePairs lists the pairs of occupied sets in the order, less what is known to be false: no orbit leaves an
// attractor, and none reaches a source.
func (c *prover) possiblePairs() (pairs []pair) {
	const (
		unreached = iota
		next
		beyond // by way of a set that orbits may both reach and leave
	)
	attracts := func(id int) bool { return c.report.Sets[id].Basin != nil || c.reach.Repels(id, true) }
	edges, standing := order.Sorted(c.Edges), make([]uint8, len(c.Sets))
	for _, p := range c.occupied {
		if attracts(p) {
			continue
		}
		clear(standing)
		standing[p] = next
		for _, e := range slices.Backward(edges) { // all into a set come before any out of it
			passed := standing[e.From]
			if passed == next && e.From != p && !attracts(e.From) && !c.reach.Repels(e.From, false) {
				passed = beyond
			}
			standing[e.To] = max(standing[e.To], passed)
		}
		for _, q := range c.occupied {
			if q != p && standing[q] != unreached && !c.reach.Repels(q, false) {
				pairs = append(pairs, pair{order.Edge{From: p, To: q}, standing[q] == next})
			}
		}
	}
	return pairs
}

// lineage returns the Morse sets that hold a set, from that of level 0 down.
func (c *prover) lineage(id int) (nodes []morsetree.Node) {
	for n := c.Sets[id].Node; n.Level >= 0; n = c.Levels[n.Level].Parent {
		nodes = append(nodes, n)
	}
	slices.Reverse(nodes)
	return nodes
}

// separation returns the two Morse sets of one level that hold the ends of an edge, if some level separates them.
func (c *prover) separation(e order.Edge) (from, to morsetree.Node, separated bool) {
	upper, lower := c.lineage(e.From), c.lineage(e.To)
	for k := range min(len(upper), len(lower)) {
		if upper[k] != lower[k] {
			return upper[k], lower[k], upper[k].Level == lower[k].Level
		}
	}
	return from, to, false
}
