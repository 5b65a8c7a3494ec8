package horseshoe

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// Check returns the horseshoe of positive entropy that it can prove from a proposal, or nil.
func (m Maps) Check(p Proposal, b *budget.Budget) *claim.Horseshoe {
	if len(p.Edges) == 0 || !m.sound(p.View) {
		return nil
	}
	strips := make([]Strip, len(p.Strips))
	for k, s := range p.Strips {
		strips[k] = m.admitted(p.View, s)
	}
	h := m.bestComponent(strips, m.confirmed(p.View, strips, m.disjoint(strips, p.Edges), b))
	if h == nil {
		return nil
	}
	h.Parameters = slices.Clone(m.parameters)
	if m.returns != nil {
		h.Section = &p.View.Section
	}
	return h
}

// sound reports whether a view chooses a map.
func (m Maps) sound(v View) bool {
	positive := func(x float64) bool { return 0 < x && x <= math.MaxFloat64 }
	for _, extent := range v.Extent[:m.field.Dim()] {
		if !positive(extent) {
			return false
		}
	}
	s := v.Section
	return m.returns == nil || 0 <= s.Axis && s.Axis < m.field.Dim() && interval.Point(s.Level).Bounded()
}

// admitted returns a copy of a strip, laid on the section of a flow. It has no knots unless it is well formed.
func (m Maps) admitted(v View, s Strip) Strip {
	dim, flow := m.field.Dim(), m.returns != nil
	if s.Axis < 0 || s.Axis >= dim || len(s.Knots) < 2 || flow && s.Axis == v.Section.Axis {
		return Strip{}
	}
	copied := Strip{Axis: s.Axis, Knots: make([]Knot, len(s.Knots))}
	for k := range s.Knots {
		knot := &copied.Knots[k]
		copy(knot.Centre[:dim], s.Knots[k].Centre[:])
		copy(knot.HalfWidth[:dim], s.Knots[k].HalfWidth[:])
		knot.HalfWidth[s.Axis] = 0
		if flow {
			knot.Centre[v.Section.Axis], knot.HalfWidth[v.Section.Axis] = v.Section.Level, 0
		}
		finite := interval.At(knot.Centre[:dim]).Bounded() && interval.At(knot.HalfWidth[:dim]).Bounded()
		rises := k == 0 || knot.Centre[s.Axis] > copied.Knots[k-1].Centre[s.Axis]
		if !finite || !rises || slices.Min(knot.HalfWidth[:]) < 0 {
			return Strip{}
		}
	}
	ends := copied.Span()
	length := interval.Point(ends.Hi).Sub(interval.Point(ends.Lo))
	if m.field.Axes()[s.Axis].Periodic && !(length.Hi < m.field.Period(s.Axis).Lo) {
		return Strip{}
	}
	return copied
}

// disjoint returns copies of the edges that join admitted strips, and whose slices lie in their strips and meet none
// before them.
func (m Maps) disjoint(strips []Strip, edges []Covering) (kept []Covering) {
	taken := make([][]interval.Interval, len(strips))
	exists := func(k int) bool { return 0 <= k && k < len(strips) && strips[k].Knots != nil }
	for _, e := range edges {
		if !exists(e.From) || !exists(e.To) || !(e.Slice.Lo < e.Slice.Hi) || !e.Slice.Within(strips[e.From].Span()) {
			continue
		}
		if slices.ContainsFunc(taken[e.From], func(other interval.Interval) bool { return !other.Apart(e.Slice) }) {
			continue
		}
		for a := range e.Turns {
			if a >= m.field.Dim() || !m.field.Axes()[a].Periodic {
				e.Turns[a] = 0
			}
		}
		taken[e.From] = append(taken[e.From], e.Slice)
		kept = append(kept, e)
	}
	return kept
}

// confirmed returns, in order, those of some edges that are proved before the budget ends.
func (m Maps) confirmed(v View, strips []Strip, edges []Covering, b *budget.Budget) (proved []Covering) {
	const taskEdges, tasksAtOnce = 16, 8
	for wave := range slices.Chunk(edges, taskEdges*tasksAtOnce) {
		tasks := slices.Collect(slices.Chunk(wave, taskEdges))
		verdicts, parts := make([][]bool, len(tasks)), make([]*budget.Budget, len(tasks))
		for k := range parts {
			parts[k] = b.Share(len(tasks))
		}
		parallel.Each(len(tasks), m.machine.Threads, func() func(int) {
			return func(k int) { verdicts[k] = m.confirm(v, strips, tasks[k], parts[k]) }
		})
		for k, holds := range slices.Concat(verdicts...) {
			if holds {
				proved = append(proved, wave[k])
			}
		}
	}
	return proved
}

// byStrip orders edges by their strip, and then along it.
func byStrip(e, f Covering) int {
	return cmp.Or(cmp.Compare(e.From, f.From), cmp.Compare(e.Slice.Lo, f.Slice.Lo))
}
