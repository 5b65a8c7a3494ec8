package summary

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// theorem states what is proved of the decomposition. It is empty if nothing is.
func (s *Summary) theorem() []Passage {
	verified := s.Where(func(set Set) bool { return set.Verified })
	if s.Standing != Verified && len(verified) == 0 && !s.DomainIsolated && !s.Census.Complete {
		return nil
	}
	opening := "Let S be the set of points whose full orbit under the flow stays in X."
	if s.Doc.System.Kind == system.Map {
		opening = "Let S be the set of points that lie on a full orbit of the map, " +
			"infinite in both directions, that stays in X."
	}
	if s.forced() {
		opening = periodMap + " " + opening
	}
	if ranges := s.ranges(); ranges != "" {
		opening += " What follows holds for every value of " + ranges + "."
	}
	paragraph := func(sentences ...string) Passage { return say(strings.Join(nonEmpty(sentences...), " ")) }
	boundary := "It is not proved that X isolates S: points of S may lie on the boundary of X."
	if s.DomainIsolated {
		boundary = "X isolates S: no point of S lies on the boundary of X."
	}
	switch {
	case s.Standing == Verified && len(s.Sets) == 0:
		return []Passage{paragraph(opening, "Then S is empty.")}
	case s.Standing == Verified && len(s.Sets) == 1:
		whole := s.isolation(verified) + " M(0) is all of S."
		return []Passage{paragraph(opening, whole, s.emptiness(), s.relativity(), boundary)}
	case s.Standing == Verified:
		return []Passage{
			paragraph(opening, s.isolation(verified), s.decomposition()),
			paragraph(s.emptiness(), s.inventory(), s.relativity(), boundary),
		}
	case len(verified) > 0:
		const disclaimer = "It is not claimed that the sets form a Morse decomposition of S, " +
			"nor that the Morse graph orders them."
		return []Passage{
			paragraph(opening, s.isolation(verified), s.emptiness(), disclaimer),
			paragraph(s.inventory(), s.relativity(), boundary),
		}
	}
	return []Passage{paragraph(opening, s.inventory(), boundary)}
}

func (s *Summary) decomposition() string {
	edge := "An edge says only that a connecting orbit may exist"
	if len(s.Connections.Proved) > 0 {
		edge += ", unless that is stated as proved"
	}
	return "The sets M(p) form a Morse decomposition of S: every full orbit in S either lies in one M(p), " +
		"or runs from some M(p) to some other M(q), which hold its α- and ω-limit sets, " +
		"along a path from p to q in the Morse graph. " +
		edge + "; where no path leads from p to q, no orbit in X runs from M(p) to M(q)."
}

func (s *Summary) emptiness() string {
	switch {
	case slices.ContainsFunc(s.Sets, func(set Set) bool { return !set.Proved.Has(claim.NotEmpty) }):
		return "A set M(p) may be empty unless the contrary is stated for it."
	case len(s.Sets) > 1:
		return "No M(p) is empty."
	}
	return ""
}

// relativity explains the sets that are verified relative to the domain, if there are any.
func (s *Summary) relativity() string {
	relative := s.Where(Set.relative)
	if len(relative) == 0 {
		return ""
	}
	return someOf(relative) + wording.Conjugate(len(relative), " meets", " meet") +
		" the boundary of X, and no orbit leaves X nearby. " +
		"Such a set is verified relative to the domain: it isolates within X, " +
		"and its index is that of the dynamics within X. " +
		"That is not the usual Conley index, and it can be trivial for a set that is not empty."
}

func (s *Summary) isolation(verified []int) string {
	var subject string
	switch n := len(verified); {
	case n == len(s.Sets) && n > 2:
		subject = fmt.Sprintf("For each p from 0 to %d", n-1)
	case n > mostListed:
		subject = "For each of the " + wording.Number(n) + " verified sets"
	default:
		ids := make([]string, n)
		for k, id := range verified {
			ids[k] = strconv.Itoa(id)
		}
		subject = "For p = " + wording.List(ids)
	}
	text := subject + ", the union of boxes N(p)"
	if slices.ContainsFunc(s.Sets, func(set Set) bool { return len(set.Holes) > 0 }) {
		text += ", less any holes stated for it,"
	}
	text += " is an isolating neighbourhood"
	if slices.ContainsFunc(s.Sets, Set.relative) {
		text += ", relative to X where that is stated,"
	}
	text += " of its maximal invariant set M(p) = Inv N(p)"
	if s.Doc.Indices != nil {
		text += ", whose Conley index is as stated wherever one is given"
	}
	return text + "; this rests on criterion (" + string(s.Doc.Verdict.Criterion) + ")."
}
