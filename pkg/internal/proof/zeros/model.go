package zeros

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// A model encloses the residual on a site to first order. With coordinate j at its centre plus ξⱼ times its
// radius, gᵢ lies in rest[i] + Σⱼ slope[i][j]·ξⱼ.
type model struct {
	dim, symbols   int
	centre, radius matrix.Vector
	value          [grid.MaxDim]interval.Interval // encloses f
	residual, rest [grid.MaxDim]interval.Interval
	slope          [grid.MaxDim][interval.MaxSymbols]float64
	confined       bool // it holds only on the site, and not for every ξ in [-1, 1]
}

func (p *programs) symbols() int { return min(len(p.whole), interval.MaxSymbols) }

// writeValues also evaluates f in plain intervals, which can be better on a wide site.
func (p *programs) writeValues(w *writer) {
	balls := make([]interval.Form, len(w.inputs))
	for _, i := range p.inputs {
		balls[i] = w.Hull(w.inputs[i])
	}
	values, plain := w.image, w.image
	if p.forced == nil {
		values = p.field.Tape().Eval(w.Arith, w.inputs)
		plain = p.field.Tape().Eval(w.Arith, balls)
	}
	w.require(values)
	for i, g := range values {
		w.putBounds(g)
		w.putBounds(plain[i])
		if p.field.IsMap() {
			g = w.Sub(g, w.inputs[i])
		}
		w.put(g.Centre, w.Taint(g.Radius, g))
		w.put(g.Gradient[:p.symbols()]...)
	}
}

// affine visits the model of each site. The model is reused after the visit.
func (p *programs) affine(sites []interval.Box, visit func(k int, m *model)) {
	m := model{dim: p.dim, symbols: p.symbols()}
	p.values.run(sites, nil, func(k int, r reading) {
		m.confined = r.confined
		for i, x := range sites[k][:p.dim] {
			m.centre[i], m.radius[i] = x.Mid(), lohner.Radius(x)
			g := m.read(i, r)
			if p.field.IsMap() {
				m.residual[i] = g.Meet(m.value[i].Sub(x))
				p.unwind(&m, i)
			} else {
				m.residual[i] = g.Meet(m.value[i])
			}
		}
		visit(k, &m)
	})
}

// read takes what writeValues put for one component, and returns the range of that component of the model.
func (m *model) read(i int, r reading) interval.Interval {
	value := r.Interval()
	plain := r.Interval()
	m.value[i] = value.Meet(plain)
	centre := r.Number()
	radius := r.Number()
	m.rest[i] = interval.Point(centre).Add(interval.Ball(radius))
	g := m.rest[i]
	for j := range m.symbols {
		m.slope[i][j] = r.Number()
		g = g.Add(interval.Ball(math.Abs(m.slope[i][j])))
	}
	if !g.Bounded() {
		m.rest[i] = interval.Entire()
		return interval.Entire()
	}
	return g
}

// unwind takes from a residual along a periodic axis the one multiple of the period that it may equal.
func (p *programs) unwind(m *model, i int) {
	if !p.periodic(i) {
		return
	}
	multiple, one := p.field.Winding(i, m.residual[i])
	if !one {
		multiple = interval.Entire()
	}
	m.residual[i] = m.residual[i].Sub(multiple)
	m.rest[i] = m.rest[i].Sub(multiple)
}

func (p *Prover) model(x interval.Box) (m model) {
	p.affine([]interval.Box{p.site(x)}, func(_ int, found *model) { m = *found })
	return m
}

func (m *model) defined() bool { return interval.Box(m.value[:m.dim]).Bounded() }
