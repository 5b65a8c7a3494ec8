package summary

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file names sets and orbits in a modeller's words.

// Point returns the word for a point that does not move.
func (s *Summary) Point() string {
	if s.Phase.Flow {
		return "equilibrium"
	}
	if s.forced() {
		return "response"
	}
	return "fixed point"
}

// An orbit is an equilibrium, a cycle or a periodic orbit of a map that is proved to lie in a set.
type orbit struct {
	kind      string // "equilibrium", "fixed point", "cycle" or "period-3 orbit"
	stability claim.Stability
	// One of these is not nil.
	point    *claim.Equilibrium
	cycle    *claim.Cycle
	periodic *claim.Orbit
}

var adjectives = map[claim.Stability]string{
	claim.Attracting: "stable ", claim.Saddle: "saddle ", claim.Repelling: "unstable ",
}

// noun names an orbit, as in "stable cycle".
func (o orbit) noun() string {
	if o.point != nil && o.stability == claim.Saddle {
		return "saddle"
	}
	return adjectives[o.stability] + o.kind
}

// qualified is like noun, but says so if the stability is not known.
func (o orbit) qualified() string {
	if o.stability == claim.Undecided {
		return o.kind + " of unknown stability"
	}
	return o.noun()
}

func (o orbit) stable() bool { return o.stability == claim.Attracting }

// orbits lists those of a set, the stable ones first.
func (s *Summary) orbits(set Set) []orbit {
	var all []orbit
	for _, c := range set.AllCycles() {
		all = append(all, orbit{kind: "cycle", stability: c.Stability, cycle: &c})
	}
	for _, o := range set.AllOrbits() {
		kind := s.periodicKind(len(o.Points))
		all = append(all, orbit{kind: kind, stability: s.Phase.Stability(o.Unstable), periodic: &o})
	}
	for _, e := range set.Equilibria {
		all = append(all, orbit{kind: s.Point(), stability: s.Phase.Stability(e.Unstable), point: &e})
	}
	return append(where(all, orbit.stable), slices.DeleteFunc(all, orbit.stable)...)
}

func where[T any](all []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !test(x) })
}

// family is the kind of an orbit, whatever its period.
func (o orbit) family() string {
	if o.periodic != nil {
		return "periodic orbit"
	}
	return o.kind
}

// general is like qualified, but leaves out the period.
func (o orbit) general() string {
	o.kind = o.family()
	return o.qualified()
}

// tally counts orbits by name, as in "2 stable cycles" and "a saddle". It takes the first way of naming them that gives
// at most so many names, or else the last.
func tally(orbits []orbit, most int, ways ...func(orbit) string) []string {
	var names []string
	counts := map[string]int{}
	for _, o := range orbits {
		name := ways[0](o)
		if counts[name] == 0 {
			names = append(names, name)
		}
		counts[name]++
	}
	if len(names) > most && len(ways) > 1 {
		return tally(orbits, most, ways[1:]...)
	}
	for k, noun := range names {
		names[k] = wording.Some(counts[noun], noun)
	}
	return names
}

func briefly(orbits []orbit) string { return wording.List(tally(orbits, 2, orbit.noun, orbit.family)) }

// Label names a set in a few words. It is named for its orbits only if it has no other limit sets. Else it "holds"
// them, but an attracting set is said to do so only if one of them attracts.
func (s *Summary) Label(set Set) string {
	orbits := s.orbits(set)
	switch {
	case set.Settled():
		return orbits[0].noun()
	case set.Complete() && len(orbits) == 0:
		return "empty"
	case set.Complete():
		return briefly(orbits)
	case set.Chaotic() && slices.ContainsFunc(orbits, orbit.stable):
		return "holds chaos and " + briefly(where(orbits, orbit.stable))
	case set.Chaotic():
		return "holds chaos"
	case slices.ContainsFunc(orbits, orbit.stable):
		return "holds " + briefly(orbits)
	case set.Basin != nil:
		return "attracting set"
	case set.holdsAttractor():
		return "holds an attractor"
	case len(orbits) > 0:
		return "holds " + briefly(orbits)
	}
	return "unresolved"
}
