package connections

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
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
	attracts := func(id int) bool { return c.report.Sets[id].Basin != nil || c.scout.Repels(id, true) }
	edges, standing := order.Sorted(c.Edges), make([]uint8, len(c.Sets))
	for _, p := range c.occupied {
		if attracts(p) {
			continue
		}
		clear(standing)
		standing[p] = next
		for _, e := range slices.Backward(edges) { // all into a set come before any out of it
			passed := standing[e.From]
			if passed == next && e.From != p && !attracts(e.From) && !c.scout.Repels(e.From, false) {
				passed = beyond
			}
			standing[e.To] = max(standing[e.To], passed)
		}
		for _, q := range c.occupied {
			if q != p && standing[q] != unreached && !c.scout.Repels(q, false) {
				pairs = append(pairs, pair{order.Edge{From: p, To: q}, standing[q] == next})
			}
		}
	}
	return pairs
}

// A place is a Morse set of a level.
type place struct{ level, set int }

// lineage returns the Morse sets that hold a set, from that of level 0 down.
func (c *prover) lineage(id int) (places []place) {
	for at := (place{c.Sets[id].Level, c.Sets[id].Local}); at.level >= 0; at = (place{c.Levels[at.level].Parent.Level, c.Levels[at.level].Parent.Local}) {
		places = append(places, at)
	}
	slices.Reverse(places)
	return places
}

// parting returns the two Morse sets of one level that hold the ends of an edge, if some level parts them.
func (c *prover) parting(e order.Edge) (from, to place, parted bool) {
	upper, lower := c.lineage(e.From), c.lineage(e.To)
	for k := range min(len(upper), len(lower)) {
		if upper[k] != lower[k] {
			return upper[k], lower[k], upper[k].level == lower[k].level
		}
	}
	return place{}, place{}, false
}
