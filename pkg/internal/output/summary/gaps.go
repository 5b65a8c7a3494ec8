package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file says what is not proved, and the one thing to try.

// mostExplained bounds the sets whose trouble is told one by one.
const mostExplained = 3

// notProved lists what stands between the document and a full result, and ends with what to do next.
func (s *Summary) notProved() Section {
	section := Section{Title: "What is not proved"}
	if s.Standing == NotRigorous {
		section.Title = "Why this is no theorem"
	}
	for _, item := range slices.Concat(s.gapsOfRun(), s.gapsOfSets()) {
		section.Passages = append(section.Passages, Passage{Mark: "-", Text: []string{item}})
	}
	if advice := s.advice(); advice != "" {
		section.Passages = append(section.Passages, say(advice))
	}
	return section
}

func (s *Summary) gapsOfRun() (items []string) {
	if s.Standing == NotRigorous {
		items = append(items, "A stage used images that are not known to enclose the true ones. "+
			"Invariant sets and connections may have been missed, and the indices may be wrong.")
	}
	if stages := s.missingStages(); stages != nil {
		items = append(items, "In this stream, "+notRun(stages)+".")
	}
	if s.Tally.Failed > 0 {
		items = append(items, fmt.Sprintf("No image was found for %s, within %s. "+
			"A failed box counts as mapping to every box.",
			wording.Count(s.Tally.Failed, "box"), s.region(s.Doc.Enclosure.Map.With(boxmap.Failed))))
	}
	if s.Standing != NotVerified {
		return items
	}
	doubtful := s.largestFirst(Set.Doubtful)
	if len(doubtful) == 0 {
		return append(items, "verify accepted every set but not the decomposition as a whole.")
	}
	explained, rest := first(doubtful, mostExplained)
	for _, id := range explained {
		cause, _ := withoutAdvice(s.Sets[id].Doubt)
		items = append(items, fmt.Sprintf("Set %d is not verified: %s", id, wording.Sentence(cause)))
	}
	if rest > 0 {
		items = append(items, "Also not verified: "+wording.Count(rest, "other set")+".")
	}
	return items
}

func (s *Summary) gapsOfSets() (items []string) {
	if !s.Indexed() {
		return nil
	}
	partial := s.largestFirst(func(set Set) bool { return set.occupied() && !set.answered() })
	explained, rest := first(partial, mostExplained)
	for _, id := range explained {
		items = append(items, s.unresolved(s.Sets[id]))
	}
	if rest > 0 {
		items = append(items, "Also not resolved: "+someSets(slices.Sorted(slices.Values(partial[mostExplained:])))+".")
	}
	if blank := s.Where(func(set Set) bool { return !set.occupied() && !set.Complete() }); blank != nil {
		items = append(items, wording.Capital(someSets(blank))+" may be empty, or hold orbits that were not found.")
	}
	if bare := s.Where(func(set Set) bool { return s.attracts(set) && set.Basin == nil }); bare != nil && s.Examined {
		items = append(items, "No basin is known for "+someSets(bare)+".")
	}
	open := slices.DeleteFunc(slices.Clone(s.Doc.Morse.Edges), s.Joined)
	if len(open) > 0 && s.Standing == Verified && s.Examined {
		items = append(items, "Left undecided: "+wording.Count(len(open), "possible connection")+" between the sets.")
	}
	return items
}

// unresolved says why a set that is not empty is not the last word.
func (s *Summary) unresolved(set Set) string {
	if set.Hiding() {
		return fmt.Sprintf("Set %d is not resolved: %s", set.ID, wording.Sentence(s.evidence(set)))
	}
	if s.attractsUnseen(set) {
		return fmt.Sprintf("Set %d is not resolved: no single orbit in it is proved to attract.", set.ID)
	}
	text := fmt.Sprintf("Set %d may hold more than is listed", set.ID)
	if reasons := set.Reasons(); len(reasons) > 0 {
		text += ": " + reasons[0]
	}
	return wording.Sentence(text)
}

// attractsUnseen reports whether a set attracts, and nothing that is found in it accounts for that.
func (s *Summary) attractsUnseen(set Set) bool {
	return s.attracts(set) && !set.Complete() && !slices.ContainsFunc(s.orbits(set), orbit.stable)
}

// evidence says what shows that a set holds an equilibrium and more.
func (s *Summary) evidence(set Set) string {
	evidence, _ := withoutAdvice(s.Hidden(set))
	return evidence
}

// withoutAdvice splits a reason, in which any advice follows a semicolon.
func withoutAdvice(reason string) (cause, advice string) {
	cause, advice, _ = strings.Cut(reason, "; ")
	return cause, advice
}

func (s *Summary) largestFirst(test func(Set) bool) []int {
	ids := s.Where(test)
	size := func(id int) float64 { return Share(s.Sets[id].Boxes) }
	slices.SortStableFunc(ids, func(p, q int) int { return cmp.Compare(size(q), size(p)) })
	return ids
}

// advice gives the one step that is most likely to prove more, or is empty.
func (s *Summary) advice() string {
	switch stages := s.missingStages(); {
	case s.DomainAdvice() != "":
		return s.DomainAdvice()
	case s.Standing == NotRigorous:
		return ""
	case s.adviceToWiden() != "":
		return s.adviceToWiden()
	case s.Standing == NotVerified:
		return s.adviceToVerify()
	case stages != nil:
		pipeline := strings.Replace(strings.Join(stages, " | "), "verify", "verify --repair", 1)
		return "Try " + pipeline + " on this stream."
	case !s.Examined && len(s.Sets) > 0:
		return "Try conley on this stream, which has indices but no search for orbits."
	}
	return s.adviceToResolve()
}

func (s *Summary) adviceToVerify() string {
	if s.Doc.Verdict.Repair == nil {
		return "Try verify --repair, which drops empty sets and merges those that touch."
	}
	for _, id := range s.largestFirst(Set.Doubtful) {
		if _, advice := withoutAdvice(s.Sets[id].Doubt); advice != "" {
			return wording.Sentence("Next, " + advice)
		}
	}
	return s.adviceToResolve()
}

func (s *Summary) adviceToResolve() string {
	open := where(s.Sets, func(set Set) bool { return !set.answered() && !s.beyondGrids(set) })
	tangled := slices.ContainsFunc(open, func(set Set) bool {
		return !set.Chaotic() && (set.Hiding() || s.attractsUnseen(set))
	})
	switch {
	case len(open) == 0:
		return ""
	case !s.Doc.Adapt:
		return "Try mkgrid --adapt, which gives each set a grid of its own."
	}
	text := fmt.Sprintf("Try mkgrid --adapt --budget %d.", 4*s.Doc.Budget)
	if tangled && !s.Phase.PlaneFlow() {
		text += " If a set is chaotic or quasiperiodic, though, no grid resolves it."
	}
	return text
}

// beyondGrids reports whether finer grids have left a set with one equilibrium that is degenerate or singular. More of
// them are unlikely to help.
func (s *Summary) beyondGrids(set Set) bool {
	orbits := s.orbits(set)
	degenerate := len(orbits) == 1 && orbits[0].point != nil && orbits[0].stability == claim.Undecided
	return degenerate && s.Doc.Adapt && set.Verified && !s.attractsUnseen(set)
}
