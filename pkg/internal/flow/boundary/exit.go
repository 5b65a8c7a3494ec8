package boundary

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// These bound the rectangles that are tried for one set of boxes and one face, and the work on those that fail.
const (
	mostParts  = 128
	mostInVain = sign.Allowance
)

// Keeps reports whether no orbit leaves the domain through a face from the given boxes: for a flow, through the
// part of the face that they touch; for a map, in one step from any of their points.
func (w *Walls) Keeps(f Face, boxes *grid.Set) bool {
	shape := boxes.Shape()
	if w.flow {
		boxes = Within(boxes, f.Layer(shape, shape.Bounds()))
	}
	if boxes.Len() == 0 || w.Inward(f) {
		return true
	}
	// A hull may hold points that do leave, so it is cut for as long as it holds other boxes.
	parts := []*grid.Set{boxes}
	inVain := budget.New(mostInVain)
	for range mostParts {
		part := parts[len(parts)-1]
		parts = parts[:len(parts)-1]
		hull := part.Hull()
		if a := w.ask(question{f, true, w.subject(f), shape.Cells, hull}); !a.proved {
			if shape.Volume(hull) == int64(part.Len()) || !inVain.Spend(a.work) {
				return false
			}
			lower, upper := halves(shape, hull)
			parts = append(parts, Within(part, lower), Within(part, upper))
		}
		if len(parts) == 0 {
			return true
		}
	}
	return false
}

// halves cuts a rectangle of several boxes across its longest side.
func halves(shape grid.Shape, r grid.Rect) (lower, upper grid.Rect) {
	var lengths grid.Cell
	for a := range shape.Dim {
		lengths[a] = r.Hi[a] - r.Lo[a]
	}
	a := slices.Index(lengths[:], slices.Max(lengths[:]))
	lower, upper = r, r
	lower.Hi[a] = r.Lo[a] + lengths[a]/2
	upper.Lo[a] = lower.Hi[a] + 1
	return lower, upper
}

// Exit returns a face through which orbits may leave the domain from some boxes, if there is one.
//
// For a flow it looks at the faces where the boxes touch them, and m is not used. Orbits may still leave from
// other boxes within a step. For a map it looks at the whole step, and m must give every box an image.
func (w *Walls) Exit(boxes *grid.Set, m *boxmap.Map) (f Face, found bool) {
	if w.flow {
		return w.ExitAmong(Touched(boxes), boxes)
	}
	shape, beyond := boxes.Shape(), make([]Faces, 0, boxes.Len())
	var all Faces
	var image grid.Rect
	for i := range m.Boxes.Numbers(boxes) {
		m.LoadImage(&image, i)
		beyond = append(beyond, Beyond(&shape, &image))
		all |= beyond[len(beyond)-1]
	}
	for f := range all.All() {
		if !w.Inward(f) && !w.Keeps(f, boxes.Filter(func(i int) bool { return beyond[i].Has(f) })) {
			return f, true
		}
	}
	return Face{}, false
}

// ExitAmong returns the first of some faces that is not proved to keep the boxes, if there is one.
func (w *Walls) ExitAmong(faces Faces, boxes *grid.Set) (f Face, found bool) {
	for f := range faces.All() {
		if !w.Keeps(f, boxes) {
			return f, true
		}
	}
	return Face{}, false
}

// InvariantLayers returns, for each invariant face, edge or corner that some boxes touch, all boxes that touch it.
func (w *Walls) InvariantLayers(boxes *grid.Set) (layers []grid.Rect) {
	shape, touched := boxes.Shape(), slices.Collect(Touched(boxes).All())
	var extend func(chosen []Face, layer grid.Rect)
	extend = func(chosen []Face, layer grid.Rect) {
		for _, f := range touched {
			if len(chosen) > 0 && f.Axis <= chosen[len(chosen)-1].Axis {
				continue
			}
			next := f.Layer(shape, layer)
			if !boxes.Meets(next) {
				continue
			}
			faces := append(slices.Clip(chosen), f)
			if w.Invariant(faces...) {
				layers = append(layers, next)
			}
			extend(faces, next)
		}
	}
	extend(nil, shape.Bounds())
	return layers
}
