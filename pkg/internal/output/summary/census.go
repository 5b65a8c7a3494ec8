package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file adds up what the sets hold to a statement on the whole domain.
//
// An equilibrium or a periodic orbit that lies in X is a full orbit in S, and equals its own limit sets. In a
// Morse decomposition it therefore lies in one M(p), and in only one, for they are disjoint. So lower bounds
// add up; the number of equilibria is exact if each set is counted; and that of periodic orbits is exact if
// each set is a single point or a single orbit. None of this holds unless the decomposition is verified.

// A count is a number of things by Kind.
type count [Undecided + 1]int

func (c count) total() int { return c[Sink] + c[Saddle] + c[Source] + c[Undecided] }

func (s *Summary) countPoints(points []claim.Equilibrium) (c count) {
	for _, e := range points {
		c[s.KindOf(e.Unstable)]++
	}
	return c
}

// spell gives the kinds, as in "2 attract, 1 is a saddle". A noun that is not empty names the things.
func (c count) spell(noun string) string {
	verbs := [...][2]string{{"attracts", "attract"}, {"is a saddle", "are saddles"}, {"repels", "repel"}, {"is of undecided type", "are of undecided type"}}
	var parts []string
	for kind, n := range c {
		if n == 0 {
			continue
		}
		subject := wording.Number(n)
		switch {
		case c.total() == 1 && noun == "":
			subject = "it"
		case c.total() == 1:
			subject = "the " + noun
		case noun != "" && len(parts) == 0:
			subject = wording.Count(n, noun)
		}
		parts = append(parts, subject+" "+verbs[kind][min(n, 2)-1])
	}
	return strings.Join(parts, ", ")
}

// A census counts the equilibria and the periodic orbits in X. For a map, the latter are not fixed points.
type census struct {
	points, orbits       count
	allPoints, allOrbits bool // there are no more
}

func (s *Summary) census() census {
	c := census{allPoints: true, allOrbits: true}
	for _, set := range s.Sets {
		f := set.Found
		c.allPoints = c.allPoints && f.Counted
		c.allOrbits = c.allOrbits && f.Counted && set.settled()
		for _, e := range f.Equilibria {
			c.points[s.KindOf(e.Unstable)]++
		}
		if len(f.Equilibria) == 0 && (slices.Contains(set.Proved, holdsEquilibrium) || slices.Contains(set.Proved, holdsFixedPoint)) {
			c.points[Undecided]++
			c.allPoints, c.allOrbits = false, false
		}
		switch {
		case f.Cycle != nil:
			c.orbits[kindOfCycle(f.Cycle)]++
		case f.Orbit != nil:
			c.orbits[s.KindOf(f.Orbit.Unstable)]++
		case slices.Contains(set.Proved, holdsOrbit):
			c.orbits[Undecided]++
			c.allOrbits = false
		}
	}
	return c
}

// amount prints how many things there are, or is empty if nothing is known.
func amount(n int, all bool, noun string) string {
	switch {
	case all && n == 0:
		return "no " + noun
	case all:
		return "exactly " + wording.Count(n, noun)
	case n > 0:
		return "at least " + wording.Count(n, noun)
	}
	return ""
}

// lead returns the strongest plain statements on the whole domain, as clauses.
func (s *Summary) lead() []string {
	if s.Standing != Verified || !s.Examined {
		return nil
	}
	var clauses []string
	if text := s.inventory(s.census()); text != "" {
		clauses = append(clauses, text)
	}
	// Of a set that may hold more, this would read as the global stability of what is listed.
	for _, id := range s.Where(func(set Set) bool { return set.Found.Basin != nil && set.Found.Basin.Global && set.settled() }) {
		clauses = append(clauses, fmt.Sprintf("M(%d) %s", id, s.Attraction(s.Sets[id])))
	}
	return clauses
}

func (s *Summary) inventory(c census) string {
	orbit := "periodic orbit"
	if s.Doc.System.Kind == system.Map && c.points.total() > 0 {
		orbit = "orbit of longer period"
	}
	empty := func(text string) bool { return text == "" }
	amounts := slices.DeleteFunc([]string{amount(c.points.total(), c.allPoints, s.Point()), amount(c.orbits.total(), c.allOrbits, orbit)}, empty)
	if len(amounts) == 0 {
		return ""
	}
	// Kinds are given only of a full count, or "2 attract" would leave out those that were not found.
	var kinds []string
	point := s.Point()
	if c.orbits.total() == 0 {
		point = ""
	}
	if c.allPoints {
		kinds = append(kinds, c.points.spell(point))
	}
	if c.allOrbits && c.orbits[Undecided] < c.orbits.total() {
		kinds = append(kinds, c.orbits.spell(orbit))
	}
	text := wording.List(amounts) + " in X"
	if kinds = slices.DeleteFunc(kinds, empty); len(kinds) > 0 {
		text += ": " + strings.Join(kinds, "; ")
	}
	return text
}
