package strips

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// This file finds the strips that a run covers.

// An option is a slice that seems to cover a strip.
type option struct {
	slice   interval.Interval
	worth   float32 // that it takes from what is uncovered
	time    float32
	to      int32
	run     int16
	turns   int8 // along the axis of the run
	checked bool // at every knot, and not only at a few
}

// A catalogue lists some strips for each axis, by their lower ends.
type catalogue [len(matrix.Vector{})][]entry

type entry struct {
	span  interval.Interval
	strip int32
	// start is the side of its first knot along one other axis. Most strips are passed over by that alone.
	start interval.Interval
}

// other returns an axis besides a given one that is not periodic, or -1.
func (t *tower) other(axis int) int {
	for _, a := range t.axes {
		if a != axis && t.periods[a] == 0 {
			return a
		}
	}
	return -1
}

// catalogue lists the strips from one on.
func (t *tower) catalogue(first int) *catalogue {
	c := new(catalogue)
	for k := max(first, t.seeds); k < len(t.strips); k++ {
		s := t.strips[k]
		e := entry{span: s.Span(), strip: int32(k)}
		if a := t.other(s.Axis); a >= 0 {
			e.start = interval.Point(s.Knots[0].Centre[a]).Add(interval.Ball(s.Knots[0].HalfWidth[a]))
		}
		c[s.Axis] = append(c[s.Axis], e)
	}
	for _, entries := range c {
		slices.SortStableFunc(entries, func(e, f entry) int { return cmp.Compare(e.span.Lo, f.span.Lo) })
	}
	return c
}

// match gives a strip an option for each of a catalogue that it seems to cover, and returns the work.
func (t *tower) match(s *strip, c *catalogue) (work budget.Work) {
	known := len(s.options)
	for index, r := range s.runs {
		middle := t.domain[r.axis].Mid()
		lowest, highest := t.turns(r.axis, r.reach.Lo-middle), t.turns(r.axis, r.reach.Hi-middle)
		for turns := max(lowest, math.MinInt8); turns <= min(highest, math.MaxInt8); turns++ {
			work += t.matchRun(s, index, c[r.axis], turns)
		}
	}
	if len(s.options) > known {
		slices.SortStableFunc(s.options[known:], byEnd)
		s.options = merged(s.options[:known], s.options[known:])
	}
	return work
}

// matchRun is match for one run, and for targets that are moved by so many periods along its axis.
func (t *tower) matchRun(s *strip, index int, entries []entry, turns float64) (work budget.Work) {
	const glanceCost, lookCost, optionCost = 6, 200, 700
	r := &s.runs[index]
	shift, other := turns*t.periods[r.axis], t.other(r.axis)
	first := sort.Search(len(entries), func(k int) bool { return entries[k].span.Lo+shift >= r.reach.Lo })
	n := 0 // the node before the start of the entry
	for _, e := range entries[first:] {
		span := interval.Interval{Lo: e.span.Lo + shift, Hi: e.span.Hi + shift}
		if span.Lo > r.reach.Hi {
			break
		}
		work += glanceCost
		if span.Hi > r.reach.Hi {
			continue
		}
		for n+2 < len(r.nodes) && r.nodes[n+1].Centre[r.axis] < span.Lo {
			n++
		}
		if from, to := &r.nodes[n].Centre, &r.nodes[n+1].Centre; other >= 0 {
			x := from[other] + (span.Lo-from[r.axis])/(to[r.axis]-from[r.axis])*(to[other]-from[other])
			if x < e.start.Lo || x > e.start.Hi {
				continue
			}
		}
		work += lookCost
		if target := t.strips[e.strip]; t.seemsInside(r, target, t.shiftOf(r, target, turns)) {
			s.options = append(s.options, s.newOption(index, e.strip, turns, span))
			work += optionCost
		}
	}
	return work
}

func byEnd(o, p option) int { return cmp.Compare(o.slice.Hi, p.slice.Hi) }

// merged joins two lists that are sorted by their ends.
func merged(old, fresh []option) []option {
	all := make([]option, 0, len(old)+len(fresh))
	for _, o := range fresh {
		for ; len(old) > 0 && byEnd(old[0], o) <= 0; old = old[1:] {
			all = append(all, old[0])
		}
		all = append(all, o)
	}
	return append(all, old...)
}

func (s *strip) newOption(run int, to int32, turns float64, span interval.Interval) option {
	o := option{slice: s.runs[run].sliceOver(span), to: to, run: int16(run), turns: int8(turns)}
	total := s.ledger.over(o.slice)
	o.worth, o.time = float32(total.worth), float32(total.time)
	return o
}

// shiftOf returns the whole periods that move a target onto a run, given those along its axis.
func (t *tower) shiftOf(r *run, target *strip, turns float64) (shift matrix.Vector) {
	if t.periods == shift {
		return shift
	}
	start := &target.Knots[0].Centre
	shift[r.axis] = turns * t.periods[r.axis]
	near := &r.nodes[r.locate(start[r.axis]+shift[r.axis])].Centre
	for _, a := range t.axes {
		if a != r.axis {
			shift[a] = t.turns(a, near[a]-start[a]) * t.periods[a]
		}
	}
	return shift
}

// seemsInside reports whether a run passes through the first, the last and the middle knot of a target.
func (t *tower) seemsInside(r *run, target *strip, shift matrix.Vector) bool {
	for _, k := range [...]int{0, len(target.Knots) - 1, len(target.Knots) / 2} {
		knot := &target.Knots[k]
		n := r.locate(knot.Centre[r.axis] + shift[r.axis])
		if !t.fits(&r.nodes[n].Knot, &r.nodes[n+1].Knot, knot, r.axis, &shift, 1) {
			return false
		}
	}
	return true
}

// inside reports whether a run lies in a target all along it.
func (t *tower) inside(r *run, target *strip, shift matrix.Vector) bool {
	back := mix(matrix.Vector{}, -1, shift)
	n := r.locate(target.Knots[0].Centre[r.axis] + shift[r.axis])
	for k := range target.Knots {
		knot := &target.Knots[k]
		for ; n+2 < len(r.nodes) && r.nodes[n+1].Centre[r.axis] < knot.Centre[r.axis]+shift[r.axis]; n++ {
			if k > 0 && !t.fits(&target.Knots[k-1], knot, &r.nodes[n+1].Knot, r.axis, &back, -1) {
				return false
			}
		}
		if !t.fits(&r.nodes[n].Knot, &r.nodes[n+1].Knot, knot, r.axis, &shift, 1) {
			return false
		}
	}
	return true
}

// fits compares a knot, shifted, with a segment at the same place on an axis. It reports whether the knot holds the
// segment there if the sense is 1, and whether the segment holds the knot if it is -1.
func (t *tower) fits(from, to, knot *horseshoe.Knot, axis int, shift *matrix.Vector, sense float64) bool {
	fraction := (knot.Centre[axis] + shift[axis] - from.Centre[axis]) / (to.Centre[axis] - from.Centre[axis])
	for _, a := range t.axes {
		if a == axis {
			continue
		}
		centre := from.Centre[a] + fraction*(to.Centre[a]-from.Centre[a])
		halfWidth := from.HalfWidth[a] + fraction*(to.HalfWidth[a]-from.HalfWidth[a])
		if !(math.Abs(centre-knot.Centre[a]-shift[a]) <= sense*(knot.HalfWidth[a]-halfWidth)) {
			return false
		}
	}
	return true
}
