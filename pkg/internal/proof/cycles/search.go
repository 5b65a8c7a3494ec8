package cycles

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// An attempt is a cycle, or why there is none.
type attempt struct {
	cycle   *claim.Cycle
	failure string
	period  float64 // about that of the loop that was tried, or 0
}

// search looks for a cycle in a set, and then in its parts on invariant faces, from some axis on.
func (p *prover) search(set *contents.Set, glance bool, axis int) attempt {
	best := p.sample(set, glance)
	if best.cycle == nil {
		if a := p.searchFaces(set, glance, axis); a.cycle != nil {
			return a
		}
	}
	return best
}

// sample follows orbits from the boxes of a set, and tries to prove the loops that they come to.
func (p *prover) sample(set *contents.Set, glance bool) attempt {
	if p.spent.loops > allSets*loopSteps {
		return attempt{failure: notSought}
	}
	if p.flow == nil {
		p.flow = covering.New(p.System, p.Machine.Backend)
	}
	places, walk, effort := []float64{0.31, 0.93, 0.58, 0.07, 0.45, 0.76, 0.19, 0.66}, 8000, loopSteps
	if glance {
		places, walk, effort = places[:1], 1500, glanceSteps
	}
	region := newRegion(p.System, set)
	space := shooting.In(p.flow, region.frame, set.Boxes, effort)
	defer func() { p.spent.loops += space.Steps() }()
	best := attempt{failure: notFound}
	var tried []float64 // periods
	for _, place := range places {
		for _, way := range ways(set) {
			for l, outcome := range space.Loops(int(place*float64(set.Boxes.Len())), way, walk, p.ranges) {
				if outcome == shooting.Astray || !l.Keeps(region.near) {
					continue
				}
				a := attempt{failure: tooLong, period: l.Period()}
				if slices.ContainsFunc(tried, func(t float64) bool { return max(t/a.period, a.period/t) < 1.0001 }) {
					break
				}
				if tried = append(tried, a.period); outcome == shooting.Closed {
					a.cycle, a.failure = p.prove(l, region, p.ranges, 0)
				}
				if a.cycle != nil || outcome == shooting.TooLong || space.Spent() {
					return a
				}
				if best.period == 0 || best.failure == notInside {
					best = a
				}
			}
		}
	}
	return best
}

// ways lists first the way to a cycle with the index of the set.
func ways(set *contents.Set) []shooting.Way {
	all, dim := []shooting.Way{shooting.Forwards, shooting.Backwards, shooting.Herded}, set.Boxes.Shape().Dim
	if dim < 3 {
		all = all[:2]
	}
	switch {
	case set.Index == nil || set.Index.Betti[0] > 0:
	case set.Index.Betti[dim] > 0:
		all[0], all[1] = all[1], all[0]
	default:
		slices.Reverse(all)
	}
	return all
}

// prove proves a cycle near a loop for all the values of some ranges, which have been halved so many times.
func (p *prover) prove(guess *shooting.Loop, r *region, ranges interval.Box, halvings int) (*claim.Cycle, string) {
	const maxHalvings = 10
	tolerances := []float64{1e-10, 1e-12, 1e-7} // the second for a weak cycle, the last for a stiff system
	if len(ranges) > 0 {
		tolerances = []float64{1e-7}
	}
	failure := notClosed
	for _, tolerance := range tolerances {
		l := guess.For(ranges)
		if outcome := l.Correct(tolerance); outcome != shooting.Closed {
			if outcome == shooting.TooLong {
				failure = tooLong
			}
			continue
		}
		var cycle *claim.Cycle
		if cycle, failure = certify(l.Fit(), r); len(ranges) == 0 {
			if failure == notClosed {
				continue
			}
			return cycle, failure
		}
		if cycle != nil && (cycle.Stability != claim.Undecided || r.frame.Shape.Dim != 2 || halvings >= maxHalvings/2) {
			return cycle, ""
		}
		if halvings == maxHalvings {
			break
		}
		lower, upper := halves(ranges, l.Keenest())
		if first, _ := p.prove(l, r, lower, halvings+1); first != nil {
			if second, _ := p.prove(l, r, upper, halvings+1); second != nil {
				return either(first, second), ""
			}
		}
		if cycle != nil {
			return cycle, ""
		}
	}
	if len(ranges) > 0 {
		failure = notForAll
	}
	return nil, failure
}

// halves cuts one of the ranges in two.
func halves(ranges interval.Box, j int) (lower, upper interval.Box) {
	lower, upper = slices.Clone(ranges), slices.Clone(ranges)
	lower[j].Hi, upper[j].Lo = ranges[j].Mid(), ranges[j].Mid()
	return lower, upper
}

// either returns what holds of both cycles.
func either(a, b *claim.Cycle) *claim.Cycle {
	period := a.Period.Join(*b.Period)
	c := &claim.Cycle{Through: a.Through.Join(b.Through), Period: &period}
	if a.Stability == b.Stability {
		c.Stability = a.Stability
	}
	return c
}

// certify returns what is proved of an orbit, which may be nil, as a cycle in a region.
func certify(o *covering.Orbit, r *region) (*claim.Cycle, string) {
	const arcs = 1 << 17
	switch {
	case o == nil:
		return nil, notClosed
	case !o.Simple():
		return nil, notLeast
	case !o.Within(r.holds, arcs):
		return nil, notInside
	}
	c := &claim.Cycle{Through: o.Point(0), Period: new(o.Period())}
	for parts := 1; r.frame.Shape.Dim == 2 && c.Stability == claim.Undecided && parts <= 16; parts *= 4 {
		switch exponent := o.Exponent(parts); {
		case exponent.Hi < 0:
			c.Stability = claim.Attracting
		case exponent.Lo > 0:
			c.Stability = claim.Repelling
		}
	}
	return c, ""
}
