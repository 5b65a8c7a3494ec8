package equilibria

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// LongestPeriod bounds the periods that are sought. The matrices of multiple shooting grow with its square.
const LongestPeriod = 1000

// CountPeriods adds to a report the numbers of periodic orbits of a map in the domain, up to a period, and to each set
// the orbits that are proved to lie in it. The sets do not guide the count, so they need not be verified.
func CountPeriods(tree *morsetree.Tree, report *claim.Report, longest int, search Search, b *budget.Budget) {
	p := newProver(tree, search, b)
	c := p.newCover()
	scope := zeros.Scope{Meets: c.meets, Place: p.placer()}
	bySet := make([][]claim.Orbit, len(p.Sets))
	report.Periods = claim.Periods{p.fixedPoints(c)}
	for period := 2; period <= longest; period++ {
		own := b.Share(min(longest-period+1, 2))
		if own.Left() < p.step.OrbitWork(period) {
			report.Periods = append(report.Periods, claim.Period{Undecided: outOfBudget})
			continue
		}
		census := p.step.Orbits(period, scope, p.Machine.Threads, own)
		report.Periods = append(report.Periods, p.period(len(census.Orbits), census.Doubt))
		for _, orbit := range census.Orbits {
			if orbit.Place != zeros.Unplaced {
				bySet[orbit.Place] = append(bySet[orbit.Place], claimOrbit(orbit))
			}
		}
		if period < longest {
			c.refine(own.Spent())
		}
	}
	for id, orbits := range bySet {
		p.addOrbits(&report.Sets[id].Points, orbits)
	}
}

func (p *prover) fixedPoints(c *cover) claim.Period {
	share := 64                  // of the budget: a count that succeeds at all is quick
	if p.System.Forcing != nil { // but each of its boxes takes a whole flight
		share = 4
	}
	if c.boxes.Len() == 0 {
		return claim.Period{Counted: true}
	}
	census := p.step.Census(p.suspects([]*grid.Set{c.boxes})[0], nil, p.budget.Share(share))
	return p.period(len(census.Zeros), census.Doubt)
}

// period states a count of orbits.
func (p *prover) period(orbits int, doubt *zeros.Doubt) claim.Period {
	switch {
	case doubt == nil:
		return claim.Period{Orbits: orbits, Counted: true}
	case doubt.Cause == zeros.Unfinished:
		return claim.Period{Orbits: orbits, Undecided: outOfBudget}
	}
	return claim.Period{Orbits: orbits, Undecided: p.place(doubt.Where) + " " + p.obstacle(doubt.Cause, "of them")}
}

// placer returns a function that finds the set in whose neighbourhood an orbit lies.
func (p *prover) placer() func([]interval.Box) int {
	neighbourhoods := make([]*morsetree.Neighbourhood, len(p.Sets))
	for id := range p.Sets {
		neighbourhoods[id] = p.Sets[id].Neighbourhood(p.System)
	}
	return func(points []interval.Box) int {
		for id, n := range neighbourhoods {
			if shareOf(n, points) == grid.All {
				return id
			}
		}
		return zeros.Unplaced
	}
}

// addOrbits gives a set some distinct orbits. One that it had stays first, or gives way to one that may be the same.
func (p *prover) addOrbits(found *claim.Points, orbits []claim.Orbit) {
	if found.Exact {
		return
	}
	if first := found.Orbit; first != nil {
		k := slices.IndexFunc(orbits, func(o claim.Orbit) bool { return !p.step.Distinct(first.Points, o.Points) })
		if k >= 0 {
			first = new(orbits[k])
			orbits = slices.Delete(orbits, k, k+1)
		}
		orbits = slices.Insert(orbits, 0, *first)
	}
	found.SetOrbits(orbits)
}
