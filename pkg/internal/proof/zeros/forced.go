package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/strobe"
)

// The map of a forced system has no formula. Package strobe encloses it on each site before a program runs, and the
// program takes that enclosure as its input, where it would otherwise evaluate f and Df.

// A forcedMap encloses f alone, f with Df, or the inverse of f.
type forcedMap struct{ plain, derived, inverse *strobe.Map }

// newForcedMap returns nil unless the field is forced.
func (p *programs) newForcedMap() *forcedMap {
	if p.field.Drive() == nil {
		return nil
	}
	return &forcedMap{
		plain:   strobe.New(p.field, p.backend, false),
		derived: strobe.New(p.field, p.backend, true),
		inverse: strobe.NewInverse(p.field, p.backend),
	}
}

func (f *forcedMap) forwards(derivative bool) *strobe.Map {
	if derivative {
		return f.derived
	}
	return f.plain
}

// inputImage reads what putImage puts.
func (p *programs) inputImage(w *writer, derivative bool) {
	for range p.dim {
		centre := w.constant()
		radius := w.constant()
		var slope [interval.MaxSymbols]kernel.Value
		for j := range p.symbols() {
			slope[j] = w.constant()
		}
		w.image = append(w.image, w.Add(w.Affine(centre, slope), w.Ball(kernel.Zero, radius)))
	}
	if derivative {
		w.derivative = tabulate(p.dim, func(int, int) interval.Form {
			centre := w.constant()
			return w.Ball(centre, w.constant())
		})
	}
}

// putImage puts an image, or NaN for all its numbers if there is none.
func (p *programs) putImage(row *batch.Row, image *strobe.Image, derivative bool) {
	if image == nil {
		numbers := p.dim * (2 + p.symbols())
		if derivative {
			numbers += 2 * p.dim * p.dim
		}
		row.Put(slices.Repeat([]float64{math.NaN()}, numbers)...)
		return
	}
	for i := range p.dim {
		row.Put(image.Centre[i], image.Radius[i])
		row.Put(image.Slope[i][:p.symbols()]...)
	}
	for _, slopes := range image.Derivative {
		for _, slope := range slopes {
			row.Put(slope.Mid(), lohner.Radius(slope))
		}
	}
}

// images encloses f on each site, in the symbols of that site.
func (p *programs) images(m *strobe.Map, sites []interval.Box) []*strobe.Image {
	return m.Images(len(sites), func(k int) (lohner.Affine, interval.Box) {
		return lohner.Spanning(sites[k][:p.dim]), sites[k][p.dim:]
	})
}

// kept returns, for each variable, an exact value that the map of a forced system is proved to keep among some pins;
// or nil.
func (p *programs) kept(pins []*expr.Node) []*expr.Node { return p.field.Drive().Held(pins) }

// carriesForced is carries for a forced system.
func (p *programs) carriesForced(from, to []*expr.Node) bool {
	kept := p.kept(from)
	for a, value := range to {
		if value != nil && (kept[a] == nil || !exact.IsZero(expr.Binary(expr.Sub, kept[a], value))) {
			return false
		}
	}
	return true
}

// lineariseForced is lineariseAll for a forced system.
func (p *Prover) lineariseForced(boxes []interval.Box, b *budget.Budget) ([]interval.Box, []Jacobian, bool) {
	values, slopes := make([]interval.Box, len(boxes)), make([]Jacobian, len(boxes))
	for k, image := range p.images(p.forced.derived.Charging(b), p.sites(boxes)) {
		if image == nil {
			return nil, nil, false
		}
		for i := range p.dim {
			values[k] = append(values[k], image.Side(i))
		}
		slopes[k] = image.Derivative
	}
	return values, slopes, true
}

// advanceForced is advance for the map of a forced system, or for its inverse.
func (p *Prover) advanceForced(m *strobe.Map, sets []*affine, b *budget.Budget) {
	images := m.Charging(b).Images(len(sets), func(k int) (lohner.Affine, interval.Box) {
		return sets[k].Affine, p.ranges
	})
	for k, image := range images {
		s := sets[k]
		if image != nil {
			s.Affine = image.Affine
		}
		for i := range p.dim {
			s.hull[i] = interval.Entire()
			if image != nil {
				s.hull[i] = image.Side(i)
			}
		}
	}
}
