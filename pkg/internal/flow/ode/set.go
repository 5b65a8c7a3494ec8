package ode

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// roundUp covers the roundings of a short sum of positive numbers.
const roundUp = 1 + 0x1p-47

// A movingSet is c + C·u + e, with e in the ellipsoid of Q and |e_i| ≤ excess_i.
type movingSet struct {
	centre, excess []value
	matrix         [][]value
	ellipsoid      [][]value // symmetric and positive semidefinite
}

func (w *writer) newSet() movingSet {
	s := movingSet{centre: make([]value, w.dim), excess: make([]value, w.dim)}
	for range w.dim {
		s.matrix, s.ellipsoid = append(s.matrix, make([]value, w.generators)), append(s.ellipsoid, make([]value, w.dim))
	}
	return s
}

// entries calls f with every number of the set and its column.
func (w *writer) entries(s movingSet, f func(column, *value)) {
	for i := range w.dim {
		f(w.centre+column(i), &s.centre[i])
		f(w.excess+column(i), &s.excess[i])
		for j := range w.generators {
			f(w.entry(i, j), &s.matrix[i][j])
		}
		for j := range i + 1 {
			f(w.ellipsoidEntry(i, j), &s.ellipsoid[i][j])
			s.ellipsoid[j][i] = s.ellipsoid[i][j]
		}
	}
}

// radius bounds |row·u| + extra.
func (w *writer) radius(row []value, extra value) value {
	for _, x := range row {
		extra = w.b.Add(extra, w.b.Abs(x))
	}
	return w.b.Scale(roundUp, extra)
}

// compose returns the image of a set under a step.
//
// The step is given as Forms in symbols ξ_a = (z_a - c_a)/radii_a, for the variables, the parameters and
// τ. So z' = c' + J(z - c) ± r with a matrix J of numbers, and C' = J·C. The rounding errors of J and C'
// are below 32u·Σ|g|, within the surplus of r. An entry of J can also underflow, and that error is
// multiplied by a radius, so it is added to r.
func (w *writer) compose(s movingSet, step []form, radii, timeRow []value) movingSet {
	b, next := w.b, w.newSet()
	jacobian, errors := make([][]value, w.dim), make([]value, w.dim)
	size := kernel.Zero
	for _, r := range radii {
		size = b.Add(size, r)
	}
	for i, z := range step {
		next.centre[i], errors[i] = z.Centre, b.MulAdd(b.Const(0x1p-1000), size, z.Radius)
		slope := func(a int) value { return b.Mul(z.Gradient[a], b.Div(b.Const(1), radii[a])) }
		copy(next.matrix[i][w.dim:w.axes], z.Gradient[w.dim:])
		for j, g := range timeRow {
			next.matrix[i][j] = b.MulAdd(slope(w.axes), g, next.matrix[i][j])
		}
		for a := range w.dim {
			jacobian[i] = append(jacobian[i], slope(a))
			for j, g := range s.matrix[a] {
				next.matrix[i][j] = b.MulAdd(slope(a), g, next.matrix[i][j])
			}
		}
	}
	moved := w.moveEllipsoid(jacobian, s.ellipsoid)
	for i, row := range jacobian {
		asBox := kernel.Zero
		for a, x := range row {
			asBox = b.MulAdd(b.Abs(x), s.excess[a], asBox)
		}
		next.excess[i] = b.MulAdd(b.Const(roundUp), b.Min(asBox, b.Sqrt(moved[i][i])), errors[i])
	}
	next.ellipsoid = w.addBox(moved, errors)
	return next
}

// moveEllipsoid returns a matrix above J·Q·Jᵀ in the order of quadratic forms.
//
// Entry (i, k) is computed with error at most 2d·u·t_i·t_k, where t_i = Σ_a |J_ia|·√Q_aa, and addBox
// rounds it three times more. Such a matrix of errors is below (2d+3)d·u·diag(t_i²), and
// t_i² ≤ d·Σ_a J_ia²·Q_aa. For d ≤ 6 the factor (2d+3)d²·u is below 2⁻⁴². The last 2⁻⁶⁰⁰ on
// the diagonal covers underflow.
func (w *writer) moveEllipsoid(jacobian, q [][]value) [][]value {
	b, moved := w.b, w.newSet().ellipsoid
	for i, row := range jacobian {
		partial, scale := make([]value, w.dim), kernel.Zero
		for a, x := range row {
			for k := range partial {
				partial[k] = b.MulAdd(x, q[a][k], partial[k])
			}
			scale = b.MulAdd(x, b.Mul(x, q[a][a]), scale)
		}
		moved[i][i] = b.MulAdd(b.Const(0x1p-42), scale, b.Const(0x1p-600))
		for k := range i + 1 {
			for a, x := range partial {
				moved[i][k] = b.MulAdd(x, jacobian[k][a], moved[i][k])
			}
			moved[k][i] = moved[i][k]
		}
	}
	return moved
}

// addBox returns an ellipsoid that holds the sum of the ellipsoid of M and the box of radii r.
//
// For any weights s_i > 0, by Cauchy and Schwarz, the box is inside the ellipsoid of
// E = diag(r_i·s_i·Σ_j r_j/s_j). For any p, q > 0 the sum of the two is inside that of
// (p+q)(M/p + E/q). The choices below make the trace least, in cells. Roundings of the second term
// are within the surplus of r.
func (w *writer) addBox(m [][]value, r []value) [][]value {
	b, sum := w.b, w.newSet().ellipsoid
	trace, q := b.Const(0x1p-600), kernel.Zero // p must not underflow to 0
	for i := range r {
		trace, q = b.Add(trace, w.inCells(i, w.inCells(i, m[i][i]))), b.Add(q, w.inCells(i, r[i]))
	}
	p := b.Sqrt(trace)
	total := b.Add(p, q)
	factor := b.Div(total, p)
	for i := range r {
		for k := range i + 1 {
			sum[i][k] = b.Mul(factor, m[i][k])
			sum[k][i] = sum[i][k]
		}
		sum[i][i] = b.MulAdd(b.Mul(total, w.cell(i)), r[i], sum[i][i])
	}
	return sum
}
