package verify

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// A Morse set is empty once subdivision leaves nothing of it. A component also goes if a linear function increases
// along the flow on its tube.

const (
	mostFailing     = 256 // boxes in a set that is worth trying although some of them failed
	mostToAskAtOnce = 256 // sets put to Occupied
)

// An emptying tries to prove some sets empty.
type emptying struct {
	*subdivision.Covering
	effort
	sets   []*grid.Set
	kept   []bool // given up
	halved []int  // the boxes that each set has cost
}

// survivors returns the ids of the sets that are not proved empty. Occupied may be nil.
func (c Checker) survivors(sets []*grid.Set, occupied Occupied, e effort) []int {
	if len(sets) == 0 {
		return nil
	}
	x := &emptying{subdivision.Cover(c.Encloser, sets...), e, sets, make([]bool, len(sets)), make([]int, len(sets))}
	x.Map = c.Map
	for p, set := range sets {
		x.kept[p] = c.traps(set) || set.Len() > mostFailing && c.lacksImages(set)
	}
	x.dropKept()
	for halvings := 0; len(x.Parts) > 0; halvings++ {
		x.dropTransient(halvings)
		if ids := x.Owners(); occupied != nil && len(ids) <= mostToAskAtOnce {
			x.ask(occupied, ids)
			occupied = nil
		}
		x.ration()
		if len(x.Parts) == 0 || halvings == mostHalvings || !x.Step(1, e.budget) {
			break
		}
	}
	ids := x.Owners()
	for p, yes := range x.kept {
		if yes {
			ids = append(ids, p)
		}
	}
	slices.Sort(ids)
	return ids
}

func (x *emptying) dropKept() { x.Drop(func(q subdivision.Part) bool { return x.kept[q.Owner] }) }

// ask gives up those of some sets that are said to be occupied. It spares the question for a set too large to halve.
func (x *emptying) ask(occupied Occupied, ids []int) {
	ids = slices.DeleteFunc(ids, func(p int) bool { return x.sets[p].Len() > mostPerHalving>>x.sets[p].Shape().Dim })
	if len(ids) == 0 {
		return
	}
	answers := occupied(grid.Clones(x.sets), slices.Clone(ids))
	for k, yes := range answers[:min(len(answers), len(ids))] {
		if yes {
			x.kept[ids[k]] = true
		}
	}
	x.dropKept()
}

// ration gives up the sets whose next halving would take more than their share of boxes, the dearest first.
func (x *emptying) ration() {
	next := make([]int, len(x.sets))
	for _, q := range x.Parts {
		next[q.Owner] += q.Boxes.Len() << q.Boxes.Shape().Dim
	}
	ids, total := x.Owners(), 0
	slices.SortStableFunc(ids, func(p, q int) int { return cmp.Compare(next[p], next[q]) })
	for _, p := range ids {
		x.halved[p] += next[p]
		if x.halved[p] > x.boxesFor(x.sets[p]) || total+next[p] > x.boxesAtOnce() {
			x.kept[p] = true
		} else {
			total += next[p]
		}
	}
	x.dropKept()
}

// The tube of a part is cheap if no box moves further than slowReach or, before earlyHalvings, if it has
// at most smallPart boxes.
const (
	slowReach     = 8
	earlyHalvings = 3
	smallPart     = 32
)

// dropTransient drops the parts on whose tubes a linear function increases. It tries only those whose tubes seem
// cheap: where the step is long, halving does the work sooner.
func (x *emptying) dropTransient(halvings int) {
	if !x.Encloser.Flow() || x.tubes.Exhausted() || x.budget.Exhausted() {
		return
	}
	var rest, tried []subdivision.Part
	for _, q := range x.Parts {
		if halvings < earlyHalvings && q.Boxes.Len() <= smallPart || slow(x.Map, q.Boxes) {
			tried = append(tried, q)
		} else {
			rest = append(rest, q)
		}
	}
	for k, gone := range x.Encloser.Transient(subdivision.BoxesOf(tried), x.tubes) {
		if !gone {
			rest = append(rest, tried[k])
		}
	}
	x.Parts = rest
}

// slow reports whether every box of a set has an image that is small and near it.
func slow(m *boxmap.Map, set *grid.Set) bool {
	shape := set.Shape()
	for _, c := range set.All() {
		i := m.Boxes.Index(c)
		if m.Status(i) != boxmap.OK {
			return false
		}
		image := m.Image(i)
		corner := shape.Lift(image.Lo, c)
		for a := range shape.Dim {
			if max(corner[a]-c[a], c[a]-corner[a], image.Hi[a]-image.Lo[a]) > slowReach {
				return false
			}
		}
	}
	return true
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
		spans = set.Spans(spans[:0], &image)
		if grid.Count(spans) < shape.Volume(image) {
			return false
		}
	}
	if !clipped || shape.Interior(set.Hull()) {
		return !clipped
	}
	_, leaves := c.walls().Exit(set, c.Map)
	return !leaves
}
