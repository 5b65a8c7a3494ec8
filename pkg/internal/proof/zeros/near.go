package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// OrbitNear proves that a map has an orbit in the domain whose least period is the number of some points, for all
// values in a box that has a side for each range. The points are only where Newton's method begins. It returns nil if
// it fails.
func (p *Prover) OrbitNear(points []interval.Box, values interval.Box, b *budget.Budget) *Orbit {
	if len(points) < 2 || slices.ContainsFunc(points, func(x interval.Box) bool { return !p.fits(x) }) {
		return nil
	}
	s := shooting{Prover: p.over(values), period: len(points), budget: b}
	zero := s.solve(points)
	if zero == nil {
		return nil
	}
	for d := 1; 2*d <= s.period; d++ {
		if s.period%d == 0 && s.meets(zero, zero, d) {
			return nil
		}
	}
	for k, x := range zero {
		zero[k] = s.home(x)
		if !s.choosePins(zero[k]).inDomain {
			return nil
		}
	}
	return &Orbit{Points: zero, Unstable: s.unstableAlong(zero, b), Place: Unplaced}
}
