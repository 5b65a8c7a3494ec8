package equilibria

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// sphere returns the one degree in which the index of a set is not trivial, with its rank there; or false.
func sphere(set *morsetree.Set) (degree, rank int, ok bool) {
	for k, betti := range set.Index.Betti {
		if betti == 0 {
			continue
		}
		if rank > 0 {
			return 0, 0, false
		}
		degree, rank = k, betti
	}
	return degree, rank, rank > 0
}

// orbit looks in a set for a periodic orbit of a map, with the period that its index suggests.
func (p *prover) orbit(set *morsetree.Set) *zeros.Orbit {
	if set.Index == nil {
		return nil
	}
	_, period, ok := sphere(set)
	if !ok || period < 2 || period > LongestPeriod || p.budget.Exhausted() {
		return nil
	}
	n := set.Neighbourhood(p.System)
	scope := zeros.Scope{
		Meets: func(x interval.Box) bool { return n.Share(x) != grid.None },
		Place: func(points []interval.Box) int {
			return [...]int{grid.None: zeros.Elsewhere, grid.Some: zeros.Unplaced, grid.All: 0}[shareOf(n, points)]
		},
	}
	for _, orbit := range p.step.Orbits(period, scope, p.Machine.Threads, p.countBudget()).Orbits {
		if orbit.Place != zeros.Unplaced {
			return &orbit
		}
	}
	return nil
}

// shareOf places an orbit in the domain. All proves that it lies in the neighbourhood, and None that it does not.
func shareOf(n *morsetree.Neighbourhood, points []interval.Box) grid.Share {
	share := grid.All
	for k := 0; k < len(points) && share != grid.None; k++ {
		share = min(share, n.Share(points[k]))
	}
	return share
}

func claimOrbit(o zeros.Orbit) claim.Orbit {
	return claim.Orbit{Points: o.Points, Unstable: directions(o.Unstable)}
}
