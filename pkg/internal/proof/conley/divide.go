package conley

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/algebra"
)

// A Point is a hyperbolic equilibrium of a flow, clear of the boundary, that is a repeller or an attractor
// in an isolated invariant set.
type Point struct {
	Unstable int // directions
	Repels   bool
}

const errUndetermined refusal = "an equilibrium was split off it, and the exact sequence leaves its index open; " +
	"try a larger --budget"

// Divide returns the results of some points of one of the sets of a flow, and of the rest of that set, given
// the result of the whole.
//
// A point with u unstable directions has the index R, the ring, in degree u. The sequence of an attractor A
// and its repeller P in M is exact:
//
//	… → CH_k(A) → CH_k(M) → CH_k(P) → CH_{k-1}(A) → CH_{k-1}(M) → …
//
// If P is the point and CH_u(M) has rank 0, it maps to 0 in R. Then CH_{u-1}(A) is an extension of
// CH_{u-1}(M) by R, which splits if that is free. If A is the point and CH_u(M) = 0, then CH_{u+1}(P) is an
// extension of R by CH_{u+1}(M), which always splits. Every other degree is as for M.
//
// If M is an attractor, CH_0(M) is free on its components, and a sink maps to one of the generators.
func Divide(p Problem, whole claim.Indexed, points []Point) (rest claim.Indexed, each []claim.Indexed) {
	s := newSolver(p)
	s.Dynamics = nil // the boxes of the rest are no set of the box map
	degrees := s.shape.Dim + 1
	describe := func(betti []int, torsion [][]string) claim.Indexed {
		index := make(invariants, degrees)
		for k, b := range betti {
			identity := slices.Repeat([]algebra.Polynomial{{s.ring.Int(-1), s.ring.Int(1)}}, b)
			index[k].characteristic = s.ring.Product(identity)
		}
		r := claim.Indexed{Index: index.spell(), Proved: s.consequences(index, nil), Likeness: s.likeness(index)}
		if slices.ContainsFunc(torsion, func(orders []string) bool { return len(orders) > 0 }) {
			r.Index.Torsion, r.Likeness = torsion, claim.Likeness{}
		}
		return r
	}
	for _, point := range points {
		betti := make([]int, degrees)
		betti[point.Unstable] = 1
		each = append(each, describe(betti, nil))
	}
	if whole.Index == nil {
		return whole, each
	}
	betti, torsion, attracts := slices.Clone(whole.Index.Betti), whole.Index.Torsion, whole.Attracts
	for _, point := range points {
		u := point.Unstable
		if attracts && u == 0 && betti[0] > 0 {
			betti[0], attracts = betti[0]-1, false
			continue
		}
		attracts = attracts && point.Repels
		gains, free := u+1, u
		if point.Repels {
			gains, free = u-1, u-1
		}
		if gains < 0 || gains >= degrees || betti[u] > 0 || len(torsion[free]) > 0 {
			return refuse(errUndetermined), each
		}
		betti[gains]++
	}
	return describe(betti, torsion), each
}
