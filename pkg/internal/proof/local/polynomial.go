package local

import (
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// Round a weak focus, a cone reaches only as far as the damping outweighs the terms of second order. A polynomial
// can follow those terms.
//
// Let z be a zero, V a polynomial in y = Rows·(x - z) with no term below degree 2, and h its growth: ∇V·f for
// a flow, and V∘f - V for a map. Both h and its gradient vanish at z. So if the Hessian of h is positive definite
// on a box round z, then h is positive there but for z. If h is also positive on the rest of a compact set,
// V grows strictly along every orbit in the set but z. Both limit sets of such an orbit would be z, where V has
// one value. So there is none.

// A polynomial is such a V, with the programs that test it.
type polynomial struct {
	*Field
	zero             interval.Box
	positive, convex *program
}

func monomial(factor *expr.Node, powers lyapunov.Powers, y []*expr.Node) *expr.Node {
	for a, k := range powers[:len(y)] {
		if k > 0 {
			factor = operation(expr.Mul, factor, operation(expr.Pow, y[a], exactly(float64(k))))
		}
	}
	return factor
}

// growth returns h, in the names of a site and the given names for z.
func (f *Field) growth(terms []lyapunov.Term, rows matrix.Matrix, zero []string) *expr.Node {
	coordinates := func(of func(a int) *expr.Node) []*expr.Node {
		y := make([]*expr.Node, f.dim)
		for i := range y {
			y[i] = total(f.dim, func(a int) *expr.Node { return operation(expr.Mul, exactly(rows.At[i][a]), of(a)) })
		}
		return y
	}
	y := coordinates(func(a int) *expr.Node { return operation(expr.Sub, named(f.names[a]), named(zero[a])) })
	if f.isMap() {
		v := func(y []*expr.Node) *expr.Node {
			return total(len(terms), func(k int) *expr.Node { return monomial(exactly(terms[k].Coefficient), terms[k].Powers, y) })
		}
		return operation(expr.Sub, v(coordinates(func(a int) *expr.Node { return operation(expr.Sub, f.sides[a], named(zero[a])) })), v(y))
	}
	velocity := coordinates(func(a int) *expr.Node { return f.sides[a] })
	return total(f.dim, func(i int) *expr.Node {
		return operation(expr.Mul, velocity[i], total(len(terms), func(k int) *expr.Node {
			lower := terms[k].Powers
			if lower[i]--; lower[i] < 0 {
				return nil
			}
			return monomial(operation(expr.Mul, exactly(terms[k].Coefficient), exactly(float64(lower[i]+1))), lower, y)
		}))
	})
}

// newPolynomial takes finite numbers, and a basis near the inverse of the rows.
func (f *Field) newPolynomial(terms []lyapunov.Term, rows, basis matrix.Matrix, zero interval.Box) *polynomial {
	names := slices.Clone(f.names)
	for a := range zero {
		names = append(names, strconv.Itoa(a)) // no name of the system is a numeral
	}
	h := tape.Compile(names, f.growth(terms, rows, names[len(f.names):]))
	inputs := func(w *writer) []form {
		x := slices.Clone(w.site)
		for _, z := range zero {
			x = append(x, w.Between(w.B.Const(z.Lo), w.B.Const(z.Hi)))
		}
		return x
	}
	p := &polynomial{Field: f, zero: zero}
	p.positive = f.newProgram(0, 1, func(w *writer) {
		value := h.Eval(w.Arith, inputs(w))
		w.require(value)
		w.put(w.definite(table{value}))
	})
	p.convex = f.newProgram(0, 1, func(w *writer) { w.put(w.convex(h, inputs(w), basis)) })
	return p
}

// convex returns 1 where the Hessian H of a formula is proved positive definite. Along a line in the direction
// u + v, the Taylor coefficient of order 2 is H(u, v) more than those along u and v together.
func (w *writer) convex(h *tape.Tape, x []form, basis matrix.Matrix) kernel.Value {
	bend := func(columns ...int) form {
		series, direction := h.Series(w.Arith), make([]form, len(x))
		for a := range basis.N {
			for _, j := range columns {
				direction[a] = w.Add(direction[a], w.Float(basis.At[a][j]))
			}
		}
		w.require(series.Next(x))
		w.require(series.Next(direction))
		return series.Next(make([]form, len(x)))[0]
	}
	own := make([]form, basis.N)
	for i := range own {
		own[i] = bend(i)
	}
	return w.definite(tabulate(basis.N, func(i, j int) form {
		switch {
		case j > i:
			return form{}
		case j == i:
			return w.Add(own[i], own[i])
		}
		return w.Sub(bend(i, j), w.Add(own[i], own[j]))
	}))
}

// grows proves h positive on the boxes but for the zero. If it fails, it may return points at which h is not.
func (p *polynomial) grows(boxes []interval.Box, hull interval.Box, effort *int) (proved bool, against []interval.Box) {
	const (
		shrinkings = 12
		coreEffort = 1 << 10
	)
	for k, core := 0, Join(hull, p.zero); k < shrinkings; k++ {
		allowed := coreEffort
		convex, _ := everywhere(p.convex, nil, []interval.Box{p.site(core)}, nil, &allowed)
		if *effort -= p.dim * p.dim * (coreEffort - allowed); convex {
			return everywhere(p.positive, nil, p.sites(boxes), core, effort)
		}
		core = combine(core, p.zero, func(x, z span) span { return join(z, span{Lo: x.Lo/2 + z.Lo/2, Hi: x.Hi/2 + z.Hi/2}) })
	}
	return false, nil
}
