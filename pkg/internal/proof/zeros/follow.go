package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// An orbit of period n is sought only at its lowest point: one whose first coordinate is least, taken in the domain
// if that axis is periodic. A box is followed for n steps as an affine set. It holds the lowest point of no such orbit
// in the domain if some image misses the domain, or lies wholly below the box; or if Krawczyk's test on the last
// image, which is a model of fⁿ(x) - x, finds no zero. Otherwise the zeros lie in Krawczyk's operator, the core.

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
	linear     bool // it was followed all the way round, and its model is nearly affine
	// bend is about the radius of the core, in radii of the box, less what the ranges add to it.
	bend float64
	core interval.Box // holds the zeros of the model, or is nil
	sets []affine     // for each box of the chain, if the system is forced
}

func newTrail(x interval.Box) *trail { return &trail{start: x, set: spanning(x), bend: math.Inf(1)} }

// follow returns the trails of those boxes that may hold the lowest point of an orbit of the period.
func (p *Prover) follow(boxes []interval.Box, period int, b *budget.Budget) (open []*trail) {
	live := make([]*trail, len(boxes))
	for k, x := range boxes {
		live[k] = newTrail(x)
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
		b.Spend(p.handling(len(live) - len(sets)))
		p.advance(sets, b)
		live = going[:0]
		for _, t := range going {
			if p.mend(t, b) {
				live = append(live, t)
			} else {
				open = append(open, t)
			}
		}
	}
	b.Spend(p.handling(costOfTest * len(live)))
	for _, t := range live {
		p.measure(t)
		if !p.close(t, &t.set, new(spanning(t.start))) {
			open = append(open, t)
		}
	}
	if p.forced != nil {
		return p.followBack(open, period, b)
	}
	return open
}

// close applies Krawczyk's test to the gap between two images of a trail that an orbit of the period would bring
// together. It reports whether that excludes the trail, and else notes what it shows.
func (p *Prover) close(t *trail, ahead, behind *affine) (excluded bool) {
	m := p.closing(t.start, ahead, behind)
	empty, image := m.examine()
	if empty {
		return true
	}
	t.linear = m.nearlyAffine()
	if image != nil {
		t.core, t.bend = m.box(image), 0
		for _, side := range image.at[:p.dim] {
			t.bend = max(t.bend, side.Radius()-2*image.drift)
		}
	}
	return false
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
	if p.forced != nil {
		t.sets = append(t.sets, t.set)
	}
	p.measure(t)
	return false
}

// measure notes how far each symbol moves the set of a trail.
func (p *Prover) measure(t *trail) {
	for i := range p.dim {
		scale := 1 / p.whole[i].Width()
		for j, slope := range t.set.Slope[i][:p.symbols()] {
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

// closing returns the model of the difference of two images of a box.
func (p *Prover) closing(start interval.Box, ahead, behind *affine) model {
	m := model{dim: p.dim, symbols: p.symbols(), slope: ahead.Slope}
	for i, x := range start {
		m.centre[i], m.radius[i] = x.Mid(), lohner.Radius(x)
		rest := interval.Point(ahead.Centre[i]).Sub(interval.Point(behind.Centre[i]))
		rest = rest.Add(interval.Ball(ahead.Radius[i])).Add(interval.Ball(behind.Radius[i]))
		var reach interval.Interval
		for j, other := range behind.Slope[i][:m.symbols] {
			if other != 0 {
				slope := interval.Point(m.slope[i][j]).Sub(interval.Point(other))
				m.slope[i][j] = slope.Mid()
				rest = rest.Add(interval.Ball(slope.Radius()))
			}
			reach = reach.Add(interval.Ball(math.Abs(m.slope[i][j])))
		}
		m.rest[i] = rest
		m.residual[i] = rest.Add(reach).Meet(ahead.hull[i].Sub(behind.hull[i]))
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

// parts returns boxes that hold the orbits of a trail: its core if that is much smaller, and else its halves. It
// returns none if those would be no better.
func (p *Prover) parts(t *trail) []interval.Box {
	const mostGain = 64 // so that a box does not leap to where rounding hides that it is linear
	lower, upper, ok := p.halves(t)
	switch {
	case !ok:
		return nil
	case t.core == nil:
		return []interval.Box{lower, upper}
	}
	core := widened(t.core, func(a int) float64 { return t.start[a].Width() / (2 * mostGain) }).Meet(t.start)
	before, after := 0.0, 0.0
	for a, effect := range t.effect[:p.dim] {
		before += effect
		after += float64(effect * core[a].Width() / t.start[a].Width())
	}
	if after < 0.6*before && p.fits(core) {
		return []interval.Box{core}
	}
	return []interval.Box{lower, upper}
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
