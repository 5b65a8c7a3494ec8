package adapt

import (
	"math"
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// This file is for wide ranges of parameters. A set then covers its invariant sets for all the values, so it is fat
// by nature, and stops shrinking once the boxes are small beside the spread of their images.

const (
	lasting     = 0.8  // of its volume, what a set keeps on a finer grid if it has stopped shrinking
	leastSeen   = 256  // boxes that it must have by then; a few boxes may last for some halvings, and vanish at once
	mostLooks   = 6    // at finer grids, to see that
	mostLooked  = 4096 // boxes of a set, beyond which it is not halved for that
	fringeShare = 4    // a set has at least so many times the boxes of one in its fringe
	mostFringed = 256  // sets
	stepsPerTry = 256  // for each box
)

// Advise steers the repair of a box map for wide ranges. The error of enclosing a range does not shrink with the boxes,
// so a set may keep a fringe of small ones that cannot be dropped. It proposes to merge those into it.
func Advise(m *boxmap.Map, e *enclose.Encloser) verify.Advice {
	return verify.Advice{Occupied: enduring(m, e), Mergers: func(sets []*grid.Set) []verify.Merger { return fringes(m, e, sets) }}
}

// fringes pairs each set with the far smaller ones that touch it and have a trivial index.
func fringes(m *boxmap.Map, e *enclose.Encloser, sets []*grid.Set) (mergers []verify.Merger) {
	if len(sets) > mostFringed {
		return nil
	}
	var ids, hosts []int
	for p, set := range sets {
		around := sync.OnceValue(func() *grid.Set { return set.Widen(1) })
		host := slices.IndexFunc(sets, func(other *grid.Set) bool {
			return other.Len() >= fringeShare*set.Len() &&
				slices.ContainsFunc(around().Runs(), func(r grid.Run) bool { return other.Meets(other.Shape().Rect(r)) })
		})
		if host >= 0 {
			ids, hosts = append(ids, p), append(hosts, host)
		}
	}
	if ids == nil {
		return nil
	}
	for k, hint := range conley.Hints(m, sets, ids, e, e.Threads) {
		if hint == conley.Trivial {
			mergers = append(mergers, verify.Merger{ids[k], hosts[k]})
		}
	}
	return mergers
}

// enduring takes a set for occupied if its index is not trivial, or if halving hardly shrinks it. So repair does not
// spend its whole effort on a set that is empty for only some of the values.
func enduring(m *boxmap.Map, e *enclose.Encloser) verify.Occupied {
	return func(sets []*grid.Set, ids []int) []bool {
		occupied := make([]bool, len(ids))
		for k, hint := range conley.Hints(m, sets, ids, e, e.Threads) {
			occupied[k] = hint == conley.NonTrivial
		}
		left := map[int]*grid.Set{}
		for k, p := range ids {
			if !occupied[k] && sets[p].Len() <= mostLooked {
				left[k] = sets[p]
			}
		}
		for look := 0; look < mostLooks && len(left) > 0; look++ {
			for k, set := range recurrentFiner(e, left) {
				before := float64(left[k].Len()) * float64(set.Shape().Volume(left[k].Shape().Cover(grid.Rect{}, set.Shape())))
				occupied[k], left[k] = float64(set.Len()) >= lasting*before && set.Len() >= leastSeen, set
			}
			for k, set := range left {
				if occupied[k] || set.Len() == 0 || set.Len() > mostLooked {
					delete(left, k)
				}
			}
		}
		return occupied
	}
}

// recurrentFiner returns what is recurrent of some disjoint sets of one grid, once their boxes are halved. On a line,
// where compiling costs more than the boxes do, they are halved three times.
func recurrentFiner(e *enclose.Encloser, sets map[int]*grid.Set) map[int]*grid.Set {
	fine, all := map[int]*grid.Set{}, []*grid.Set{}
	for k, set := range sets {
		boxes, err := set.Refine()
		for more := 0; more < 2 && err == nil && set.Shape().Dim == 1; more++ {
			boxes, err = boxes.Refine()
		}
		if err != nil {
			return nil
		}
		fine[k], all = boxes, append(all, boxes)
	}
	boxes := grid.Union(all[0].Shape(), all...)
	m, _ := e.On(boxes.Shape()).TryCost(boxes, enclose.Cost{Steps: stepsPerTry * int64(boxes.Len()+mostLooked), Failed: math.MaxInt64})
	if m == nil {
		return nil
	}
	recurrent := grid.Union(boxes.Shape(), morse.Recurrent(m)...)
	for k, set := range fine {
		fine[k] = set.Intersect(recurrent)
	}
	return fine
}

// smallAndEnduring is enduring, but takes every large set for occupied. That is halved anyway, and its index is dear.
func smallAndEnduring(t *morsetree.Trial) verify.Occupied {
	return func(sets []*grid.Set, ids []int) []bool {
		small := slices.DeleteFunc(slices.Clone(ids), func(p int) bool { return sets[p].Len() > mostLooked/4 })
		occupied := slices.Repeat([]bool{true}, len(ids))
		for k, yes := range enduring(t.View())(sets, small) {
			occupied[slices.Index(ids, small[k])] = yes
		}
		return occupied
	}
}
