package homology

import (
	"errors"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/algebra"
)

// ErrNotCycle says that a box map sent a cycle to a chain with a boundary, so it is no map of pairs.
var ErrNotCycle = errors.New("the image of a cycle is not a cycle")

// Groups is the homology of a pair (A, L). It is not safe for concurrent use.
type Groups struct {
	reduction *reduction            // nil if the matching left no cell
	degrees   []algebra.Subquotient // of the Morse complex
}

// Relative returns the homology of the pair given by a set of boxes and its exits. The only error is
// a *SizeError.
func Relative(boxes, exits *grid.Set, ring algebra.Ring) (*Groups, error) {
	c, err := newCubical(boxes, exits, ring)
	if err != nil {
		return nil, err
	}
	steps := c.match()
	if !slices.ContainsFunc(steps, func(s step) bool { return s.upper < 0 }) {
		degrees := make([]algebra.Subquotient, c.dim+1)
		for k := range degrees {
			degrees[k].Ring = ring
		}
		return &Groups{degrees: degrees}, nil
	}
	r := newReduction(c, steps)
	return &Groups{r, ring.Homology(r.boundaries())}, nil
}

// Degree returns the homology in degree k, from 0 to the dimension.
func (h *Groups) Degree(k int) algebra.Module { return h.degrees[k].Module }

// Induced returns, for each degree, the map H(A, L) → H(A ∪ E, E) ≅ H(A, L) induced by any continuous
// map that the given box maps enclose. They must give an image to each box of A and to each exit.
//
// E here is all boxes outside A that lie in the image of a box of A. The exits must be those of them
// that touch A, and their images must hold no box of A.
//
// The error is a *CarrierError or ErrNotCycle. If the homology is zero, the images are not looked at.
func (h *Groups) Induced(inner, exits *boxmap.Map) ([]algebra.Endomorphism, error) {
	maps := make([]algebra.Endomorphism, len(h.degrees))
	var phi *chainMap
	for k, group := range h.degrees {
		maps[k].Module = group.Module
		if len(group.Orders) == 0 {
			continue
		}
		r := h.reduction
		if phi == nil {
			g, err := r.approximate(inner, exits)
			if err != nil {
				return nil, err
			}
			phi = newChainMap(r.cubical, g)
		}
		images := algebra.Matrix{Rows: len(r.critical[k]), Columns: make([]vector, len(group.Orders))}
		var z chain
		for j, generator := range group.Representatives.Columns {
			z = r.lift(z[:0], k, generator)
			z = phi.apply(z[:0], z)
			if !phi.isCycle(z) {
				return nil, ErrNotCycle
			}
			images.Columns[j] = r.project(z)
		}
		maps[k].Matrix = r.ring.Mul(group.Classes, images)
	}
	return maps, nil
}
