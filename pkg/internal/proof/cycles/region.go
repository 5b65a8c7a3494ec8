package cycles

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
)

// A region is the neighbourhood N of a Morse set.
type region struct {
	*contents.Set
	frame *coords.Frame
	holes []*coords.Frame
}

func newRegion(f *field.Field, set *contents.Set) *region {
	sys := f.System()
	r := &region{Set: set, frame: coords.New(sys, set.Boxes.Shape())}
	for _, hole := range set.Holes {
		r.holes = append(r.holes, coords.New(sys, hole.Shape()))
	}
	return r
}

// holds reports whether a bounded box is proved to lie in N, and so in the domain.
func (r *region) holds(b interval.Box) bool {
	for i, hole := range r.Holes {
		if hole.Meets(r.holes[i].Touching(b)) {
			return false
		}
	}
	return r.Boxes.Fills(r.frame.Touching(b))
}

// cover returns those of some boxes, of any grid, that may meet the interior of N.
func (r *region) cover(boxes *grid.Set) *grid.Set {
	shape := boxes.Shape()
	return boxes.Filter(func(i int) bool {
		c := boxes.Cell(i)
		for _, hole := range r.Holes {
			if hole.Fills(shape.Cover(grid.Rect{Lo: c, Hi: c}, hole.Shape())) {
				return false
			}
		}
		return r.Boxes.Meets(shape.Cover(grid.Rect{Lo: c, Hi: c}, r.Boxes.Shape()))
	})
}
