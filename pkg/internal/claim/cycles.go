package claim

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// Cycles is what is proved of the periodic orbits of a flow in a Morse set. A prover gives all but Unique,
// and [Set.Deduce] does the rest.
type Cycles struct {
	Cycle *Cycle  // one that lies in the set, or nil
	More  []Cycle // further ones, distinct from it and from each other
	// Every is a stability that every periodic orbit in the set has, if there is any. Streams do not carry this.
	Every Stability
	// Exhaustive: each limit set in the domain that meets the set is one of its equilibria or cycles. In three or
	// more dimensions, connecting orbits make no closed chain of them either.
	Exhaustive bool
	// Unique: the invariant set is that one cycle.
	Unique bool
	// Unproved says what was tried for in vain and why, as a clause; or is empty.
	Unproved string
}

// A Cycle is a periodic orbit of a flow.
type Cycle struct {
	Through   interval.Box       // holds one of its points; nil if it is known only by Poincaré and Bendixson
	Period    *interval.Interval // holds its least period; nil if that is not bounded
	Stability Stability
	// Multipliers holds the moduli of all but the trivial one, the largest first; nil if they are not bounded.
	Multipliers []interval.Interval
	Path        Path // may be nil
	// Basin is nil unless the cycle attracts. None is sought in a set that is complete.
	Basin *SectionBasin
}

// A SectionBasin is a flat box in the domain, which a cycle crosses. Every orbit from it stays in the domain and
// tends to that cycle.
type SectionBasin struct {
	Axis int
	Box  interval.Box // its side along Axis is a point
}

// A Path has points close to a cycle, in order, once round. It serves pictures and guesses, and proves nothing. Along a
// periodic axis it may go on beyond the domain.
type Path []matrix.Vector

// Hull returns that of a path which is not empty, in so many variables.
func (p Path) Hull(dim int) interval.Box {
	hull := interval.At(p[0][:dim])
	for _, x := range p {
		for a, side := range hull {
			hull[a] = side.Join(interval.Point(x[a]))
		}
	}
	return hull
}

// AllCycles lists the distinct periodic orbits that are proved.
func (c Cycles) AllCycles() []Cycle {
	if c.Cycle == nil {
		return nil
	}
	return append([]Cycle{*c.Cycle}, c.More...)
}

func (c *Cycle) witness() Witness {
	if c.Through == nil {
		return Witness{By: PoincareBendixson}
	}
	return Witness{By: CoveringRelations, Enclosure: c.Through}
}

// MustCycle reports whether a set holds a periodic orbit by the theorem of Poincaré and Bendixson: it lies in the
// plane, is not empty since its index is not trivial, and holds no equilibrium.
func (s Set) MustCycle(space Space) bool {
	return space.PlaneFlow() && s.Verified && s.Index.NonTrivial() && s.NoEquilibrium()
}

// StabilityOfOne returns the stability which, if every periodic orbit in a set has it, makes the set a single one;
// or Undecided if there is none.
//
// Let the set M lie in the plane and hold no equilibrium. If every periodic orbit in M attracts, M has no other
// points, for the limit set of one in the past would be such an orbit. So M is a finite union of them, its index is
// the sum of theirs, and that counts them. Repelling orbits are alike, but one on the boundary adds nothing to a
// relative index, which therefore cannot count them.
func (s Set) StabilityOfOne(space Space) Stability {
	switch {
	case !s.MustCycle(space):
	case s.Index.is(1, 1, 0):
		return Attracting
	case s.Index.is(0, 1, 1) && !s.Relative:
		return Repelling
	}
	return Undecided
}

// deduceCycles returns the cycles of a set with what follows in the plane.
func (s Set) deduceCycles(space Space) Cycles {
	c := s.Cycles
	if c.Exhaustive {
		// Neither proof leaves room for an orbit from a cycle to itself.
		c.Unique = s.Verified && s.NoEquilibrium() && len(c.AllCycles()) == 1
		c.Unproved = ""
		return c
	}
	if !s.MustCycle(space) {
		return c
	}
	var cycle Cycle
	switch {
	case c.Cycle != nil:
		cycle = *c.Cycle
	case c.Unproved != "":
		c.Unproved = "its period is not bounded: " + c.Unproved
	}
	c.Cycle = &cycle
	consistent := cycle.Stability == Undecided || cycle.Stability == c.Every
	switch {
	case space.Dim == 1: // the cycle is the whole circle
		c.Unique = true
	case len(c.More) == 0 && c.Every != Undecided && c.Every == s.StabilityOfOne(space) && consistent:
		c.Unique = true
		cycle.Stability = c.Every
	case !c.Unique && c.Unproved == "":
		c.Unproved = "it is not proved that the set holds only one periodic orbit"
	}
	return c
}
