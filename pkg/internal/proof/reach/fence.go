package reach

import (
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
)

// panelsAcross is, by dimension, how many panels a fence has along each axis.
var panelsAcross = [grid.MaxDim + 1]int32{1: 256, 2: 32, 3: 8, 4: 4, 5: 2, 6: 2}

// A fence knows where orbits cannot leave the domain. Exact proofs are dear, so it asks for them on the
// panels of one coarse grid, each when first needed. It is safe for concurrent use.
type fence struct {
	panels grid.Shape
	whole  [2 * grid.MaxDim]func() bool // whether a face keeps all orbits
	keeps  func(boundary.Face, *grid.Set) bool
	known  sync.Map // from a panel to whether it is kept
}

type panel struct {
	face boundary.Face
	cell grid.Cell
}

// newFence returns the fence for orbits that run forwards, or for those of a flow that run back.
func newFence(walls *boundary.Walls, shape grid.Shape, back bool) *fence {
	f := &fence{panels: shape, keeps: walls.Keeps}
	for a := range shape.Dim {
		f.panels.Cells[a] = panelsAcross[shape.Dim]
		for _, face := range []boundary.Face{{Axis: a}, {Axis: a, Upper: true}} {
			f.whole[number(face)] = sync.OnceValue(func() bool { return walls.Inward(face) && (!back || walls.Invariant(face)) })
		}
	}
	if back {
		f.keeps = func(boundary.Face, *grid.Set) bool { return false }
	}
	return f
}

func number(face boundary.Face) int {
	if face.Upper {
		return 2*face.Axis + 1
	}
	return 2 * face.Axis
}

// open reports whether the orbits of a flow may leave the domain within a rectangle.
func (f *fence) open(shape *grid.Shape, r *grid.Rect) bool {
	for face := range boundary.Beyond(shape, r).All() {
		if !f.whole[number(face)]() && !f.holds(face, shape, face.Layer(*shape, *r)) {
			return true
		}
	}
	return false
}

// throws reports whether a map may take a box with the given image out of the domain.
func (f *fence) throws(boxes *grid.Set, box int, image *grid.Rect) bool {
	shape := boxes.Shape()
	for face := range boundary.Beyond(&shape, image).All() {
		if f.whole[number(face)]() {
			continue
		}
		if c := boxes.Cell(box); !f.holds(face, &shape, grid.Rect{Lo: c, Hi: c}) {
			return true
		}
	}
	return false
}

// holds reports whether a face keeps the panels that cover the part of a rectangle in the domain.
func (f *fence) holds(face boundary.Face, shape *grid.Shape, r grid.Rect) bool {
	if !shape.Clip(&r) {
		return false
	}
	for a := range shape.Dim {
		n, m := int64(shape.Cells[a]), int64(f.panels.Cells[a])
		r.Lo[a], r.Hi[a] = int32(int64(r.Lo[a])*m/n), int32((int64(r.Hi[a]+1)*m-1)/n)
	}
	for c := range f.panels.Each(r) {
		c, _ = f.panels.Wrap(c)
		kept, asked := f.known.Load(panel{face, c})
		if !asked {
			b := grid.NewBuilder(f.panels)
			b.Add(c)
			kept = f.keeps(face, b.Set())
			f.known.Store(panel{face, c}, kept)
		}
		if !kept.(bool) {
			return false
		}
	}
	return true
}

// closed reports whether no orbit leaves the domain at all.
func (f *fence) closed() bool {
	for k, keeps := range f.whole[:2*f.panels.Dim] {
		if !f.panels.Periodic[k/2] && !keeps() {
			return false
		}
	}
	return true
}
