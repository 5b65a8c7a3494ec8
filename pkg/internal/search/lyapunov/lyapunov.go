// Package lyapunov looks for functions that grow along the orbits round an equilibrium: quadratic forms, from the
// Jacobians at sample points, and polynomials, from the motions there. It proves nothing; package zeros checks them.
package lyapunov

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// Search is the search that the provers of zeros and equilibria ask. It has no state.
type Search struct{}

// Form fits a form to the Jacobians at some points of a site, and at those where earlier forms failed.
func (Search) Form(f zeros.Probe, site interval.Box, failures []interval.Box) (zeros.Form, bool) {
	var systems []matrix.Matrix
	for _, j := range f.Jacobians(slices.Concat(landmarks(site), failures)) {
		if j == nil {
			return zeros.Form{}, false
		}
		systems = append(systems, j.Mid())
	}
	q, ok := growing(systems, timeOf(f))
	q.Jacobian = systems[0]
	return q, ok
}

// LinearForm fits a form to one linear map.
func (Search) LinearForm(a matrix.Matrix) (zeros.Form, bool) {
	if !a.Finite() {
		return zeros.Form{}, false
	}
	q, ok := growing([]matrix.Matrix{a}, discrete)
	q.Jacobian = a
	return q, ok
}

// DiagonalForm weighs the axes to suit the enclosure of the Jacobians on a site.
func (Search) DiagonalForm(f zeros.Probe, site interval.Box) (zeros.Form, bool) {
	j := f.Jacobians([]interval.Box{site})[0]
	if j == nil {
		return zeros.Form{}, false
	}
	spread := matrix.Build(f.Dim(), func(i, k int) float64 { return j[i][k].Width() / 2 })
	q := dominant(j.Mid(), spread, timeOf(f))
	q.Jacobian = j.Mid()
	return q, true
}

// Polynomial fits one to the motions at points of the boxes, and at those where earlier ones failed. Its degree is 4
// at first, and then 6.
func (Search) Polynomial(
	f zeros.Probe, boxes []interval.Box, zero interval.Box, tries int, failures []interval.Box,
) (zeros.Polynomial, bool) {
	hull := boxes[0]
	for _, x := range boxes {
		hull = hull.Join(x)
	}
	s := newSampler(f, zero, hull)
	if s == nil {
		return zeros.Polynomial{}, false
	}
	samples := s.at(slices.Concat(scatter(boxes, hull, zero), failures))
	terms := fit(f.Dim(), min(4+2*tries, 6), samples, timeOf(f))
	return zeros.Polynomial{Rows: s.rows, Terms: terms}, terms != nil
}

// Time proposes a time, and a direction, in which the slowest mode at a zero halves or doubles, unless another would
// explode. For a map, the time is in steps of f.
func (Search) Time(f zeros.Probe, zero interval.Box) (time float64, backwards bool) {
	const mostGrowth = 2.5 // the logarithm of a factor
	rates := Rates(f, zero)
	if rates == nil {
		return 1, false
	}
	slowest, rising, falling := math.Inf(1), 0.0, 0.0
	for _, rate := range rates {
		slowest = min(slowest, math.Abs(rate))
		rising = max(rising, rate)
		falling = max(falling, -rate)
	}
	backwards = !f.IsMap() && rising > falling
	if backwards {
		rising = falling
	}
	return min(math.Ln2/slowest, mostGrowth/rising), backwards
}

// Rates returns about the exponential rates at which the modes of Df grow, in the middle of a box and of the ranges,
// with the greatest first; or nil.
func Rates(f zeros.Probe, x interval.Box) []float64 {
	j := f.Jacobians([]interval.Box{middle(f.Site(x))})[0]
	if j == nil {
		return nil
	}
	s, _ := eigensystem(j.Mid(), timeOf(f))
	var rates []float64
	for _, v := range s.values {
		rates = append(rates, timeOf(f).rate(v))
	}
	return rates
}

func timeOf(f zeros.Probe) timeKind {
	if f.IsMap() {
		return discrete
	}
	return continuous
}
