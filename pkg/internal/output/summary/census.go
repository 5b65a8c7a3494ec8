package summary

import (
	"slices"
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

// amountOfPoints is the amount of equilibria or fixed points. A subharmonic is a response too, so "no response" alone
// would deny it, and any exact count would deny those of a horseshoe.
func (s *Summary) amountOfPoints() string {
	text := amount(s.Census.Points.Total(), s.Census.AllPoints, s.Point())
	if s.forced() && s.Census.AllPoints && (s.Census.Points.Total() == 0 || s.MostChaotic() != nil) {
		text += " with the period of the forcing"
	}
	return text
}

// amountOfOrbits is the amount of the periodic orbits that move.
func (s *Summary) amountOfOrbits(noun string) string {
	if s.MostChaotic() != nil {
		return "infinitely many " + wording.Plural(noun)
	}
	return amount(s.Census.Orbits.Total(), s.Census.AllOrbits, noun)
}

// cycleWord is the modeller's word for a periodic orbit that moves.
func (s *Summary) cycleWord() string {
	if s.Phase.Flow {
		return "cycle"
	}
	if s.forced() {
		return "response of longer period"
	}
	return "orbit of longer period"
}

// inAll counts the equilibria and the cycles for the headline, or is empty if nothing is known.
//
// An orbit that stays in X only from some time on is covered too. Its limit set is chain transitive, and so lies in one
// set; and a complete set has no limit sets but those that are listed.
func (s *Summary) inAll() string {
	c := s.Census
	amounts := nonEmpty(s.amountOfPoints(), s.amountOfOrbits(s.cycleWord()))
	if len(amounts) == 0 {
		return ""
	}
	text := "The domain holds " + wording.List(amounts)
	if !c.Complete || !slices.ContainsFunc(s.Sets, s.attracts) { // with no attractor, few orbits stay
		return text + "."
	}
	them := wording.Conjugate(c.Points.Total()+c.Orbits.Total(), "that one", "one of them")
	return text + ", and every orbit that stays in it tends to " + them + "."
}

// inventory states the census exactly, or is empty if nothing is known.
func (s *Summary) inventory() string {
	c := s.Census
	points, orbits := c.Points.Total(), c.Orbits.Total()
	orbit := "periodic orbit"
	if !s.Phase.Flow && points > 0 {
		orbit = s.cycleWord()
	}
	amounts := nonEmpty(s.amountOfPoints(), s.amountOfOrbits(orbit))
	if len(amounts) == 0 {
		return ""
	}
	// Stabilities are given only of a full count, or "2 attract" would leave out those that were not found.
	var kinds []string
	point := s.Point()
	if orbits == 0 && s.MostChaotic() == nil {
		point = ""
	}
	if c.AllPoints && points > 0 {
		kinds = append(kinds, behaviour(c.Points, point))
	}
	if c.AllOrbits && c.Orbits[claim.Undecided] < orbits {
		kinds = append(kinds, behaviour(c.Orbits, orbit))
	}
	text := "X holds " + wording.List(amounts)
	if len(kinds) > 0 {
		text += ": " + strings.Join(kinds, "; ")
	}
	if c.Complete && points+orbits > 0 {
		them := wording.Conjugate(points+orbits, "that one", "one of these")
		text += ". Every orbit in S tends, both ways, to " + them
	}
	return text + "."
}
