package local

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A model encloses the residual on a site to first order. With coordinate j at its centre plus ξⱼ times its
// radius, gᵢ lies in rest[i] + Σⱼ slope[i][j]·ξⱼ.
type model struct {
	dim, symbols   int
	centre, radius matrix.Vector
	value          [grid.MaxDim]span // encloses f
	residual, rest [grid.MaxDim]span
	slope          [grid.MaxDim][interval.MaxSymbols]float64
	confined       bool // it holds only on the site, and not for every ξ in [-1, 1]
}

func (f *formulas) symbols() int { return min(len(f.whole), interval.MaxSymbols) }

func (f *formulas) valueColumns() int { return 6 + f.symbols() }

// writeValues also evaluates f in plain intervals, which can be better on a wide site.
func (f *formulas) writeValues(w *writer) {
	balls := make([]form, len(w.site))
	for i, x := range w.site {
		balls[i] = w.Hull(x)
	}
	values, plain := f.tape.Eval(w.Arith, w.site), f.tape.Eval(w.Arith, balls)
	w.require(values)
	for i, g := range values {
		w.putBounds(g)
		w.putBounds(plain[i])
		if f.isMap() {
			g = w.Sub(g, w.site[i])
		}
		w.put(g.Centre, w.Taint(g.Radius, g))
		w.put(g.Gradient[:f.symbols()]...)
	}
}

// affine visits the model of each site. The model is reused after the visit.
func (f *formulas) affine(sites []interval.Box, visit func(k int, m *model)) {
	m := model{dim: f.dim, symbols: f.symbols()}
	f.values.run(sites, nil, func(k int, r reading) {
		m.confined = r.confined
		for i, x := range sites[k][:f.dim] {
			m.centre[i], m.radius[i] = centred(x)
			m.radius[i] = max(m.radius[i], leastRadius)
			m.value[i] = meet(r.span(), r.span())
			m.rest[i] = plus(point(r.number()), ball(r.number()))
			g := m.rest[i]
			for j := range m.symbols {
				m.slope[i][j] = r.number()
				g = plus(g, ball(math.Abs(m.slope[i][j])))
			}
			if !bounded(g) {
				g, m.rest[i] = everything(), everything()
			}
			if m.residual[i] = meet(g, m.value[i]); f.isMap() {
				m.residual[i] = meet(g, minus(m.value[i], x))
				f.unwind(&m, i)
			}
		}
		visit(k, &m)
	})
}

// unwind takes from a residual along a periodic axis the one multiple of the period that it may equal.
func (f *formulas) unwind(m *model, i int) {
	if multiple, one := f.winding(i, m.residual[i]); !one {
		m.residual[i], m.rest[i] = everything(), everything()
	} else if f.sys.Axes[i].Periodic {
		m.residual[i], m.rest[i] = minus(m.residual[i], multiple), minus(m.rest[i], multiple)
	}
}

func (f *Field) model(x interval.Box) (m model) {
	f.affine([]interval.Box{f.site(x)}, func(_ int, found *model) { m = *found })
	return m
}

func (m *model) defined() bool {
	return !slices.ContainsFunc(m.value[:m.dim], func(x span) bool { return !bounded(x) })
}

// An image is where T(ξ) = ξ - Y·g takes the cube [-1, 1]ⁿ of a model, for a Y near the inverse of its slope.
// T fixes every zero, so the image holds all those of the site. If it lies strictly inside the cube, then T has
// a fixed point by Brouwer's theorem, and |I - Y·slope| < 1 makes Y regular, so that point is a zero.
type image struct {
	at    [grid.MaxDim]span
	drift float64 // about how much of its greatest radius is due to the ranges
}

// newton returns the image, or false if there is none.
func (m *model) newton() (t image, ok bool) {
	a := matrix.Matrix{N: m.dim}
	for i := range m.dim {
		copy(a.At[i][:m.dim], m.slope[i][:])
	}
	y, ok := a.Inverse()
	for i := 0; ok && i < m.dim; i++ {
		for k := range m.dim {
			t.at[i] = minus(t.at[i], scaled(y.At[i][k], m.rest[k]))
		}
		for j := range m.symbols {
			entry := unit(i, j)
			for k := range m.dim {
				entry = minus(entry, scaled(y.At[i][k], point(m.slope[k][j])))
			}
			if t.at[i] = plus(t.at[i], ball(size(entry))); j >= m.dim {
				t.drift = max(t.drift, size(entry))
			}
		}
		ok = bounded(t.at[i])
	}
	return t, ok
}

// box returns an image in the system's variables.
func (m *model) box(t *image) interval.Box {
	x := make(interval.Box, m.dim)
	for i := range x {
		x[i] = plus(point(m.centre[i]), scaled(m.radius[i], t.at[i]))
	}
	return x
}

// hasZero reports whether the image proves a zero.
func (m *model) hasZero(t *image) bool {
	return !m.confined && !slices.ContainsFunc(t.at[:m.dim], func(x span) bool { return !(size(x) < 1) })
}

// examine reports whether the site is proved to hold no zero. If not, it returns the image or nil.
func (m *model) examine() (empty bool, t *image) {
	if slices.ContainsFunc(m.residual[:m.dim], func(g span) bool { return apart(g, span{}) }) {
		return true, nil
	}
	found, ok := m.newton()
	if !ok {
		return false, nil
	}
	return slices.ContainsFunc(found.at[:m.dim], func(x span) bool { return apart(x, ball(1)) }), &found
}

// Empty reports for each box whether one look proves it to hold no zero.
func (f *Field) Empty(boxes []interval.Box) []bool {
	empty := make([]bool, len(boxes))
	f.affine(f.sites(boxes), func(k int, m *model) { empty[k], _ = m.examine() })
	return empty
}
