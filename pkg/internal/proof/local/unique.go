package local

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// On a box, g(x) - g(y) = A·(x - y) for a mean A of the Jacobians of g along the segment. For a matrix Y near
// their inverse, let E bound |I - Y·Dg| all over the box, entry by entry. Then it bounds |I - Y·A| too.

func (f *formulas) writeDefects(w *writer) {
	y := w.matrix(f.dim)
	_, jacobian := f.jacobian(w)
	for i := 0; f.isMap() && i < f.dim; i++ {
		jacobian[i][i] = w.Sub(jacobian[i][i], w.Float(1))
	}
	for i, row := range w.product(y, jacobian) {
		row[i] = w.Sub(row[i], w.Float(1))
		w.require(row)
		for _, entry := range row {
			w.put(entry.Magnitude())
		}
	}
}

// defect returns Y and E, or false.
func (f *Field) defect(x interval.Box) (y, e matrix.Matrix, ok bool) {
	value, j := f.linearise(f.site(x))
	if j == nil {
		return y, e, false
	}
	dg := j.Mid()
	for i := 0; f.isMap() && i < f.dim; i++ {
		dg.At[i][i]--
		if _, one := f.winding(i, minus(value[i], x[i])); !one {
			return y, e, false
		}
	}
	if y, ok = dg.Inverse(); ok {
		f.defects.run([]interval.Box{f.site(x)}, entries(y), func(_ int, r reading) {
			for k := range f.dim * f.dim {
				e.At[k/f.dim][k%f.dim] = r.number()
			}
			ok = r.bounded
		})
	}
	return y, e, ok
}

// atMostOne reports whether a box is proved to hold no two zeros. A is regular if E has spectral radius below 1,
// which is so if elimination on I - E meets only positive pivots. That test does not depend on the units.
func (f *Field) atMostOne(x interval.Box) bool {
	_, e, ok := f.defect(x)
	for k := range f.dim {
		pivot := below(1 - e.At[k][k])
		ok = ok && pivot > 0
		for i := k + 1; i < f.dim; i++ {
			for l := k + 1; l < f.dim; l++ {
				e.At[i][l] = above(e.At[i][l] + above(above(e.At[i][k]*e.At[k][l])/pivot))
			}
		}
	}
	return ok
}

// Same reports whether a zero in one box and a zero in another are proved to be the same.
func (f *Field) Same(x, y interval.Box) bool {
	return !f.Apart(x, y) && f.atMostOne(Join(f.Beside(x, y), y))
}

// polish narrows a hull that the rounding of g has left wide, as it does in a stiff system, if g can be had
// exactly at its centre c. The zero z satisfies z = c - Y·g(c) + (I - Y·A)·(z - c).
func (f *Field) polish(hull interval.Box) interval.Box {
	const rounds = 4
	for range rounds {
		if !slices.ContainsFunc(hull, func(x span) bool { return width(x) > 0x1p-36*size(x) && apart(x, span{}) }) {
			break
		}
		centre := middle(hull)
		y, e, ok := f.defect(Join(hull, centre))
		g := f.exactResidual(centre)
		if !ok || g == nil {
			break
		}
		next := slices.Clone(centre)
		for i := range next {
			var move span
			for k := range next {
				move = plus(minus(move, scaled(y.At[i][k], g[k])), scaled(e.At[i][k], ball(size(minus(hull[k], centre[k])))))
			}
			next[i] = plus(next[i], move)
		}
		hull = combine(hull, next, meet)
	}
	return hull
}

// exactResidual encloses g at a point to the last digit, or returns nil if it is not plainly rational there.
func (f *Field) exactResidual(x interval.Box) interval.Box {
	at, g := make([]*expr.Node, f.dim), make(interval.Box, f.dim)
	for a := range at {
		at[a] = exactly(x[a].Lo)
	}
	for i, side := range f.residuals(at) {
		q, ok := expr.Rational(side)
		if !ok || f.isMap() && f.sys.Axes[i].Periodic {
			return nil
		}
		near, _ := q.Float64()
		g[i] = span{Lo: below(near), Hi: above(near)}
		if !bounded(g[i]) || new(big.Rat).SetFloat64(g[i].Lo).Cmp(q) > 0 || new(big.Rat).SetFloat64(g[i].Hi).Cmp(q) < 0 {
			return nil
		}
	}
	return g
}
