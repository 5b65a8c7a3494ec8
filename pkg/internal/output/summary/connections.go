package summary

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file says which sets an orbit is proved to join.

// mostBlocks bounds the entries of a connection matrix that a report lists.
const mostBlocks = 100

// Joined reports whether an orbit is proved to run along an edge.
func (s *Summary) Joined(e order.Edge) bool {
	_, found := slices.BinarySearchFunc(s.Connections.Proved, e, order.Compare)
	return found
}

// joinedAmong returns the proved connections between some sets, whose ids rise.
func (s *Summary) joinedAmong(ids []int) []order.Edge {
	stranger := func(id int) bool {
		_, found := slices.BinarySearch(ids, id)
		return !found
	}
	outside := func(e order.Edge) bool { return stranger(e.From) || stranger(e.To) }
	return slices.DeleteFunc(slices.Clone(s.Connections.Proved), outside)
}

// Beyond returns the proved connections that are not among some edges.
func Beyond(proved, edges []order.Edge) []order.Edge {
	edges = slices.SortedFunc(slices.Values(edges), order.Compare)
	return slices.DeleteFunc(slices.Clone(proved), func(e order.Edge) bool {
		_, found := slices.BinarySearchFunc(edges, e, order.Compare)
		return found
	})
}

// arrows gives a line for each set that sorted edges leave, such as "2 → 0, 1".
func arrows(edges []order.Edge) (lines []string) {
	for i, e := range edges {
		if i > 0 && edges[i-1].From == e.From {
			lines[len(lines)-1] += ", " + strconv.Itoa(e.To)
		} else {
			lines = append(lines, fmt.Sprintf("%d → %d", e.From, e.To))
		}
	}
	return lines
}

// joinedFrom returns the sets to which an orbit is proved to run from one.
func (s *Summary) joinedFrom(id int) (ids []int) {
	for _, e := range s.Connections.Proved {
		if e.From == id {
			ids = append(ids, e.To)
		}
	}
	return ids
}

// connections tells the proved edges from the possible ones, and gives the connection matrix.
func (s *Summary) connections(shown Selection) (passages []Passage) {
	c := s.Connections
	if !s.Examined || len(s.Doc.Morse.Edges)+len(c.Proved) == 0 {
		return nil
	}
	add := func(text string, lines []string) { passages = append(passages, say(text, lines...)) }
	if len(shown.Proved) > 0 {
		add("Proved: an orbit in X runs from M(p) to M(q) for each p → q here.", arrows(shown.Proved))
	}
	if rest := len(c.Proved) - len(shown.Proved); rest > 0 {
		add("The json format has "+wording.Count(rest, "proved connection")+" of sets that are not listed.", nil)
	}
	if possible := slices.DeleteFunc(slices.Clone(shown.Edges), s.Joined); len(possible) > 0 {
		add("Undecided: along these arrows of the graph an orbit may run or not.", arrows(possible))
	}
	if m := c.Matrix; m != nil {
		add(s.matrix(m))
	}
	if c.Open != "" {
		add("Not determined: "+wording.Sentence(c.Open), nil)
	}
	return passages
}

func (s *Summary) matrix(m *claim.Matrix) (text string, lines []string) {
	text = "Take the order of the graph less the relations that have no orbit because they leave an attractor or " +
		"reach a source. For that order, the connection matrix over " + m.Coefficients
	if len(s.Where(Set.relative)) > 0 {
		text += ", of the indices relative to X,"
	}
	if len(m.Blocks) == 0 {
		return text + " is zero.", nil
	}
	for _, b := range m.Blocks[:min(len(m.Blocks), mostBlocks)] {
		lines = append(lines,
			fmt.Sprintf("CH%d(%d) → CH%d(%d) has rank %d", b.Degree, b.From, b.Degree-1, b.To, b.Rank))
	}
	if rest := len(m.Blocks) - mostBlocks; rest > 0 {
		lines = append(lines, "and "+wording.Count(rest, "other block"))
	}
	return text + " is zero but for these blocks, where CHk(p) is the index of M(p) in degree k.", lines
}
