package zeros

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
)

// On a box, g(x) - g(y) = A·(x - y) for a mean A of the Jacobians of g along the segment. For a matrix Y near
// their inverse, let E bound |I - Y·Dg| all over the box, entry by entry. Then it bounds |I - Y·A| too.

func (p *programs) writeDefects(w *writer) {
	y := w.matrix(p.dim)
	_, jacobian := p.jacobian(w)
	if p.field.IsMap() {
		for i := range p.dim {
			jacobian[i][i] = w.Sub(jacobian[i][i], w.Float(1))
		}
	}
	for i, row := range y.times(w.Arith, jacobian) {
		row[i] = w.Sub(row[i], w.Float(1))
		w.require(row)
		for _, entry := range row {
			w.put(entry.Magnitude())
		}
	}
}

// defect returns Y and E, or false.
func (p *Prover) defect(x interval.Box) (y, e matrix.Matrix, ok bool) {
	value, j := p.linearise(p.site(x))
	if j == nil {
		return y, e, false
	}
	dg := j.Mid()
	if p.field.IsMap() {
		for i := range p.dim {
			dg.At[i][i]--
			if _, one := p.field.Winding(i, value[i].Sub(x[i])); !one {
				return y, e, false
			}
		}
	}
	y, ok = dg.Inverse()
	if !ok {
		return y, e, false
	}
	p.defects.run([]interval.Box{p.site(x)}, entries(y), func(_ int, r reading) {
		e = matrix.Build(p.dim, func(int, int) float64 { return r.Number() })
		ok = r.bounded
	})
	return y, e, ok
}

// atMostOne reports whether a box is proved to hold no two zeros. A is regular if E has spectral radius below 1.
func (p *Prover) atMostOne(x interval.Box) bool {
	_, e, ok := p.defect(x)
	return ok && spectrum.Contracts(e)
}

// polish narrows a hull that the rounding of g has left wide, as it does in a stiff system, if g can be had
// exactly at its centre c. The zero z satisfies z = c - Y·g(c) + (I - Y·A)·(z - c).
func (p *Prover) polish(hull interval.Box) interval.Box {
	const rounds = 4
	wide := func(x interval.Interval) bool { return x.Width() > 0x1p-36*x.Magnitude() && !holdsZero(x) }
	for range rounds {
		if !slices.ContainsFunc(hull, wide) {
			break
		}
		centre := middle(hull)
		y, e, ok := p.defect(hull.Join(centre))
		g := p.exactResidual(centre)
		if !ok || g == nil {
			break
		}
		next := make(interval.Box, p.dim)
		for i := range next {
			var move interval.Interval
			for k := range next {
				distance := hull[k].Sub(centre[k]).Magnitude()
				move = move.Sub(g[k].Scale(y.At[i][k]))
				move = move.Add(interval.Ball(distance).Scale(e.At[i][k]))
			}
			next[i] = centre[i].Add(move)
		}
		hull = hull.Meet(next)
	}
	return hull
}

// exactResidual encloses g at a point to the last digit, or returns nil if it is not plainly rational there.
func (p *Prover) exactResidual(x interval.Box) interval.Box {
	if p.forced != nil {
		return nil
	}
	at := make([]*expr.Node, p.dim)
	for a := range at {
		at[a] = expr.Float(x[a].Lo)
	}
	g := make(interval.Box, p.dim)
	for i, side := range p.residuals(at) {
		q, ok := expr.Rational(side)
		if !ok || p.field.IsMap() && p.periodic(i) {
			return nil
		}
		near, _ := q.Float64()
		g[i] = interval.Interval{Lo: interval.Down(near), Hi: interval.Up(near)}
		if !g[i].Bounded() || exactly(g[i].Lo).Cmp(q) > 0 || exactly(g[i].Hi).Cmp(q) < 0 {
			return nil
		}
	}
	return g
}

func exactly(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
