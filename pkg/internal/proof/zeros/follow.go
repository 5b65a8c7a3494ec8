package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// An orbit of period n is sought only at its lowest point: one whose first coordinate is least, taken in the domain
// if that axis is periodic. A box is followed for n steps as an affine set. It holds the lowest point of no such orbit
// in the domain if some image misses the domain, or lies wholly below the box; or if Krawczyk's test on the last
// image, which is a model of fⁿ(x) - x, finds no zero.

// A trail is a box that was followed, and not excluded.
type trail struct {
	start interval.Box
	set   affine
	chain chain // holds the orbits from the box that stay in the domain, for as many steps as it has boxes
	// effect has the greatest share of the domain by which each symbol of the box moved an image, and blur that
	// of the ranges. size is the greatest share that a box of the chain took.
	effect     matrix.Vector
	blur, size float64
	undefined  bool // an image had no bound
	linear     bool // it was followed to the end, and its model is nearly affine
}

// follow returns the trails of those boxes that may hold the lowest point of an orbit of the period.
func (p *Prover) follow(boxes []interval.Box, period int, b *budget.Budget) (open []*trail) {
	live := make([]*trail, len(boxes))
	for k, x := range boxes {
		live[k] = &trail{start: x, set: spanning(x)}
	}
	sets := make([]*affine, 0, len(live))
	for range period {
		sets = sets[:0]
		going := live[:0]
		for _, t := range live {
			switch excluded := p.record(t); {
			case excluded:
			case t.size > 1:
				open = append(open, t)
			default:
				going, sets = append(going, t), append(sets, &t.set)
			}
		}
		b.Spend(p.Evaluations(len(live)))
		p.advance(sets)
		live = going[:0]
		for _, t := range going {
			if p.mend(t, b) {
				live = append(live, t)
			} else {
				open = append(open, t)
			}
		}
	}
	b.Spend(p.Evaluations(costOfTest * len(live)))
	for _, t := range live {
		p.measure(t)
		m := p.closing(t)
		if empty, _ := m.examine(); !empty {
			t.linear = m.nearlyAffine()
			open = append(open, t)
		}
	}
	return open
}

// record adds the hull of a trail's set to its chain, or reports that this excludes the trail.
func (p *Prover) record(t *trail) (excluded bool) {
	x := p.beside(t.set.hull[:p.dim], p.whole)
	lowerEnd, _ := p.field.Ends(0)
	below := x[0].Hi < t.start[0].Lo && (!p.periodic(0) || x[0].Lo >= lowerEnd.Hi)
	if below || p.beyond(x) {
		return true
	}
	x = slices.Clone(x)
	for a := range x {
		t.size = max(t.size, x[a].Width()/p.whole[a].Width())
		if !p.periodic(a) {
			x[a] = x[a].Meet(p.whole[a])
		}
	}
	t.chain = append(t.chain, x)
	p.measure(t)
	return false
}

// measure notes how far each symbol moves the set of a trail.
func (p *Prover) measure(t *trail) {
	for i := range p.dim {
		scale := 1 / p.whole[i].Width()
		for j, slope := range t.set.slope[i][:p.symbols()] {
			if share := math.Abs(slope) * scale; j < p.dim {
				t.effect[j] = max(t.effect[j], share)
			} else {
				t.blur = max(t.blur, share)
			}
		}
	}
}

// mend reports whether the set of a trail has a bound, after trying the last box of its chain if it has none.
func (p *Prover) mend(t *trail, b *budget.Budget) bool {
	if interval.Box(t.set.hull[:p.dim]).Bounded() {
		return true
	}
	if p.forced != nil { // its enclosures gain nothing from the domain
		t.undefined = true
		return false
	}
	b.Spend(p.Evaluations(costOfTest))
	image := p.imageInDomain(t.chain[len(t.chain)-1])
	t.set, t.undefined = ball(image), image == nil
	return !t.undefined
}

// closing returns the model of fⁿ(x) - x on the start of a trail that was followed for n steps.
func (p *Prover) closing(t *trail) model {
	m := model{dim: p.dim, symbols: p.symbols(), slope: t.set.slope}
	for i, x := range t.start {
		diagonal := interval.Point(m.slope[i][i]).Sub(interval.Point(radiusOf(x)))
		m.slope[i][i] = diagonal.Mid()
		m.rest[i] = interval.Point(t.set.centre[i]).Sub(interval.Point(x.Mid()))
		m.rest[i] = m.rest[i].Add(interval.Ball(t.set.radius[i])).Add(interval.Ball(diagonal.Radius()))
		g := m.rest[i]
		for _, slope := range m.slope[i][:m.symbols] {
			g = g.Add(interval.Ball(math.Abs(slope)))
		}
		m.residual[i] = g.Meet(t.set.hull[i].Sub(x))
		p.unwind(&m, i)
	}
	return m
}

// nearlyAffine reports whether in some component the slopes outweigh the rest, so that Newton's method is worth a try.
func (m *model) nearlyAffine() bool {
	for i := range m.dim {
		spread := 0.0
		for _, slope := range m.slope[i][:m.symbols] {
			spread += math.Abs(slope)
		}
		if m.rest[i].Width() < spread {
			return interval.Box(m.rest[:m.dim]).Bounded()
		}
	}
	return false
}

// halves cuts the start of a trail across the axis with the greatest effect. It reports false if rounding or the
// ranges would leave the halves no better.
func (p *Prover) halves(t *trail) (lower, upper interval.Box, ok bool) {
	const mostBlur = 16
	most := slices.Max(t.effect[:p.dim])
	axis := max(slices.Index(t.effect[:p.dim], most), 0)
	side := t.start[axis]
	least := max(0x1p-46*side.Magnitude(), 0x1p-80*p.whole[axis].Width())
	lower, upper = t.start.Halves(axis)
	return lower, upper, side.Width() > least && t.blur <= mostBlur*most
}
