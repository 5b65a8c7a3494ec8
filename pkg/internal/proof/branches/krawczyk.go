package branches

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// For one value of the parameters a tube is a box c ± r. On it g(x) - g(y) = Ā·(x - y), for a mean Ā of the Jacobians
// along the segment, and Ā lies in the model of the Jacobian, which is convex. For any matrix Y, let E bound |I -
// Y·Dg|. If E has a spectral radius below 1, then Ā is regular, so the box holds no two zeros.
//
// The map x - Y·g(x) has its values in Krawczyk's operator K = c - Y·g(c) ± E·r. If K lies strictly inside the box,
// then Y is regular and the map has a fixed point by Brouwer's theorem, which is a zero. Both c and g(c) are of first
// order in the parameters. So K is another tube, which is turned along the branch, and whose radius is of second order.

// defect returns Y and E for the equations of a face in its free variables.
func (m *model) defect(on *face) (y, e matrix.Matrix, ok bool) {
	entry := func(i, j int) *affine { return &m.jacobian[on.equations[i]][on.free[j]] }
	y, ok = matrix.Build(len(on.free), func(i, j int) float64 { return entry(i, j).rest.Mid() }).Inverse()
	e = matrix.Build(len(on.free), func(i, j int) float64 {
		s := sum{rest: interval.Point(identity(i, j))}
		for k := range on.free {
			s.add(-y.At[i][k], entry(k, j))
		}
		total := s.total()
		return total.hull().Magnitude()
	})
	return y, e, ok
}

// atMostOne reports whether a tube is proved to hold no two zeros for any value of the parameters. It returns the
// model.
func (t task) atMostOne(x tube) (*model, bool) {
	m := t.linearise(x)
	if m == nil {
		return nil, false
	}
	_, e, ok := m.defect(t.interior())
	return m, ok && spectrum.Contracts(e)
}

// krawczyk returns the image of a tube on a face, and whether that proves a zero for each value of the parameters. It
// has no sides if there is no image.
func (t task) krawczyk(x tube, on *face) (image tube, proved bool) {
	spine := tube{slices.Clone(x.sides), x.parameters}
	for _, axis := range on.free {
		spine.sides[axis].rest = interval.Point(x.sides[axis].rest.Mid())
	}
	middle := straight(spine.core(), interval.At(x.parameters.Mid()))
	models := make([]*model, 3)
	t.models(t.slopes, []tube{x, spine, middle}, func(k int, m *model) { models[k] = m })
	whole := models[0]
	differs := func(m *model) bool { return m == nil || m.wraps || !slices.Equal(m.winding, whole.winding) }
	if slices.ContainsFunc(models, differs) {
		return tube{}, false
	}
	y, e, ok := whole.defect(on)
	if !ok {
		return tube{}, false
	}
	image, proved = tube{slices.Clone(x.sides), x.parameters}, true
	for i, axis := range on.free {
		var weights matrix.Vector
		var blur interval.Interval
		for k, equation := range on.equations {
			weights[equation] = -y.At[i][k]
			blur = blur.Add(interval.Ball(x.sides[on.free[k]].rest.Radius()).Scale(e.At[i][k]))
		}
		step := t.along(spine, models[1], models[2], weights)
		step.rest = step.rest.Add(blur)
		reached, side := spine.sides[axis].rest.Add(step.hull()), x.sides[axis].rest
		proved = proved && side.Lo < reached.Lo && reached.Hi < side.Hi
		image.sides[axis] = t.moved(&spine.sides[axis], 1, step)
	}
	if !image.hull().Bounded() {
		return tube{}, false
	}
	return image, proved
}

// along encloses h = Σ wᵢ·gᵢ on a curve c(η), from the models of that curve and of its middle, where η = 0.
//
// The remainders of the gᵢ do not cancel in h, but the terms of their derivatives do. If ∂h/∂ηⱼ ∈ Dⱼ + Σₖ Dⱼₖ·ηₖ along
// the curve, then integration from the middle gives h ∈ h(0) + Σⱼ Dⱼ·ηⱼ + ½·Σⱼ Σₖ Dⱼₖ·ηⱼ·ηₖ.
func (p *Prover) along(curve tube, m, middle *model, w matrix.Vector) affine {
	weigh := func(entry func(i int) *affine) affine {
		var s sum
		for i := range p.dim {
			s.add(w[i], entry(i))
		}
		return s.total()
	}
	if m.sensitivity == nil {
		return weigh(func(i int) *affine { return &m.residual[i] })
	}
	start := weigh(func(i int) *affine { return &middle.residual[i] })
	h := sum{rest: start.hull()}
	for k, side := range curve.parameters {
		j := p.dim + k
		var s sum
		direct := weigh(func(i int) *affine { return &m.sensitivity[i][k] })
		s.add(lohner.Radius(side), &direct)
		for a := range p.dim {
			through := weigh(func(i int) *affine { return &m.jacobian[i][a] })
			s.add(curve.sides[a].slope[j], &through)
		}
		d := s.total()
		h.slope[j] = d.over(p.dim)
		for l := p.dim; l < p.symbols; l++ {
			product := interval.Ball(0.5)
			if l == j {
				product.Lo = 0
			}
			h.rest = h.rest.Add(product.Scale(d.slope[l]))
		}
	}
	return h.total()
}

// moved encloses side + k·step as the side of a tube, in which the variables have no symbols.
func (p *Prover) moved(side *affine, k float64, step affine) affine {
	step.rest = step.over(p.dim)
	clear(step.slope[:p.dim])
	var s sum
	s.add(1, side)
	s.add(k, &step)
	return s.total()
}

// inflated returns an interval with room for Krawczyk's operator inside.
func inflated(x interval.Interval) interval.Interval {
	return x.Add(interval.Ball(x.Width()/4 + 0x1p-44*x.Magnitude() + 0x1p-200))
}

// exists returns a thin tube near a point that holds a zero on a face for each value of the parameters.
func (t task) exists(near []float64, on *face, parameters interval.Box) (tube, bool) {
	const inflations = 10
	x := straight(on.pinned(interval.At(near)), parameters)
	for range inflations {
		for _, axis := range on.free {
			x.sides[axis].rest = inflated(x.sides[axis].rest)
		}
		image, proved := t.krawczyk(x, on)
		if proved {
			return image, true
		}
		if image.sides == nil || t.share(image.core()) > 1 {
			break
		}
		x = image
	}
	return tube{}, false
}

// contracted returns a tube that holds all the zeros of the box that a model is of, or one with no sides. It needs no
// Jacobian: if g ∈ A·ξ + B·η + R in the symbols ξ of the variables and η of the parameters, then for any Y each zero
// has its ξ in (I - Y·A)·[-1, 1]ⁿ - Y·R - Y·B·η.
func (p *Prover) contracted(x tube, m *model) tube {
	y, ok := matrix.Build(p.dim, func(i, j int) float64 { return m.residual[i].slope[j] }).Inverse()
	if m.wraps || !ok {
		return tube{}
	}
	image := tube{make([]affine, p.dim), x.parameters}
	for i, side := range x.sides {
		var s sum
		s.slope[i] = interval.Point(1)
		for k := range p.dim {
			s.add(-y.At[i][k], &m.residual[k])
		}
		image.sides[i] = p.moved(&affine{rest: interval.Point(side.rest.Mid())}, lohner.Radius(side.rest), s.total())
	}
	if !image.hull().Bounded() {
		return tube{}
	}
	return image
}

// narrowed returns a box that holds all the zeros of the one that a model is of, or nil if there are none. It solves
// each equation for each variable, and cuts the box to the contracted tube, which it also returns.
func (p *Prover) narrowed(t tube, m *model) (interval.Box, tube) {
	if slices.ContainsFunc(m.bounds, nonzero) {
		return nil, tube{}
	}
	x := t.core()
	keep := func(axis int, holds interval.Interval) bool {
		if x[axis].Apart(holds) {
			return false
		}
		if holds.Bounded() { // with a margin, since the operator needs a box that is not flat
			x[axis] = x[axis].Meet(holds.Add(interval.Ball(holds.Width()/64 + 0x1p-46*holds.Magnitude() + 0x1p-200)))
		}
		return true
	}
	for _, g := range m.residual {
		for axis := range p.dim {
			slope, others := g.slope[axis], g
			others.slope[axis] = 0
			if !(math.Abs(slope) > g.rest.Width()/2) {
				continue
			}
			spanned := t.spanned(axis)
			symbol := others.hull().Mul(interval.Point(-slope).Recip())
			if !keep(axis, spanned.rest.Add(symbol.Scale(spanned.slope[axis]))) {
				return nil, tube{}
			}
		}
	}
	image := p.contracted(t, m)
	for axis := range image.sides {
		if !keep(axis, image.sides[axis].hull()) {
			return nil, tube{}
		}
	}
	return x, image
}

func nonzero(x interval.Interval) bool { return x.Apart(interval.Point(0)) }
