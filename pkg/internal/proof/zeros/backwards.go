package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// The map of a forced system has an inverse, so a point of period n also has fⁿ⁻ᵏ(x) = f⁻ᵏ(x), for every k. A box that
// n steps forwards would tear apart may stay nearly affine on both of those shorter ways. Its images backwards hold
// points of the orbit too, so they exclude it as those forwards do.

// A meeting is a trail together with that of the same box under the inverse.
type meeting struct {
	ahead, behind *trail
	best          *trail // what the two ways round that bend least have shown
	excluded      bool
}

// followBack follows backwards the trails that are far from affine. It returns those that are still not excluded.
func (p *Prover) followBack(trails []*trail, period int, b *budget.Budget) (open []*trail) {
	meetings := make([]*meeting, len(trails))
	for k, t := range trails {
		meetings[k] = &meeting{ahead: t, behind: newTrail(t.start), best: t}
		p.record(meetings[k].behind) // the start has passed this already
	}
	live := slices.Clone(meetings)
	for range period - 1 {
		live = slices.DeleteFunc(live, (*meeting).over)
		sets := make([]*affine, len(live))
		for k, m := range live {
			sets[k] = &m.behind.set
		}
		b.Spend(p.handling(costOfTest * len(live)))
		p.advanceForced(p.forced.inverse, sets, b)
		for _, m := range live {
			m.excluded = p.meet(m, period)
		}
	}
	for _, m := range meetings {
		if !m.excluded {
			open = append(open, m.best)
		}
	}
	return open
}

// over reports whether a further step backwards would be of no use.
func (m *meeting) over() bool {
	return m.excluded || m.behind.undefined || m.behind.size > 1 || m.best.bend < 1
}

// meet takes in the latest image backwards, and reports whether it excludes the box.
func (p *Prover) meet(m *meeting, period int) (excluded bool) {
	behind := m.behind
	if !interval.Box(behind.set.hull[:p.dim]).Bounded() {
		behind.undefined = true
		return false
	}
	if p.record(behind) {
		return true
	}
	steps := period - len(behind.chain) + 1 // forwards, to the same point
	if steps >= len(m.ahead.sets) {
		return false
	}
	both := newTrail(behind.start)
	if p.close(both, &m.ahead.sets[steps], &behind.set) {
		return true
	}
	if both.bend < m.best.bend {
		both.chain = slices.Concat(m.ahead.chain[:steps], behind.chain[1:])
		slices.Reverse(both.chain[steps:])
		both.effect, both.blur, both.size = behind.effect, behind.blur, behind.size
		for _, set := range m.ahead.sets[:steps+1] {
			both.set = set
			p.measure(both)
			for a, side := range set.hull[:p.dim] {
				both.size = max(both.size, side.Width()/p.whole[a].Width())
			}
		}
		m.best = both
	}
	return false
}
