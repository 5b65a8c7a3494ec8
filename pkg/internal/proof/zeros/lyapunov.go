package zeros

import (
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// Round a weak focus, a cone reaches only as far as the damping outweighs the terms of second order. A polynomial
// Lyapunov function can follow those terms.
//
// Let z be a zero, V a polynomial in y = Rows·(x - z) with no term below degree 2, and h its growth: ∇V·f for
// a flow, and V∘f - V for a map. Both h and its gradient vanish at z. So if the Hessian of h is positive definite
// on a box round z, then h is positive there but for z. If h is also positive on the rest of a compact set,
// V grows strictly along every orbit in the set but z. Both limit sets of such an orbit would be z, where V has
// one value. So there is none.
//
// With a linear term in V, the gradient of h would not vanish at z, and a convex h could be negative beside it.

// HasLyapunovFunction reports whether a polynomial is found to prove that no whole orbit lies in some boxes, but
// perhaps for one zero near a given place. It reaches further than a Cone, and costs more.
func (p *Prover) HasLyapunovFunction(boxes []interval.Box, near interval.Box, b *budget.Budget) bool {
	const (
		attempts  = 4
		costOfFit = 1 << 12 // evaluations, times the square of the dimension
	)
	unfit := func(x interval.Box) bool { return !p.fits(x) }
	if len(boxes) == 0 || unfit(near) || slices.ContainsFunc(boxes, unfit) {
		return false
	}
	if p.field.IsMap() && slices.Contains(p.field.System().Periodic(), true) { // h would have to follow the winding
		return false
	}
	if p.forced != nil { // its growth is proved by algebra on the formulas
		return false
	}
	hull := boxes[0]
	for _, x := range boxes {
		hull = hull.Join(x)
	}
	zero := p.enclose(near)
	if zero == nil || !p.unrolls(hull) {
		return false
	}
	var failures []interval.Box
	for k := 0; k < attempts && !b.Exhausted(); k++ {
		b.Spend(p.Evaluations(costOfFit * p.dim * p.dim))
		var proved bool
		var against []interval.Box
		if v, ok := p.search.Polynomial(p.Probe(), cloned(boxes), slices.Clone(zero), k, cloned(failures)); ok {
			proved, against = p.checkPolynomial(v, zero, boxes, hull, b)
		}
		if proved || k > 0 && against == nil {
			return proved
		}
		failures = append(failures, against...)
	}
	return false
}

// checkPolynomial proves h positive on the boxes but for the zero. If it fails, it may return points at which h is not.
func (p *Prover) checkPolynomial(
	v Polynomial, zero interval.Box, boxes []interval.Box, hull interval.Box, b *budget.Budget,
) (proved bool, failures []interval.Box) {
	const (
		shrinkings = 12
		corePieces = 1 << 10 // before a smaller core is the cheaper way
	)
	v.Terms = slices.Clone(v.Terms)
	if !v.wellFormed(p.dim) {
		return false, nil
	}
	positive, convex := p.growthPrograms(v, zero)
	hessian := inequality{program: convex, cost: p.Evaluations(p.dim * p.dim)}
	core := hull.Join(zero)
	for range shrinkings {
		if ok, _ := hessian.everywhere([]interval.Box{p.site(core)}, b.AtMost(corePieces*hessian.cost)); ok {
			return inequality{program: positive, cost: p.Evaluations(1), exempt: core}.everywhere(p.sites(boxes), b)
		}
		core = core.Combine(zero, func(x, z interval.Interval) interval.Interval {
			return z.Join(interval.Interval{Lo: x.Lo/2 + z.Lo/2, Hi: x.Hi/2 + z.Hi/2})
		})
	}
	return false, nil
}

// growthPrograms returns two that put 1: where h is positive, and where its Hessian is positive definite.
func (p *programs) growthPrograms(v Polynomial, zero interval.Box) (positive, convex *program) {
	names := p.field.Names()
	z := make([]*expr.Node, p.dim)
	for a := range z {
		name := strconv.Itoa(a) // no name of the system is a numeral
		names = append(names, name)
		z[a] = expr.Named(name)
	}
	h := tape.Compile(names, p.growth(v, z))
	inputs := func(w *writer) []interval.Form {
		x := slices.Clone(w.inputs)
		for _, side := range zero {
			x = append(x, w.Between(w.B.Const(side.Lo), w.B.Const(side.Hi)))
		}
		return x
	}
	positive = p.newProgram(valuesOnly, func(w *writer) {
		value := h.Eval(w.Arith, inputs(w))
		w.require(value)
		w.put(w.definite(table{value}))
	})
	basis, ok := v.Rows.Inverse()
	if !ok {
		basis = matrix.Identity(p.dim) // any will do
	}
	convex = p.newProgram(valuesOnly, func(w *writer) { w.put(w.convex(h, inputs(w), basis)) })
	return positive, convex
}

// growth returns the formula of h, given those of z.
func (p *programs) growth(v Polynomial, z []*expr.Node) *expr.Node {
	x := make([]*expr.Node, p.dim)
	for a, axis := range p.field.Axes() {
		x[a] = expr.Named(axis.Name)
	}
	y := v.coordinates(difference(x, z))
	if p.field.IsMap() {
		next := v.coordinates(difference(p.field.Sides(), z))
		return expr.Binary(expr.Sub, v.value(next), v.value(y))
	}
	h := expr.Int(0)
	for i, velocity := range v.coordinates(p.field.Sides()) {
		h = expr.Binary(expr.Add, h, expr.Binary(expr.Mul, velocity, v.partial(i, y)))
	}
	return h
}

func difference(x, y []*expr.Node) []*expr.Node {
	d := make([]*expr.Node, len(x))
	for a := range d {
		d[a] = expr.Binary(expr.Sub, x[a], y[a])
	}
	return d
}

// coordinates returns Rows·x.
func (v Polynomial) coordinates(x []*expr.Node) []*expr.Node {
	y := make([]*expr.Node, len(x))
	for i := range y {
		y[i] = expr.Int(0)
		for a := range x {
			y[i] = expr.Binary(expr.Add, y[i], expr.Binary(expr.Mul, expr.Float(v.Rows.At[i][a]), x[a]))
		}
	}
	return y
}

// value returns V at the coordinates y.
func (v Polynomial) value(y []*expr.Node) *expr.Node {
	sum := expr.Int(0)
	for _, term := range v.Terms {
		sum = expr.Binary(expr.Add, sum, monomial(expr.Float(term.Coefficient), term.Powers, y))
	}
	return sum
}

// partial returns the derivative of V by coordinate i, at y.
func (v Polynomial) partial(i int, y []*expr.Node) *expr.Node {
	sum := expr.Int(0)
	for _, term := range v.Terms {
		if term.Powers[i] == 0 {
			continue
		}
		factor := expr.Binary(expr.Mul, expr.Float(term.Coefficient), expr.Int(int64(term.Powers[i])))
		lower := term.Powers
		lower[i]--
		sum = expr.Binary(expr.Add, sum, monomial(factor, lower, y))
	}
	return sum
}

func monomial(factor *expr.Node, powers Powers, y []*expr.Node) *expr.Node {
	for a, k := range powers[:len(y)] {
		if k > 0 {
			factor = expr.Binary(expr.Mul, factor, expr.Binary(expr.Pow, y[a], expr.Int(int64(k))))
		}
	}
	return factor
}

// convex returns 1 where the Hessian H of a formula is proved positive definite on the columns of a basis. Along a
// line in the direction u + v, the Taylor coefficient of order 2 is H(u, v) more than those along u and v together.
func (w *writer) convex(h *tape.Tape, x []interval.Form, basis matrix.Matrix) kernel.Value {
	bend := func(columns ...int) interval.Form {
		direction := make([]interval.Form, len(x))
		for a := range basis.N {
			for _, j := range columns {
				direction[a] = w.Add(direction[a], w.Float(basis.At[a][j]))
			}
		}
		series := h.Series(w.Arith)
		w.require(series.Next(x))
		w.require(series.Next(direction))
		return series.Next(make([]interval.Form, len(x)))[0]
	}
	own := make([]interval.Form, basis.N)
	for i := range own {
		own[i] = bend(i)
	}
	return w.definite(tabulate(basis.N, func(i, j int) interval.Form {
		switch {
		case j > i:
			return interval.Form{}
		case j == i:
			return w.Add(own[i], own[i])
		}
		return w.Sub(bend(i, j), w.Add(own[i], own[j]))
	}))
}
