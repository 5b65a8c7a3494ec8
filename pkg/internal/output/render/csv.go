package render

import (
	"bufio"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// A csvWriter writes rows lo1,…,lod,hi1,…,hid,id.
type csvWriter struct {
	*summary.Summary
	out *bufio.Writer
	// The rounding of the lower and of the upper ends. A printed box must hold the true one if it is of a Morse
	// set, and lie in it if it is of a basin.
	lower, upper rounding.Side
}

// writeSets writes a row for each box of each Morse set, or for each piece that holes leave of it.
func writeSets(out *bufio.Writer, s *summary.Summary) error {
	w := csvWriter{s, out, rounding.Lower, rounding.Upper}
	for _, set := range s.Sets {
		var holes []*grid.Set
		for _, id := range set.Holes {
			holes = append(holes, s.Sets[id].Boxes)
		}
		if err := w.boxes(set.Boxes, holes, set.ID); err != nil {
			return err
		}
	}
	return nil
}

// writeBasins writes a row for each box of each basin, with the id of its attractor.
func writeBasins(out *bufio.Writer, s *summary.Summary) error {
	w := csvWriter{s, out, rounding.Upper, rounding.Lower}
	for _, set := range s.Sets {
		for _, layer := range set.BasinLayers() {
			if err := w.boxes(layer, nil, set.ID); err != nil {
				return err
			}
		}
	}
	return nil
}

// boxes cuts in whole cells of a grid that refines those of the set and of its holes, so the cuts are exact.
func (w csvWriter) boxes(set *grid.Set, holes []*grid.Set, id int) error {
	shape, fine := set.Shape(), set.Shape()
	for _, hole := range holes {
		fine = fine.Common(hole.Shape())
	}
	var cuts []grid.Rect
	for _, hole := range holes {
		for _, r := range rectangles(hole) {
			cuts = append(cuts, hole.Shape().Cover(r, fine))
		}
	}
	gridAxes := w.GridAxes(fine)
	var pieces, spare []grid.Rect
	for _, c := range set.All() {
		pieces = append(pieces[:0], shape.Cover(grid.Rect{Lo: c, Hi: c}, fine))
		for _, cut := range cuts {
			spare = spare[:0]
			for _, piece := range pieces {
				spare = appendOutside(spare, piece, cut)
			}
			pieces, spare = spare, pieces
		}
		for _, piece := range pieces {
			if err := w.row(gridAxes, piece, id); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w csvWriter) row(gridAxes []*rounding.Axis, box grid.Rect, id int) error {
	row := w.out.AvailableBuffer()
	for a, r := range gridAxes {
		row = append(append(row, r.Precise(box.Lo[a], w.lower)...), ',')
	}
	for a, r := range gridAxes {
		row = append(append(row, r.Precise(box.Hi[a]+1, w.upper)...), ',')
	}
	_, err := w.out.Write(append(strconv.AppendInt(row, int64(id), 10), '\n'))
	return err
}

// rectangles returns a set as one rectangle if it is one, and else as its runs.
func rectangles(set *grid.Set) []grid.Rect {
	shape := set.Shape()
	if hull := set.Hull(); shape.Volume(hull) == int64(set.Len()) {
		return []grid.Rect{hull}
	}
	var rects []grid.Rect
	for _, run := range set.Runs() {
		rects = append(rects, shape.Rect(run))
	}
	return rects
}

// appendOutside appends the cells of r that are not in cut, as at most two rectangles for each axis.
func appendOutside(dst []grid.Rect, r, cut grid.Rect) []grid.Rect {
	for a := range r.Lo {
		if r.Hi[a] < cut.Lo[a] || cut.Hi[a] < r.Lo[a] {
			return append(dst, r)
		}
	}
	for a := range r.Lo {
		if below := r; r.Lo[a] < cut.Lo[a] {
			below.Hi[a], r.Lo[a] = cut.Lo[a]-1, cut.Lo[a]
			dst = append(dst, below)
		}
		if above := r; r.Hi[a] > cut.Hi[a] {
			above.Lo[a], r.Hi[a] = cut.Hi[a]+1, cut.Hi[a]
			dst = append(dst, above)
		}
	}
	return dst
}
