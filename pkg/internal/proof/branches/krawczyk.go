package branches

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// A model gives g ∈ A·ξ + B·η + R on a tube, where ξ are the symbols of the variables and η those of the parameters.
// For any matrix Y, the map T(ξ) = ξ - Y·g fixes every zero, and has its values in Krawczyk's operator
//
//	K(η) = (I - Y·A)·[-1, 1]ⁿ - Y·R - Y·B·η.
//
// So K is another tube, which holds all the zeros of the first. If it lies strictly inside the cube for every η, then T
// has a fixed point by Brouwer's theorem, and |I - Y·A| < 1 makes Y regular, so that point is a zero. For a Y near the
// inverse of A, the term in η turns the tube along the branch, and what is left of K is of second order.

// krawczyk returns the image of a tube under the equations of a face, and whether that proves a zero for each value of
// the parameters. It has no sides if there is no image.
func (p *Prover) krawczyk(t tube, m *model, on *face) (image tube, proved bool) {
	order := len(on.free)
	y, ok := matrix.Build(order, func(i, j int) float64 { return m.residual[on.equations[i]].slope[on.free[j]] }).Inverse()
	if m.wraps || order > 0 && !ok {
		return tube{}, false
	}
	image, proved = tube{slices.Clone(t.sides), t.parameters}, true
	for i, axis := range on.free {
		var s sum
		s.slope[axis] = interval.Point(1)
		for k, equation := range on.equations {
			s.add(-y.At[i][k], &m.residual[equation])
		}
		step := s.total()
		proved = proved && step.hull().Magnitude() < 1
		step.rest = step.over(p.dim)
		clear(step.slope[:p.dim])

		centre := t.sides[axis]
		centre.rest = interval.Point(centre.rest.Mid())
		s = sum{}
		s.add(1, &centre)
		s.add(lohner.Radius(t.sides[axis].rest), &step)
		image.sides[axis] = s.total()
		if !image.sides[axis].hull().Bounded() {
			return tube{}, false
		}
	}
	return image, proved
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
		m := t.linearise(x)
		if m == nil {
			break
		}
		image, proved := t.krawczyk(x, m, on)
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

// For one value of the parameters a tube is a box. On it g(x) - g(y) = Ā·(x - y), for a mean Ā of the Jacobians along
// the segment, and Ā lies in the model of the Jacobian, which is convex. If a matrix with spectral radius below 1 bounds
// |I - Y·Dg|, then Ā is regular.

// atMostOne reports whether the tube of a model holds no two zeros for any value of the parameters.
func (m *model) atMostOne() bool {
	n := len(m.jacobian)
	y, ok := m.middle().Inverse()
	if !ok {
		return false
	}
	defect := matrix.Build(n, func(i, j int) float64 {
		var s sum
		if i == j {
			s.rest = interval.Point(1)
		}
		for k := range n {
			s.add(-y.At[i][k], &m.jacobian[k][j])
		}
		entry := s.total()
		return entry.hull().Magnitude()
	})
	return spectrum.Contracts(defect)
}

// middle returns a matrix near the middle of the Jacobian.
func (m *model) middle() matrix.Matrix {
	return matrix.Build(len(m.jacobian), func(i, j int) float64 { return m.jacobian[i][j].rest.Mid() })
}

// narrowed returns a box that holds all the zeros of the one that a model is of, or nil if there are none. It solves
// each equation for each variable, and takes the image under Krawczyk's operator, which it also returns.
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
	image, _ := p.krawczyk(t, m, p.interior())
	for axis := range image.sides {
		if !keep(axis, image.sides[axis].hull()) {
			return nil, tube{}
		}
	}
	return x, image
}

func nonzero(x interval.Interval) bool { return x.Apart(interval.Point(0)) }
