package grid

import (
	"fmt"
	"iter"
	"slices"
	"sort"
	"sync"
)

// A Run is Len consecutive cells along the last axis, beginning at Start.
type Run struct {
	Start Cell
	Len   int32
}

// Rect returns the cells of a run as a rectangle.
func (s Shape) Rect(r Run) Rect {
	rect := Rect{Lo: r.Start, Hi: r.Start}
	rect.Hi[s.Dim-1] += r.Len - 1
	return rect
}

// A Set is an immutable set of boxes of one grid, safe for concurrent use. Its boxes are numbered
// from 0 in lexicographic order of their cells, the last axis running fastest. It costs memory in
// proportion to its runs, however large the grid.
type Set struct {
	shape Shape
	runs  []Run   // sorted, and no two adjacent in a row
	first []int32 // first[k] numbers the first box of runs[k]; one more entry holds the total

	full bool
	// One of the two is built for the first search.
	once  sync.Once
	ranks *rankTable
	trie  trie
}

// newSet takes over runs that are sorted, with no two adjacent in a row.
func newSet(shape Shape, runs []Run) *Set {
	s := &Set{shape: shape, runs: runs, first: make([]int32, len(runs)+1)}
	for k := range runs {
		s.first[k+1] = s.first[k] + runs[k].Len
	}
	s.full = int64(s.Len()) == shape.Volume(shape.Bounds())
	return s
}

// Full returns the set of all boxes.
func Full(shape Shape) (*Set, error) {
	if shape.Volume(shape.Bounds()) > MaxBoxes {
		return nil, fmt.Errorf("a grid of %v boxes is over the limit of %d in all", shape.Cells[:shape.Dim], MaxBoxes)
	}
	b := NewBuilder(shape)
	b.AddRect(shape.Bounds())
	return b.Set(), nil
}

// FromRuns makes a set of untrusted runs, which must be sorted, disjoint and inside the domain.
func FromRuns(shape Shape, runs []Run) (*Set, error) {
	last, total := shape.Dim-1, int64(0)
	for k, r := range runs {
		if c, inside := shape.Wrap(r.Start); !inside || c != r.Start || r.Len < 1 || r.Len > shape.Cells[last]-c[last] {
			return nil, fmt.Errorf("the run of %d boxes from %v is not inside the grid", r.Len, r.Start[:shape.Dim])
		}
		if k > 0 && compare(shape.Rect(runs[k-1]).Hi, r.Start) >= 0 {
			return nil, fmt.Errorf("the run from %v is out of order", r.Start[:shape.Dim])
		}
		total += int64(r.Len)
		if total > MaxBoxes {
			return nil, fmt.Errorf("more than %d boxes", MaxBoxes)
		}
	}
	return (&Builder{shape: shape, runs: runs}).Set(), nil
}

func compare(a, b Cell) int { return slices.Compare(a[:], b[:]) }

// Clone returns a copy for code that is not trusted to leave the set as it is.
func (s *Set) Clone() *Set {
	return &Set{shape: s.shape, runs: slices.Clone(s.runs), first: s.first, full: s.full}
}

// Clones is Clone for several sets.
func Clones(sets []*Set) []*Set {
	clones := make([]*Set, len(sets))
	for k, s := range sets {
		clones[k] = s.Clone()
	}
	return clones
}

// Shape returns the shape of the grid that the set lies in.
func (s *Set) Shape() Shape { return s.shape }

// Len returns the number of boxes.
func (s *Set) Len() int { return int(s.first[len(s.runs)]) }

// Full reports whether the set holds every box of its grid.
func (s *Set) Full() bool { return s.full }

// Runs returns the maximal runs of the set in order. The caller must not change them.
func (s *Set) Runs() []Run { return s.runs }

func (s *Set) runOf(i int) int {
	return sort.Search(len(s.runs), func(k int) bool { return int(s.first[k+1]) > i })
}

// Cell returns the cell of box i.
func (s *Set) Cell(i int) Cell {
	k := s.runOf(i)
	c := s.runs[k].Start
	c[s.shape.Dim-1] += int32(i) - s.first[k]
	return c
}

// All yields the number and cell of every box in order.
func (s *Set) All() iter.Seq2[int, Cell] { return s.Range(0, s.Len()) }

// Range yields the number and cell of the boxes from up to but not including to.
func (s *Set) Range(from, to int) iter.Seq2[int, Cell] {
	return func(yield func(int, Cell) bool) {
		last := s.shape.Dim - 1
		for i, k := from, s.runOf(from); i < to; k++ {
			c := s.runs[k].Start
			c[last] += int32(i) - s.first[k]
			for end := min(to, int(s.first[k+1])); i < end; i++ {
				if !yield(i, c) {
					return
				}
				c[last]++
			}
		}
	}
}

// RunsIn is Range by runs: it yields each with the number of its first box.
func (s *Set) RunsIn(from, to int) iter.Seq2[int, Run] {
	return func(yield func(int, Run) bool) {
		for i, k := from, s.runOf(from); i < to; k++ {
			run, end := s.runs[k], min(to, int(s.first[k+1]))
			run.Start[s.shape.Dim-1] += int32(i) - s.first[k]
			run.Len = int32(end - i)
			if !yield(i, run) {
				return
			}
			i = end
		}
	}
}

// Hull returns the smallest rectangle that holds the set and crosses no seam. The set must not be empty.
func (s *Set) Hull() Rect {
	hull := s.shape.Rect(s.runs[0])
	for _, run := range s.runs[1:] {
		r := s.shape.Rect(run)
		for a := range s.shape.Dim {
			hull.Lo[a], hull.Hi[a] = min(hull.Lo[a], r.Lo[a]), max(hull.Hi[a], r.Hi[a])
		}
	}
	return hull
}

// HullNear returns a rectangle that holds the set, with its periodic axes cut opposite a cell and not at the seam.
// The set must not be empty.
func (s *Set) HullNear(near Cell) Rect {
	first := s.shape.Lift(s.runs[0].Start, near)
	hull := Rect{Lo: first, Hi: first}
	last := s.shape.Dim - 1
	for _, run := range s.runs {
		r := s.shape.Rect(run)
		lo, hi := s.shape.Lift(r.Lo, near), s.shape.Lift(r.Hi, near)
		if hi[last]-lo[last] != run.Len-1 { // the run crosses the cut, and has a cell on each side of it
			lo[last] = near[last] - s.shape.Cells[last]/2
			hi[last] = lo[last] + s.shape.Cells[last] - 1
		}
		for a := range s.shape.Dim {
			hull.Lo[a], hull.Hi[a] = min(hull.Lo[a], lo[a]), max(hull.Hi[a], hi[a])
		}
	}
	return hull
}

// IsRect reports whether the set is one rectangle. If that crosses a seam, it must span under half the period.
func (s *Set) IsRect() bool {
	fills := func(hull Rect) bool { return s.shape.Volume(hull) == int64(s.Len()) }
	return s.Len() > 0 && (fills(s.Hull()) || fills(s.HullNear(s.runs[0].Start)))
}

// Filter returns the boxes whose numbers keep accepts.
func (s *Set) Filter(keep func(i int) bool) *Set {
	return s.Split(1, func(i int) int32 {
		if keep(i) {
			return 0
		}
		return -1
	})[0]
}

// Split sorts the boxes into so many sets by a label of their numbers, which is -1 for none.
func (s *Set) Split(count int, label func(i int) int32) []*Set {
	runs := make([][]Run, count)
	for k, run := range s.runs {
		from, end := int(s.first[k]), int(s.first[k+1])
		for current := label(from); from < end; {
			to, next := from+1, int32(-1)
			for ; to < end; to++ {
				next = label(to)
				if next != current {
					break
				}
			}
			run.Len = int32(to - from)
			if current >= 0 {
				runs[current] = append(runs[current], run)
			}
			run.Start[s.shape.Dim-1] += run.Len
			from, current = to, next
		}
	}
	sets := make([]*Set, count)
	for p := range sets {
		sets[p] = newSet(s.shape, runs[p])
	}
	return sets
}

// Marks returns, for each box, whether it is also in t.
func (s *Set) Marks(t *Set) []bool {
	marks := make([]bool, s.Len())
	for span := range s.Shared(t) {
		for i := span.From; i < span.To; i++ {
			marks[i] = true
		}
	}
	return marks
}
