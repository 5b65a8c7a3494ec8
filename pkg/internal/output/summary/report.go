package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A Report is the whole account of a document or a diagram in plain sentences. Its strings are clean.
type Report struct {
	Title, Headline string
	Sections        []Section // none is empty
}

// A Section is a titled part of a report.
type Section struct {
	Title    string
	Passages []Passage
}

// A Passage is some sentences and the lines that they introduce.
type Passage struct {
	Mark  string   // makes it an item of a list
	Text  []string // each entry begins a line
	Lines []string // shown as they are
	Set   *int     // the id of the set of which it is the full account
}

func say(text string, lines ...string) Passage { return Passage{Text: nonEmpty(text), Lines: lines} }

// Limits on untrusted text in a report, in characters.
const (
	longestTitle = 200
	longestEntry = 20000
)

// Limits on what is named one by one: in any list, and of the orbits of a set in the answer.
const mostListed, mostOfSet = 8, 3

// first returns at most so many of a list, and counts the rest.
func first[T any](all []T, most int) (listed []T, rest int) {
	listed = all[:min(len(all), most)]
	return listed, len(all) - len(listed)
}

// Report describes the document: the answer, what it lacks, the theorem with the selected sets, and the computation.
func (s *Summary) Report(shown Selection) Report {
	var sections []Section
	if s.Indexed() {
		sections = s.answer()
	}
	sets := []Passage{say(s.setsNote(shown))}
	for _, id := range shown.IDs {
		sets = append(sets, Passage{Mark: fmt.Sprintf("N(%d)", id), Text: s.facts(s.Sets[id]), Set: &id})
	}
	return s.report(s.Headline(), append(sections,
		s.chaos(),
		s.periodCounts(),
		s.notProved(),
		s.setting(),
		Section{"Theorem", s.theorem()},
		Section{"Morse sets", append(sets, s.collisions()...)},
		Section{"Morse graph", append([]Passage{s.graph(shown)}, s.connections(shown)...)},
		s.computation(s.method()...),
	))
}

// report cleans all text, and drops what is empty.
func (s *Summary) report(headline string, sections []Section) Report {
	r := Report{Title: wording.Clip(s.Title(), longestTitle), Headline: wording.Clip(headline, longestEntry)}
	for _, section := range sections {
		passages := where(section.Passages, func(p Passage) bool { return len(p.Text)+len(p.Lines) > 0 })
		for _, p := range passages {
			clean(p.Text)
			clean(p.Lines)
		}
		if len(passages) > 0 {
			r.Sections = append(r.Sections, Section{wording.Clean(section.Title), passages})
		}
	}
	return r
}

func clean(texts []string) {
	for i, text := range texts {
		texts[i] = wording.Clip(text, longestEntry)
	}
}

func (s *Summary) setting() Section {
	lines := append(s.Doc.System.Lines(), "on X = "+s.domain())
	if parameters := s.Parameters(); len(parameters) > 0 {
		lines = append(lines, "with "+wording.List(parameters))
	}
	return Section{"The " + kindOf(s.Doc.System), []Passage{{Lines: lines}}}
}

func (s *Summary) facts(set Set) []string {
	place := wording.Count(set.Boxes.Len(), "box")
	if shape := set.Boxes.Shape(); shape != s.Shape {
		place += " of a grid of " + cells(shape)
	}
	place += " within " + s.region(set.Boxes)
	if len(set.Holes) > 0 {
		place += ", less the interior of " + someOf(set.Holes)
	}
	facts := append(s.contentFacts(set), place+".")
	switch {
	case set.Relative && set.Index == nil:
		facts = append(facts, "Verified relative to the domain.")
	case s.Standing != NotVerified:
	case set.Verified:
		facts = append(facts, "Verified: an isolating neighbourhood.")
	default:
		facts = append(facts, "Not verified: "+wording.Sentence(set.Doubt))
	}
	return append(facts, s.indexFacts(set)...)
}

func (s *Summary) collisions() (passages []Passage) {
	listed, rest := first(s.Collisions, mostListed)
	for _, c := range listed {
		box := s.box(s.Sets[c.Set].Boxes.Shape(), c.At)
		text := fmt.Sprintf("The tube Z(%d) touches N(%d) in the box %s.", c.Tube, c.Set, box)
		passages = append(passages, Passage{Mark: "-", Text: []string{text}})
	}
	if rest > 0 {
		passages = append(passages, say("Not listed: "+wording.Count(rest, "other collision")+"."))
	}
	return passages
}

func (s *Summary) setsNote(shown Selection) string {
	if s.Doc.Morse == nil {
		return ""
	}
	if len(s.Sets) == 0 {
		return "There are none."
	}
	var notes []string
	examined := func(id int) bool { return s.Sets[id].Located() || s.Sets[id].Counted || s.Sets[id].Chaotic() }
	if slices.ContainsFunc(shown.IDs, examined) {
		if s.Standing != Verified {
			notes = append(notes, "M(p) is the maximal invariant set in N(p). What is said of it is proved.")
		}
		notes = append(notes, "Coordinates and periods are right to one unit of the last digit; a bare 0 is exact.")
		if ranges := s.ranges(); ranges != "" {
			notes = append(notes, "Each statement holds for every value of "+ranges+".")
		}
	}
	if s.Doc.Indices != nil {
		notes = append(notes, "Indices are "+s.Notation()+".")
	}
	if shown.Rest > 0 {
		boxes := 0
		for _, set := range s.Sets {
			boxes += set.Boxes.Len()
		}
		for _, id := range shown.IDs {
			boxes -= s.Sets[id].Boxes.Len()
		}
		note := fmt.Sprintf("Of %s sets, the %d largest are listed", wording.Number(len(s.Sets)), len(shown.IDs))
		if len(s.notable()) > 0 {
			note = fmt.Sprintf("Of %s sets, the %d most important are listed",
				wording.Number(len(s.Sets)), len(shown.IDs))
		}
		if s.Doc.Indices != nil {
			note += "; the index is non-trivial for " + wording.Count(len(s.Where(Set.nontrivial)), "set") + " in all"
		}
		rest := wording.Count(boxes, "box")
		notes = append(notes, fmt.Sprintf("%s. The rest hold %s; the json format lists them all.", note, rest))
	}
	return strings.Join(notes, " ")
}

func (s *Summary) graph(shown Selection) Passage {
	lines := arrows(shown.Edges)
	if shown.Rest > 0 {
		whole := "The whole graph has " + wording.Count(len(s.Doc.Morse.Edges), "edge")
		if len(lines) == 0 {
			return say(whole + ", and no path between listed sets.")
		}
		return say(whole+". An arrow here stands for a path between listed sets.", lines...)
	}
	if len(lines) == 0 && len(s.Sets) > 1 {
		return say("It has no edges.")
	}
	return Passage{Lines: lines}
}

// computation ends a report with some lines on the method, and the commands that repeat the run.
func (s *Summary) computation(method ...string) Section {
	section := Section{"Computation", []Passage{{Lines: method}}}
	if len(s.Doc.History) > 0 {
		section.Passages = append(section.Passages, say("Commands:", packed(s.Pipeline())...))
	}
	return section
}

func (s *Summary) method() []string {
	lines := []string{"Grid: " + s.Grid()}
	if step := s.Step(); step != "" {
		lines = append(lines, "Time step: "+step)
	}
	if s.Doc.Enclosure != nil {
		lines = append(lines, fmt.Sprintf("Box map: %s edges; %s escaped, %s failed",
			wording.Number(s.Tally.Edges), wording.Count(s.Tally.Escaped, "box"), wording.Number(s.Tally.Failed)))
	}
	if v := s.Doc.Verdict; v != nil && v.Repair != nil && v.Repair.Dropped+v.Repair.Merged > 0 {
		lines = append(lines, fmt.Sprintf("Repair: %s found, %s dropped as empty, %s fewer by merging",
			wording.Count(v.Repair.Found, "set"), wording.Number(v.Repair.Dropped), wording.Number(v.Repair.Merged)))
	}
	return append(lines, s.adaptation()...)
}
