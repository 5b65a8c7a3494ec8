package reach

import (
	"slices"
	"sort"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// This file compares sets of boxes that lie on different grids. On each axis, the number of cells of one
// grid is a multiple of that of the other.

// overlap returns the cells of one grid that share inner points with a rectangle of another.
func overlap(from, to *grid.Shape, r grid.Rect) grid.Rect {
	for a := range from.Dim {
		if n, m := from.Cells[a], to.Cells[a]; m >= n {
			r.Lo[a], r.Hi[a] = m/n*r.Lo[a], m/n*(r.Hi[a]+1)-1
		} else {
			r.Lo[a], r.Hi[a] = r.Lo[a]/(n/m), r.Hi[a]/(n/m)
		}
	}
	return r
}

// clip cuts off what lies beyond the domain, and all but one turn of a periodic axis. It reports whether
// anything is left.
func clip(shape *grid.Shape, r *grid.Rect) bool {
	for a := range shape.Dim {
		if n := shape.Cells[a]; shape.Periodic[a] {
			r.Hi[a] = min(r.Hi[a], r.Lo[a]+n-1)
		} else if r.Lo[a], r.Hi[a] = max(r.Lo[a], 0), min(r.Hi[a], n-1); r.Lo[a] > r.Hi[a] {
			return false
		}
	}
	return true
}

// A share says how much of a rectangle a set covers.
type share int

const (
	nothing share = iota
	some
	everything
)

// A probe measures rectangles of one grid against a set on any grid. It belongs to one goroutine.
type probe struct {
	from, to grid.Shape
	set      *grid.Set
	spans    []grid.Span // the boxes of the set that the last rectangle overlapped
}

func newProbe(from grid.Shape, set *grid.Set) *probe {
	return &probe{from: from, to: set.Shape(), set: set}
}

// share takes a rectangle with no negative coordinate.
func (p *probe) share(r grid.Rect) share {
	r = overlap(&p.from, &p.to, r)
	clip(&p.to, &r)
	switch p.spans = p.set.Spans(p.spans[:0], &r); grid.Count(p.spans) {
	case 0:
		return nothing
	case p.to.Volume(r):
		return everything
	}
	return some
}

// sift returns the boxes of a of which b covers the given share, which is nothing or everything.
func sift(a, b *grid.Set, wanted share) *grid.Set {
	shape := a.Shape()
	if shape == b.Shape() {
		return merge(a, b, wanted == everything)
	}
	p, kept, last := newProbe(shape, b), grid.NewBuilder(shape), shape.Dim-1
	var visit func(run grid.Run)
	visit = func(run grid.Run) {
		if found := p.share(shape.Rect(run)); found == wanted {
			kept.AddRun(run)
		} else if found == some && run.Len > 1 {
			half := run.Len / 2
			visit(grid.Run{Start: run.Start, Len: half})
			run.Start[last] += half
			visit(grid.Run{Start: run.Start, Len: run.Len - half})
		}
	}
	for _, run := range a.Runs() {
		visit(run)
	}
	return kept.Set()
}

// merge is sift on one grid, where a single pass over both lists of runs does it.
func merge(a, b *grid.Set, shared bool) *grid.Set {
	shape := a.Shape()
	kept, others, last := grid.NewBuilder(shape).Reserve(len(a.Runs())), b.Runs(), shape.Dim-1
	for _, run := range a.Runs() {
		for run.Len > 0 {
			others = others[passed(&shape, others, run.Start):]
			n, covered := run.Len, false
			if len(others) > 0 && slices.Equal(others[0].Start[:last], run.Start[:last]) {
				gap := others[0].Start[last] - run.Start[last]
				if covered = gap <= 0; covered {
					gap += others[0].Len
				}
				n = min(n, gap)
			}
			if covered == shared {
				kept.AddRun(grid.Run{Start: run.Start, Len: n})
			}
			run.Start[last], run.Len = run.Start[last]+n, run.Len-n
		}
	}
	return kept.Set()
}

// passed counts the runs that end before a cell. It is quickest when they are few.
func passed(shape *grid.Shape, runs []grid.Run, c grid.Cell) int {
	reaches := func(k int) bool {
		end := runs[k].Start
		end[shape.Dim-1] += runs[k].Len - 1
		return slices.Compare(end[:], c[:]) >= 0
	}
	bound := 1
	for bound <= len(runs) && !reaches(bound-1) {
		bound *= 2
	}
	return sort.Search(min(bound-1, len(runs)), reaches)
}

// Outside returns the boxes of a that share no inner point with b.
func Outside(a, b *grid.Set) *grid.Set { return sift(a, b, nothing) }

// Inside returns the boxes of a that lie in b.
func Inside(a, b *grid.Set) *grid.Set { return sift(a, b, everything) }

// Outer returns the boxes of a grid that share inner points with a set. The caller sees to it that they are
// not too many.
func Outer(set *grid.Set, shape grid.Shape) *grid.Set {
	from, b := set.Shape(), grid.NewBuilder(shape)
	if from == shape {
		return set
	}
	for _, run := range set.Runs() {
		b.AddRect(overlap(&from, &shape, from.Rect(run)))
	}
	return b.Set()
}

// Inner returns the boxes of a grid that lie in a set.
func Inner(set *grid.Set, shape grid.Shape) *grid.Set {
	outer := Outer(set, shape)
	if shape.Refines(set.Shape()) {
		return outer
	}
	return Inside(outer, set)
}

// Widen returns the boxes that are at most so many cells from a set on every axis.
func Widen(set *grid.Set, cells int32) *grid.Set {
	shape := set.Shape()
	for a := shape.Dim - 1; a >= 0; a-- { // the last axis first, since that joins runs
		if a < shape.Dim-1 && !shape.Periodic[a] {
			set = smear(set, a, cells)
			continue
		}
		b := grid.NewBuilder(shape).Reserve(len(set.Runs()))
		for _, run := range set.Runs() {
			r := shape.Rect(run)
			r.Lo[a], r.Hi[a] = r.Lo[a]-cells, r.Hi[a]+cells
			b.AddRect(r)
		}
		set = b.Set()
	}
	return set
}

// smear widens a set along an axis that is neither the last nor periodic. Each shift of the runs along it is still
// in order, so the builder gets them in order by a merge, and joins them as they come.
func smear(set *grid.Set, axis int, cells int32) *grid.Set {
	shape, runs := set.Shape(), set.Runs()
	b, next := grid.NewBuilder(shape).Reserve(len(runs)), make([]int, 2*cells+1) // for each shift, the run that it has come to
	for {
		var least grid.Run
		first := -1
		for k, i := range next {
			if i == len(runs) {
				continue
			}
			run := runs[i]
			if run.Start[axis] += int32(k) - cells; first < 0 || slices.Compare(run.Start[:shape.Dim], least.Start[:shape.Dim]) < 0 {
				least, first = run, k
			}
		}
		if first < 0 {
			return b.Set()
		}
		if next[first]++; least.Start[axis] >= 0 && least.Start[axis] < shape.Cells[axis] {
			b.AddRun(least)
		}
	}
}

// rim returns the boxes of a set that touch its complement or the boundary of the domain.
func rim(set *grid.Set) *grid.Set {
	return grid.Union(set.Shape(), Inside(Widen(Outside(Widen(set, 1), set), 1), set), onFaces(set))
}

// onFaces returns the boxes of a set that touch the boundary of the domain.
func onFaces(set *grid.Set) *grid.Set {
	shape := set.Shape()
	b, last := grid.NewBuilder(shape), shape.Dim-1
	for _, run := range set.Runs() {
		r := shape.Rect(run)
		for _, end := range []grid.Cell{r.Lo, r.Hi} {
			if !shape.Interior(grid.Rect{Lo: end, Hi: end}) {
				b.Add(end)
			}
		}
		if r.Lo[last], r.Hi[last] = 1, 0; !shape.Interior(r) { // the whole row is on a face
			b.AddRun(run)
		}
	}
	return b.Set()
}

// Halved returns a grid with half the cells on each axis that has more than least, and an even number.
func Halved(shape grid.Shape, least grid.Cell) grid.Shape {
	for a := range shape.Dim {
		if n := shape.Cells[a]; n > least[a] && n%2 == 0 {
			shape.Cells[a] = n / 2
		}
	}
	return shape
}

// Empty returns the set of no boxes.
func Empty(shape grid.Shape) *grid.Set { return grid.Union(shape) }

// Rectangle returns the boxes of the domain that lie in a rectangle.
func Rectangle(shape grid.Shape, r grid.Rect) *grid.Set {
	b := grid.NewBuilder(shape)
	b.AddRect(r)
	return b.Set()
}
