package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A Report is the whole account of a document in plain sentences. Its strings are clean.
type Report struct {
	Title, Headline string
	Setting         []string // the system, one line to an entry
	Theorem         []string // paragraphs; empty if nothing is proved
	Gaps            []string // what is missing, one item to an entry
	Sets            []SetReport
	SetsNote        string   // how to read the sets, and how many are not listed
	Graph           []string // a line for each set that has edges, such as "2 → 0, 1"
	GraphNote       string
	Connections     []Passage // what is proved of them; empty if none were looked for
	Method          []string  // the grid, the step and the counts, one line to an entry
	Pipeline        string    // a stage to a line
}

// A SetReport describes one Morse set.
type SetReport struct {
	ID    int
	Facts []string // what it holds comes first, then its place and its index
}

// Limits on untrusted text in a report, in characters.
const (
	longestTitle = 200
	longestEntry = 20000
)

// Report describes the document, with the selected sets one by one.
func (s *Summary) Report(shown Selection) Report {
	r := Report{
		Title:    wording.Clip(s.Title(), longestTitle),
		Headline: wording.Clip(s.Headline(), longestEntry),
		Setting:  cleanAll(s.setting()),
		Theorem:  cleanAll(s.theorem()),
		Gaps:     cleanAll(s.gaps()),
		SetsNote: wording.Clip(s.setsNote(shown), longestEntry),
		Method:   cleanAll(s.method()),
		Pipeline: s.Pipeline(),
	}
	for _, id := range shown.IDs {
		r.Sets = append(r.Sets, SetReport{ID: id, Facts: cleanAll(s.facts(s.Sets[id]))})
	}
	r.Graph, r.GraphNote = s.graph(shown)
	r.Connections = s.connections(shown)
	return r
}

func cleanAll(texts []string) []string {
	for i, text := range texts {
		texts[i] = wording.Clip(text, longestEntry)
	}
	return texts
}

func (s *Summary) setting() []string {
	lines := append(s.Doc.System.Lines(), "on X = "+s.domain())
	if parameters := s.Parameters(); len(parameters) > 0 {
		lines = append(lines, "with "+wording.List(parameters))
	}
	return lines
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
	case set.Relative:
		facts = append(facts, "Verified relative to the domain: it meets the boundary, "+
			"and is an isolating neighbourhood within X.")
	case set.Verified:
		facts = append(facts, "Verified: an isolating neighbourhood.")
	case s.Standing == NotVerified:
		facts = append(facts, "Not verified: "+wording.Sentence(set.Doubt))
	}
	return append(facts, s.indexFacts(set)...)
}

func (s *Summary) setsNote(shown Selection) string {
	if s.Doc.Morse == nil {
		return ""
	}
	if len(s.Sets) == 0 {
		return "There are none."
	}
	var notes []string
	if slices.ContainsFunc(shown.IDs, func(id int) bool { return s.Sets[id].Located() || s.Sets[id].Counted }) {
		notes = append(notes, "M(p) is the maximal invariant set in N(p). "+
			"Coordinates and periods are right to within one unit of the last digit; a bare 0 is exact.")
		if ranges := s.ranges(); ranges != "" {
			notes = append(notes, "Each statement holds for every value of "+ranges+".")
		}
	}
	if s.Doc.Indices != nil {
		notes = append(notes, "An index is given by its "+s.Notation()+".")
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

func (s *Summary) graph(shown Selection) (lines []string, note string) {
	lines = arrows(shown.Edges)
	switch {
	case shown.Rest > 0:
		note = "The whole graph has " + wording.Count(len(s.Doc.Morse.Edges), "edge") +
			". An arrow here stands for a path between listed sets."
		if len(lines) == 0 {
			note = "The whole graph has " + wording.Count(len(s.Doc.Morse.Edges), "edge") +
				", and no path between listed sets."
		}
	case len(lines) == 0 && len(s.Sets) > 0:
		note = "It has no edges."
	}
	return lines, note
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
	if v := s.Doc.Verdict; v != nil && v.Repair != nil {
		lines = append(lines, fmt.Sprintf("Repair: %s found, %s dropped as empty, %s fewer by merging",
			wording.Count(v.Repair.Found, "set"), wording.Number(v.Repair.Dropped), wording.Number(v.Repair.Merged)))
	}
	return append(lines, s.adaptation()...)
}
