// Boxes whose orbits tend to a Morse set.
//
// Let f be a step, and K boxes whose orbits are known to stay in the domain X and tend to M(p). Let U be K and more
// boxes, each with an image whose part in X lies in U. Suppose that the cycles among these overlap no Morse set but
// N(p), and that no orbit leaves X within a step from those that touch the boundary of U.
//
// Then no orbit from U leaves X. One that did would have a last point y in U before it did, on the boundary of U. From
// K it cannot leave. Otherwise it stays in X for a step from y, and so is at f(y) in U again, and y was not the last.
// For a map there is nothing between steps, and the images are checked on all of U.
//
// So an orbit from U reaches K, or returns for ever to some box. That box is on a cycle and holds a point of its limit
// set, which lies in one M(q). N(q) is a neighbourhood of that point, so q = p.

package reach

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// Attracted returns the boxes of m, outside the known basins, whose every orbit is proved to stay in the domain
// and, unless it is one of the Sources, to tend to one verified Morse set. That must be true of the known basins.
func (p *Prover) Attracted(m *Map, known *Basins) *Basins {
	shape := m.Boxes.Shape()
	found := p.search(m, known, grid.Empty(shape))
	if !p.Flow() || len(found.Parts) == 0 {
		return found
	}
	outer := grid.Union(shape, known.Boxes, found.Boxes).Boundary().Intersect(found.Boxes)
	strays := p.findStrays(m.step, outer)
	if strays.Len() == 0 {
		return found
	}
	// What remains of U has a new boundary, which may be anywhere in it.
	return p.search(m, known, grid.Union(shape, strays, p.findStrays(m.step, found.Boxes.Minus(outer))))
}

// search returns the boxes of m that are not known and have a verified set for their limit. No path from them
// meets the barred boxes, and every path from them keeps to them and to the known boxes.
func (p *Prover) search(m *Map, known *Basins, barred *grid.Set) *Basins {
	shape := m.Boxes.Shape()
	e := p.Encloser(m.step, shape)
	s := newSearch(m.Map, known)
	s.exits = func(box int, image *grid.Rect) bool { return e.MayExit(m.Boxes, box, image) }
	s.overlapped = func(grid.Rect) Limit { return Unknown }
	if p.Decomposes(m.step) {
		s.overlapped = p.endsOf(m.step.Back).locator.finder(shape, Limit.join)
	}
	s.set(barred, Unknown)
	builders := map[Limit]*grid.Builder{}
	for _, run := range m.Boxes.Minus(known.Boxes).Runs() {
		for box := m.Boxes.Index(run.Start); run.Len > 0; {
			limit, n := s.limit(box), int32(1)
			for n < run.Len && s.limit(box+int(n)) == limit {
				n++
			}
			if limit != Unknown && p.tree.Sets[limit].Verified {
				if builders[limit] == nil {
					builders[limit] = grid.NewBuilder(shape)
				}
				builders[limit].AddRun(grid.Run{Start: run.Start, Len: n})
			}
			box += int(n)
			run.Start[shape.Dim-1] += n
			run.Len -= n
		}
	}
	parts := map[Limit]*grid.Set{}
	for limit, b := range builders {
		parts[limit] = b.Set()
	}
	return NewBasins(shape, parts)
}

// Stays reports whether every box of m has an image, and no orbit from it leaves the domain within the step.
func (p *Prover) Stays(m *Map) bool {
	e := p.Encloser(m.step, m.Boxes.Shape())
	var image grid.Rect
	for i := range m.Boxes.Len() {
		m.LoadImage(&image, i)
		if m.Status(i) != boxmap.OK || e.MayExit(m.Boxes, i, &image) {
			return false
		}
	}
	return !p.Flow() || p.findStrays(m.step, m.Boxes).Len() == 0
}

// A set of more than fewToTrace boxes is first looked at on a coarser grid, of at least so many cells on each axis.
const fewToTrace = 2048

var leastCells = [grid.MaxDim + 1]grid.Cell{
	1: {256}, 2: {32, 32}, 3: {8, 8, 8}, 4: {4, 4, 4, 4}, 5: {2, 2, 2, 2, 2}, 6: {2, 2, 2, 2, 2, 2},
}

// findStrays is enclose.Encloser.Strays for a flow, with short cuts. It may take a quarter of the work for tubes.
func (p *Prover) findStrays(step Step, boxes *grid.Set) *grid.Set {
	shape := boxes.Shape()
	e := p.Encloser(step, shape)
	if e.Closed() {
		return grid.Empty(shape)
	}
	least := leastCells[shape.Dim]
	if coarse := shape.Halved(least).Halved(least); boxes.Len() > fewToTrace && coarse != shape {
		boxes = boxes.Intersect(p.findStrays(step, boxes.Outer(coarse)))
	}
	// A box where a face is not inward is a stray from the start, and one that was a stray before still is.
	b := grid.NewBuilder(shape)
	if earlier := p.strays[gridStep{step, shape}]; earlier != nil {
		b.AddSet(earlier)
	}
	outer := boxes.OnFaces()
	for i, c := range outer.All() {
		if r := shape.Around(grid.Rect{Lo: c, Hi: c}); e.MayExit(outer, i, &r) {
			b.Add(c)
		}
	}
	plain, work := b.Set(), p.effort.Tubes.Share(4)
	all := grid.Union(shape, plain, e.Strays(boxes.Minus(plain), work))
	if !work.Exhausted() {
		p.strays[gridStep{step, shape}] = all
	}
	return boxes.Intersect(all)
}
