package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// The proofs of periodic orbits learn of the map only through this file, and only of one step at a time.

// An affine set comes with its hull. Its symbols are those of a site: the first stand for the box that the set came
// from, and the rest for the ranges.
type affine struct {
	lohner.Affine
	hull [grid.MaxDim]interval.Interval
}

// ball returns a set that holds a box, and depends on no symbol.
func ball(x interval.Box) (s affine) {
	for i, side := range x {
		s.Centre[i], s.Radius[i], s.hull[i] = side.Mid(), lohner.Radius(side), side
	}
	return s
}

// spanning returns a set that runs through a box as its symbols run through the cube.
func spanning(x interval.Box) affine {
	s := affine{Affine: lohner.Spanning(x)}
	copy(s.hull[:], x)
	return s
}

func (p *programs) writeStep(w *batch.Writer) {
	inputs := make([]interval.Form, len(p.field.Inputs()))
	for i, input := range p.inputs {
		centre := w.Input()
		radius := w.Input()
		switch {
		case i < p.dim:
			var slope [interval.MaxSymbols]kernel.Value
			for j := range p.symbols() {
				slope[j] = w.Input()
			}
			inputs[input] = w.Add(w.Affine(centre, slope), w.Ball(kernel.Zero, radius))
		case i < interval.MaxSymbols:
			inputs[input] = w.Symbol(i, centre, radius)
		default:
			inputs[input] = w.Ball(centre, radius)
		}
	}
	for _, x := range p.field.Tape().Eval(w.Arith, inputs) {
		w.Output(x.Centre, x.Radius)
		w.Output(x.Gradient[:p.symbols()]...)
		w.OutputBounds(x)
	}
}

// advance replaces each set by one that holds its image, for the same symbols. Where f is not proved defined and
// continuous, the hull has no bound and the rest means nothing.
func (p *Prover) advance(sets []*affine, b *budget.Budget) {
	b.Spend(p.handling(len(sets)))
	if p.forced != nil {
		p.advanceForced(p.forced.plain, sets, b)
		return
	}
	symbols := p.symbols()
	load := func(k int, row *batch.Row) {
		for i := range p.dim {
			row.Put(sets[k].Centre[i], sets[k].Radius[i])
			row.Put(sets[k].Slope[i][:symbols]...)
		}
		for _, x := range p.ranges {
			row.Put(x.Mid(), lohner.Radius(x))
		}
	}
	p.step.Run(len(sets), load, func(k int, row *batch.Row) {
		s := sets[k]
		for i := range p.dim {
			s.Centre[i] = row.Number()
			s.Radius[i] = row.Number()
			for j := range symbols {
				s.Slope[i][j] = row.Number()
			}
			s.hull[i] = row.Interval()
		}
	})
}

// imageInDomain holds the image of a box in the domain, even if f ends at a face that the box touches; or is nil.
func (p *Prover) imageInDomain(x interval.Box) interval.Box { return p.Values([]interval.Box{x})[0] }

// lineariseAll encloses f and Df on each box, and reports whether all have a bound.
func (p *Prover) lineariseAll(boxes []interval.Box, b *budget.Budget) ([]interval.Box, []Jacobian, bool) {
	if p.forced != nil {
		return p.lineariseForced(boxes, b)
	}
	b.Spend(p.handling(2 * len(boxes)))
	values, slopes := make([]interval.Box, len(boxes)), make([]Jacobian, len(boxes))
	p.differentiate(p.sites(boxes), func(k int, value interval.Box, j Jacobian) { values[k], slopes[k] = value, j })
	return values, slopes, !slices.ContainsFunc(slopes, func(j Jacobian) bool { return j == nil })
}

// carries reports whether f is proved to take every point with some exact coordinates to one with some others.
func (p *Prover) carries(from, to []*expr.Node) bool {
	if p.forced != nil {
		return p.carriesForced(from, to)
	}
	images := p.field.Substitute(from)
	for a, value := range to {
		if value != nil && !exact.IsZero(expr.Binary(expr.Sub, images[a], value)) {
			return false
		}
	}
	return true
}
