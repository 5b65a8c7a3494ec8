package grid

import "fmt"

// This file relates the grids of one domain to one another. Two boxes overlap if their interiors meet.

// Refines reports whether s has the cells of coarse, halved any number of times on each axis. Only coarse need be
// a valid shape.
func (s Shape) Refines(coarse Shape) bool {
	for a := range coarse.Dim {
		for coarse.Cells[a] < min(s.Cells[a], MaxCells) {
			coarse.Cells[a] *= 2
		}
	}
	return s == coarse
}

// Common returns the coarsest grid that refines two refinements of one grid.
func (s Shape) Common(t Shape) Shape {
	for a := range s.Dim {
		s.Cells[a] = max(s.Cells[a], t.Cells[a])
	}
	return s
}

// Divided returns the grid with each cell cut into k on every axis, and whether that is within the limits.
func (s Shape) Divided(k int32) (Shape, bool) {
	for a := range s.Dim {
		if s.Cells[a] > MaxCells/k {
			return Shape{}, false
		}
		s.Cells[a] *= k
	}
	return s, true
}

// Halved returns the grid with half the cells on each axis that has more than least, and an even number.
func (s Shape) Halved(least Cell) Shape {
	for a := range s.Dim {
		if n := s.Cells[a]; n > least[a] && n%2 == 0 {
			s.Cells[a] = n / 2
		}
	}
	return s
}

// Cover returns the cells of another grid that overlap r. Both grids go on beyond the domain, and across seams.
func (s Shape) Cover(r Rect, other Shape) Rect {
	for a := range s.Dim {
		if from, to := int64(s.Cells[a]), int64(other.Cells[a]); from != to {
			r.Lo[a] = floorDiv(int64(r.Lo[a])*to, from)
			r.Hi[a] = floorDiv((int64(r.Hi[a])+1)*to-1, from)
		}
	}
	return r
}

// floorDiv divides by a positive number, and rounds down.
func floorDiv(p, q int64) int32 {
	if p < 0 {
		p -= q - 1
	}
	return int32(p / q)
}

// Outer returns the outer cover of s on another grid: the boxes that overlap it. The caller sees to it that they are
// at most MaxBoxes.
func (s *Set) Outer(shape Shape) *Set {
	if shape == s.shape {
		return s
	}
	b := NewBuilder(shape)
	for _, run := range s.runs {
		b.AddRect(s.shape.Cover(s.shape.Rect(run), shape))
	}
	return b.Set()
}

// Inner returns the inner cover of s on another grid: the boxes that lie in it. The limit is that of Outer.
func (s *Set) Inner(shape Shape) *Set {
	if shape.Refines(s.shape) {
		return s.Outer(shape)
	}
	return s.Outer(shape).Intersect(s)
}

// On returns the same region as a set of boxes of fine, which refines the grid of s.
func (s *Set) On(fine Shape) (*Set, error) {
	n := float64(s.Len())
	for a := range fine.Dim {
		if fine.Cells[a] > MaxCells {
			return nil, fmt.Errorf("axis %d would have more than the limit of %d boxes", a+1, MaxCells)
		}
		n *= float64(fine.Cells[a] / s.shape.Cells[a])
	}
	if n > MaxBoxes {
		return nil, fmt.Errorf("the finer grid would have %.0f boxes, over the limit of %d", n, MaxBoxes)
	}
	return s.Outer(fine), nil
}

// Refine halves every box along every axis.
func (s *Set) Refine() (*Set, error) {
	fine := s.shape
	for a := range fine.Dim {
		fine.Cells[a] *= 2
	}
	return s.On(fine)
}

// Coarsen returns an outer cover of at most so many boxes, or as few as it can. It halves the cells of each axis
// that has more than least, rounding up, as often as needed.
func (s *Set) Coarsen(most int, least int32) *Set {
	for s.Len() > most {
		coarse := s.shape
		for a := range coarse.Dim {
			if n := coarse.Cells[a]; n > least {
				coarse.Cells[a] = (n + 1) / 2
			}
		}
		if coarse == s.shape {
			break
		}
		s = s.Outer(coarse)
	}
	return s
}
