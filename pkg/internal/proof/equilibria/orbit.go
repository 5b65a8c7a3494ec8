package equilibria

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

const longestPeriod = 16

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

// orbit looks in a set for a periodic orbit of a map, with the period that its index suggests. It returns
// the points in order, and the prover for the iterate that fixes them.
func (p *prover) orbit(set *morsetree.Set) (*zeros.Prover, []zeros.Zero) {
	if set.Index == nil {
		return nil, nil
	}
	_, period, ok := sphere(set)
	if !ok || period < 2 || period > longestPeriod || p.budget.Exhausted() {
		return nil, nil
	}
	if p.iterates[period] == nil {
		p.iterates[period] = p.step.Iterate(period)
	}
	iterate := p.iterates[period]
	cells := p.suspects(iterate, []*grid.Set{set.Boxes})[0]
	points := p.count(iterate, set, cells).Zeros
	// The image of a zero of the iterate is another. It is found among those of the set, which are distinct.
	next := make([]int, len(points))
	for k, image := range p.step.Values(hulls(points)) {
		isImage := func(z zeros.Zero) bool { return image != nil && iterate.Same(image, z.Hull) }
		next[k] = slices.IndexFunc(points, isImage)
	}
	for first := range points {
		orbit := []zeros.Zero{points[first]}
		k := next[first]
		for k > first && len(orbit) < period {
			orbit = append(orbit, points[k])
			k = next[k]
		}
		if k == first && len(orbit) == period {
			return iterate, orbit
		}
	}
	return nil, nil
}
