package conley

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/algebra"
)

// likeness names a familiar invariant set with the given index, or returns "".
//
// A normally hyperbolic manifold with u unstable directions, oriented alike all over it, has as its
// index its own homology raised by u degrees.
func (s *solver) likeness(index invariants) string {
	unstable, parts := index.support()
	if len(parts) == 0 {
		return ""
	}
	name, size := "", len(parts)-1
	if s.Flow {
		name = flowShape(parts)
		// A periodic orbit whose unstable directions turn over leaves only Z/2.
		if p := parts[0]; size == 0 && p.betti() == 0 && slices.Equal(p.torsion, []algebra.Number{s.ring.Int(2)}) {
			name, size = "twisted periodic orbit", 1
		}
	} else {
		name = s.mapShape(parts, unstable)
	}
	stable := s.shape.Dim - size - unstable
	switch {
	case name == "":
		return ""
	case unstable == 0 && stable == 0:
		return withArticle(name)
	case unstable == 0:
		return "an attracting " + name
	case stable == 0:
		return "a repelling " + name
	case unstable+stable == 2:
		return "a saddle " + name
	case unstable == 1:
		return "a saddle " + name + " with 1 unstable direction"
	}
	return fmt.Sprintf("a saddle %s with %d unstable directions", name, unstable)
}

func withArticle(name string) string {
	if strings.ContainsAny(name[:1], "aeiou") {
		return "an " + name
	}
	return "a " + name
}

func flowShape(parts []part) string {
	switch {
	case slices.ContainsFunc(parts, func(p part) bool { return len(p.torsion) > 0 }):
		return ""
	case hasBetti(parts, 1):
		return "equilibrium"
	case hasBetti(parts, 1, 1):
		return "periodic orbit"
	case hasBetti(parts, 1, 2, 1):
		return "invariant torus"
	}
	return ""
}

func hasBetti(parts []part, betti ...int) bool {
	return slices.EqualFunc(parts, betti, func(p part, b int) bool { return p.betti() == b })
}

// mapShape knows a set of n pieces that the map permutes in a cycle by the factor x^n − 1, or by
// x^n + 1 if the unstable directions come back reversed.
func (s *solver) mapShape(parts []part, unstable int) string {
	n := parts[0].betti()
	cyclic := func(p part, constant int64) bool {
		want := make(algebra.Polynomial, n+1)
		want[0], want[n] = s.ring.Int(constant), s.ring.Int(1)
		return len(p.factors) == 1 && slices.Equal(p.factors[0], want)
	}
	points, circles := "fixed point", "invariant circle"
	if n > 1 {
		points, circles = fmt.Sprintf("orbit of period %d", n), fmt.Sprintf("cycle of %d circles", n)
	}
	switch {
	case len(parts) == 1 && cyclic(parts[0], -1):
		return points
	case len(parts) == 1 && unstable > 0 && cyclic(parts[0], 1):
		return "flip " + points
	case len(parts) == 2 && cyclic(parts[0], -1) && cyclic(parts[1], -1):
		return circles
	}
	return ""
}
