package verify

import (
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// Advice steers a repair. Its functions get copies and answer with plain data, so the worst that they can do is to
// keep an empty set or to merge too many. Either may be nil.
type Advice struct {
	Occupied Occupied
	// Mergers proposes sets of a verified decomposition to be made one. It is asked until it proposes nothing that
	// leaves fewer sets, all verified.
	Mergers func(sets []*grid.Set) []Merger
}

// An Occupied tells which of the sets with the given ids plainly hold invariant points. Those are not subdivided.
type Occupied func(sets []*grid.Set, ids []int) []bool

// A Merger is the ids of two sets that are to be one.
type Merger [2]int

// mostMergings bounds the rounds of merging sets that collide, each of which traces the tubes again.
const mostMergings = 16

// Repair drops the sets that it proves empty within a budget, merges those that collide, and checks the result.
func (c Checker) Repair(d *morse.Decomposition, advice Advice, b *budget.Budget) (*morse.Decomposition, *Verdict) {
	done := &Repair{Found: len(d.Sets)}
	if c.Rigorous {
		kept := c.survivors(d.Sets, advice.Occupied, c.repairEffort(b))
		done.Dropped = len(d.Sets) - len(kept)
		if done.Dropped > 0 {
			d = morse.Regroup(morse.Around(c.Map, d), pick(d.Sets, kept))
		}
	}
	v := c.Check(d)
	for round := 0; round < mostMergings && len(v.Collisions) > 0; round++ {
		mergers := make([]Merger, len(v.Collisions))
		for k, collision := range v.Collisions {
			mergers[k] = Merger{collision.Tube, collision.Set}
		}
		d = c.merged(d, mergers)
		v = c.Check(d)
	}
	for v.Verified && advice.Mergers != nil {
		coarser := c.merged(d, advice.Mergers(grid.Clones(d.Sets)))
		if len(coarser.Sets) == len(d.Sets) {
			break
		}
		verdict := c.Check(coarser)
		if !verdict.Verified {
			break
		}
		d, v = coarser, verdict
	}
	done.Merged = done.Found - done.Dropped - len(d.Sets)
	v.Repair = done
	return d, v
}

// merged makes one set of all that a chain of mergers connects. It ignores ids that name no set.
func (c Checker) merged(d *morse.Decomposition, mergers []Merger) *morse.Decomposition {
	n := len(d.Sets)
	leader := make([]int, n)
	for p := range leader {
		leader[p] = p
	}
	find := func(p int) int {
		for leader[p] != p {
			leader[p] = leader[leader[p]]
			p = leader[p]
		}
		return p
	}
	for _, m := range mergers {
		if min(m[0], m[1]) >= 0 && max(m[0], m[1]) < n {
			leader[find(m[0])] = find(m[1])
		}
	}
	members := make([][]*grid.Set, n)
	for p, set := range d.Sets {
		members[find(p)] = append(members[find(p)], set)
	}
	var groups []*grid.Set
	for _, m := range members {
		if len(m) > 0 {
			groups = append(groups, grid.Union(m[0].Shape(), m...))
		}
	}
	if len(groups) == n {
		return d
	}
	return morse.Regroup(morse.Around(c.Map, d), groups)
}
