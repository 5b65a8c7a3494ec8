package claim

import "github.com/morseflow/morseflow/pkg/internal/arith/interval"

// Points is what is proved of the equilibria in a Morse set. For a map, those are its fixed points.
type Points struct {
	Equilibria []Equilibrium // distinct, and each in the set
	Counted    bool          // there are no others in it
	Orbit      *Orbit        // a periodic orbit of a map in the set, or nil
	// Exact: the invariant set is the one equilibrium or, if there is none, the Orbit.
	Exact bool
	// Undecided says what could not be decided and why, as a clause; or is empty.
	Undecided string
}

// NotHyperbolic stands for a number of unstable directions that is not proved.
const NotHyperbolic = -1

// An Equilibrium lies in its hull. With parameter ranges, the hulls of distinct ones may overlap.
type Equilibrium struct {
	Hull     interval.Box
	Unstable int // directions in the whole space, if it is proved hyperbolic; else NotHyperbolic
}

// An Orbit is a periodic orbit of a map, whose least period is the number of its points, at least 2.
type Orbit struct {
	Points   []interval.Box // in the order of the map
	Unstable int            // as for an Equilibrium
}

// NoEquilibrium reports whether the set is proved to hold none.
func (p Points) NoEquilibrium() bool { return p.Counted && len(p.Equilibria) == 0 }
