package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// An invariant set that is not empty holds a minimal one, and that lies within one strongly connected
// component of every enclosure of the same map, however fine. So a Morse set is empty once halving it
// again and again, keeping only such components, leaves nothing. A component also goes if a linear
// function increases along the flow on its tube.

// The effort spent on a set that may not be empty.
const (
	maxHalvings     = 10
	leastEffort     = 1 << 16 // boxes enclosed for any one set, over all halvings
	effortPerBox    = 64      // or this many for each of its own
	mostPerHalving  = 1 << 20 // boxes enclosed for all sets together
	leastSteps      = 1 << 24 // Taylor steps for all sets and halvings together
	stepsPerBox     = 64      // and so many more for each box of the grid
	tubeShare       = 4       // tubes, whose steps are dearer, have one part in so many of that again
	mostFailing     = 256     // boxes in a set that is worth trying although some of them failed
	mostToAskAtOnce = 256     // sets put to Occupied, which is spared those too large to halve
)

// A part is a component, on some finer grid, of what may be left of a Morse set.
type part struct {
	boxes *grid.Set
	owner int
}

// survivors returns the ids of the sets that are not proved empty, with so many times the usual effort.
func (c Checker) survivors(sets []*grid.Set, effort int, occupied Occupied) []int {
	kept, spent := make([]bool, len(sets)), make([]int, len(sets))
	var parts []part
	for p, set := range sets {
		if kept[p] = c.traps(set) || set.Len() > mostFailing && c.lacksImages(set); !kept[p] {
			parts = append(parts, part{set, p})
		}
	}
	e, m, asked := c.Encloser, c.Map, false
	allowance := enclose.Cost{Steps: int64(effort) * (leastSteps + stepsPerBox*int64(m.Boxes.Len())), Failed: math.MaxInt64}
	forTubes := allowance.Steps / tubeShare
	for halvings := 0; len(parts) > 0; halvings++ {
		var steps int64
		parts, steps = withoutTransient(e, m, parts, halvings, forTubes)
		forTubes -= steps
		if ids := owners(parts); !asked && len(ids) <= mostToAskAtOnce {
			ids = slices.DeleteFunc(ids, func(p int) bool { return sets[p].Len() > mostPerHalving>>sets[p].Shape().Dim })
			for k, yes := range occupied(sets, ids) {
				kept[ids[k]] = yes
			}
			asked = true
		}
		giveUp(parts, sets, kept, spent, effort)
		if parts = slices.DeleteFunc(parts, func(q part) bool { return kept[q.owner] }); len(parts) == 0 {
			break
		}
		coarse, partOf := grid.Label(e.Shape(), boxesOf(parts))
		fine, err := coarse.Refine()
		if err != nil || halvings == maxHalvings {
			break
		}
		e = e.On(fine.Shape())
		var cost enclose.Cost
		if m, cost = e.TryCost(fine, allowance); m == nil {
			break
		}
		allowance.Steps -= cost.Steps
		parts = divide(morse.Recurrent(m), func(c grid.Cell) int {
			for a := range c {
				c[a] /= 2
			}
			return parts[partOf[coarse.Index(c)]].owner
		})
	}
	var ids []int
	for _, q := range parts {
		kept[q.owner] = true
	}
	for p, yes := range kept {
		if yes {
			ids = append(ids, p)
		}
	}
	return ids
}

// traps reports whether a set maps into itself, and so cannot be empty.
func (c Checker) traps(set *grid.Set) bool {
	shape := set.Shape()
	bounds, clipped := shape.Bounds(), false
	var spans []grid.Span
	for i := range c.Map.Boxes.Numbers(set) {
		if c.Map.Status(i) != boxmap.OK {
			return false
		}
		image := c.Map.Image(i)
		if boundary.Beyond(&shape, &image) != 0 {
			image, clipped = boundary.Clamp(shape, image, bounds), true
		}
		if spans = set.Spans(spans[:0], &image); grid.Count(spans) < shape.Volume(image) {
			return false
		}
	}
	return !clipped || !shape.Interior(set.Hull()) && !c.leaves(set)
}

func (c Checker) leaves(set *grid.Set) bool {
	_, found := c.walls().Exit(set, c.Map)
	return found
}

// giveUp marks the sets whose next halving would cost too much, the dearest first.
func giveUp(parts []part, sets []*grid.Set, kept []bool, spent []int, effort int) {
	cost := make([]int, len(sets))
	for _, q := range parts {
		cost[q.owner] += q.boxes.Len() << q.boxes.Shape().Dim
	}
	ids, total := owners(parts), 0
	slices.SortStableFunc(ids, func(p, q int) int { return cmp.Compare(cost[p], cost[q]) })
	for _, p := range ids {
		spent[p] += cost[p]
		if kept[p] = kept[p] || spent[p] > effort*max(leastEffort, effortPerBox*sets[p].Len()) || total+cost[p] > effort*mostPerHalving; !kept[p] {
			total += cost[p]
		}
	}
}

func boxesOf(parts []part) []*grid.Set {
	sets := make([]*grid.Set, len(parts))
	for k, q := range parts {
		sets[k] = q.boxes
	}
	return sets
}

func owners(parts []part) []int {
	ids := make([]int, len(parts))
	for k, q := range parts {
		ids[k] = q.owner
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// divide cuts each component into one part for each Morse set that it reaches into.
func divide(components []*grid.Set, ownerOf func(grid.Cell) int) []part {
	var parts []part
	for _, component := range components {
		var ids []int
		var builders []*grid.Builder
		for _, c := range component.All() {
			owner := ownerOf(c)
			k := slices.Index(ids, owner)
			if k < 0 {
				k, ids, builders = len(ids), append(ids, owner), append(builders, grid.NewBuilder(component.Shape()))
			}
			builders[k].Add(c)
		}
		for k, b := range builders {
			parts = append(parts, part{b.Set(), ids[k]})
		}
	}
	return parts
}
