package lohner

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// A Map is a step, enclosed on the Box of a set.
//
// Its Forms have a symbol for each variable. Each of the next Shared symbols is the generator of the same number. Each
// after those stands for a further quantity, such as the time, that is a constant plus a row of generators.
type Map struct {
	End    []interval.Form
	Shared int
	Rows   [][]kernel.Value
	// Clock, unless nil, is a w for which the last symbol stands for w·(x - c). Its radius must be at least the Span.
	Clock []kernel.Value
	Radii []kernel.Value // for each symbol: how far its quantity is from its centre, where it is 1
	// Derivative encloses that of End by the variables, by rows. It is needed if the set carries one.
	Derivative [][]interval.Form
}

// Image returns the image of a set under a map.
//
// The Forms say that z′ = c′ + J(z - c) ± r with a matrix J of numbers, so C′ = J·C. The rounding errors of J and C′
// are below 32u·Σ|g|, within the surplus of r. An entry of J can also underflow, and that error is multiplied by a
// radius, so it is added to r. So are the roundings that a clock brings, whose terms may cancel within its Span.
func (sp Space) Image(s Set, m Map) Set {
	b, dim := sp.B, len(s.Centre)
	next := NewSet(dim, len(s.Matrix[0]))
	jacobian, errors := zeros(dim, dim), make([]value, dim)
	size := kernel.Zero
	for _, r := range m.Radii {
		size = b.Add(size, r)
	}
	for i, z := range m.End {
		next.Centre[i] = z.Centre
		errors[i] = b.MulAdd(b.Const(0x1p-1000), size, z.Radius)
		slope := func(symbol int) value { return b.Mul(z.Gradient[symbol], b.Div(b.Const(1), m.Radii[symbol])) }
		for j := dim; j < dim+m.Shared; j++ {
			next.Matrix[i][j] = z.Gradient[j]
		}
		for k, row := range m.Rows {
			sp.addMultiple(next.Matrix[i], slope(dim+m.Shared+k), row)
		}
		for a := range dim {
			jacobian[i][a] = slope(a)
		}
		if m.Clock != nil {
			rate := slope(len(m.Radii) - 1)
			sp.addMultiple(jacobian[i], rate, m.Clock)
			errors[i] = b.MulAdd(b.Abs(rate), sp.rounding(m.Clock, m.Radii), errors[i])
		}
		for a, row := range s.Matrix {
			sp.addMultiple(next.Matrix[i], jacobian[i][a], row)
		}
	}
	moved := sp.moveEllipsoid(jacobian, s.ellipsoid)
	for i, row := range jacobian {
		asBox := kernel.Zero
		for a, x := range row {
			asBox = b.MulAdd(b.Abs(x), s.Excess[a], asBox)
		}
		next.Excess[i] = b.MulAdd(b.Const(roundUp), b.Min(asBox, b.Sqrt(moved[i][i])), errors[i])
	}
	next.ellipsoid = sp.addBox(moved, errors)
	for _, column := range s.Derivative {
		next.Derivative = append(next.Derivative, sp.multiply(m.Derivative, column))
	}
	return next
}

// Span bounds |w·(x - c)| on a set. It is positive, and may be far less than on the box round the set.
func (sp Space) Span(s Set, w []kernel.Value) kernel.Value {
	b := sp.B
	_, radii := sp.Box(s)
	linear, asBox := make([]value, len(s.Matrix[0])), kernel.Zero
	for a, row := range s.Matrix {
		sp.addMultiple(linear, w[a], row)
		asBox = b.MulAdd(b.Abs(w[a]), s.Excess[a], asBox)
	}
	asEllipsoid := b.Sqrt(sp.moveEllipsoid([][]value{w}, s.ellipsoid)[0][0])
	return sp.Radius(linear, b.Add(b.Min(asBox, asEllipsoid), sp.rounding(w, radii)))
}

// rounding bounds the errors of a few dozen roundings in w·d, for any d within the radii.
func (sp Space) rounding(w, radii []value) value {
	sum := sp.B.Const(0x1p-400)
	for a := range w {
		sum = sp.B.MulAdd(sp.B.Abs(w[a]), radii[a], sum)
	}
	return sp.B.Scale(0x1p-46, sum)
}

func (sp Space) addMultiple(sum []value, factor value, row []value) {
	for j, x := range row {
		sum[j] = sp.B.MulAdd(factor, x, sum[j])
	}
}

// multiply returns the image of a set under every matrix in an enclosure. That is the chain rule.
func (sp Space) multiply(matrix [][]form, s Set) Set {
	x, radii := sp.Box(s)
	product := make([]form, len(x))
	for i, row := range matrix {
		balls := make([]form, len(row))
		for a, entry := range row {
			balls[a] = sp.Hull(entry)
		}
		product[i] = sp.Dot(balls, x)
	}
	return sp.Image(s, Map{End: product, Radii: radii})
}

// moveEllipsoid returns a matrix above J·Q·Jᵀ in the order of quadratic forms.
//
// Entry (i, k) is computed with error at most 2d·u·t_i·t_k, where t_i = Σ_a |J_ia|·√Q_aa, and addBox
// rounds it three times more. Such a matrix of errors is below (2d+3)d·u·diag(t_i²), and
// t_i² ≤ d·Σ_a J_ia²·Q_aa. For d ≤ 6 the factor (2d+3)d²·u is below 2⁻⁴². The last 2⁻⁶⁰⁰ on
// the diagonal covers underflow.
func (sp Space) moveEllipsoid(jacobian, q [][]value) [][]value {
	b, dim := sp.B, len(q)
	moved := zeros(dim, dim)
	for i, row := range jacobian {
		partial, scale := make([]value, dim), kernel.Zero
		for a, x := range row {
			sp.addMultiple(partial, x, q[a])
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
// (p+q)(M/p + E/q). The choices below make the trace least, in the units. Roundings of the second term
// are within the surplus of r.
func (sp Space) addBox(m [][]value, r []value) [][]value {
	b, sum := sp.B, zeros(len(r), len(r))
	trace, q := b.Const(0x1p-600), kernel.Zero // p must not underflow to 0
	for i, perUnit := range sp.Units {
		trace = b.Add(trace, b.Mul(b.Mul(m[i][i], perUnit), perUnit))
		q = b.Add(q, b.Mul(r[i], perUnit))
	}
	p := b.Sqrt(trace)
	total := b.Add(p, q)
	factor := b.Div(total, p)
	for i := range r {
		for k := range i + 1 {
			sum[i][k] = b.Mul(factor, m[i][k])
			sum[k][i] = sum[i][k]
		}
		sum[i][i] = b.MulAdd(b.Mul(total, sp.Units.Length(b, i)), r[i], sum[i][i])
	}
	return sum
}
