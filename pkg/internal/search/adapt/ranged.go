package adapt

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// This file steers repair for wide ranges of parameters. A set then covers its invariant sets for all the values, so
// it is thick by nature, and stops shrinking once the boxes are small beside the spread of their images.

const (
	lasting     = 0.8 // of its volume, what a set keeps on a finer grid if it has stopped shrinking
	leastSeen   = 256 // boxes that it must have by then; a few boxes may last for some halvings, and vanish at once
	mostLooks   = 6   // at finer grids, to see that
	fringeShare = 4   // a set has at least so many times the boxes of one in its fringe
	mostFringed = 256 // sets, since all pairs are compared
)

// AdviseForRanges steers a repair for wide ranges. The error of enclosing a range does not shrink with the boxes,
// so a set may keep a fringe of small ones that cannot be dropped. It proposes to merge those into it.
func AdviseForRanges(m *boxmap.Map, e *enclose.Encloser, b *budget.Budget) verify.Advice {
	return verify.Advice{
		Occupied: enduring(m, e, b),
		Mergers:  func(sets []*grid.Set) []verify.Merger { return fringes(m, e, sets, b) },
	}
}

// fringes pairs each set with the far smaller ones that touch it and have a trivial index.
func fringes(m *boxmap.Map, e *enclose.Encloser, sets []*grid.Set, b *budget.Budget) (mergers []verify.Merger) {
	if len(sets) > mostFringed {
		return nil
	}
	var ids, hosts []int
	for p, set := range sets {
		around := sync.OnceValue(func() *grid.Set { return set.Widen(1) })
		host := slices.IndexFunc(sets, func(other *grid.Set) bool {
			return other.Len() >= fringeShare*set.Len() && around().Overlaps(other)
		})
		if host >= 0 {
			ids, hosts = append(ids, p), append(hosts, host)
		}
	}
	for k, hint := range timestep.Hints(m, e, sets, ids, b) {
		if hint == conley.Trivial {
			mergers = append(mergers, verify.Merger{ids[k], hosts[k]})
		}
	}
	return mergers
}

// enduring takes a set for occupied if its index is not trivial, or if halving hardly shrinks it. So repair does not
// spend its whole effort on a set that is empty for only some of the values.
func enduring(m *boxmap.Map, e *enclose.Encloser, b *budget.Budget) verify.Occupied {
	return func(sets []*grid.Set, ids []int) []bool {
		occupied := nonTrivial(m, e, b)(sets, ids)
		var positions []int
		var doubtful []*grid.Set
		for k, p := range ids {
			if !occupied[k] && sets[p].Len() <= largeSet {
				positions, doubtful = append(positions, k), append(doubtful, sets[p])
			}
		}
		for k, yes := range stopShrinking(e, doubtful, b.Share(2)) {
			occupied[positions[k]] = yes
		}
		return occupied
	}
}

// stopShrinking reports for each of some disjoint sets of one grid whether its recurrent part comes to keep its volume
// under subdivision.
func stopShrinking(e *enclose.Encloser, sets []*grid.Set, b *budget.Budget) []bool {
	if len(sets) == 0 {
		return nil
	}
	dim, halvings := e.Shape().Dim, 1
	if dim == 1 { // compiling costs more than the boxes do
		halvings = 3
	}
	stopped, boxes := make([]bool, len(sets)), make([]int, len(sets))
	for owner, set := range sets {
		boxes[owner] = set.Len()
	}
	c := subdivision.Cover(e, sets...)
	for look := 0; look < mostLooks && len(c.Parts) > 0 && c.Step(halvings, b); look++ {
		left := make([]int, len(sets))
		for _, part := range c.Parts {
			left[part.Owner] += part.Boxes.Len()
		}
		for _, owner := range c.Owners() {
			before := boxes[owner] << (halvings * dim)
			stopped[owner] = float64(left[owner]) >= lasting*float64(before) && left[owner] >= leastSeen
		}
		boxes = left
		c.Drop(func(part subdivision.Part) bool { return stopped[part.Owner] || boxes[part.Owner] > largeSet })
	}
	return stopped
}
