package equilibria

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/local"
)

const longestPeriod = 16

// sphere returns the one degree in which the index of a set is not trivial, with its rank there; or false.
func sphere(set *contents.Set) (degree, rank int, ok bool) {
	for k, betti := range set.Index.Betti {
		if betti > 0 && rank > 0 {
			return 0, 0, false
		} else if betti > 0 {
			degree, rank = k, betti
		}
	}
	return degree, rank, rank > 0
}

// orbit looks in a set for a periodic orbit of a map, with the period that its index suggests. It returns
// the points in order, and the iterate that fixes them.
func (p *prover) orbit(set *contents.Set) (*local.Field, []local.Zero) {
	if set.Index == nil {
		return nil, nil
	}
	_, period, ok := sphere(set)
	if !ok || period < 2 || period > longestPeriod || p.effort <= 0 {
		return nil, nil
	}
	if p.iterates[period] == nil {
		p.iterates[period] = p.field.Iterate(period)
	}
	f := p.iterates[period]
	zeros := p.count(f, set, p.suspects(f, []*grid.Set{set.Boxes})[0]).Zeros
	// The image of a zero of the iterate is another. It is found among those of the set, which are distinct.
	next := make([]int, len(zeros))
	for k, image := range p.field.Values(hulls(zeros)) {
		next[k] = slices.IndexFunc(zeros, func(z local.Zero) bool { return image != nil && f.Same(image, z.Hull) })
	}
	for first := range zeros {
		orbit, k := []local.Zero{zeros[first]}, next[first]
		for ; k > first && len(orbit) < period; k = next[k] {
			orbit = append(orbit, zeros[k])
		}
		if k == first && len(orbit) == period {
			return f, orbit
		}
	}
	return nil, nil
}
