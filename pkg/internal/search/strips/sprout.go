package strips

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// This file chooses new strips.

// A gap is a slice that is not chosen, and whose image lies in one run.
type gap struct {
	from  *strip
	run   *run
	slice interval.Interval
	loss  float64 // its worth, times the traffic
}

// sprouts returns strips for the gaps that lose the most, or none if all together lose little.
func (t *tower) sprouts() (fresh []*strip) {
	const (
		leastBatch, growth = 16, 8    // a tower grows by one part in so many
		negligible         = 0.3      // of what is uncovered
		mostIgnored        = 256      // least widths, of the whole
		faintest           = 1.0 / 64 // of the loss of the first gap
	)
	const gapCost, lookCost, nodeCost = 200, 20, 100
	gaps := make([][]gap, len(t.strips))
	t.each(len(t.strips), func(k int) budget.Work {
		gaps[k] = t.gapsOf(k)
		return budget.Work(gapCost * (1 + len(t.strips[k].chosen)) * len(t.strips[k].runs))
	})
	all := slices.Concat(gaps...)
	slices.SortStableFunc(all, func(g, h gap) int { return cmp.Compare(h.loss, g.loss) })
	var lost, uncovered, whole float64
	for _, g := range all {
		lost += g.loss
	}
	for k, s := range t.strips {
		whole += t.traffic[k+1] * s.worth()
		uncovered += t.traffic[k+1] * s.uncovered()
	}
	// The rest of what is uncovered is lost to the width of the strips, and a thinner tower will gain more.
	if !(lost > min(uncovered*negligible, mostIgnored*t.width*whole)) {
		return nil
	}
	for _, g := range all {
		if len(fresh) >= max(leastBatch, len(t.strips)/growth) || len(fresh) > 0 && g.loss < faintest*all[0].loss {
			break
		}
		t.budget.Spend(budget.Work(lookCost*len(fresh) + nodeCost*len(g.run.nodes)))
		if slices.ContainsFunc(fresh, func(s *strip) bool { return t.fills(s, g) }) {
			continue
		}
		if s := t.sprout(g); s != nil {
			fresh = append(fresh, s)
		}
	}
	return fresh
}

// gapsOf lists the gaps of a strip from which one may yet be made. Those of different runs may overlap.
func (t *tower) gapsOf(k int) (gaps []gap) {
	s := t.strips[k]
	free := s.Span()
	for n := range len(s.chosen) + 1 {
		free.Hi = s.Span().Hi
		if n < len(s.chosen) {
			free.Hi = s.chosen[n].slice.Lo
		}
		var found []gap
		for index := range s.runs {
			r := &s.runs[index]
			slice := free.Meet(r.places())
			if !(slice.Lo < slice.Hi) || s.hasTried(slice) || !(r.spanOf(slice).Width() > t.width*t.scale[r.axis]) {
				continue
			}
			total := s.ledger.over(slice)
			loss := t.traffic[k+1] * total.worth * math.Exp(t.rate*(t.Period-total.time))
			if loss > 0 {
				found = append(found, gap{s, r, slice, loss})
			}
		}
		gaps = append(gaps, separate(found)...)
		if n < len(s.chosen) {
			free.Lo = s.chosen[n].slice.Hi
		}
	}
	return gaps
}

// separate keeps of some gaps, which overlap where runs over different axes do, those that lose the most.
func separate(gaps []gap) (kept []gap) {
	slices.SortStableFunc(gaps, func(g, h gap) int {
		return cmp.Or(cmp.Compare(h.loss, g.loss), cmp.Compare(h.run.places().Width(), g.run.places().Width()))
	})
	for _, g := range gaps {
		if !slices.ContainsFunc(kept, func(h gap) bool { return h.slice.Meet(g.slice).Width() > 0 }) {
			kept = append(kept, g)
		}
	}
	return kept
}

func (s *strip) hasTried(slice interval.Interval) bool { return slices.Contains(s.tried, slice) }

// sprout makes a strip for a gap: of its whole run, or if that was tried, of the gap alone.
func (t *tower) sprout(g gap) *strip {
	slice := g.run.places()
	if g.from.hasTried(slice) {
		slice = g.slice
	}
	g.from.tried = append(g.from.tried, slice)
	return t.stripOver(g.run, t.spanFor(g.run, slice, g.slice))
}

// spanFor returns that of a new strip for a slice of a run. It lies in the domain, and is shorter than a period; if it
// must be cut for that, it keeps near a part of the slice.
func (t *tower) spanFor(r *run, slice, part interval.Interval) interval.Interval {
	const longest = 0.98 // periods
	margin := t.width * t.scale[r.axis] / 64
	span, period := r.spanOf(slice), t.periods[r.axis]
	if period == 0 {
		span = span.Meet(t.domain[r.axis])
	} else if span.Width() > longest*period {
		span.Lo = min(max(r.spanOf(part).Lo, span.Lo), span.Hi-longest*period)
		span.Hi = span.Lo + longest*period
	}
	return interval.Interval{Lo: span.Lo + margin, Hi: span.Hi - margin}
}

// fills reports whether the run of a gap seems to cover a strip, which takes up much of the gap.
func (t *tower) fills(s *strip, g gap) bool {
	r := g.run
	if s.Axis != r.axis {
		return false
	}
	wanted, span := r.spanOf(g.slice), s.Span()
	turns := t.turns(r.axis, wanted.Mid()-span.Mid())
	span = span.Add(interval.Point(turns * t.periods[r.axis]))
	much := span.Meet(wanted).Width() > wanted.Width()/2
	return much && span.Within(r.reach) && t.seemsInside(r, s, t.shiftOf(r, s, turns))
}
