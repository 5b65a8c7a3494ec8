package reach

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// Settle returns the boxes of m, outside the known region, whose every orbit is proved to stay in the domain
// and, unless it is one of the Springs, to tend to one verified Morse set. That must be true of the known region,
// and m must enclose the step.
//
// The search takes it for granted that orbits stay in the domain between two steps. Let U be the known boxes
// and those that it finds. An orbit from U that leaves the domain has a last point in U, which is on the rim
// and leaves within one step. So it is enough to follow the orbits from the rim.
func (s *Scout) Settle(step Step, m *boxmap.Map, known *Region) *Region {
	shape := m.Boxes.Shape()
	found := s.search(step, m, known, nil)
	if s.Flow && len(found.Parts) > 0 {
		edge := grid.Union(shape, known.Boxes, found.Boxes).Boundary().Intersect(found.Boxes)
		if strays := s.Strays(step, edge); strays.Len() > 0 {
			found = s.search(step, m, known, grid.Union(shape, strays, s.Strays(step, found.Boxes.Minus(edge))))
		}
	}
	return found
}

// search returns the boxes of m that are not known and have the fate of a verified set. No path from them
// meets the barred boxes, which may be nil.
func (s *Scout) search(step Step, m *boxmap.Map, known *Region, barred *grid.Set) *Region {
	shape := m.Boxes.Shape()
	w := newSearch(m, known)
	w.leaks, w.limits = s.leaks(step, m.Boxes), func(grid.Rect) Fate { return Unknown }
	if s.Knows(step) {
		w.limits = s.view(step.Back).atlas.finder(shape, Fate.join)
	}
	if barred != nil {
		w.set(barred, Unknown)
	}
	builders, last := map[Fate]*grid.Builder{}, shape.Dim-1
	for _, run := range m.Boxes.Minus(known.Boxes).Runs() {
		for box := m.Boxes.Index(run.Start); run.Len > 0; {
			fate, n := w.fate(box), int32(1)
			for n < run.Len && w.fate(box+int(n)) == fate {
				n++
			}
			if fate >= 0 && s.problem.Sets[fate].Verified {
				if builders[fate] == nil {
					builders[fate] = grid.NewBuilder(shape)
				}
				builders[fate].AddRun(grid.Run{Start: run.Start, Len: n})
			}
			box, run.Start[last], run.Len = box+int(n), run.Start[last]+n, run.Len-n
		}
	}
	parts := map[Fate]*grid.Set{}
	for fate, b := range builders {
		parts[fate] = b.Set()
	}
	return NewRegion(shape, parts)
}

// leaks returns the test of whether a box may be taken out of the domain, as far as its image shows.
func (s *Scout) leaks(step Step, boxes *grid.Set) func(box int, image *grid.Rect) bool {
	e := s.Encloser(step, boxes.Shape())
	return func(box int, image *grid.Rect) bool { return e.MayExit(boxes, box, image) }
}

// Stays reports whether every box of m has an image, and no orbit from it leaves the domain within the step.
func (s *Scout) Stays(step Step, m *boxmap.Map) bool {
	leaks := s.leaks(step, m.Boxes)
	for i := range m.Boxes.Len() {
		if image := m.Image(i); m.Status(i) != boxmap.OK || leaks(i, &image) {
			return false
		}
	}
	return !s.Flow || s.Strays(step, m.Boxes).Len() == 0
}

// fewToTrace is how many boxes are not worth a look on a coarser grid first.
const fewToTrace = 2048

// Strays returns the boxes whose orbits under a flow may leave the domain within the step. The boxes must
// have images.
func (s *Scout) Strays(step Step, boxes *grid.Set) *grid.Set {
	shape := boxes.Shape()
	e := s.Encloser(step, shape)
	if e.Closed() {
		return grid.Empty(shape)
	}
	least := grid.Cell{8, 8, 8, 8, 8, 8}
	if coarse := shape.Halved(least).Halved(least); boxes.Len() > fewToTrace && coarse != shape {
		boxes = boxes.Intersect(s.Strays(step, boxes.Outer(coarse)))
	}
	// A box at an open face is a stray from the start, and one that was a stray before still is.
	b := grid.NewBuilder(shape)
	if earlier := s.strays[placed{step, shape}]; earlier != nil {
		b.AddSet(earlier)
	}
	outer := boxes.OnFaces()
	for i, c := range outer.All() {
		if r := shape.Around(grid.Rect{Lo: c, Hi: c}); e.MayExit(outer, i, &r) {
			b.Add(c)
		}
	}
	plain, tracing := b.Set(), budget.New(e.Steps(s.Tracing))
	all := grid.Union(shape, plain, e.Strays(boxes.Minus(plain), tracing))
	if !tracing.Exhausted() {
		s.strays[placed{step, shape}] = all
	}
	return boxes.Intersect(all)
}
