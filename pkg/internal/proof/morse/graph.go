package morse

import (
	"math/bits"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// An image of more than largeImage boxes is reached through blocks, down to blocks of smallBlock boxes.
const (
	largeImage = 2048
	smallBlock = 128
)

// A graph is the box map with its edges left implicit. Vertices 0 to boxes-1 are the boxes.
//
// So that large images cost little, such an image is cut into blocks, which are products of dyadic
// ranges, about log(width) to an axis. A block is a further vertex, shared by all images, whose edges
// run to its two halves. Blocks make no new paths between boxes.
type graph struct {
	m     *boxmap.Map
	shape grid.Shape
	boxes int32
	plane *grid.Plane // or nil
	// ring, if not nil, gives each box one more edge, to the next box of its group, or -1.
	ring []int32

	blocks  []grid.Rect
	blockID map[grid.Rect]int32
	image   grid.Rect
	spans   []grid.Span
	pieces  []grid.Rect
	fetched int32 // keeps the compiler from dropping the loads of fetch
}

func newGraph(m *boxmap.Map) *graph {
	return &graph{
		m: m, shape: m.Boxes.Shape(), boxes: int32(m.Boxes.Len()),
		plane: m.Boxes.Plane(), blockID: map[grid.Rect]int32{},
	}
}

// twin returns the same graph for another goroutine. Every block must have been found.
func (g *graph) twin() *graph {
	twin := *g
	twin.spans, twin.pieces = nil, nil
	return &twin
}

// fetch only brings the image of a vertex into the cache, while other loads are under way.
func (g *graph) fetch(v int32) {
	if v < g.boxes {
		g.fetched += g.m.Touch(int(v))
	}
}

// batch is how many vertices of a sweep to fetch at once, with their labels.
const batch = 32

func (g *graph) fetchAll(vertices, labels []int32) {
	for _, v := range vertices {
		g.fetched += labels[v]
		g.fetch(v)
	}
}

// vertices counts the vertices found so far.
func (g *graph) vertices() int { return int(g.boxes) + len(g.blocks) }

// successors returns the same list for a vertex each time. It is the caller's until the next call.
func (g *graph) successors(v int32) []grid.Span {
	if v >= g.boxes {
		g.spans = g.spans[:0]
		g.addHalves(g.blocks[v-g.boxes])
		return g.spans
	}
	g.imageUnder(g.m, int(v))
	if g.ring != nil && g.ring[v] >= 0 {
		g.spans = append(g.spans, grid.Span{From: g.ring[v], To: g.ring[v] + 1})
	}
	return g.spans
}

// imageUnder returns the successors that box i of some map on the same grid would have in this graph.
func (g *graph) imageUnder(m *boxmap.Map, i int) []grid.Span {
	g.spans = g.spans[:0]
	switch m.Status(i) {
	case boxmap.OK:
		if g.plane != nil {
			x0, x1, y0, y1 := m.Sides(i)
			// The plain case: no blocks, and no seam.
			if int64(x1-x0+1)*int64(y1-y0+1) <= largeImage && x1 < g.shape.Cells[0] && y1 < g.shape.Cells[1] {
				g.spans = g.plane.Spans(g.spans, x0, x1, y0, y1)
				break
			}
		}
		m.LoadImage(&g.image, i)
		g.addImage()
	case boxmap.Failed:
		g.image = g.shape.Bounds()
		g.addImage()
	case boxmap.Escaped:
	}
	return g.spans
}

func (g *graph) addImage() {
	volume := int64(1)
	for a := range g.shape.Dim {
		volume = min(volume*int64(g.image.Hi[a]-g.image.Lo[a]+1), largeImage+1)
	}
	if volume <= largeImage {
		g.spans = g.m.Boxes.Spans(g.spans, &g.image)
		return
	}
	g.pieces = g.shape.Pieces(g.pieces[:0], g.image)
	for _, p := range g.pieces {
		g.addBlocks(p, 0)
	}
}

// addBlocks cuts r into dyadic ranges along the axes from a on.
func (g *graph) addBlocks(r grid.Rect, a int) {
	if a == g.shape.Dim {
		g.addBlock(r)
		return
	}
	end := r.Hi[a] + 1
	if end == g.shape.Cells[a] {
		end = 1 << bits.Len32(uint32(end-1)) // there are no boxes beyond, and fewer ranges this way
	}
	for lo := r.Lo[a]; lo < end; lo = r.Hi[a] + 1 {
		level := min(bits.TrailingZeros32(uint32(lo)), bits.Len32(uint32(end-lo))-1)
		r.Lo[a], r.Hi[a] = lo, lo+1<<level-1
		g.addBlocks(r, a+1)
	}
}

// addBoxes adds the boxes of a block, which may reach past the upper ends of the domain.
func (g *graph) addBoxes(block grid.Rect) {
	for a := range g.shape.Dim {
		block.Hi[a] = min(block.Hi[a], g.shape.Cells[a]-1)
	}
	g.spans = g.m.Boxes.Spans(g.spans, &block)
}

func (g *graph) addBlock(r grid.Rect) {
	for a := range g.shape.Dim {
		if r.Lo[a] >= g.shape.Cells[a] {
			return
		}
	}
	if g.shape.Volume(r) <= smallBlock {
		g.addBoxes(r)
		return
	}
	v, ok := g.blockID[r]
	if !ok {
		v = int32(g.vertices())
		g.blockID[r], g.blocks = v, append(g.blocks, r)
	}
	g.spans = append(g.spans, grid.Span{From: v, To: v + 1})
}

func (g *graph) addHalves(block grid.Rect) {
	if !g.m.Boxes.Full() {
		g.addBoxes(block)
		if grid.Count(g.spans) <= smallBlock {
			return
		}
		g.spans = g.spans[:0]
	}
	longest := 0
	for a := range g.shape.Dim {
		if block.Hi[a]-block.Lo[a] > block.Hi[longest]-block.Lo[longest] {
			longest = a
		}
	}
	lower, upper := block, block
	upper.Lo[longest] += (block.Hi[longest] - block.Lo[longest] + 1) / 2
	lower.Hi[longest] = upper.Lo[longest] - 1
	g.addBlock(lower)
	g.addBlock(upper)
}
