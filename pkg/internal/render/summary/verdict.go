package summary

import (
	"fmt"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/system"
)

// mostListed bounds the sets and collisions that a statement names one by one.
const mostListed = 8

// Label names a standing in capitals.
func (st Standing) Label() string {
	return [...]string{"NOT RIGOROUS", "NOT YET VERIFIED", "NOT VERIFIED", "VERIFIED"}[st]
}

// Headline gives the verdict in one sentence, led by the label of the standing.
func (s *Summary) Headline() string { return s.Standing.Label() + ": " + s.Gist() }

// Gist is the headline without its label.
func (s *Summary) Gist() string {
	sets := Count(len(s.Sets), "Morse set")
	switch s.Standing {
	case NotRigorous:
		return "the images of the boxes carry no guarantee, so this is a numerical experiment and no theorem."
	case Unfinished:
		if s.Doc.Morse == nil {
			return s.missingStages() + "."
		}
		return "the box map has " + sets + "; " + s.missingStages() + "."
	case NotVerified:
		text := fmt.Sprintf("criterion (%s) fails", s.Doc.Verdict.Criterion)
		if n := len(s.Where(Set.Doubtful)); n > 0 {
			text += " for " + Number(n) + " of " + sets
		}
		return text + ", so no Morse decomposition is claimed."
	}
	text := fmt.Sprintf("a Morse decomposition of the %s with %s, by criterion (%s)", s.Doc.System.Kind, Count(len(s.Sets), "set"), s.Doc.Verdict.Criterion)
	if len(s.Sets) == 0 {
		text = "no full orbit stays in the domain"
	}
	if ranges := s.ranges(); ranges != "" {
		text += ", for every value of " + ranges
	}
	return text + "."
}

// missingStages says which stages have not run, or is empty.
func (s *Summary) missingStages() string {
	var names []string
	for i, missing := range []bool{s.Doc.Enclosure == nil, s.Doc.Morse == nil, s.Doc.Verdict == nil, s.Doc.Indices == nil} {
		if missing {
			names = append(names, [...]string{"enclose", "scc", "verify", "conley"}[i])
		}
	}
	switch len(names) {
	case 0:
		return ""
	case 1:
		return names[0] + " has not run"
	}
	return list(names) + " have not run"
}

// theorem states what is proved, a paragraph to an entry. It is empty if nothing is.
func (s *Summary) theorem() []string {
	verified := s.Where(func(set Set) bool { return set.Verified })
	if s.Standing != Verified && len(verified) == 0 && !s.DomainIsolated {
		return nil
	}
	kind := s.Doc.System.Kind
	opening := fmt.Sprintf("Let S be the set of points whose full orbit under the %s stays in X.", kind)
	if kind == system.Map {
		opening = "Let S be the set of points that lie on a full orbit of the map, infinite in both directions, that stays in X."
	}
	if ranges := s.ranges(); ranges != "" {
		opening += " What follows holds for every value of " + ranges + "."
	}
	paragraphs := []string{opening}
	const caveat = "A set M(p) may be empty unless the contrary is stated for it."
	switch {
	case s.Standing == Verified && len(s.Sets) == 0:
		return append(paragraphs, "Then S is empty.")
	case s.Standing == Verified:
		paragraphs = append(paragraphs,
			s.isolation(verified)+" The sets M(p) form a Morse decomposition of S: every full orbit in S either lies in one M(p), "+
				"or runs from some M(p) to some other M(q), which hold its α- and ω-limit sets, along a path from p to q in the Morse graph.",
			caveat+" An edge says only that a connecting orbit may exist; where no path leads from p to q, no orbit in X runs from M(p) to M(q).")
	case len(verified) > 0:
		paragraphs = append(paragraphs, s.isolation(verified)+" "+caveat,
			"It is not claimed that the sets form a Morse decomposition of S, nor that the Morse graph orders them.")
	}
	if s.DomainIsolated {
		return append(paragraphs, "X isolates S: no point of S lies on the boundary of X.")
	}
	return append(paragraphs, "It is not proved that X isolates S: points of S may lie on the boundary of X.")
}

func (s *Summary) isolation(verified []int) string {
	var subject string
	switch n := len(verified); {
	case n == len(s.Sets) && n > 2:
		subject = fmt.Sprintf("For each p from 0 to %d", n-1)
	case n > mostListed:
		subject = "For each of the " + Number(n) + " verified sets"
	default:
		ids := make([]string, n)
		for k, id := range verified {
			ids[k] = strconv.Itoa(id)
		}
		subject = "For p = " + list(ids)
	}
	text := subject + ", the union of boxes N(p) is an isolating neighbourhood of its maximal invariant set M(p) = Inv N(p)"
	if s.Doc.Indices != nil {
		text += ", whose Conley index is as stated wherever one is given"
	}
	return text + "."
}

// gaps says what stands between the document and a full result.
func (s *Summary) gaps() []string {
	var items []string
	if s.Standing == NotRigorous {
		items = append(items, "A stage used images that are not known to enclose the true ones. Invariant sets and connections may have been missed, and the indices may be wrong.")
	}
	if stages := s.missingStages(); stages != "" {
		items = append(items, "In this stream, "+stages+".")
	}
	if s.Tally.Failed > 0 {
		items = append(items, fmt.Sprintf("No image was found for %s, within %s. A failed box counts as mapping to every box.",
			Count(s.Tally.Failed, "box"), s.region(s.Doc.Enclosure.Map.With(boxmap.Failed))))
	}
	if doubtful := s.Where(Set.Doubtful); s.Standing == NotVerified {
		for _, id := range doubtful[:min(len(doubtful), mostListed)] {
			items = append(items, fmt.Sprintf("N(%d) is not verified: %s", id, sentence(s.Sets[id].Doubt)))
		}
		if rest := len(doubtful) - mostListed; rest > 0 {
			items = append(items, "Also not verified: "+Count(rest, "other set")+".")
		}
		if len(doubtful)+len(s.Collisions) == 0 {
			items = append(items, "verify accepted every set but not the decomposition as a whole.")
		}
	}
	for _, c := range s.Collisions[:min(len(s.Collisions), mostListed)] {
		items = append(items, fmt.Sprintf("The tube Z(%d) touches N(%d) in the box %s.", c.Tube, c.Set, s.box(c.At)))
	}
	if rest := len(s.Collisions) - mostListed; rest > 0 {
		items = append(items, "Not listed: "+Count(rest, "other collision")+".")
	}
	if lacking := s.Where(func(set Set) bool { return set.NoIndex != "" }); len(lacking) > 0 {
		items = append(items, "There is no index for "+someOf(lacking)+".")
	}
	return items
}
