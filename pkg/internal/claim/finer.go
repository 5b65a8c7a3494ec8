package claim

import "slices"

// A Part is an equilibrium or a cycle of a set, as a Morse set of its own.
type Part struct {
	Cycle     bool // else it is an equilibrium
	Number    int  // among AllCycles, or among the Equilibria
	Stability Stability
	Betti     []int // of its index; nil for a saddle cycle, whose unstable bundle may be twisted
}

// Parts returns a finer Morse decomposition of the invariant set, or nil if none follows. The parts that repel are
// above the others in its order, and those that attract are below.
//
// Let every orbit in the set tend, both ways, to one of several that are hyperbolic. These are isolated, and form a
// Morse decomposition unless connecting orbits make a closed chain of them. Only saddles can be in one. Beyond the
// plane Exhaustive excludes it; in the plane it does not, so there must be no saddle.
func (s Set) Parts(space Space) (parts []Part) {
	betti := func(degrees ...int) []int {
		numbers := make([]int, space.Dim+1)
		for _, k := range degrees {
			numbers[k] = 1
		}
		return numbers
	}
	for k, e := range s.Equilibria {
		if e.Unstable == NotHyperbolic {
			return nil
		}
		parts = append(parts, Part{Number: k, Stability: space.Stability(e.Unstable), Betti: betti(e.Unstable)})
	}
	for k, c := range s.AllCycles() {
		part := Part{Cycle: true, Number: k, Stability: c.Stability}
		switch c.Stability {
		case Undecided:
			return nil
		case Attracting:
			part.Betti = betti(0, 1)
		case Repelling: // its unstable bundle is the normal one, which is orientable since the phase space is
			part.Betti = betti(space.Dim-1, space.Dim)
		case Saddle:
		}
		parts = append(parts, part)
	}
	saddles := slices.ContainsFunc(parts, func(p Part) bool { return p.Stability == Saddle })
	if !space.Flow || !s.Exhaustive || len(parts) < 2 || saddles && space.Dim < 3 {
		return nil
	}
	return parts
}
