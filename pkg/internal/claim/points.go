package claim

import "github.com/morseflow/morseflow/pkg/internal/arith/interval"

// Points is what is proved of the equilibria in a Morse set. For a map, those are its fixed points.
type Points struct {
	Equilibria []Equilibrium // distinct, and each in the set
	Counted    bool          // there are no others in it
	Orbit      *Orbit        // a periodic orbit of a map in the set, or nil
	MoreOrbits []Orbit       // further ones, distinct from it and from each other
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

// AllOrbits lists the distinct periodic orbits of a map that are proved, but for its fixed points.
func (p Points) AllOrbits() []Orbit {
	if p.Orbit == nil {
		return nil
	}
	return append([]Orbit{*p.Orbit}, p.MoreOrbits...)
}

// SetOrbits replaces those that AllOrbits lists.
func (p *Points) SetOrbits(orbits []Orbit) {
	p.Orbit, p.MoreOrbits = nil, nil
	if len(orbits) > 0 {
		p.Orbit = &orbits[0]
		p.MoreOrbits = append(p.MoreOrbits, orbits[1:]...)
	}
}

// NoEquilibrium reports whether the set is proved to hold none.
func (p Points) NoEquilibrium() bool { return p.Counted && len(p.Equilibria) == 0 }
