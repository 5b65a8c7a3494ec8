package connections

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// The effort for the indices of intervals.
const (
	comfortableBoxes = 1 << 16 // a level with more that may be invariant is first tried on a coarser grid
	boxBudget        = 1 << 21 // boxes on the paths from all intervals together
	leastCharge      = 1 << 10 // of one interval
	enclosingBudget  = 3 << 21 // Taylor steps on coarser and finer grids, for each dimension
	mostHalvings     = 2
	mostHalves       = 1 << 19
)

// An indexer computes the indices of intervals of the levels.
type indexer struct {
	*prover
	ranks  *ranks
	budget int
	maps   map[grain]*boxmap.Map // on the boxes that may be invariant; nil if over the budget
}

// A grain is a level on its own grid or a coarser one.
type grain struct {
	level int
	shape grid.Shape
}

// rankBlocks bounds the ranks of the blocks. It also reports whether the sets are proved to decompose an
// isolated invariant set.
func (c *prover) rankBlocks() (r *ranks, isolated bool) {
	indices := make([]*conley.Index, len(c.Sets))
	for id, set := range c.Sets {
		if set.Verified {
			indices[id] = set.Index
		}
	}
	r = newRanks(c.Levels[0].Indices.Coefficients, indices, c.pairs)
	x := &indexer{prover: c, ranks: r, budget: boxBudget, maps: map[grain]*boxmap.Map{}}
	c.scout.Budget = enclosingBudget * int64(len(c.System.Axes))
	r.shared = c.Verified && (c.Levels[0].Verdict.DomainIsolated || boundary.Of(field.Of(c.System)).Closed())
	for _, level := range c.Levels {
		for i, members := range level.Members {
			if index := level.Indices.Sets[i].Index; len(members) > 1 && index != nil && level.Verdict.Sets[i].Verified && r.indexed(members) {
				r.learn(members, index)
			}
		}
	}
	x.learnPairs(true)
	if c.Verified && !r.shared {
		all := make([]int, len(c.Levels[0].Members))
		for i := range all {
			all[i] = i
		}
		r.shared = len(c.pairs) == 0 || r.whole || x.learn(0, all)
	}
	if r.shared {
		r.narrow()
		x.learnPairs(false)
	}
	return r, r.shared
}

// learnPairs computes the least interval round each open block of adjacent sets, or of the others. Where that
// has no index, all that lies below it may have one.
func (x *indexer) learnPairs(adjacent bool) {
	tried := map[[2]place]bool{}
	first := func(from, to place) bool {
		again := tried[[2]place{from, to}]
		tried[[2]place{from, to}] = true
		return !again
	}
	for _, b := range x.ranks.blocks {
		if b.adjacent != adjacent || b.least == b.most || x.budget <= 0 {
			continue
		}
		from, to, parted := x.parting(b.Edge)
		if !parted || !first(from, to) {
			continue
		}
		d := x.Levels[from.level].Morse
		x.budget -= len(d.Edges)
		ids := order.Between(d.Edges, from.set, to.set)
		if len(ids) == 0 || x.learn(from.level, ids) || !first(from, from) {
			continue
		}
		if below := order.Below(d.Edges, from.set); len(below) > len(ids) {
			x.learn(from.level, below)
		}
	}
}

// learn tries for the index of an interval of a level and reports success. It goes from the coarsest grid to that of
// the level, and on to the halves of the boxes that are left.
func (x *indexer) learn(level int, ids []int) bool {
	l, step := &x.Levels[level], reach.Step{Level: level}
	var members []int
	for _, i := range ids {
		members = append(members, l.Members[i]...)
	}
	if !x.ranks.indexed(members) || !x.scout.Knows(step) {
		return false
	}
	shapes := []grid.Shape{l.Map.Boxes.Shape()}
	for n := l.Morse.Invariant.Len(); n > comfortableBoxes; n >>= shapes[0].Dim {
		shapes = append(shapes, shapes[len(shapes)-1].Halved(grid.Cell{}))
	}
	var hull *grid.Set
	try := func(m *boxmap.Map) bool {
		var index *conley.Index
		if hull = x.hullOf(m, members); hull != nil {
			index = x.index(step, m, hull, members)
		}
		if index != nil {
			x.ranks.learn(members, index)
		}
		return index != nil
	}
	for _, shape := range slices.Backward(slices.Compact(shapes)) {
		if try(x.invariantMap(grain{level, shape})) {
			return true
		}
	}
	for k := 0; k < mostHalvings && hull != nil && hull.Len()<<shapes[0].Dim <= min(x.budget, mostHalves); k++ {
		fine, err := hull.Refine()
		if err != nil {
			break
		}
		if try(x.scout.Enclose(step, fine)) {
			return true
		}
		if hull != nil && !fine.Shape().Interior(hull.Hull()) && hull.Len() > fine.Len()-fine.Len()/16 {
			break // it is not the grid that brings the hull to the boundary
		}
	}
	return false
}

// index returns that of some sets together with the orbits between them, given their convex hull; or nil.
func (x *indexer) index(step reach.Step, m *boxmap.Map, hull *grid.Set, members []int) *conley.Index {
	shape, own := hull.Shape(), map[int]bool{}
	for _, id := range members {
		own[id] = true
	}
	foreign := func(boxes *grid.Set) bool { return x.atlas.Foreign(boxes, func(id int) bool { return own[id] }) }
	if foreign(hull) {
		return nil
	}
	// Under a constant step and clear of the boundary, the index pair itself shows that the orbits stay in the domain.
	e := x.scout.Encloser(step, shape)
	verdict := &verify.Verdict{Criterion: verify.Isolation, Sets: []verify.SetVerdict{{Verified: true, Relative: !shape.Interior(hull.Hull())}}}
	if e.Varying() {
		verdict.Criterion = verify.Tubes
	}
	if (e.Varying() || verdict.Sets[0].Relative) && !x.scout.Stays(step, boxmap.Collect(hull, m)) {
		return nil
	}
	problem := conley.Problem{
		Map: m, Sets: []*grid.Set{hull}, Verdict: verdict, Flow: x.scout.Flow, Rigorous: true,
		Threads: x.Machine.Threads, Dynamics: indexOnly{e}, Foreign: foreign,
	}
	_, _ = fmt.Sscanf(x.Levels[0].Indices.Coefficients, "Z/%d", &problem.Field) // which leaves 0 for Z and Q
	return conley.Compute(problem).Sets[0].Index
}

// indexOnly spares conley.Compute the search for equilibria, on which no index depends.
type indexOnly struct{ conley.Dynamics }

func (indexOnly) NoEquilibrium(*grid.Set) bool { return false }

// invariantMap returns a map of the step of a level on boxes that hold all its invariant points, or nil.
func (x *indexer) invariantMap(g grain) *boxmap.Map {
	m, made := x.maps[g]
	if invariant := x.Levels[g.level].Morse.Invariant; !made {
		if boxes := invariant.Outer(g.shape); boxes.Len() <= boxBudget {
			m = x.scout.Enclose(reach.Step{Level: g.level}, boxes)
		}
		x.maps[g] = m
	}
	return m
}

// hullOf is convexHull, but knows that the invariant part of a lone level is that of all its sets.
func (x *indexer) hullOf(m *boxmap.Map, members []int) *grid.Set {
	l := &x.Levels[0]
	if len(x.Levels) > 1 || len(members) < len(x.Sets) || m == nil || m.Boxes.Shape() != l.Map.Boxes.Shape() || !l.Verdict.DomainIsolated {
		return x.convexHull(m, members)
	}
	if x.budget -= leastCharge + m.Boxes.Len(); x.budget < 0 || m.With(boxmap.OK).Len() < m.Boxes.Len() {
		return nil
	}
	return m.Boxes
}

// convexHull returns the boxes of a map that lie on paths from some sets to themselves. It is nil if the map is,
// if the sets reach a box that has failed, or if the budget runs out.
func (x *indexer) convexHull(m *boxmap.Map, members []int) *grid.Set {
	if x.budget -= leastCharge + len(members); m == nil || x.budget < 0 {
		return nil
	}
	b := grid.NewBuilder(m.Boxes.Shape())
	for _, id := range members {
		b.AddSet(x.Sets[id].Boxes.Outer(m.Boxes.Shape()))
	}
	group := b.Set().Intersect(m.Boxes).Minus(m.With(boxmap.Escaped))
	if group.Len() == 0 {
		return nil
	}
	reached, queue := make([]bool, m.Boxes.Len()), slices.Collect(m.Boxes.Numbers(group))
	for _, box := range queue {
		reached[box] = true
	}
	var spans []grid.Span
	for ; len(queue) > 0; queue = queue[1:] {
		if x.budget--; x.budget < 0 || m.Status(queue[0]) == boxmap.Failed {
			return nil
		}
		if m.Status(queue[0]) == boxmap.Escaped {
			continue
		}
		image := m.Image(queue[0])
		spans = m.Boxes.Spans(spans[:0], &image)
		x.budget -= int(grid.Count(spans) / 256)
		for _, span := range spans {
			for box := int(span.From); box < int(span.To); box++ {
				if !reached[box] {
					reached[box], queue = true, append(queue, box)
				}
			}
		}
	}
	below := m.Boxes.Filter(func(box int) bool { return reached[box] })
	return morse.Regroup(boxmap.Collect(below, m), []*grid.Set{group}).Sets[0]
}
