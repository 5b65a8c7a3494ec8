package summary

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// adaptation says how each set that the first grid does not give was found, one line to an entry.
func (s *Summary) adaptation() []string {
	if !s.Doc.Adapted() {
		return nil
	}
	t, boxes := s.Doc.Tree, 0
	further := slices.Concat(t.Superseded, t.Levels)[1:]
	for _, l := range further {
		boxes += l.Map.Boxes.Len()
	}
	lines := []string{fmt.Sprintf("Adapted: %s with %s in all, on a budget of %d",
		wording.Count(len(further), "further grid"), wording.Count(boxes, "box"), s.Doc.Budget)}
	for id, p := range t.Sets[:min(len(t.Sets), mostFeatured)] {
		switch {
		case p.Split != nil:
			lines = append(lines, fmt.Sprintf("  N(%d): split off by a quadratic form", id))
		case &t.Levels[p.Level] != t.First():
			lines = append(lines, fmt.Sprintf("  N(%d): %s", id, level(&t.Levels[p.Level])))
		}
	}
	return lines
}

func level(l *morsetree.Level) string {
	text := "on a grid of " + cells(l.Shape()) + " boxes"
	switch {
	case l.Step == "":
		return text
	case l.Varying():
		return text + ", τ = " + l.Step
	}
	return text + ", h = " + l.Step
}
