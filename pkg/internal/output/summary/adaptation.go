package summary

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// adaptation says how each set that the first grid does not give was found, one line to an entry.
func (s *Summary) adaptation() []string {
	a := s.Doc.Atlas
	if a == nil {
		return nil
	}
	boxes := 0
	for _, l := range a.Levels[1:] {
		boxes += l.Map.Boxes.Len()
	}
	lines := []string{fmt.Sprintf("Adapted: %s with %s in all, on a budget of %d", wording.Count(len(a.Levels)-1, "further grid"), wording.Count(boxes, "box"), s.Doc.Budget)}
	parts, _ := a.Parts()
	for id, p := range parts[:min(len(parts), mostFeatured)] {
		switch {
		case p.Split != nil:
			lines = append(lines, fmt.Sprintf("  N(%d): split off by a quadratic form", id))
		case p.Level > 0:
			lines = append(lines, fmt.Sprintf("  N(%d): %s", id, level(&a.Levels[p.Level])))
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
