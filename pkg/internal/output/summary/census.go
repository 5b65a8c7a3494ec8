package summary

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file words what is proved of the whole domain.

var behaviours = []struct {
	stability claim.Stability
	one, many string
}{
	{claim.Attracting, "attracts", "attract"},
	{claim.Saddle, "is a saddle", "are saddles"},
	{claim.Repelling, "repels", "repel"},
	{claim.Undecided, "is of undecided type", "are of undecided type"},
}

// behaviour gives the stabilities, as in "2 attract, 1 is a saddle". A noun that is not empty names the things.
func behaviour(c claim.Count, noun string) string {
	var parts []string
	for _, b := range behaviours {
		n := c[b.stability]
		if n == 0 {
			continue
		}
		subject := wording.Number(n)
		switch {
		case c.Total() == 1 && noun == "":
			subject = "it"
		case c.Total() == 1:
			subject = "the " + noun
		case noun != "" && len(parts) == 0:
			subject = wording.Count(n, noun)
		}
		parts = append(parts, subject+" "+wording.Conjugate(n, b.one, b.many))
	}
	return strings.Join(parts, ", ")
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
	if !s.Examined {
		return nil
	}
	clauses := nonEmpty(s.inventory(s.Census))
	for _, id := range s.Census.Global {
		clauses = append(clauses, fmt.Sprintf("M(%d) %s", id, s.Attraction(s.Sets[id])))
	}
	return clauses
}

func (s *Summary) inventory(c claim.Census) string {
	points, orbits := c.Points.Total(), c.Orbits.Total()
	orbit := "periodic orbit"
	if !s.Phase.Flow && points > 0 {
		orbit = "orbit of longer period"
	}
	amounts := nonEmpty(amount(points, c.AllPoints, s.Point()), amount(orbits, c.AllOrbits, orbit))
	if len(amounts) == 0 {
		return ""
	}
	// Stabilities are given only of a full count, or "2 attract" would leave out those that were not found.
	var kinds []string
	point := s.Point()
	if orbits == 0 {
		point = ""
	}
	if c.AllPoints && points > 0 {
		kinds = append(kinds, behaviour(c.Points, point))
	}
	if c.AllOrbits && c.Orbits[claim.Undecided] < orbits {
		kinds = append(kinds, behaviour(c.Orbits, orbit))
	}
	text := wording.List(amounts) + " in X"
	if len(kinds) > 0 {
		text += ": " + strings.Join(kinds, "; ")
	}
	return text
}
