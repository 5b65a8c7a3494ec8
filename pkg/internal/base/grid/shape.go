// Package grid holds the combinatorics of a uniform grid of closed boxes.
//
// A box is named by its Cell: integer coordinates counted from 0 at the lower
// corner of the domain. Nothing here knows the real coordinates of a box.
// Entries of a Cell beyond the dimension are always zero, so cells compare
// with ==.
package grid

import (
	"fmt"
	"iter"
	"math"
)

// Limits that keep coordinates and box numbers within 32 bits.
const (
	MaxDim   = 6       // axes
	MaxCells = 1 << 29 // cells along one axis
	MaxBoxes = 1 << 30 // boxes in one Set
)

// A Cell names one box of a grid.
type Cell [MaxDim]int32

// A Shape says how many cells each axis has and which axes have their ends glued.
type Shape struct {
	Dim      int
	Cells    Cell
	Periodic [MaxDim]bool
}

// NewShape checks the cell counts against the limits. Both slices have one entry for each axis.
func NewShape(cells []int, periodic []bool) (Shape, error) {
	if len(cells) != len(periodic) {
		return Shape{}, fmt.Errorf("%d cell counts for %d axes", len(cells), len(periodic))
	}
	if len(cells) < 1 || len(cells) > MaxDim {
		return Shape{}, fmt.Errorf("%d axes: a grid has 1 to %d", len(cells), MaxDim)
	}
	s := Shape{Dim: len(cells)}
	for a, n := range cells {
		if n < 1 || n > MaxCells {
			return Shape{}, fmt.Errorf("%d boxes on axis %d: an axis has 1 to %d", n, a+1, MaxCells)
		}
		s.Cells[a], s.Periodic[a] = int32(n), periodic[a]
	}
	return s, nil
}

// Bounds returns the rectangle of all cells.
func (s Shape) Bounds() Rect {
	var r Rect
	for a := range s.Dim {
		r.Hi[a] = s.Cells[a] - 1
	}
	return r
}

// Wrap reduces the periodic coordinates of c and reports whether the cell lies in the domain.
func (s Shape) Wrap(c Cell) (Cell, bool) {
	inside := true
	for a := range s.Dim {
		switch n := s.Cells[a]; {
		case c[a] >= 0 && c[a] < n:
		case s.Periodic[a]:
			c[a] = (c[a]%n + n) % n
		default:
			inside = false
		}
	}
	return c, inside
}

// Contains reports whether r lies in the domain.
func (s Shape) Contains(r Rect) bool {
	for a := range s.Dim {
		if !s.Periodic[a] && (r.Lo[a] < 0 || r.Hi[a] >= s.Cells[a]) {
			return false
		}
	}
	return true
}

// Interior reports whether r keeps clear of the boundary of the domain. Glued ends are no boundary.
func (s Shape) Interior(r Rect) bool {
	for a := range s.Dim {
		if !s.Periodic[a] && (r.Lo[a] <= 0 || r.Hi[a] >= s.Cells[a]-1) {
			return false
		}
	}
	return true
}

// A Rect is the product of the cell ranges Lo[a] to Hi[a], ends included. It may reach outside
// the domain; along a periodic axis its coordinates count modulo the number of cells.
type Rect struct{ Lo, Hi Cell }

// Volume returns the number of cells of r, or math.MaxInt64 if that is smaller.
func (s Shape) Volume(r Rect) int64 {
	v := int64(1)
	for a := range s.Dim {
		w := int64(r.Hi[a]) - int64(r.Lo[a]) + 1
		if v > math.MaxInt32 && v > math.MaxInt64/w {
			return math.MaxInt64
		}
		v *= w
	}
	return v
}

// Around returns r widened by one cell on every side: the boxes that touch it.
func (s Shape) Around(r Rect) Rect {
	for a := range s.Dim {
		r.Lo[a]--
		r.Hi[a]++
	}
	return r
}

// Clip cuts off what lies beyond the domain, and all but one turn of a periodic axis. It reports whether anything
// is left.
func (s *Shape) Clip(r *Rect) bool {
	for a := range s.Dim {
		if s.Periodic[a] {
			r.Hi[a] = min(r.Hi[a], r.Lo[a]+s.Cells[a]-1)
			continue
		}
		r.Lo[a], r.Hi[a] = max(r.Lo[a], 0), min(r.Hi[a], s.Cells[a]-1)
		if r.Lo[a] > r.Hi[a] {
			return false
		}
	}
	return true
}

// Lift moves a cell by whole periods to be as near to another as it can.
func (s Shape) Lift(c, near Cell) Cell {
	for a := range s.Dim {
		if n := s.Cells[a]; s.Periodic[a] {
			c[a] -= n * floorDiv(int64(c[a])-int64(near[a])+int64(n/2), int64(n))
		}
	}
	return c
}

// Pieces appends to dst the part of r inside the domain, as disjoint rectangles that cross no seam.
func (s Shape) Pieces(dst []Rect, r Rect) []Rect {
	start := len(dst)
	dst = append(dst, r)
	for a := range s.Dim {
		lo, hi, n := r.Lo[a], r.Hi[a], s.Cells[a]
		switch {
		case lo >= 0 && hi < n:
			continue
		case !s.Periodic[a]:
			lo, hi = max(lo, 0), min(hi, n-1)
			if lo > hi {
				return dst[:start]
			}
		case hi-lo+1 >= n:
			lo, hi = 0, n-1
		default:
			shift := lo - (lo%n+n)%n
			lo, hi = lo-shift, hi-shift
		}
		for i, end := start, len(dst); i < end; i++ {
			dst[i].Lo[a], dst[i].Hi[a] = lo, min(hi, n-1)
			if hi >= n {
				beyond := dst[i]
				beyond.Lo[a], beyond.Hi[a] = 0, hi-n
				dst = append(dst, beyond)
			}
		}
	}
	return dst
}

// Each yields the cells of r in lexicographic order, without wrapping or clipping them.
func (s Shape) Each(r Rect) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for c := r.Lo; yield(c); {
			a := s.Dim - 1
			for ; a >= 0 && c[a] == r.Hi[a]; a-- {
				c[a] = r.Lo[a]
			}
			if a < 0 {
				return
			}
			c[a]++
		}
	}
}
