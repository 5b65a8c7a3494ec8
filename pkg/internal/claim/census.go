package claim

import "slices"

// A Count is a number of equilibria or of periodic orbits, by stability.
type Count [Repelling + 1]int

// Total returns the number, whatever the stability.
func (c Count) Total() int { return c[Undecided] + c[Attracting] + c[Saddle] + c[Repelling] }

// Count sorts equilibria by their stability.
func (s Space) Count(points []Equilibrium) Count {
	var c Count
	for _, e := range points {
		c[s.Stability(e.Unstable)]++
	}
	return c
}

// A Census is what is proved of the whole domain X. For a map, the orbits are those that are not fixed points.
type Census struct {
	Points, Orbits       Count
	AllPoints, AllOrbits bool // there are no more in X
	// Complete: every orbit that stays in X tends, both ways, to one of them.
	Complete bool
	// Global lists the sets that are a single point or orbit, to which every orbit from X tends.
	Global []int
}

// Census adds up what the sets of an admitted report hold.
//
// An equilibrium or a periodic orbit that lies in X is a full orbit in Inv X, and equals its own limit sets. In a
// Morse decomposition it therefore lies in one M(p), and in only one, for they are disjoint. So lower bounds
// add up; the number of equilibria is exact if each set is counted; and that of periodic orbits is exact if
// each set is complete. The limit sets of any orbit in Inv X lie in the M(p) too. None of this holds unless the
// decomposition is verified, or each set is complete: one that is not verified is so only if no limit set strays.
func (r *Report) Census() Census {
	if !r.Verified && !r.completeUnverified() {
		return Census{}
	}
	c := Census{AllPoints: true, AllOrbits: true, Complete: true}
	for id, set := range r.Sets {
		c.add(r.Space, set)
		if r.Verified && set.Basin != nil && set.Basin.Global && set.Settled() {
			c.Global = append(c.Global, id)
		}
	}
	if r.chaotic() {
		c.AllOrbits, c.Complete, c.Global = false, false, nil
	}
	return c
}

// chaotic reports whether the domain is proved to hold a horseshoe, in whichever set.
func (r *Report) chaotic() bool {
	return slices.ContainsFunc(r.Sets, func(s Set) bool { return s.Chaos != nil })
}

// completeUnverified reports whether every set is complete, and it is for want of some of them that the decomposition
// is not verified.
func (r *Report) completeUnverified() bool {
	open := func(s Set) bool { return !s.Complete() || r.Space.Flow && !s.Verified && !s.Exhaustive }
	unverified := func(s Set) bool { return !s.Verified }
	return !slices.ContainsFunc(r.Sets, open) && slices.ContainsFunc(r.Sets, unverified) && !r.chaotic()
}

func (c *Census) add(space Space, set Set) {
	c.AllPoints = c.AllPoints && set.Counted
	c.AllOrbits = c.AllOrbits && set.Counted && set.Complete()
	c.Complete = c.Complete && set.Counted && set.Complete()
	for _, e := range set.Equilibria {
		c.Points[space.Stability(e.Unstable)]++
	}
	if len(set.Equilibria) == 0 && (set.Proved.Has(HoldsEquilibrium) || set.Proved.Has(HoldsFixedPoint)) {
		c.Points[Undecided]++
		c.AllPoints, c.AllOrbits = false, false
	}
	switch {
	case set.Cycle != nil:
		for _, cycle := range set.AllCycles() {
			c.Orbits[cycle.Stability]++
		}
	case set.Orbit != nil:
		for _, orbit := range set.AllOrbits() {
			c.Orbits[space.Stability(orbit.Unstable)]++
		}
	case set.Proved.Has(HoldsPeriodicOrbit):
		c.Orbits[Undecided]++
		c.AllOrbits = false
	}
}
