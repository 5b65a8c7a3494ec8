package grid

// Widen returns the boxes of the domain that are at most so many cells from the set on every axis.
func (s *Set) Widen(cells int32) *Set {
	last := s.shape.Dim - 1
	for a := last; a >= 0; a-- { // the last axis first, since that joins runs
		if a < last && !s.shape.Periodic[a] {
			s = s.smear(a, cells)
			continue
		}
		b := NewBuilder(s.shape).Reserve(len(s.runs))
		for _, run := range s.runs {
			r := s.shape.Rect(run)
			r.Lo[a], r.Hi[a] = r.Lo[a]-cells, r.Hi[a]+cells
			b.AddRect(r)
		}
		s = b.Set()
	}
	return s
}

// smear widens a set along an axis that is neither the last nor periodic. Each shift of the runs along it is still
// in order, so the builder gets them in order by a merge, and joins them as they come.
func (s *Set) smear(axis int, cells int32) *Set {
	b := NewBuilder(s.shape).Reserve(len(s.runs))
	next := make([]int, 2*cells+1) // for each shift, the run that it has come to
	for {
		var least Run
		first := -1
		for k, i := range next {
			if i == len(s.runs) {
				continue
			}
			run := s.runs[i]
			run.Start[axis] += int32(k) - cells
			if first < 0 || compare(run.Start, least.Start) < 0 {
				least, first = run, k
			}
		}
		if first < 0 {
			return b.Set()
		}
		next[first]++
		if least.Start[axis] >= 0 && least.Start[axis] < s.shape.Cells[axis] {
			b.AddRun(least)
		}
	}
}

// Boundary returns the boxes of the set that touch its complement or the boundary of the domain.
func (s *Set) Boundary() *Set {
	collar := s.Widen(1).Minus(s)
	return Union(s.shape, collar.Widen(1).Intersect(s), s.OnFaces())
}

// OnFaces returns the boxes of the set that touch the boundary of the domain.
func (s *Set) OnFaces() *Set {
	inner := s.shape.Bounds()
	for a := range s.shape.Dim {
		if !s.shape.Periodic[a] {
			inner.Lo[a]++
			inner.Hi[a]--
		}
	}
	b, last := NewBuilder(s.shape), s.shape.Dim-1
	for _, run := range s.runs {
		r := s.shape.Rect(run)
		for a := range last {
			if run.Start[a] < inner.Lo[a] || run.Start[a] > inner.Hi[a] {
				b.AddRun(run)
			}
		}
		if r.Lo[last] < inner.Lo[last] {
			b.Add(r.Lo)
		}
		if r.Hi[last] > inner.Hi[last] {
			b.Add(r.Hi)
		}
	}
	return b.Set()
}
