package branches

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// unstable returns the number of unstable directions of every Jacobian in a model, or claim.NotHyperbolic.
//
// The coefficients of the characteristic polynomial, and its last Hurwitz determinant but one, are enclosed by the mean
// value theorem in the symbols of the parameters. If that determinant and the outer coefficients are not 0, no root
// crosses the imaginary axis, and one matrix tells the number for all. Otherwise, as at a neutral saddle, the roots are
// counted for all the coefficients at once.
func (t task) unstable(m *model) int {
	n := t.dim
	enclose := func(entry func(x *affine) dual) polynomial {
		t.work.Spend(t.polynomialCost())
		p := t.characteristic(func(i, j int) dual { return entry(&m.jacobian[i][j]) })
		return append(p, p.hurwitz(n-1))
	}
	bounds := enclose(func(x *affine) dual { return dual{value: x.over(n)} }).values()
	for j := n; j < t.symbols; j++ {
		for k, x := range enclose(func(x *affine) dual { return dual{x.hull(), interval.Point(x.slope[j])} }) {
			bounds[k] = bounds[k].Add(interval.Ball(x.slope.Magnitude()))
		}
	}
	if nonzero(bounds[0]) && nonzero(bounds[n]) && nonzero(bounds[n+1]) {
		bounds = enclose(func(x *affine) dual { return constant(x.rest.Mid()) }).values()
	}
	return rightRoots(bounds[:n+1])
}

// polynomialCost returns the work for a characteristic polynomial.
func (p *Prover) polynomialCost() budget.Work { return budget.Work(40*p.dim*p.dim<<p.dim + 1000) }

// The argument principle counts the roots of p to the right of the imaginary axis. If there are R of them and none on
// it, the argument of p(iω) grows by n - 2R quarter turns as ω runs from 0 to ∞. Write p(iω) = E(ω²) + iω·O(ω²). The
// half-line is cut into segments on each of which E or O has a sign, so that p stays in one of four half-planes. Those
// of neighbouring segments are the same, or a quarter turn apart.

// A winding follows p(iω) through the half-planes. They are numbered by the quarter turns to their middles.
type winding struct {
	parts    [2]interval.Box // the coefficients of E and O
	heading  int             // the present half-plane, with the whole turns that led there
	segments int             // that may still be tried
}

// rightRoots returns the number of roots with a positive real part that all polynomials with these coefficients have,
// if none has a root on the imaginary axis or a lower degree; or else claim.NotHyperbolic.
func rightRoots(coefficients interval.Box) int {
	const mostSegments = 2048
	n := len(coefficients) - 1
	if !nonzero(coefficients[0]) || !nonzero(coefficients[n]) {
		return claim.NotHyperbolic
	}
	w := winding{heading: halfPlane(0, coefficients[0]), segments: mostSegments}
	start := w.heading
	for k, c := range coefficients {
		if k%4 >= 2 {
			c = c.Neg()
		}
		w.parts[k%2] = append(w.parts[k%2], c)
	}
	if !w.follow(0, 1) {
		return claim.NotHyperbolic
	}
	// Beyond 1, the signs are those of the reversed polynomials at 1/ω².
	slices.Reverse(w.parts[0])
	slices.Reverse(w.parts[1])
	if !w.follow(1, 0) {
		return claim.NotHyperbolic
	}
	w.turnTo(halfPlane(n, coefficients[n]))
	return (n - (w.heading - start)) / 2
}

// halfPlane returns the one round iᵏ·c, for a c that is not 0.
func halfPlane(k int, c interval.Interval) int {
	if c.Hi < 0 {
		return k + 2
	}
	return k
}

func (w *winding) turnTo(plane int) { w.heading += (plane-w.heading+1)&3 - 1 }

// follow goes from one value of the variable to another, and reports whether p is proved not to vanish between.
func (w *winding) follow(from, to float64) bool {
	w.segments--
	if plane, ok := w.planeOn(interval.Point(from).Join(interval.Point(to))); ok {
		w.turnTo(plane)
		return true
	}
	middle := (from + to) / 2
	_, ok := w.planeOn(interval.Point(middle))
	return ok && w.segments > 0 && w.follow(from, middle) && w.follow(middle, to)
}

func (w *winding) planeOn(u interval.Interval) (plane int, ok bool) {
	for k, part := range w.parts {
		var value interval.Interval
		for _, c := range slices.Backward(part) {
			value = value.Mul(u).Add(c)
		}
		if nonzero(value) {
			return halfPlane(k, value), true
		}
	}
	return 0, false
}
