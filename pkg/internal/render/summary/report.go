package summary

import (
	"fmt"
	"strconv"
	"strings"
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
	Method          []string // the grid, the step and the counts, one line to an entry
	Pipeline        string   // a stage to a line
}

// A SetReport describes one Morse set.
type SetReport struct {
	ID    int
	Facts []string // the first gives its size and place
}

// Limits on untrusted text in a report, in characters.
const (
	longestTitle = 200
	longestEntry = 20000
)

// Report describes the document, with the selected sets one by one.
func (s *Summary) Report(shown Selection) Report {
	r := Report{
		Title:    Clip(s.Title(), longestTitle),
		Headline: Clip(s.Headline(), longestEntry),
		Setting:  cleanAll(s.setting()),
		Theorem:  cleanAll(s.theorem()),
		Gaps:     cleanAll(s.gaps()),
		SetsNote: Clip(s.setsNote(shown), longestEntry),
		Method:   cleanAll(s.method()),
		Pipeline: s.Pipeline(),
	}
	for _, id := range shown.IDs {
		r.Sets = append(r.Sets, SetReport{ID: id, Facts: cleanAll(s.facts(s.Sets[id]))})
	}
	r.Graph, r.GraphNote = s.graph(shown)
	return r
}

func cleanAll(texts []string) []string {
	for i, text := range texts {
		texts[i] = Clip(text, longestEntry)
	}
	return texts
}

func (s *Summary) setting() []string {
	lines := append(s.Equations(), "on X = "+s.domain())
	if parameters := s.Parameters(); len(parameters) > 0 {
		lines = append(lines, "with "+list(parameters))
	}
	return lines
}

func (s *Summary) facts(set Set) []string {
	facts := []string{Count(set.Boxes.Len(), "box") + " within " + s.region(set.Boxes) + "."}
	if set.Verified {
		facts = append(facts, "Verified: an isolating neighbourhood.")
	} else if s.Standing == NotVerified {
		facts = append(facts, "Not verified: "+sentence(set.Doubt))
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
		note := fmt.Sprintf("Of %s sets, the %d largest are listed", Number(len(s.Sets)), len(shown.IDs))
		if len(s.notable()) > 0 {
			note = fmt.Sprintf("Of %s sets, the %d most important are listed", Number(len(s.Sets)), len(shown.IDs))
		}
		if s.Doc.Indices != nil {
			note += "; the index is non-trivial for " + Count(len(s.Where(Set.nontrivial)), "set") + " in all"
		}
		notes = append(notes, fmt.Sprintf("%s. The rest hold %s; the json format lists them all.", note, Count(boxes, "box")))
	}
	return strings.Join(notes, " ")
}

func (s *Summary) graph(shown Selection) (lines []string, note string) {
	for i, e := range shown.Edges {
		if i > 0 && shown.Edges[i-1].From == e.From {
			lines[len(lines)-1] += ", " + strconv.Itoa(e.To)
		} else {
			lines = append(lines, fmt.Sprintf("%d → %d", e.From, e.To))
		}
	}
	switch {
	case shown.Rest > 0:
		note = "The whole graph has " + Count(len(s.Doc.Morse.Edges), "edge") + ". An arrow here stands for a path between listed sets."
		if len(lines) == 0 {
			note = "The whole graph has " + Count(len(s.Doc.Morse.Edges), "edge") + ", and no path between listed sets."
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
			Number(s.Tally.Edges), Count(s.Tally.Escaped, "box"), Number(s.Tally.Failed)))
	}
	if v := s.Doc.Verdict; v != nil && v.Repair != nil {
		lines = append(lines, fmt.Sprintf("Repair: %s found, %s dropped as empty, %s fewer by merging",
			Count(v.Repair.Found, "set"), Number(v.Repair.Dropped), Number(v.Repair.Merged)))
	}
	return lines
}
