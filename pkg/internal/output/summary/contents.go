package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file states exactly what one set is proved to hold.

// contentFacts describes what a set holds and what it attracts.
func (s *Summary) contentFacts(set Set) []string {
	var facts []string
	for _, clause := range s.claims(set) {
		facts = append(facts, fmt.Sprintf("M(%d) %s", set.ID, wording.Sentence(clause)))
	}
	switch {
	case set.Complete() && !set.Located():
		facts = append(facts, fmt.Sprintf("M(%d) is empty.", set.ID))
	case set.Complete() && !set.Settled():
		facts = append(facts, fmt.Sprintf("Every orbit in M(%d) tends, both ways, to one that is listed.", set.ID))
		facts = append(facts, nonEmpty(s.partsFact(set))...)
	case set.Hiding():
		facts = append(facts, "It is more than one orbit: "+wording.Sentence(s.evidence(set)))
	case set.Located() && !set.answered():
		facts = append(facts, "It may hold other orbits.")
	}
	if b := set.Basin; b != nil {
		from := "X"
		if !b.Global {
			measure := [...]string{"length", "area", "volume"}[min(s.Shape.Dim, 3)-1]
			from = fmt.Sprintf("a basin of %s, whose %s is at least %s,",
				wording.Count(set.BasinBoxes(), "box"), measure, rounding.Short(b.Volume, rounding.Lower))
		}
		facts = append(facts, fmt.Sprintf("Every orbit from %s stays in X and tends to M(%d).", from, set.ID))
	}
	listed, _ := first(set.AllCycles(), mostListed)
	for _, c := range listed {
		if c.Basin != nil {
			facts = append(facts, s.basinFact(c))
		}
	}
	for _, reason := range set.Reasons() {
		facts = append(facts, "Undecided: "+wording.Sentence(reason))
	}
	return facts
}

// partsFact states the finer decomposition of a set, or is empty.
func (s *Summary) partsFact(set Set) string {
	var indices []string
	for _, part := range set.Parts(s.Phase) {
		kind := pointNouns[part.Stability]
		if part.Cycle {
			kind = wording.Stability(part.Stability) + " periodic orbit"
		}
		index := "an undecided index"
		if part.Betti != nil {
			index = "the index " + s.Tuple(&claim.Index{Betti: part.Betti})
		}
		if clause := "each " + kind + " has " + index; !slices.Contains(indices, clause) {
			indices = append(indices, clause)
		}
	}
	if indices == nil {
		return ""
	}
	return "These are the sets of a finer Morse decomposition of it, in which " + wording.List(indices) + "."
}

// basinFact states the basin of a cycle that has one.
func (s *Summary) basinFact(c claim.Cycle) string {
	sides := make([]string, len(c.Basin.Box))
	for a, side := range c.Basin.Box {
		name := s.Doc.System.Axes[a].Name
		lo, hi := rounding.Inside(side)
		sides[a] = fmt.Sprintf("%s in [%s, %s]", name, lo, hi)
		if a == c.Basin.Axis {
			sides[a] = name + " = " + lo
		}
	}
	cycle := "the periodic orbit"
	if c.Period != nil {
		cycle += " of " + period(*c.Period, rounding.Rough)
	}
	return fmt.Sprintf("Every orbit through %s stays in X and tends to %s.", strings.Join(sides, ", "), cycle)
}

// claims returns what is proved of the invariant set, strongest first, as clauses with it for their subject.
func (s *Summary) claims(set Set) []string {
	var claims []string
	if set.Chaotic() {
		claims = append(claims, s.chaosClaim(set.Chaos.Entropy()))
	}
	if len(set.Equilibria) > 0 {
		claims = append(claims, s.pointsClaim(set.Points))
	}
	listed, others := first(where(s.orbits(set), func(o orbit) bool { return o.point == nil }), mostListed)
	for _, o := range listed {
		if set.Settled() {
			claims = append(claims, "is a single "+s.orbitClaim(o))
		} else {
			claims = append(claims, "holds "+wording.WithArticle(s.orbitClaim(o)))
		}
	}
	if others > 0 {
		claims = append(claims, "holds "+wording.Count(others, "other periodic orbit")+", which the json format lists")
	}
	rest := wording.Statements(unsaid(set))
	if set.NoEquilibrium() && !set.Settled() {
		rest = append(rest, "holds no "+s.Point())
	}
	return nonEmpty(append(claims, wording.List(rest))...)
}

// unsaid returns the statements on a set that do not follow from the orbits located in it.
func unsaid(set Set) claim.Statements {
	if set.Complete() {
		return nil
	}
	return where(set.Proved, func(st claim.Statement) bool {
		switch st.Property {
		case claim.NotEmpty:
			return !set.Located() && !set.Chaotic()
		case claim.HoldsEquilibrium, claim.HoldsFixedPoint:
			return len(set.Equilibria) == 0
		case claim.HoldsPeriodicOrbit:
			return set.Cycle == nil && set.Orbit == nil && !set.Chaotic()
		case claim.HoldsPeriodicPoint:
			return len(set.Equilibria) == 0 && (set.Orbit == nil || st.Period%len(set.Orbit.Points) != 0)
		}
		return true
	})
}

func (s *Summary) pointsClaim(p claim.Points) string {
	listed, rest := first(p.Equilibria, mostListed)
	var each []string
	for _, e := range listed {
		each = append(each, s.typeOf(e.Unstable)+" at "+s.coordinates(e.Hull, rounding.Value))
	}
	if rest > 0 {
		each = append(each, "and "+wording.Count(rest, "other"))
	}
	details, count := strings.Join(each, "; "), wording.Count(len(p.Equilibria), s.Point())
	switch {
	case p.Exact:
		return "is a single " + s.Point() + ", " + details
	case p.Counted:
		return "holds exactly " + count + ": " + details
	}
	return "holds at least " + count + ": " + details
}

// pointNouns name a hyperbolic equilibrium or fixed point.
var pointNouns = map[claim.Stability]string{claim.Attracting: "sink", claim.Saddle: "saddle", claim.Repelling: "source"}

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
func (s *Summary) orbitClaim(o orbit) string {
	text := strings.TrimSpace(wording.Stability(o.stability) + " periodic orbit")
	if o.periodic != nil {
		through := s.coordinates(o.periodic.Points[0], rounding.Value)
		return fmt.Sprintf("%s of period %d, through %s", text, len(o.periodic.Points), through)
	}
	if o.cycle.Period != nil {
		text += " of " + period(*o.cycle.Period, rounding.Value)
	}
	if o.cycle.Through != nil {
		text += ", through " + s.coordinates(o.cycle.Through, rounding.Value)
	}
	var moduli []string
	for _, m := range o.cycle.Multipliers {
		moduli = append(moduli, "["+rounding.Short(m.Lo, rounding.Lower)+", "+rounding.Short(m.Hi, rounding.Upper)+"]")
	}
	if moduli != nil {
		subject := wording.Conjugate(len(moduli), "multiplier has its modulus", "multipliers have their moduli")
		text += "; its non-trivial " + subject + " in " + wording.List(moduli)
	}
	return text
}

// A numeral prints a number of which an enclosure is known, unless that is too wide.
type numeral func(x interval.Interval, scale float64) (text string, ok bool)

// coordinates prints a point of which an enclosure is known.
func (s *Summary) coordinates(b interval.Box, digits numeral) string {
	parts := make([]string, len(b))
	for a, r := range s.GridAxes(s.Shape) {
		parts[a] = s.Doc.System.Axes[a].Name + " in " + rounding.Range(b[a])
		if text, ok := digits(b[a], r.Hi-r.Lo); ok {
			parts[a] = s.Doc.System.Axes[a].Name + " = " + text
		}
	}
	return strings.Join(parts, ", ")
}

func period(x interval.Interval, digits numeral) string {
	if text, ok := digits(x, 1); ok {
		return "period " + text
	}
	return "period in " + rounding.Range(x)
}
