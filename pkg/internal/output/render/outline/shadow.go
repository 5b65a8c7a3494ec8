// Package outline projects sets of boxes to a plane and traces the boundary of what they cover.
//
// The work follows the runs of a set, never the size of its grid. Where a
// shadow is coarser than the grid it errs outward: it covers every box.
package outline

import (
	"iter"
	"math/bits"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Corner is a point of the plane, in cells of the grid along the two axes of a View.
type Corner [2]int32

// A View says which boxes are seen, and how.
type View struct {
	Shape  grid.Shape // the grid in whose cells all is measured; a set may lie on any other
	Window grid.Rect  // boxes outside it are ignored
	// Axes are the two axes of the plane. A one-dimensional grid has a second axis of one cell.
	Axes [2]int
	// Detail is the most columns or rows that the window is cut into, give or take one.
	Detail int32
}

// A Shadow is the projection of some boxes.
type Shadow struct {
	pixels *grid.Set // pixel (i, j) covers the cells i<<shift[0] and j<<shift[1] onward
	shift  [2]int
	// turned: pixels and shift have the axes of the view in the other order, so that runs stay runs.
	turned bool
}

func newPixels() *grid.Builder {
	return grid.NewBuilder(grid.Shape{Dim: 2, Cells: grid.Cell{grid.MaxCells, grid.MaxCells}})
}

// Project returns the shadow of the union of some sets.
func (v View) Project(sets ...*grid.Set) Shadow {
	var s Shadow
	axes := v.Axes
	s.turned = len(sets) > 0 && axes[0] == sets[0].Shape().Dim-1
	if s.turned {
		axes[0], axes[1] = axes[1], axes[0]
	}
	for k, a := range axes {
		s.shift[k] = v.grain(a, sets)
		for (v.Window.Hi[a]-v.Window.Lo[a])>>s.shift[k] >= v.Detail {
			s.shift[k]++
		}
	}
	b := newPixels()
	for _, set := range sets {
		shape := set.Shape()
		for _, run := range set.Runs() {
			if r, seen := v.Clip(shape, shape.Rect(run)); seen {
				lo, hi := r.Lo[axes[1]]>>s.shift[1], r.Hi[axes[1]]>>s.shift[1]
				for i := r.Lo[axes[0]] >> s.shift[0]; i <= r.Hi[axes[0]]>>s.shift[0]; i++ {
					b.AddRun(grid.Run{Start: grid.Cell{i, lo}, Len: hi - lo + 1})
				}
			}
		}
	}
	s.pixels = b.Set()
	return s
}

// grain returns the greatest k for which the boxes of all sets are made of pixels of 2^k cells along an axis.
func (v View) grain(a int, sets []*grid.Set) int {
	sizes := uint32(grid.MaxCells)
	for _, set := range sets {
		n := set.Shape().Cells[a]
		if n == 0 || v.Shape.Cells[a]%n != 0 {
			return 0
		}
		sizes |= uint32(v.Shape.Cells[a] / n)
	}
	return bits.TrailingZeros32(sizes)
}

// Clip returns the cells of the window that overlap a rectangle of some grid, if there are any.
func (v View) Clip(shape grid.Shape, r grid.Rect) (grid.Rect, bool) {
	for a := range shape.Dim {
		if from, to := int64(shape.Cells[a]), int64(v.Shape.Cells[a]); from != to {
			r.Lo[a], r.Hi[a] = int32(int64(r.Lo[a])*to/from), int32(((int64(r.Hi[a])+1)*to-1)/from)
		}
		r.Lo[a], r.Hi[a] = max(r.Lo[a], v.Window.Lo[a]), min(r.Hi[a], v.Window.Hi[a])
		if r.Lo[a] > r.Hi[a] {
			return r, false
		}
	}
	return r, true
}

// Hull returns the smallest rectangle that holds what the window shows of some sets, of which any may be nil.
func (v View) Hull(sets ...*grid.Set) (hull grid.Rect, seen bool) {
	for _, set := range sets {
		if set == nil {
			continue
		}
		shape := set.Shape()
		for _, run := range set.Runs() {
			r, inside := v.Clip(shape, shape.Rect(run))
			if inside && !seen {
				hull, seen = r, true
			}
			for a := 0; inside && a < shape.Dim; a++ {
				hull.Lo[a], hull.Hi[a] = min(hull.Lo[a], r.Lo[a]), max(hull.Hi[a], r.Hi[a])
			}
		}
	}
	return hull, seen
}

// coarser returns the shadow in pixels of twice the size.
func (s Shadow) coarser() Shadow {
	b := newPixels()
	for _, run := range s.pixels.Runs() {
		lo, hi := run.Start[1]>>1, (run.Start[1]+run.Len-1)>>1
		b.AddRun(grid.Run{Start: grid.Cell{run.Start[0] >> 1, lo}, Len: hi - lo + 1})
	}
	return Shadow{pixels: b.Set(), shift: [2]int{s.shift[0] + 1, s.shift[1] + 1}, turned: s.turned}
}

// corner returns the lower corner of a pixel.
func (s Shadow) corner(i, j int32) Corner {
	if s.turned {
		return Corner{j << s.shift[1], i << s.shift[0]}
	}
	return Corner{i << s.shift[0], j << s.shift[1]}
}

// Strips yields the lower and upper corners of rectangles that make up the shadow.
func (s Shadow) Strips() iter.Seq2[Corner, Corner] {
	return func(yield func(Corner, Corner) bool) {
		for _, run := range s.pixels.Runs() {
			if i, j := run.Start[0], run.Start[1]; !yield(s.corner(i, j), s.corner(i+1, j+run.Len)) {
				return
			}
		}
	}
}
