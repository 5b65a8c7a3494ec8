package basin

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
)

// publish turns what is proved into the basins of the Morse sets that it shows to be attractors.
func (b *prover) publish() {
	sets := make([][]*grid.Set, len(b.Sets))
	for _, r := range slices.Backward(b.proved) {
		for id, part := range r.Parts {
			sets[id] = append(sets[id], part)
		}
	}
	frames := map[grid.Shape]*coords.Frame{}
	frameOf := func(shape grid.Shape) *coords.Frame {
		if frames[shape] == nil {
			frames[shape] = coords.New(b.System, shape)
		}
		return frames[shape]
	}
	for id, own := range sets {
		if !b.surround(id, own) {
			continue
		}
		for k, set := range own {
			own[k] = set.Minus(b.sources(frameOf(set.Shape())))
		}
		basin := &claim.Basin{Layers: layers(own)}
		for _, layer := range basin.Layers {
			basin.Volume = below(basin.Volume + volume(frameOf(layer.Shape()), layer))
		}
		basin.Global = slices.ContainsFunc(own, (*grid.Set).Full)
		b.report.Sets[id].Basin = basin
	}
}

// surround reports whether some sets of boxes hold a neighbourhood of the invariant set, which is then an attractor.
func (b *prover) surround(id int, sets []*grid.Set) bool {
	if len(sets) == 0 {
		return false
	}
	if b.sink(id) != nil {
		return true
	}
	rest := b.Sets[id].Boxes
	for _, set := range sets {
		rest = rest.Minus(rest.Intersect(set))
	}
	return rest.Len() == 0
}

// sources returns the boxes that may hold a source.
func (b *prover) sources(f *coords.Frame) *grid.Set {
	boxes := grid.NewBuilder(f.Shape)
	for _, hull := range b.reach.Sources() {
		boxes.AddRect(f.Touching(hull))
	}
	return boxes.Set()
}

// layers cuts some sets to disjoint ones, and keeps the coarser whole.
func layers(sets []*grid.Set) (disjoint []*grid.Set) {
	byGrid := map[grid.Shape][]*grid.Set{}
	var shapes []grid.Shape
	for _, set := range sets {
		if byGrid[set.Shape()] == nil {
			shapes = append(shapes, set.Shape())
		}
		byGrid[set.Shape()] = append(byGrid[set.Shape()], set)
	}
	slices.SortStableFunc(shapes, func(s, t grid.Shape) int {
		return cmp.Compare(s.Volume(s.Bounds()), t.Volume(t.Bounds()))
	})
	for _, shape := range shapes {
		layer := grid.Union(shape, byGrid[shape]...)
		for _, earlier := range slices.Backward(disjoint) {
			layer = layer.Minus(earlier)
		}
		if layer.Len() > 0 {
			disjoint = append(disjoint, layer)
		}
	}
	return disjoint
}

// volume bounds that of some boxes from below.
func volume(f *coords.Frame, boxes *grid.Set) (sum float64) {
	for _, run := range boxes.Runs() {
		product := 1.0
		for _, side := range f.Inner(f.Shape.Rect(run)) {
			product = below(product * below(side.Hi-side.Lo))
		}
		sum = below(sum + product)
	}
	return sum
}

// below returns a bound, not negative, below any number that rounds to x and is not negative itself.
func below(x float64) float64 { return math.Nextafter(max(x, 0), 0) }
