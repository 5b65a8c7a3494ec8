package summary

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/ruler"
)

// This file deals with sets that lie on grids of their own.

// measure makes the rulers of the first grid, and finds the finest.
func (s *Summary) measure() error {
	s.rulers = map[grid.Shape][]*ruler.Ruler{}
	for a, axis := range s.Doc.System.Axes {
		r, err := ruler.New(axis, s.Shape.Cells[a])
		if err != nil {
			return err
		}
		s.rulers[s.Shape] = append(s.rulers[s.Shape], r)
	}
	s.Finest = s.Shape
	for _, set := range s.Sets {
		for _, boxes := range append([]*grid.Set{set.Boxes, set.Tube}, set.BasinLayers()...) {
			if boxes != nil && boxes.Shape().Refines(s.Shape) {
				s.Finest = s.Finest.Common(boxes.Shape())
			}
		}
	}
	return nil
}

// Rulers returns the ruler of each axis for a grid over the domain.
func (s *Summary) Rulers(shape grid.Shape) []*ruler.Ruler {
	rulers := s.rulers[shape]
	if rulers == nil {
		for a, r := range s.rulers[s.Shape] {
			rulers = append(rulers, r.Cut(shape.Cells[a]))
		}
		s.rulers[shape] = rulers
	}
	return rulers
}

// Share returns about how much of its grid a set of boxes fills.
func Share(boxes *grid.Set) float64 {
	share, shape := float64(boxes.Len()), boxes.Shape()
	for _, n := range shape.Cells[:shape.Dim] {
		share /= float64(n)
	}
	return share
}
