package local

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/search/linear"
)

// A Cone is a quadratic form Q such that Q(x - y) grows strictly along any two distinct orbits, as long as
// both are in Box. So Box holds at most one zero and, if it holds one, no other whole orbit. Q is regular, and
// Df has exactly Positive unstable directions and no neutral one all over Box.
//
// For a flow, Q·A + Aᵀ·Q is proved positive definite for every Jacobian A on the box. That is linear in A, so
// it holds for the mean A with f(x) - f(y) = A·(x - y), and the box may be checked piece by piece.
//
// For a map, Aᵀ·Q·A - Q > 0 does not pass to means. With Q = UᵀU - SᵀS and a fixed C near U·A, what is proved is
//
//	Cᵀ·U·A + (U·A)ᵀ·C - CᵀC - (S·A)ᵀ·S·A - Q > 0.
//
// That is concave in A, and less than Aᵀ·Q·A - Q by (U·A - C)ᵀ(U·A - C).
//
// Both are tested in the basis P near the inverse of Rows, by elimination with positive pivots.
type Cone struct {
	linear.Form
	Box interval.Box
}

// Cone looks for a cone on a box, in about so many evaluations, and returns nil if it finds none.
func (f *Field) Cone(x interval.Box, effort int) *Cone {
	if !f.unrolls(x) {
		return nil
	}
	if c := f.fittedCone(x, effort); c != nil || !f.tape.Kinked() {
		return c
	}
	return f.uprightCone(x, effort)
}

// uprightCone tries a form without mixed terms. The slopes at a kink are wide intervals, and any other basis
// widens them further.
func (f *Field) uprightCone(x interval.Box, effort int) *Cone {
	_, j := f.linearise(f.site(x))
	if j == nil {
		return nil
	}
	spread := matrix.Matrix{N: f.dim}
	for k := range f.dim * f.dim {
		spread.At[k/f.dim][k%f.dim] = width(j[k/f.dim][k%f.dim]) / 2
	}
	q := linear.Dominant(j.Mid(), spread, f.time)
	if proved, _ := f.grows(q, j.Mid(), f.site(x), &effort); proved {
		return &Cone{q, x}
	}
	return nil
}

// fittedCone fits a form to the Jacobians at some points, and to those at which it then fails.
func (f *Field) fittedCone(x interval.Box, effort int) *Cone {
	const retries = 3
	samples := landmarks(f.site(x))
	for range retries {
		systems := make([]matrix.Matrix, len(samples))
		f.differentiate(samples, func(k int, _ interval.Box, j Jacobian) { systems[k] = j.Mid() })
		if slices.ContainsFunc(systems, func(a matrix.Matrix) bool { return a.N == 0 }) {
			return nil
		}
		q, ok := linear.Growing(systems, f.time)
		if !ok {
			return nil
		}
		proved, against := f.grows(q, systems[0], f.site(x), &effort)
		if proved {
			return &Cone{q, x}
		}
		if against == nil {
			return nil
		}
		samples = append(samples, against...)
	}
	return nil
}

// unrolls reports whether the orbits that stay in a box, with periodic axes glued, stay in it unrolled: for a
// map, after taking the same multiple of the period from every image.
func (f *Field) unrolls(x interval.Box) bool {
	for a, side := range x {
		if !f.sys.Axes[a].Periodic {
			continue
		}
		moves := minus(side, side)
		if f.isMap() {
			moves = minus(f.model(x).value[a], side)
		}
		if _, one := f.winding(a, moves); !one || !(size(minus(side, side)) < f.period(a).Lo) {
			return false
		}
	}
	return true
}

// landmarks returns the centre of a site, the centres of its faces and some of its corners.
func landmarks(site interval.Box) []interval.Box {
	const mostCornerAxes = 5
	points := []interval.Box{middle(site)}
	if !slices.ContainsFunc(site, func(x span) bool { return width(x) > 0x1p-30*size(x)+0x1p-100 }) {
		return points
	}
	for a, x := range site[:min(len(site), 2*mostCornerAxes)] {
		lo, hi := middle(site), middle(site)
		lo[a], hi[a] = point(x.Lo), point(x.Hi)
		points = append(points, lo, hi)
	}
	for bits := range 1 << min(len(site), mostCornerAxes) {
		corner := middle(site)
		for a, x := range site {
			corner[a] = point([2]float64{x.Lo, x.Hi}[bits>>(a%mostCornerAxes)&1])
		}
		points = append(points, corner)
	}
	return points
}

// grows proves the inequality on a site, halving it as needed. If it fails, it may return points at which it does.
func (f *Field) grows(q linear.Form, central matrix.Matrix, site interval.Box, effort *int) (proved bool, against []interval.Box) {
	basis, ok := q.Rows.Inverse()
	if !ok {
		return false, nil
	}
	constants := entries(q.Rows, basis, q.Rows.Times(central).Times(basis))
	return everywhere(f.cones[q.Positive], constants, []interval.Box{site}, nil, effort)
}

// writeCone puts 1 where the inequality is proved. Its constants are Rows, P, and a matrix whose first rows are C·P.
func (f *formulas) writeCone(w *writer, unstable int) {
	rows, basis, c := w.matrix(f.dim), w.matrix(f.dim), w.matrix(f.dim)
	_, jacobian := f.jacobian(w)
	before := w.product(rows, basis)
	after := w.product(w.product(rows, jacobian), basis)
	growth := tabulate(f.dim, func(i, j int) (total form) {
		for k := range f.dim {
			u, v, sum := before[k], after[k], w.Sum()
			switch {
			case !f.isMap():
				sum.AddProduct(u[i], v[j])
				sum.AddProduct(v[i], u[j])
			case k < unstable:
				sum.AddProduct(c[k][i], v[j])
				sum.AddProduct(v[i], c[k][j])
				sum.AddProduct(w.Neg(c[k][i]), c[k][j])
				sum.AddProduct(w.Neg(u[i]), u[j])
			default:
				sum.AddProduct(v[i], v[j])
				sum.AddProduct(w.Neg(u[i]), u[j])
			}
			if k < unstable {
				total = w.Add(total, sum.Form())
			} else {
				total = w.Sub(total, sum.Form())
			}
		}
		return total
	})
	w.put(w.definite(growth))
}

// Level encloses Q(x - y) for x and y in two boxes.
func (c *Cone) Level(x, y interval.Box) interval.Interval {
	var sum span
	for i := range x {
		var coordinate span
		for j := range x {
			coordinate = plus(coordinate, scaled(c.Rows.At[i][j], minus(x[j], y[j])))
		}
		if i < c.Positive {
			sum = plus(sum, square(coordinate))
		} else {
			sum = minus(sum, square(coordinate))
		}
	}
	return sum
}
