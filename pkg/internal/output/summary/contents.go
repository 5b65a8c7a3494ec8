package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file says what one set is proved to hold.

// Claims returns what is proved of the invariant set M(p), strongest first, as clauses with it for their
// subject. It locates at most so many equilibria.
func (s *Summary) Claims(set Set, most int) []string {
	var claims []string
	var said []claim.Property
	if len(set.Equilibria) > 0 {
		claims = append(claims, s.pointsClaim(set.Points, most))
		said = append(said, claim.NotEmpty, claim.HoldsEquilibrium, claim.HoldsFixedPoint)
	}
	if set.Cycle != nil || set.Orbit != nil {
		claims = append(claims, s.orbitClaim(set.Set, most > 0))
		said = append(said, claim.NotEmpty, claim.HoldsPeriodicOrbit)
	}
	if set.Settled() {
		return claims
	}
	var rest []string
	for _, statement := range set.Proved {
		if !slices.Contains(said, statement.Property) {
			rest = append(rest, wording.Statement(statement))
		}
	}
	if set.NoEquilibrium() {
		rest = append(rest, "holds no "+s.Point())
	}
	if len(rest) > 0 {
		claims = append(claims, wording.List(rest))
	}
	return claims
}

func (s *Summary) pointsClaim(p claim.Points, most int) string {
	n := len(p.Equilibria)
	var each []string
	for _, e := range p.Equilibria[:min(n, most)] {
		each = append(each, s.typeOf(e.Unstable)+" at "+s.coordinates(e.Hull))
	}
	switch {
	case most == 0 && n == 1:
		each = []string{s.typeOf(p.Equilibria[0].Unstable)}
	case most == 0:
		each = []string{behaviour(s.Phase.Count(p.Equilibria), "")}
	case n > most:
		each = append(each, "and "+wording.Count(n-most, "other"))
	}
	switch details := strings.Join(each, "; "); {
	case p.Exact:
		return "is a single " + s.Point() + ", " + details
	case p.Counted:
		return "holds exactly " + wording.Count(n, s.Point()) + ": " + details
	default:
		return "holds at least " + wording.Count(n, s.Point()) + ": " + details
	}
}

func (s *Summary) typeOf(unstable int) string {
	stability := s.Phase.Stability(unstable)
	switch {
	case stability == claim.Undecided:
		return "one of undecided type"
	case stability == claim.Saddle && s.Shape.Dim > 2:
		return "a saddle with " + wording.Count(unstable, "unstable direction")
	}
	return wording.WithArticle(pointNouns[stability])
}

// orbitClaim describes the cycle of a flow or the periodic orbit of a map.
func (s *Summary) orbitClaim(set claim.Set, locate bool) string {
	var noun string
	var through interval.Box
	if set.Orbit != nil {
		noun, through = s.orbitNoun(set.Orbit), set.Orbit.Points[0]
	} else {
		noun, through = cycleNoun(set.Cycle.Stability), set.Cycle.Through
		if set.Cycle.Period != nil {
			noun += " of " + strings.Replace(quantity("period", *set.Cycle.Period, 1), " =", "", 1)
		}
	}
	if through != nil && locate {
		noun += ", through " + s.coordinates(through)
	}
	if set.Settled() {
		return "is a single " + noun
	}
	return "holds " + wording.WithArticle(noun)
}

// coordinates prints a point of which an enclosure is known.
func (s *Summary) coordinates(b interval.Box) string {
	parts := make([]string, len(b))
	for a, r := range s.GridAxes(s.Shape) {
		parts[a] = quantity(s.Doc.System.Axes[a].Name, b[a], r.Hi-r.Lo)
	}
	return strings.Join(parts, ", ")
}

func quantity(name string, x interval.Interval, scale float64) string {
	if text, ok := rounding.Value(x, scale); ok {
		return name + " = " + text
	}
	return name + " in " + rounding.Range(x)
}

// Attraction says which orbits are proved to tend to M(p), as a clause like those of Claims; or is empty.
func (s *Summary) Attraction(set Set) string {
	b := set.Basin
	switch {
	case b == nil:
		return ""
	case b.Global:
		return "attracts globally in X"
	}
	share := b.Volume
	for _, r := range s.GridAxes(s.Shape) {
		share /= r.Hi - r.Lo
	}
	measure := [...]string{"length", "area", "volume"}[min(s.Shape.Dim, 3)-1]
	text := fmt.Sprintf("attracts a region of %s at least %s", measure, rounding.Short(b.Volume, rounding.Lower))
	if percent := math.Floor(100 * share); percent >= 1 {
		text += fmt.Sprintf(" (%.0f%% of X)", min(percent, 99))
	}
	return text
}

// contentFacts describes what a set holds and what it attracts.
func (s *Summary) contentFacts(set Set) []string {
	var facts []string
	if set.Hiding() {
		facts = append(facts, "Hides more: "+wording.Sentence(s.Hidden(set)))
	}
	for _, claim := range s.Claims(set, mostListed) {
		facts = append(facts, fmt.Sprintf("Proved: M(%d) %s", set.ID, wording.Sentence(claim)))
	}
	if set.Partial() {
		facts = append(facts, "It may hold other orbits.")
	}
	if b := set.Basin; b != nil {
		from := "its basin of " + wording.Count(set.BasinBoxes(), "box")
		if b.Global {
			from = "X"
		}
		facts = append(facts, fmt.Sprintf("Proved: M(%d) %s: every orbit from %s stays in X and tends to it.",
			set.ID, s.Attraction(set), from))
	}
	for _, reason := range set.Reasons() {
		facts = append(facts, "Undecided: "+wording.Sentence(reason))
	}
	return facts
}
