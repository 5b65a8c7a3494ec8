package morse

import (
	"runtime"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
)

// tileBits is, by dimension, the power of two of the boxes along each axis of a tile.
var tileBits = [grid.MaxDim + 1]int32{1: 4, 2: 3, 3: 2, 4: 1, 5: 1, 6: 1}

// A tiling gathers the boxes of a grid into the tiles of a coarser one.
type tiling struct {
	fine, coarse grid.Shape
	bits         grid.Cell
}

func newTiling(fine grid.Shape) tiling {
	t := tiling{fine: fine, coarse: fine}
	for a, n := range fine.Cells[:fine.Dim] {
		t.bits[a] = tileBits[fine.Dim]
		for fine.Periodic[a] && n%(1<<t.bits[a]) != 0 {
			t.bits[a]--
		}
		t.coarse.Cells[a] = (n-1)>>t.bits[a] + 1
	}
	return t
}

// tiles returns the tiles that hold the boxes of r.
func (t *tiling) tiles(r grid.Rect) grid.Rect {
	for a := range t.fine.Dim {
		r.Lo[a], r.Hi[a] = r.Lo[a]>>t.bits[a], r.Hi[a]>>t.bits[a]
		if t.fine.Periodic[a] {
			r.Hi[a] = min(r.Hi[a], r.Lo[a]+t.coarse.Cells[a]-1)
		}
	}
	return r
}

// boxes returns the boxes of the tiles of r.
func (t *tiling) boxes(r grid.Rect) grid.Rect {
	for a := range t.fine.Dim {
		r.Lo[a], r.Hi[a] = r.Lo[a]<<t.bits[a], min((r.Hi[a]+1)<<t.bits[a], t.fine.Cells[a])-1
	}
	return r
}

// coarsen returns the map that sends each tile to the hull of the images of its boxes.
func (t *tiling) coarsen(m *boxmap.Map) *boxmap.Map {
	b := grid.NewBuilder(t.coarse)
	for _, run := range m.Boxes.Runs() {
		b.AddRect(t.tiles(t.fine.Rect(run)))
	}
	coarse := boxmap.New(b.Set())
	const tilesPerTask = 1 << 10
	tiles := coarse.Boxes.Len()
	parallel.Each((tiles+tilesPerTask-1)/tilesPerTask, runtime.GOMAXPROCS(0), func() func(int) {
		var spans []grid.Span
		return func(task int) {
			for k, c := range coarse.Boxes.Range(task*tilesPerTask, min((task+1)*tilesPerTask, tiles)) {
				tile := t.boxes(grid.Rect{Lo: c, Hi: c})
				spans = m.Boxes.Spans(spans[:0], &tile)
				status, hull := hullOfImages(m, spans)
				hull = t.tiles(hull)
				coarse.Set(k, status, &hull)
			}
		}
	})
	return coarse
}

// hullOfImages returns the status and image of some boxes taken as one.
func hullOfImages(m *boxmap.Map, spans []grid.Span) (status boxmap.Status, hull grid.Rect) {
	var image grid.Rect
	status, dim := boxmap.Escaped, m.Boxes.Shape().Dim
	for _, s := range spans {
		for i := int(s.From); i < int(s.To); i++ {
			switch own := m.Status(i); {
			case own == boxmap.Escaped:
			case own == boxmap.Failed:
				return own, hull
			case status == boxmap.Escaped:
				m.LoadImage(&hull, i)
				status = own
			default:
				m.LoadImage(&image, i)
				for a := range dim {
					hull.Lo[a], hull.Hi[a] = min(hull.Lo[a], image.Lo[a]), max(hull.Hi[a], image.Hi[a])
				}
			}
		}
	}
	return status, hull
}

// largeMap is the most boxes that are searched as they are, without a look at what can be left out.
const largeMap = 1 << 16

// narrowIfLarge narrows a large map on a whole grid. On a refined grid, little is left to gain.
func narrowIfLarge(m *boxmap.Map) *boxmap.Map {
	if m.Boxes.Len() <= largeMap || !m.Boxes.Full() {
		return m
	}
	return narrow(m, nil)
}

// Around returns a map that has every path of m between the sets of one of its decompositions, and is perhaps
// smaller.
func Around(m *boxmap.Map, d *Decomposition) *boxmap.Map {
	if m.Boxes.Len() <= largeMap || d.Invariant.Len() > m.Boxes.Len()/2 {
		return m
	}
	return m.On(d.Invariant)
}

// narrow returns m on fewer boxes, with all paths that begin and end on a cycle or in one of the sets, or else m.
//
// A path of boxes gives a path of tiles. So the invariant part of the map of tiles holds every cycle of boxes, and
// every path between two of its own boxes.
func narrow(m *boxmap.Map, sets []*grid.Set) *boxmap.Map {
	t := newTiling(m.Boxes.Shape())
	g := newGraph(t.coarsen(m))
	c := condense(g, func(int) {})
	b := grid.NewBuilder(t.fine)
	for _, run := range c.boxesIn(g.m.Boxes, c.between(g, c.recurrent)).Runs() {
		b.AddRect(t.boxes(t.coarse.Rect(run)))
	}
	kept := b.Set().Intersect(m.Boxes)
	if kept.Len() > m.Boxes.Len()/2 || slices.ContainsFunc(sets, func(s *grid.Set) bool { return !kept.Holds(s) }) {
		return m
	}
	return m.On(kept)
}
