package cycles

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
)

// A region is the neighbourhood N of a Morse set.
type region struct {
	*contents.Set
	frame *coords.Frame
	holes []*coords.Frame
	spans []grid.Span
}

func newRegion(sys *system.System, set *contents.Set) *region {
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
	return r.fills(r.Boxes, r.frame.Touching(b))
}

// fills reports whether a set has every cell of a rectangle. It has none beyond the domain.
func (r *region) fills(set *grid.Set, cells grid.Rect) bool {
	shape := set.Shape()
	for a := range shape.Dim {
		if shape.Periodic[a] {
			cells.Hi[a] = min(cells.Hi[a], cells.Lo[a]+shape.Cells[a]-1)
		}
	}
	volume := shape.Volume(cells)
	if volume > int64(set.Len()) {
		return false
	}
	r.spans = set.Spans(r.spans[:0], &cells)
	return grid.Count(r.spans) == volume
}

// near reports whether a point may be in N.
func (r *region) near(x []float64) bool {
	b := make(interval.Box, len(x))
	for a := range b {
		b[a] = interval.Interval{Lo: x[a], Hi: x[a]}
	}
	return r.Boxes.Meets(r.frame.Touching(b))
}

// cover returns those of some boxes, of any grid, that may meet the interior of N.
func (r *region) cover(boxes *grid.Set) *grid.Set {
	shape := boxes.Shape()
	return boxes.Filter(func(i int) bool {
		c := boxes.Cell(i)
		for _, hole := range r.Holes {
			if r.fills(hole, overlapping(shape, c, hole.Shape())) {
				return false
			}
		}
		return r.Boxes.Meets(overlapping(shape, c, r.Boxes.Shape()))
	})
}

// overlapping returns the cells of another grid whose interiors meet a cell.
func overlapping(shape grid.Shape, c grid.Cell, other grid.Shape) (r grid.Rect) {
	for a := range shape.Dim {
		i, n, m := int64(c[a]), int64(shape.Cells[a]), int64(other.Cells[a])
		r.Lo[a], r.Hi[a] = int32(i*m/n), int32(((i+1)*m-1)/n)
	}
	return r
}
