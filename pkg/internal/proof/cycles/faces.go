package cycles

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// No enclosure shows that a cycle on a face stays in the domain. But if the face is invariant, the cycle is one of
// the flow on the face, which has a variable less.

// locateOnFaces looks for a cycle on the invariant faces that a set touches, from some axis on.
func (p *prover) locateOnFaces(r *morsetree.Neighbourhood, glance bool, axis int, b *budget.Budget) attempt {
	for f := range boundary.Touched(r.Boxes).All() {
		if f.Axis < axis || p.field.Dim() == 1 {
			continue
		}
		flat := &morsetree.Set{Boxes: slice(r.Boxes, f)}
		if !roomy(flat.Boxes.Shape()) || p.on(f) == nil {
			continue
		}
		for _, hole := range r.Holes {
			if boundary.Touched(hole).Has(f) {
				flat.Holes = append(flat.Holes, slice(hole, f))
			}
		}
		a := p.on(f).locate(flat.Neighbourhood(p.on(f).field.System()), glance, f.Axis, b)
		if a.cycle == nil {
			continue
		}
		end, upper := p.field.Ends(f.Axis)
		if f.Upper {
			end = upper
		}
		a.cycle.Through = slices.Insert(a.cycle.Through, f.Axis, end)
		for k := range a.cycle.Path {
			x := &a.cycle.Path[k]
			copy(x[f.Axis+1:], x[f.Axis:])
			x[f.Axis] = end.Mid()
		}
		// Those within the face say nothing of the orbits beside it.
		a.cycle.Stability, a.cycle.Multipliers = claim.Undecided, nil
		a.cycle.orbit = nil
		return a
	}
	return attempt{}
}

// on returns the prover for the flow on a face, or nil unless that is proved invariant.
func (p *prover) on(f boundary.Face) *prover {
	if p.faces[f] == nil && boundary.Of(p.field).Invariant(f) {
		p.faces[f] = newProver(p.field.OnFace(f.Axis, f.Upper), p.machine, p.search, nil)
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
