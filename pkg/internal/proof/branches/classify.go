package branches

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A critical is a site that holds a regular zero of an extended system. Regularity is the transversality of each kind,
// and for a fold the quadratic term too. What is left to prove is that the test function vanishes for the right reason.
type critical struct {
	extended
	site     interval.Box
	jacobian [][]dual // of the residual
}

// classify returns the bifurcation at a regular zero in a site, if it is proved to be of the system's kind.
func (s extended) classify(site interval.Box) (claim.Bifurcation, bool) {
	b := claim.Bifurcation{Kind: s.kind, Parameters: s.project(site[s.dim:]), Hull: site[:s.dim:s.dim]}
	e := s.expand(site, []int{s.parameter})
	if e == nil {
		return b, false
	}
	c := critical{s, site, e.jacobian[0]}
	p := s.characteristic(func(i, j int) dual { return c.jacobian[i][j] })
	hyperbolic := func(rest polynomial) bool { return rightRoots(rest.values()) != claim.NotHyperbolic }
	switch s.kind {
	case claim.Fold:
		return b, hyperbolic(p[1:])
	case claim.Transcritical:
		return b, hyperbolic(p[1:]) && c.regularOnFace() && c.quadratic()
	case claim.Flip:
		b.Criticality = c.criticalityOfMap(realPoint(-1))
		return b, hyperbolic(p[:s.dim])
	case claim.Hopf, claim.NeimarkSacker:
	}
	square, ok := p.imaginaryPair()
	if !ok {
		return b, false
	}
	omega := square.Sqrt()
	if s.kind == claim.Hopf {
		b.Frequency = &omega
		b.Criticality = c.criticality(rectangle{im: omega}, rectangle{im: omega.Scale(2)}, realPoint(1))
		return b, true
	}
	// The multiplier is (1 + iω)/(1 - iω) = 2/(1 - iω) - 1. It is a fourth root of 1 at ω² = 1, and a third at 3.
	half := rectangle{interval.Point(1), omega.Neg()}.reciprocal()
	b.Criticality = c.criticalityOfMap(half.plus(half).minus(realPoint(1)))
	argument := arctangent.Enclose(interval.Box{omega})[0].Scale(2)
	b.Frequency = &argument
	return b, square.Apart(interval.Point(1)) && square.Apart(interval.Point(3)) && argument.Bounded()
}

var arctangent = tape.Compile([]string{"x"}, expr.Unary(expr.Atan, expr.Named("x")))

// imaginaryPair is for a polynomial with two roots that add up to 0. It returns ω², if they are proved to be ±iω with
// ω > 0, and the only roots on the imaginary axis.
//
// Such a polynomial is (s² + u)·r(s). Its Hurwitz determinants Δₖ up to the order n - 2 are those of r. So Δₙ₋₂ is
// r(0)·Δₙ₋₃, and u = p(0)·Δₙ₋₃/Δₙ₋₂. If Δₙ₋₂ is not 0, then by Orlando's formula r has no root on the axis.
func (p polynomial) imaginaryPair() (square interval.Interval, ok bool) {
	n := len(p) - 1
	top, bottom := p[0].value, p[n].value
	if n > 2 {
		top, bottom = top.Mul(p.hurwitz(n-3).value), p.hurwitz(n-2).value
	}
	square = top.Mul(bottom.Recip())
	return square, nonzero(p[n].value) && nonzero(bottom) && square.Lo > 0 && square.Bounded()
}

// regularOnFace reports whether the zeros on the face are a branch over the parameter.
func (c critical) regularOnFace() bool {
	entry := func(i, j int) dual { return c.jacobian[c.on.equations[i]][c.on.free[j]] }
	return nonzero(determinant(len(c.on.free), entry).value)
}

// quadratic reports whether the coefficient l·B(q, q) of the eigenvalue 0 is proved not to vanish.
func (c critical) quadratic() bool {
	left, right := c.eigenvectors(rectangle{})
	if left == nil {
		return false
	}
	b := c.bilinear(right, right)
	return b != nil && nonzero(left.dot(b).re)
}

// shifted returns the entries of σI - Dg.
func (c critical) shifted(sigma rectangle) func(i, j int) rectangle {
	return func(i, j int) rectangle {
		entry := rectangle{re: c.jacobian[i][j].value.Neg()}
		if i == j {
			return entry.plus(sigma)
		}
		return entry
	}
}

// eigenvectors returns l and q for an eigenvalue of Dg, with l·q = 1; or nil.
func (c critical) eigenvectors(eigenvalue rectangle) (left, right vector) {
	entry := c.shifted(eigenvalue)
	right = solve(c.dim, entry, nil)
	left = solve(c.dim, func(i, j int) rectangle { return entry(j, i) }, nil)
	if left == nil || right == nil || !(left.dot(right).norm().Lo > 0) {
		return nil, nil
	}
	scale := left.dot(right).reciprocal()
	for i := range left {
		left[i] = left[i].times(scale)
	}
	return left, right
}

// bilinear encloses B(x, y), or returns nil.
func (c critical) bilinear(x, y vector) (b vector) {
	xr, xi := x.parts()
	yr, yi := y.parts()
	j := c.jets(c.site, [][2]interval.Box{{xr, yr}, {xi, yi}, {xr, yi}, {xi, yr}}...)
	if x == nil || y == nil || j == nil {
		return nil
	}
	for i := range c.dim {
		b = append(b, rectangle{j[0].second[i].Sub(j[1].second[i]), j[2].second[i].Add(j[3].second[i])})
	}
	return b
}

// cubic encloses C(q, q, q̄), or returns nil.
func (c critical) cubic(q vector) (result vector) {
	re, im := q.parts()
	j := c.jets(c.site, [][2]interval.Box{{re, re}, {im, re}, {re, im}, {im, im}}...)
	if j == nil {
		return nil
	}
	for i := range c.dim {
		result = append(result, rectangle{j[0].third[i].Add(j[1].third[i]), j[2].third[i].Add(j[3].third[i])})
	}
	return result
}

// criticality returns that which the sign of the cubic coefficient of the normal form gives, or 0 if it is not proved.
// The coefficient is a positive multiple of the real part of
//
//	turn·l·(C(q, q, q̄) + 2·B(q, (-Dg)⁻¹·B(q, q̄)) + B(q̄, (σI - Dg)⁻¹·B(q, q))).
//
// For a flow, the second harmonic σ is twice the critical eigenvalue, and the turn is 1.
func (c critical) criticality(eigenvalue, harmonic, turn rectangle) claim.Criticality {
	left, q := c.eigenvectors(eigenvalue)
	if left == nil {
		return 0
	}
	response := func(sigma rectangle, force vector) vector {
		if force == nil {
			return nil
		}
		return solve(c.dim, c.shifted(sigma), force)
	}
	mean := c.bilinear(q, response(rectangle{}, c.bilinear(q, q.conjugate())))
	double := c.bilinear(q.conjugate(), response(harmonic, c.bilinear(q, q)))
	var sum rectangle
	for _, term := range []vector{c.cubic(q), mean, mean, double} {
		if term == nil {
			return 0
		}
		sum = sum.plus(left.dot(term))
	}
	switch coefficient := turn.times(sum).re; {
	case !nonzero(coefficient):
		return 0
	case coefficient.Hi < 0:
		return claim.Supercritical
	}
	return claim.Subcritical
}

// criticalityOfMap is criticality for a critical multiplier μ. Dg has the eigenvalue μ - 1, the second harmonic is
// μ² - 1, and the turn is the conjugate of μ.
func (c critical) criticalityOfMap(mu rectangle) claim.Criticality {
	one := realPoint(1)
	return c.criticality(mu.minus(one), mu.times(mu).minus(one), mu.conjugate())
}
