package grid

// A Plane is a quicker way to search a set with two axes, for inner loops.
type Plane struct {
	corner, cells [2]int32
	words         rankWords // nil for a whole grid
}

// Plane returns nil unless the set has two axes and fills a fair share of its hull.
func (s *Set) Plane() *Plane {
	switch {
	case s.shape.Dim != 2 || len(s.runs) == 0:
		return nil
	case s.full:
		return &Plane{cells: [2]int32(s.shape.Cells[:])}
	}
	s.once.Do(s.buildIndex)
	if s.ranks == nil {
		return nil
	}
	return &s.ranks.plane
}

// Spans is that of the set, for the cells from x0 to x1 and from y0 to y1. They must cross no seam.
func (p *Plane) Spans(dst []Span, x0, x1, y0, y1 int32) []Span {
	n, words := p.cells[1], p.words
	lo, hi := max(y0-p.corner[1], 0), min(y1-p.corner[1]+1, n)
	if lo >= hi {
		return dst
	}
	for row, end := max(x0-p.corner[0], 0), min(x1-p.corner[0]+1, p.cells[0]); row < end; row++ {
		s := Span{row*n + lo, row*n + hi}
		if words != nil {
			s = Span{words.rank(s.From), words.rank(s.To)}
		}
		if s.From < s.To {
			dst = append(dst, s)
		}
	}
	return dst
}
