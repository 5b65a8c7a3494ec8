package grid

import (
	"slices"
	"sort"
)

// This file has the Boolean operations on sets. The second set may lie on any grid of the same domain. A result is on
// the grid of the first, and is rounded inward.

// Empty returns the set of no boxes.
func Empty(shape Shape) *Set { return newSet(shape, nil) }

// FromRect returns the boxes of the domain that lie in a rectangle.
func FromRect(shape Shape, r Rect) *Set {
	b := NewBuilder(shape)
	b.AddRect(r)
	return b.Set()
}

// Union returns the boxes that are in any of some sets of one grid.
func Union(shape Shape, sets ...*Set) *Set {
	b := NewBuilder(shape)
	for _, s := range sets {
		b.AddSet(s)
	}
	return b.Set()
}

// Label returns the union of some disjoint sets of one grid, and for each of its boxes the position of its set.
func Label(shape Shape, sets []*Set) (all *Set, owner []int32) {
	all = Union(shape, sets...)
	owner = make([]int32, all.Len())
	for p, set := range sets {
		for i := range all.Numbers(set) {
			owner[i] = int32(p)
		}
	}
	return all, owner
}

// Equal reports whether two sets have the same grid and the same boxes.
func (s *Set) Equal(t *Set) bool { return s.shape == t.shape && slices.Equal(s.runs, t.runs) }

// Overlaps reports whether the interiors of two sets meet.
func (s *Set) Overlaps(t *Set) bool {
	if len(s.runs) > len(t.runs) {
		s, t = t, s
	}
	return slices.ContainsFunc(s.runs, func(run Run) bool { return t.Meets(s.shape.Cover(s.shape.Rect(run), t.shape)) })
}

// Intersect returns the boxes of s that lie in t.
func (s *Set) Intersect(t *Set) *Set {
	if t.full {
		return s
	}
	return s.sift(t, All)
}

// Minus returns the boxes of s that do not overlap t.
func (s *Set) Minus(t *Set) *Set { return s.sift(t, None) }

// Overlap returns the intersection of two sets without rounding, on their Common grid; or nil if it has more than so
// many boxes.
func Overlap(s, t *Set, most int64) *Set {
	fine := s.shape.Common(t.shape)
	b, p := NewBuilder(fine), t.Probe(s.shape)
	for _, run := range s.runs {
		outer := s.shape.Cover(s.shape.Rect(run), fine)
		p.Share(s.shape.Rect(run))
		for _, span := range p.Spans {
			for _, other := range t.RunsIn(int(span.From), int(span.To)) {
				r := t.shape.Cover(t.shape.Rect(other), fine)
				for a := range fine.Dim {
					r.Lo[a], r.Hi[a] = max(r.Lo[a], outer.Lo[a]), min(r.Hi[a], outer.Hi[a])
				}
				most -= fine.Volume(r)
				if most < 0 {
					return nil
				}
				b.AddRect(r)
			}
		}
	}
	return b.Set()
}

// sift returns the boxes of s of which t has the given share, which is None or All.
func (s *Set) sift(t *Set, wanted Share) *Set {
	if s.shape == t.shape {
		return s.merge(t, wanted == All)
	}
	p, kept, last := t.Probe(s.shape), NewBuilder(s.shape), s.shape.Dim-1
	var visit func(run Run)
	visit = func(run Run) {
		switch found := p.Share(s.shape.Rect(run)); {
		case found == wanted:
			kept.AddRun(run)
		case found == Some && run.Len > 1:
			half := run.Len / 2
			visit(Run{Start: run.Start, Len: half})
			run.Start[last] += half
			visit(Run{Start: run.Start, Len: run.Len - half})
		}
	}
	for _, run := range s.runs {
		visit(run)
	}
	return kept.Set()
}

// merge is sift on one grid, where a single pass over both lists of runs does it.
func (s *Set) merge(t *Set, shared bool) *Set {
	kept, others, last := NewBuilder(s.shape).Reserve(len(s.runs)), t.runs, s.shape.Dim-1
	for _, run := range s.runs {
		for run.Len > 0 {
			others = others[passed(last, others, run.Start):]
			n, covered := run.Len, false
			if len(others) > 0 && slices.Equal(others[0].Start[:last], run.Start[:last]) {
				gap := others[0].Start[last] - run.Start[last]
				covered = gap <= 0
				if covered {
					gap += others[0].Len
				}
				n = min(n, gap)
			}
			if covered == shared {
				kept.AddRun(Run{Start: run.Start, Len: n})
			}
			run.Start[last] += n
			run.Len -= n
		}
	}
	return kept.Set()
}

// passed counts the runs, along the given axis, that end before a cell. It is quickest when they are few.
func passed(axis int, runs []Run, c Cell) int {
	reaches := func(k int) bool {
		end := runs[k].Start
		end[axis] += runs[k].Len - 1
		return compare(end, c) >= 0
	}
	bound := 1
	for bound <= len(runs) && !reaches(bound-1) {
		bound *= 2
	}
	return sort.Search(min(bound-1, len(runs)), reaches)
}
