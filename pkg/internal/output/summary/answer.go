package summary

import (
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file describes each set to a modeller: what it holds, where, and what tends to it. A basin belongs to a whole
// set, so it is said of an orbit only if the set is that orbit alone.

// answer lists the sets that attract, and then the others of which something is known.
func (s *Summary) answer() []Section {
	attracting := s.Where(s.attracts)
	others := s.entries(s.Where(func(set Set) bool { return set.occupied() && !s.attracts(set) }))
	if attracting == nil {
		return []Section{{"What there is", others}}
	}
	return []Section{{"What attracts", s.entries(attracting)}, {"What else there is", others}}
}

// attracts reports whether a set is proved to be or to hold something that attracts.
func (s *Summary) attracts(set Set) bool {
	return set.Basin != nil || set.holdsAttractor() || slices.ContainsFunc(s.orbits(set), orbit.stable)
}

func (s *Summary) entries(ids []int) (passages []Passage) {
	listed, rest := first(ids, mostListed)
	for _, id := range listed {
		text := s.describe(s.Sets[id], mostOfSet)
		if to := s.joinedFrom(id); to != nil {
			text[len(text)-1] += " It connects to " + someSets(to) + "."
		}
		passages = append(passages, Passage{Mark: strconv.Itoa(id), Text: text})
	}
	if rest > 0 {
		passages = append(passages, say("And "+wording.Count(rest, "other set")+"."))
	}
	return passages
}

// describe says what a set is, a line to an entry, and locates about so many orbits at most.
func (s *Summary) describe(set Set, most int) []string {
	orbits := s.orbits(set)
	leading := where(orbits, orbit.stable) // those that may stand for the set
	if set.Settled() || !s.attracts(set) && (set.Complete() || set.Verified && !set.Hiding() && !set.Chaotic()) {
		leading = orbits
	}
	var lines []string
	listed, _ := first(leading, most)
	for _, o := range listed {
		lines = append(lines, wording.Capital(s.locate(o, set))+".")
	}
	holds := "The set also holds "
	if len(leading) == 0 {
		lines, holds = []string{s.outline(set)}, "It holds "
	}
	if set.Chaotic() {
		lines = append(lines, holds+"chaos, with "+s.EntropyClause(set.Chaos.Entropy())+".")
		holds = "The set also holds "
	}
	rest := orbits[len(listed):]
	if len(orbits) > most+1 {
		lines = append(lines, holds+wording.List(tally(rest, mostOfSet, orbit.qualified, orbit.general))+".")
		rest = nil
	}
	for _, o := range rest {
		lines = append(lines, holds+wording.WithArticle(s.locate(o, set))+".")
		holds = "The set also holds "
	}
	if unlocated := s.unlocated(set); unlocated != "" {
		lines = append(lines, unlocated)
	}
	if basin := s.basin(set, len(leading) > 0); basin != "" {
		lines = append(lines, basin)
	}
	return lines
}

// outline describes a set that no orbit stands for.
func (s *Summary) outline(set Set) string {
	noun := "Unresolved set"
	switch {
	case set.Basin != nil:
		noun = "Attracting set"
	case set.holdsAttractor():
		noun = "Set with an attractor in it"
	case set.Chaotic():
		noun = "Invariant set"
	}
	return noun + ", " + s.whereabouts(set) + "."
}

// whereabouts bounds a set on the first grid, whose lines have few digits.
func (s *Summary) whereabouts(set Set) string {
	hull := set.Boxes.Hull()
	for a := range s.Shape.Dim {
		parts := set.Boxes.Shape().Cells[a] / s.Shape.Cells[a]
		hull.Lo[a] /= parts
		hull.Hi[a] /= parts
	}
	return "inside the box " + wording.Place(s.Doc.System, s.Shape, hull)
}

// unlocated says what only the index shows a set to hold, or is empty.
func (s *Summary) unlocated(set Set) string {
	ofOrbit := func(st claim.Statement) bool { return st.Property != claim.NotEmpty && st.Property != claim.Foreign }
	statements := where(unsaid(set), ofOrbit)
	if len(statements) == 0 {
		return ""
	}
	return "The set " + wording.List(wording.Statements(statements)) + ", of unknown place and stability."
}

// basin says how much of the domain is proved to tend to a set, which may have been introduced by its orbits.
func (s *Summary) basin(set Set, byOrbits bool) string {
	if set.Basin == nil {
		return ""
	}
	part := "Every orbit in the domain"
	if !set.Basin.Global {
		part = "At least " + s.percent(set.Basin) + "% of the domain"
	}
	switch {
	case set.Settled():
		return part + " tends to it."
	case byOrbits && !set.Complete():
		return part + " tends to this set, which may hold other attractors."
	}
	return part + " tends to some part of this set."
}

// percent bounds from below the share of the domain that a basin fills.
func (s *Summary) percent(b *claim.Basin) string {
	share := interval.Point(b.Volume).Scale(100)
	for _, axis := range s.Doc.System.Axes {
		share = share.Mul(tape.Enclose(axis.Hi).Sub(tape.Enclose(axis.Lo)).Recip())
	}
	if share.Lo >= 1 {
		return strconv.Itoa(int(min(share.Lo, 99)))
	}
	return rounding.Short(max(share.Lo, 0), rounding.Lower)
}

// locate names an orbit of a set, and says where it is.
func (s *Summary) locate(o orbit, set Set) string {
	text := o.qualified()
	if set.Settled() && s.attracts(set) && !o.stable() { // it is not hyperbolic, or it repels only out of the domain
		text = o.noun() + " that attracts within the domain"
	}
	switch {
	case o.point != nil:
		return text + " at " + s.coordinates(o.point.Hull, rounding.Rough)
	case o.periodic != nil:
		return text + " through " + s.coordinates(o.periodic.Points[0], rounding.Rough)
	case o.cycle.Period != nil:
		text += ", " + period(*o.cycle.Period, rounding.Rough)
	}
	switch {
	case len(o.cycle.Path) > 0:
		return text + ", with " + s.extentOfPath(o.cycle.Path)
	case o.cycle.Through != nil:
		return text + ", through " + s.coordinates(o.cycle.Through, rounding.Rough)
	}
	return text + ", " + s.whereabouts(set)
}

// extentOfPath gives the range of each variable along a path. It proves nothing.
func (s *Summary) extentOfPath(path claim.Path) string {
	const mostOfCircle = 0.9 // a path that goes round stops short of its first point
	const noise = 1e-11      // of the length of an axis
	parts := make([]string, s.Shape.Dim)
	hull := path.Hull(s.Shape.Dim)
	for a, r := range s.GridAxes(s.Shape) {
		extent, name := hull[a], s.Doc.System.Axes[a].Name
		lo, hi := rounding.Ends(extent)
		switch {
		case s.Shape.Periodic[a] && extent.Width() > mostOfCircle*(r.Hi-r.Lo):
			parts[a] = name + " all the way round"
		case extent.Magnitude() < noise*(r.Hi-r.Lo):
			parts[a] = name + " about 0"
		case lo == hi:
			parts[a] = name + " about " + lo
		default:
			parts[a] = name + " from about " + lo + " to " + hi
		}
	}
	return strings.Join(parts, ", ")
}

// Caption says in a few sentences what a set is proved to be, for a picture. It locates at most so many orbits; with
// none, sets of one kind have the same caption. It is empty until the sets are Indexed.
func (s *Summary) Caption(set Set, most int) string {
	if !s.Indexed() {
		return ""
	}
	sentences := []string{wording.Capital(s.Label(set)) + "."}
	if most > 0 && set.occupied() {
		sentences = s.describe(set, most)
	}
	switch {
	case set.Hiding():
		sentences = append(sentences, "The set is more than one orbit, and is not resolved.")
	case set.Located() && !set.answered() && set.Basin == nil:
		sentences = append(sentences, "The set may hold other orbits.")
	}
	if most > 0 && set.Chaos != nil {
		if !set.Chaotic() {
			sentences = append(sentences, "That the chaos in the domain lies in this set is not proved.")
		}
		sentences = nonEmpty(append(sentences, s.simulation(set))...)
	}
	return strings.Join(sentences, " ")
}
