package conley

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/algebra"
)

// likeness returns a familiar invariant set with the given index, if there is one.
//
// A normally hyperbolic manifold with u unstable directions, oriented alike all over it, has as its
// index its own homology raised by u degrees.
func (s *solver) likeness(index invariants) claim.Likeness {
	unstable, parts := index.support()
	if len(parts) == 0 {
		return claim.Likeness{}
	}
	familiar := s.familiarOfMap
	if s.Flow {
		familiar = s.familiarOfFlow
	}
	like, dim := familiar(parts)
	if !like.Known() || like.Reversed && unstable == 0 {
		return claim.Likeness{}
	}
	stable := s.shape.Dim - dim - unstable
	switch {
	case stable > 0 && unstable > 0:
		like.Stability = claim.Saddle
		if stable+unstable > 2 {
			like.Unstable = unstable
		}
	case stable > 0:
		like.Stability = claim.Attracting
	case unstable > 0:
		like.Stability = claim.Repelling
	}
	return like
}

// familiarOfFlow returns the manifold with the homology of some parts, and its dimension.
func (s *solver) familiarOfFlow(parts []part) (like claim.Likeness, dim int) {
	switch {
	case hasBetti(parts, 0) && slices.Equal(parts[0].torsion, []algebra.Number{s.ring.Int(2)}):
		return claim.Likeness{Manifold: claim.LikePeriodicOrbit, Reversed: true}, 1
	case slices.ContainsFunc(parts, func(p part) bool { return len(p.torsion) > 0 }):
	case hasBetti(parts, 1):
		return claim.Likeness{Manifold: claim.LikeEquilibrium}, 0
	case hasBetti(parts, 1, 1):
		return claim.Likeness{Manifold: claim.LikePeriodicOrbit}, 1
	case hasBetti(parts, 1, 2, 1):
		return claim.Likeness{Manifold: claim.LikeTorus}, 2
	}
	return claim.Likeness{}, 0
}

func hasBetti(parts []part, betti ...int) bool {
	return slices.EqualFunc(parts, betti, func(p part, b int) bool { return p.betti() == b })
}

// familiarOfMap knows a set of n pieces that the map permutes in a cycle by the factor x^n − 1, or by
// x^n + 1 if the unstable directions come back reversed.
func (s *solver) familiarOfMap(parts []part) (like claim.Likeness, dim int) {
	n := parts[0].betti()
	cyclic := func(p part, constant int64) bool {
		want := make(algebra.Polynomial, n+1)
		want[0], want[n] = s.ring.Int(constant), s.ring.Int(1)
		return len(p.factors) == 1 && slices.Equal(p.factors[0], want)
	}
	pieces := 0
	if n > 1 {
		pieces = n
	}
	switch {
	case len(parts) == 1 && cyclic(parts[0], -1):
		return claim.Likeness{Manifold: claim.LikePoints, Pieces: pieces}, 0
	case len(parts) == 1 && cyclic(parts[0], 1):
		return claim.Likeness{Manifold: claim.LikePoints, Pieces: pieces, Reversed: true}, 0
	case len(parts) == 2 && cyclic(parts[0], -1) && cyclic(parts[1], -1):
		return claim.Likeness{Manifold: claim.LikeCircles, Pieces: pieces}, 1
	}
	return claim.Likeness{}, 0
}
