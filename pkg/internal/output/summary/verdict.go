package summary

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// mostListed bounds the sets and collisions that a statement names one by one.
const mostListed = 8

// Label names a standing in capitals.
func (st Standing) Label() string {
	return [...]string{"NOT RIGOROUS", "NOT YET VERIFIED", "NOT VERIFIED", "VERIFIED"}[st]
}

// Headline gives the verdict in a few sentences, led by the label of the standing.
func (s *Summary) Headline() string {
	return s.Standing.Label() + ": " + strings.Join(s.Statements(), " ")
}

// Statements returns the sentences of the headline: any warning, the strongest plain statements, and the
// standing of the decomposition.
func (s *Summary) Statements() []string {
	var warning, all []string
	if hiding := s.Where(Set.Hiding); len(hiding) > 0 {
		subject := someOf(hiding) + wording.Conjugate(len(hiding), " is", " are")
		warning = []string{subject + " known to hide more, so this is not the last word."}
	}
	if lead := s.lead(); len(lead) > 0 {
		text := strings.Join(lead, "; ") + "."
		if ranges := s.ranges(); ranges != "" {
			text = "for every value of " + ranges + ", " + text
		}
		all = append(all, text)
		if len(s.Where(Set.open)) > 0 {
			all = append(all, someOf(s.Where(Set.open))+" may hold other orbits.")
		}
	}
	all = append(all, s.standing())
	if s.Standing == Verified {
		all = append(warning, all...)
	} else {
		all = append(all, warning...)
	}
	if relative := s.Where(Set.relative); len(relative) > 0 {
		subject := someOf(relative) + wording.Conjugate(len(relative), " is", " are")
		all = append(all, subject+" verified relative to the domain.")
	}
	for i := 1; i < len(all); i++ {
		all[i] = strings.ToUpper(all[i][:1]) + all[i][1:]
	}
	return all
}

func (s *Summary) standing() string {
	sets := wording.Count(len(s.Sets), "Morse set")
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
			text += " for " + wording.Number(n) + " of " + sets
		}
		return text + ", so no Morse decomposition is claimed."
	}
	text := fmt.Sprintf("a Morse decomposition of the %s with %s, by criterion (%s)",
		s.Doc.System.Kind, wording.Count(len(s.Sets), "set"), s.Doc.Verdict.Criterion)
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
	absent := []bool{s.Doc.Enclosure == nil, s.Doc.Morse == nil, s.Doc.Verdict == nil, s.Doc.Indices == nil}
	for i, missing := range absent {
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
	return wording.List(names) + " have not run"
}

// gaps says what stands between the document and a full result.
func (s *Summary) gaps() []string {
	var items []string
	if s.Standing == NotRigorous {
		items = append(items, "A stage used images that are not known to enclose the true ones. "+
			"Invariant sets and connections may have been missed, and the indices may be wrong.")
	}
	hiding := s.Where(Set.Hiding)
	for _, id := range hiding[:min(len(hiding), mostListed)] {
		items = append(items, fmt.Sprintf("N(%d) hides more: %s", id, wording.Sentence(s.Hidden(s.Sets[id]))))
	}
	if rest := len(hiding) - mostListed; rest > 0 {
		items = append(items, "Also known to hide more: "+wording.Count(rest, "other set")+".")
	}
	if stages := s.missingStages(); stages != "" {
		items = append(items, "In this stream, "+stages+".")
	}
	if s.Tally.Failed > 0 {
		items = append(items, fmt.Sprintf("No image was found for %s, within %s. "+
			"A failed box counts as mapping to every box.",
			wording.Count(s.Tally.Failed, "box"), s.region(s.Doc.Enclosure.Map.With(boxmap.Failed))))
	}
	if doubtful := s.Where(Set.Doubtful); s.Standing == NotVerified {
		for _, id := range doubtful[:min(len(doubtful), mostListed)] {
			items = append(items, fmt.Sprintf("N(%d) is not verified: %s", id, wording.Sentence(s.Sets[id].Doubt)))
		}
		if rest := len(doubtful) - mostListed; rest > 0 {
			items = append(items, "Also not verified: "+wording.Count(rest, "other set")+".")
		}
		if len(doubtful)+len(s.Collisions) == 0 {
			items = append(items, "verify accepted every set but not the decomposition as a whole.")
		}
	}
	for _, c := range s.Collisions[:min(len(s.Collisions), mostListed)] {
		box := s.box(s.Sets[c.Set].Boxes.Shape(), c.At)
		items = append(items, fmt.Sprintf("The tube Z(%d) touches N(%d) in the box %s.", c.Tube, c.Set, box))
	}
	if rest := len(s.Collisions) - mostListed; rest > 0 {
		items = append(items, "Not listed: "+wording.Count(rest, "other collision")+".")
	}
	if open := s.Where(Set.open); len(open) > 0 && s.Examined {
		items = append(items, someOf(open)+" may hold more than is stated below.")
	}
	if lacking := s.Where(func(set Set) bool { return set.NoIndex != "" }); len(lacking) > 0 {
		items = append(items, "There is no index for "+someOf(lacking)+".")
	}
	return items
}
