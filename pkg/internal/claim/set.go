package claim

// A Set is all that is proved of one Morse set.
type Set struct {
	Isolation
	Indexed
	Points
	Cycles
	Basin *Basin // nil unless the set is proved to be an attractor
	Chaos *Chaos // nil unless that is proved
	Hides Hidden
}

// Isolation is what is proved of the neighbourhood of a set.
type Isolation struct {
	Verified bool // it isolates
	Relative bool // it does so, and its index is taken, relative to the domain
}

// Deduce returns the set with what follows from the findings of all provers together.
func (s Set) Deduce(space Space) Set {
	s.Cycles = s.deduceCycles(space)
	s.Hides = s.hidden()
	return s
}

// Admit returns what may be said of a set. It drops each claim whose premises are missing or contradicted, and
// states the properties that the located orbits show.
func (s Set) Admit(space Space) Set {
	s.Exact = s.Exact && s.Cycle == nil && s.orbitsFound() == 1
	s.Unique = s.Unique && s.Cycle != nil && s.orbitsFound() == 1
	s.Exhaustive = s.Exhaustive && s.Counted
	if s.Chaotic() {
		s.Exact, s.Unique, s.Exhaustive = false, false, false
		s.Hides = s.hiddenBesideChaos(space)
	}
	s.Relative = s.Relative && s.Verified
	if s.Index == nil || s.Relative {
		s.Likeness = Likeness{}
	}
	if !s.Verified {
		s.Proved, s.Basin = nil, nil
		return s
	}
	holds := func(p Property, w Witness) { s.Proved = s.Proved.with(NotEmpty, w).with(p, w) }
	if len(s.Equilibria) > 0 {
		holds(space.holdsPoint(), Witness{By: Krawczyk, Enclosure: s.Equilibria[0].Hull})
	}
	if s.Cycle != nil {
		holds(HoldsPeriodicOrbit, s.Cycle.witness())
	}
	if s.Orbit != nil {
		holds(HoldsPeriodicOrbit, Witness{By: Krawczyk, Enclosure: s.Orbit.Points[0]})
	}
	return s
}

func (s Space) holdsPoint() Property {
	if s.Flow {
		return HoldsEquilibrium
	}
	return HoldsFixedPoint
}

// orbitsFound counts the equilibria and the periodic orbits that were found in the set.
func (s Set) orbitsFound() int {
	n := len(s.Equilibria) + len(s.AllCycles()) + len(s.MoreOrbits)
	if s.Orbit != nil {
		n++
	}
	return n
}

// Located reports whether an equilibrium or a periodic orbit was found in the set.
func (s Set) Located() bool { return s.orbitsFound() > 0 }

// Chaotic reports whether the invariant set is proved to hold a horseshoe.
func (s Set) Chaotic() bool { return s.Chaos != nil && s.Chaos.Placed }

// Settled reports whether the invariant set is proved to be a single point or a single orbit.
func (s Set) Settled() bool { return s.Exact || s.Unique }

// Complete reports whether every orbit in the set is proved to tend, both ways, to an equilibrium or a periodic orbit
// that is listed. Then there are no others.
func (s Set) Complete() bool { return s.Settled() || s.Exhaustive }

// Periodic reports whether the set is proved to hold a periodic orbit that is no equilibrium or fixed point.
func (s Set) Periodic() bool {
	return s.Cycle != nil || s.Orbit != nil || s.Proved.Has(HoldsPeriodicOrbit) ||
		s.Proved.Has(HoldsPeriodicPoint) && s.NoEquilibrium()
}
