package summary

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
)

// This file deals with sets that lie on grids of their own.

// measure makes the axes of the first grid, and finds the finest.
func (s *Summary) measure() error {
	s.gridAxes = map[grid.Shape][]*rounding.Axis{}
	for a, axis := range s.Doc.System.Axes {
		r, err := rounding.NewAxis(axis, s.Shape.Cells[a])
		if err != nil {
			return err
		}
		s.gridAxes[s.Shape] = append(s.gridAxes[s.Shape], r)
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

// GridAxes returns the axes of a grid over the domain.
func (s *Summary) GridAxes(shape grid.Shape) []*rounding.Axis {
	gridAxes := s.gridAxes[shape]
	if gridAxes == nil {
		for a, r := range s.gridAxes[s.Shape] {
			gridAxes = append(gridAxes, r.Cut(shape.Cells[a]))
		}
		s.gridAxes[shape] = gridAxes
	}
	return gridAxes
}

// Share returns about how much of its grid a set of boxes fills.
func Share(boxes *grid.Set) float64 {
	share, shape := float64(boxes.Len()), boxes.Shape()
	for _, n := range shape.Cells[:shape.Dim] {
		share /= float64(n)
	}
	return share
}
