package summary

import (
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file words proved chaos.

// MostChaotic returns the set whose claim gives the best bound on the entropy, or nil if no chaos is proved. Unless
// the claim is placed, it speaks of the domain and not of that set.
func (s *Summary) MostChaotic() *Set {
	var best *Set
	for id, set := range s.Sets {
		if set.Chaos != nil && (best == nil || set.Chaos.Entropy() > best.Chaos.Entropy()) {
			best = &s.Sets[id]
		}
	}
	return best
}

// Per names the unit of time in which entropies and exponents are given: "iterate", "period" or "time".
func (s *Summary) Per() string {
	switch {
	case s.Phase.Flow:
		return "time"
	case s.forced():
		return "period"
	}
	return "iterate"
}

// Entropy prints a lower bound on an entropy.
func Entropy(bound float64) string { return rounding.Digits(bound, 6, rounding.Lower) }

// EntropyClause states a lower bound on the entropy, with its unit.
func (s *Summary) EntropyClause(bound float64) string {
	return "topological entropy at least " + Entropy(bound) + s.perUnit()
}

func (s *Summary) perUnit() string {
	if s.Phase.Flow {
		return " per unit of time"
	}
	return " per " + s.Per()
}

// bearer names what the claim of a set speaks of.
func bearer(set Set) string {
	if set.Chaotic() {
		return someSets([]int{set.ID})
	}
	return "the domain"
}

// chaosStatement is the sentence of the headline, or is empty.
func (s *Summary) chaosStatement() string {
	set := s.MostChaotic()
	if set == nil {
		return ""
	}
	opening := "Chaos is proved"
	if s.Standing != Verified {
		opening += " all the same"
	}
	if chaotic := s.Where(Set.Chaotic); len(chaotic) > 1 {
		opening += " in " + someSets(chaotic)
	}
	return opening + ": " + bearer(*set) + " has " + s.EntropyClause(set.Chaos.Entropy()) + "."
}

// chaosClaim is all that follows from a claim, as a clause whose subject is its bearer.
func (s *Summary) chaosClaim(bound float64) string {
	return "holds a compact invariant set with " + s.EntropyClause(bound) + ", and infinitely many periodic orbits"
}

// chaos gives each claim with what simulation adds to it. It needs no verified set.
func (s *Summary) chaos() Section {
	section := Section{Title: "Chaos"}
	listed, rest := first(s.Where(func(set Set) bool { return set.Chaos != nil }), mostListed)
	if len(listed) == 0 {
		return section
	}
	for _, id := range listed {
		set := s.Sets[id]
		text := wording.Capital(bearer(set)) + " " + s.chaosClaim(set.Chaos.Entropy()) + "."
		if ranges := s.ranges(); ranges != "" {
			text += " That holds for every value of " + ranges + "."
		}
		lines := nonEmpty(text, s.proofOfChaos(set.Chaos), s.simulation(set))
		section.Passages = append(section.Passages, Passage{Mark: "-", Text: lines})
	}
	if rest > 0 {
		section.Passages = append(section.Passages, say("And "+wording.Count(rest, "other set")+"."))
	}
	section.Passages = append(section.Passages,
		say(notTypical+" render --format certificate writes the proof, for others to check."))
	return section
}

const notTypical = "Logarithms are natural. It is not proved that typical orbits are chaotic."

func (s *Summary) proofOfChaos(c *claim.Chaos) string {
	strips, edges := 0, 0
	for _, h := range c.Horseshoes {
		strips += len(h.Strips)
		edges += len(h.Edges)
	}
	text := "The proof has " + wording.Count(edges, "covering relation") + " on " + wording.Count(strips, "strip")
	switch h := c.Horseshoes[0]; {
	case len(c.Horseshoes) > 1:
		text += ", for " + wording.Count(len(c.Horseshoes), "box") + " of parameters"
	case h.Section != nil:
		text += ", in the section " + s.SectionOf(h.Section)
	}
	return text + "."
}

// SectionOf describes the section of a flow, to a few digits.
func (s *Summary) SectionOf(section *claim.Section) string {
	name, way := s.Doc.System.Axes[section.Axis].Name, "falling"
	if section.Rising {
		way = "rising"
	}
	level, sign := strconv.FormatFloat(section.Level, 'g', 4, 64), " ≈ "
	if level == rounding.Bound(section.Level, rounding.Lower) {
		sign = " = "
	}
	return name + sign + level + " with " + name + " " + way
}

// Exponent prints a simulated Lyapunov exponent.
func Exponent(x float64) string { return strconv.FormatFloat(x, 'g', 2, 64) }

// simulation says what an orbit from a proof of chaos did, or is empty.
func (s *Summary) simulation(set Set) string {
	orbit := set.Typical
	if orbit == nil {
		return ""
	}
	text := "In simulation (not proved), an orbit from there "
	if s.ranges() != "" {
		text = "In simulation (not proved), at the middle of the ranges, an orbit from there "
	}
	exponent := "a largest Lyapunov exponent of about " + Exponent(orbit.Exponent) + s.perUnit()
	switch orbit.Fate {
	case survey.Leaves:
		return text + "leaves the domain, so the chaos may not attract."
	case survey.Settles:
		return text + "settles, with " + exponent + ", so the chaos may not attract."
	}
	return text + "has " + exponent + "."
}
