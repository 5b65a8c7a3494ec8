package connections

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// The grids for the indices of intervals.
const (
	comfortableBoxes = 1 << 16 // a level with more that may be invariant is first tried on a coarser grid
	mostHalvings     = 2
	mostHalves       = 1 << 19
)

// intervalBoxes is how many boxes cost as much as an index does apart from its own.
const intervalBoxes = 1 << 10

// An indexer computes the indices of intervals of the levels.
type indexer struct {
	*prover
	ranks  *ranks
	orbits *reach.Prover            // with the work for images on coarser and finer grids
	work   *budget.Budget           // for paths and indices
	maps   map[levelGrid]*reach.Map // on the boxes that may be invariant; nil if over the budget
}

// A levelGrid is a level on its own grid or a coarser one.
type levelGrid struct {
	level int
	shape grid.Shape
}

func (c *prover) newIndexer(work *budget.Budget) *indexer {
	indices := make([]*claim.Index, len(c.Sets))
	for id, set := range c.Sets {
		if set.Verified {
			indices[id] = set.Index
		}
	}
	return &indexer{
		prover: c, ranks: newRanks(c.Levels[0].Indices.Coefficients, indices, c.pairs),
		orbits: c.spending(work.Share(2)), work: work.Share(2), maps: map[levelGrid]*reach.Map{},
	}
}

// spend charges the work on so many boxes, and reports whether the budget covered it.
func (x *indexer) spend(boxes int) bool { return x.work.Spend(reach.BoxCost * budget.Work(boxes)) }

// affords reports whether the budget would cover the work on so many boxes.
func (x *indexer) affords(boxes int) bool { return reach.BoxCost*budget.Work(boxes) <= x.work.Left() }

// rankBlocks bounds the ranks of the blocks. They are shared if the sets are proved to decompose an isolated
// invariant set.
func (x *indexer) rankBlocks() *ranks {
	r, root := x.ranks, &x.Levels[0]
	r.shared = x.Verified && (root.Verdict.DomainIsolated || root.Encloser.Closed())
	for _, level := range x.Levels {
		for i, members := range level.Members {
			index := level.Indices.Sets[i].Index
			if len(members) > 1 && index != nil && level.Verdict.Sets[i].Verified && r.indexed(members) {
				r.learn(members, index)
			}
		}
	}
	x.learnPairs(true)
	if x.Verified && !r.shared {
		all := make([]int, len(root.Members))
		for i := range all {
			all[i] = i
		}
		r.shared = len(x.pairs) == 0 || r.whole || x.learn(0, all)
	}
	if r.shared {
		r.narrow()
		x.learnPairs(false)
	}
	return r
}

// learnPairs computes the least interval round each open block of adjacent sets, or of the others. Where that
// has no index, all that lies below it may have one.
func (x *indexer) learnPairs(adjacent bool) {
	tried := map[[2]morsetree.Node]bool{}
	first := func(from, to morsetree.Node) bool {
		again := tried[[2]morsetree.Node{from, to}]
		tried[[2]morsetree.Node{from, to}] = true
		return !again
	}
	for _, b := range x.ranks.blocks {
		if b.adjacent != adjacent || b.least == b.most || x.work.Exhausted() {
			continue
		}
		from, to, separated := x.separation(b.Edge)
		if !separated || !first(from, to) {
			continue
		}
		edges := x.Levels[from.Level].Morse.Edges
		x.spend(len(edges))
		ids := order.Between(edges, from.Local, to.Local)
		if len(ids) == 0 || x.learn(from.Level, ids) || !first(from, from) {
			continue
		}
		if below := order.Below(edges, from.Local); len(below) > len(ids) {
			x.learn(from.Level, below)
		}
	}
}

// learn tries for the index of an interval of a level and reports success. It goes from the coarsest grid to that of
// the level, and on to the halves of the boxes that are left.
func (x *indexer) learn(level int, ids []int) bool {
	l, step := &x.Levels[level], reach.StepOf(level)
	var members []int
	for _, i := range ids {
		members = append(members, l.Members[i]...)
	}
	if !x.ranks.indexed(members) || !x.reach.Decomposes(step) {
		return false
	}
	shapes, dim := []grid.Shape{l.Shape()}, l.Shape().Dim
	for n := l.Morse.Invariant.Len(); n > comfortableBoxes; n >>= dim {
		shapes = append(shapes, shapes[len(shapes)-1].Halved(grid.Cell{}))
	}
	var hull *grid.Set
	try := func(m *reach.Map) bool {
		hull = x.hullOf(m, members)
		if hull == nil {
			return false
		}
		index := x.index(step, m, hull, members)
		if index != nil {
			x.ranks.learn(members, index)
		}
		return index != nil
	}
	for _, shape := range slices.Backward(slices.Compact(shapes)) {
		if try(x.invariantMap(levelGrid{level, shape})) {
			return true
		}
	}
	for range mostHalvings {
		if hull == nil || hull.Len()<<dim > mostHalves || !x.affords(hull.Len()<<dim) {
			break
		}
		fine, err := hull.Refine()
		if err != nil {
			break
		}
		if try(x.orbits.Enclose(step, fine)) {
			return true
		}
		if hull != nil && !fine.Shape().Interior(hull.Hull()) && hull.Len() > fine.Len()-fine.Len()/16 {
			break // it is not the grid that brings the hull to the boundary
		}
	}
	return false
}

// index returns that of some sets together with the orbits between them, given their convex hull; or nil.
func (x *indexer) index(step reach.Step, m *reach.Map, hull *grid.Set, members []int) *claim.Index {
	shape, own := hull.Shape(), map[int]bool{}
	for _, id := range members {
		own[id] = true
	}
	foreign := func(boxes *grid.Set) bool { return x.locator.Foreign(boxes, func(id int) bool { return own[id] }) }
	if foreign(hull) {
		return nil
	}
	// Under a constant step and clear of the boundary, the index pair itself shows that the orbits stay in the domain.
	e, relative := x.orbits.Encloser(step, shape), !shape.Interior(hull.Hull())
	if (e.Varying() || relative) && !x.orbits.Stays(m.On(hull)) {
		return nil
	}
	verdict := &verify.Verdict{Criterion: verify.Isolation}
	verdict.Sets = []verify.SetVerdict{{Verified: true, Relative: relative}}
	if e.Varying() {
		verdict.Criterion = verify.Tubes
	}
	problem := conley.Problem{
		Map: m.Map, Sets: []*grid.Set{hull}, Verdict: verdict, Flow: e.Flow(), Rigorous: true,
		Threads: x.Machine.Threads, Dynamics: indexOnly{e}, Foreign: foreign,
	}
	_, _ = fmt.Sscanf(x.Levels[0].Indices.Coefficients, "Z/%d", &problem.Field) // which leaves 0 for Z and Q
	return conley.Compute(problem).Sets[0].Index
}

// indexOnly spares conley.Compute the search for equilibria, on which no index depends.
type indexOnly struct{ conley.Dynamics }

func (indexOnly) NoEquilibrium(*grid.Set) bool { return false }

// invariantMap returns a map of the step of a level on boxes that hold all its invariant points, or nil.
func (x *indexer) invariantMap(g levelGrid) *reach.Map {
	m, made := x.maps[g]
	if made {
		return m
	}
	boxes := x.Levels[g.level].Morse.Invariant.Outer(g.shape)
	if reach.BoxCost*budget.Work(boxes.Len()) <= x.work.Limit() {
		m = x.orbits.Enclose(reach.StepOf(g.level), boxes)
	}
	x.maps[g] = m
	return m
}

// hullOf returns the boxes of a map that lie on paths from some sets to themselves. It is nil if the map is,
// if the sets reach a box that has failed, or if the budget runs out.
func (x *indexer) hullOf(m *reach.Map, members []int) *grid.Set {
	if !x.spend(intervalBoxes+len(members)) || m == nil {
		return nil
	}
	// The invariant part of a lone level is that of all its sets.
	root := &x.Levels[0]
	all := len(x.Levels) == 1 && len(members) == len(x.Sets)
	if !all || m.Boxes.Shape() != root.Shape() || !root.Verdict.DomainIsolated {
		return x.convexHull(m.Map, members)
	}
	if !x.spend(m.Boxes.Len()) || m.With(boxmap.OK).Len() < m.Boxes.Len() {
		return nil
	}
	return m.Boxes
}

func (x *indexer) convexHull(m *boxmap.Map, members []int) *grid.Set {
	b := grid.NewBuilder(m.Boxes.Shape())
	for _, id := range members {
		b.AddSet(x.Sets[id].Boxes.Outer(m.Boxes.Shape()))
	}
	group := b.Set().Intersect(m.Boxes).Minus(m.With(boxmap.Escaped))
	if group.Len() == 0 {
		return nil
	}
	below := x.reachable(m, group)
	if below == nil {
		return nil
	}
	return morse.Regroup(m.On(below), []*grid.Set{group}).Sets[0]
}

// reachable returns the boxes of a map that paths from some of them reach, or nil.
func (x *indexer) reachable(m *boxmap.Map, start *grid.Set) *grid.Set {
	const edgesPerBox = 256 // that cost as much
	reached, queue := m.Boxes.Marks(start), slices.Collect(m.Boxes.Numbers(start))
	var spans []grid.Span
	for ; len(queue) > 0; queue = queue[1:] {
		spans = spans[:0]
		switch m.Status(queue[0]) {
		case boxmap.Failed:
			return nil
		case boxmap.OK:
			image := m.Image(queue[0])
			spans = m.Boxes.Spans(spans, &image)
		case boxmap.Escaped:
		}
		if !x.spend(1 + int(grid.Count(spans)/edgesPerBox)) {
			return nil
		}
		for _, span := range spans {
			for box := int(span.From); box < int(span.To); box++ {
				if !reached[box] {
					reached[box] = true
					queue = append(queue, box)
				}
			}
		}
	}
	return m.Boxes.Filter(func(box int) bool { return reached[box] })
}
