package reach

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// Limits on the boxes that are followed from one start.
const (
	mostFollowed = 1 << 17
	mostRounds   = 1 << 10
	wideFront    = 1 << 12 // boxes, which are first followed on a coarser grid
)

// A Space is the domain, or an invariant face or edge of it, as the boxes that touch it.
type Space grid.Rect

// Confine narrows the images of a map to the space. They then hold the images of the points in it.
func (w Space) Confine(m *boxmap.Map) {
	shape := m.Boxes.Shape()
	for a := range shape.Dim {
		for i := 0; w.Lo[a] == w.Hi[a] && shape.Cells[a] > 1 && i < m.Boxes.Len(); i++ {
			image := m.Image(i)
			image.Lo[a], image.Hi[a] = w.Lo[a], w.Hi[a]
			m.Set(i, m.Status(i), &image)
		}
	}
}

// Reached returns the boxes of the domain in the images of a map. It is nil if an image is missing or very large.
func Reached(m *boxmap.Map) *grid.Set {
	shape := m.Boxes.Shape()
	stencil, b := grid.NewStencil(shape), grid.NewBuilder(shape)
	var previous grid.Rect
	for i := range m.Boxes.Len() {
		image := m.Image(i)
		if m.Status(i) != boxmap.OK || shape.Volume(image) > largestImage {
			return nil
		}
		if i == 0 || image != previous {
			stencil.AddRect(image)
		}
		previous = image
	}
	b.AddStencil(stencil)
	return b.Set()
}

// Follow returns the fate of the points of a space in some boxes. It follows them until they are in one of the
// basins, which may lie on any grids, or reach no new box. Unless the fate is Unknown, it also returns the boxes
// on the way.
func (s *Scout) Follow(step Step, space Space, start *grid.Set, basins []*Region) (Fate, *Region) {
	shape := start.Shape()
	seen, arrived, fate := start, grid.NewBuilder(shape), unfated
	probes := make([]*grid.Probe, len(basins))
	for k, basin := range basins {
		probes[k] = basin.Boxes.Probe(shape)
	}
	var maps []*boxmap.Map
	coarsened := false
	if start.Len() > mostFollowed {
		return Unknown, nil
	}
	for front := start; front.Len() > 0; {
		front = front.Filter(func(i int) bool {
			c := front.Cell(i)
			for k, p := range probes {
				if p.Share(grid.Rect{Lo: c, Hi: c}) == grid.All {
					fate = fate.join(basins[k].fate(p.Spans))
					arrived.Add(c)
					return false
				}
			}
			return true
		})
		if fate == Unknown || seen.Len() > mostFollowed || len(maps) == mostRounds {
			return Unknown, nil
		}
		if front.Len() > wideFront && !coarsened {
			coarsened = true
			if later := s.followCoarsely(step, space, front, basins); later != Unknown {
				fate = fate.join(later)
				arrived.AddSet(front)
				break
			}
		}
		m := s.Enclose(step, front)
		if m == nil {
			return Unknown, nil
		}
		space.Confine(m)
		next := Reached(m)
		if next == nil {
			return Unknown, nil
		}
		s.Budget -= int64(front.Len())
		maps, front = append(maps, m), next.Minus(seen)
		seen = grid.Union(shape, seen, front)
	}
	if fate == Unknown {
		return Unknown, nil
	}
	known := NewRegion(shape, map[Fate]*grid.Set{fate: arrived.Set()})
	all := known.With(s.Settle(step, boxmap.Collect(seen.Minus(known.Boxes), maps...), known))
	for fate, part := range all.Parts {
		if part.Holds(start) {
			return fate, all
		}
	}
	return Unknown, nil
}

// followCoarsely is Follow on a coarser grid, though none coarser than that of level 0.
func (s *Scout) followCoarsely(step Step, space Space, start *grid.Set, basins []*Region) Fate {
	shape, root := start.Shape(), s.problem.Levels[0].Map.Boxes.Shape().Cells
	coarse := shape.Halved(root).Halved(root)
	if coarse == shape {
		return Unknown
	}
	fate, _ := s.Follow(step, Space(shape.Cover(grid.Rect(space), coarse)), start.Outer(coarse), basins)
	return fate
}
