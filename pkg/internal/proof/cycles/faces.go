package cycles

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
)

// No enclosure shows that a cycle on a face stays in the domain. But if the face is invariant, the cycle is one of
// the flow on the face, which has a variable less.

// searchFaces looks for a cycle on the invariant faces that a set touches, from some axis on.
func (p *prover) searchFaces(set *contents.Set, glance bool, axis int) attempt {
	for f := range boundary.Touched(set.Boxes).All() {
		if f.Axis < axis || set.Boxes.Shape().Dim == 1 {
			continue
		}
		flat := &contents.Set{Boxes: slice(set.Boxes, f)}
		if !roomy(flat.Boxes.Shape()) || p.on(f) == nil {
			continue
		}
		for _, hole := range set.Holes {
			if boundary.Touched(hole).Has(f) {
				flat.Holes = append(flat.Holes, slice(hole, f))
			}
		}
		if a := p.on(f).search(flat, glance, f.Axis); a.cycle != nil {
			shape, line := set.Boxes.Shape(), int32(0)
			if f.Upper {
				line = shape.Cells[f.Axis]
			}
			a.cycle.Through = slices.Insert(a.cycle.Through, f.Axis, coords.New(p.System, shape).Line(f.Axis, line))
			a.cycle.Stability = claim.Undecided // that within the face says nothing of the orbits beside it
			return a
		}
	}
	return attempt{}
}

// on returns the prover for the flow on a face, or nil unless that is proved invariant.
func (p *prover) on(f boundary.Face) *prover {
	if flat, known := p.faces[f]; known {
		return flat
	}
	if p.faces == nil {
		p.faces = map[boundary.Face]*prover{}
	}
	p.faces[f] = nil
	if walls := boundary.Of(field.Of(p.System)); walls.Invariant(f) {
		sys := *p.System
		sys.Axes = slices.Clone(sys.Axes)
		for i, side := range field.Of(p.System).Regular() {
			sys.Axes[i].Equation = exact.At(side, map[string]*expr.Node{sys.Axes[f.Axis].Name: walls.End(f)})
		}
		sys.Axes = slices.Delete(sys.Axes, f.Axis, f.Axis+1)
		p.faces[f] = &prover{System: &sys, Machine: p.Machine, ranges: p.ranges, spent: p.spent}
	}
	return p.faces[f]
}

// slice returns the sides that some boxes have on a face, on the grid of that face.
func slice(boxes *grid.Set, f boundary.Face) *grid.Set {
	shape, flat := boxes.Shape(), boxes.Shape()
	_ = slices.Delete(flat.Cells[:], f.Axis, f.Axis+1)
	_ = slices.Delete(flat.Periodic[:], f.Axis, f.Axis+1)
	flat.Dim--
	b := grid.NewBuilder(flat)
	for _, c := range boundary.Within(boxes, f.Layer(shape, shape.Bounds())).All() {
		_ = slices.Delete(c[:], f.Axis, f.Axis+1)
		b.Add(c)
	}
	return b.Set()
}
