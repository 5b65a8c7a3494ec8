package covering

import "github.com/morseflow/morseflow/pkg/internal/arith/kernel"

// The Taylor step is that of package ode, whose taylor.go derives it. But its time is given and not chosen,
// its order is higher, and each variable has a margin in proportion to its own movement, so that one which
// comes very close to 0 keeps its digits.

// An attempt is a step of one order.
type attempt struct {
	end        []form
	truncation []value
	doubt      value // 0 if the step is proved, else not a number
}

// coefficients returns those of the solutions from x, by order.
func (w *writer) coefficients(x []form, order int) [][]form {
	all, series := make([][]form, order+1), w.field.Series(w.a)
	all[0] = x
	for k := range order {
		all[k+1] = append(series.Next(all[k]), make([]form, len(x)-w.Dim)...)
		for i := range w.Dim {
			all[k+1][i] = w.a.Scale(1/float64(k+1), all[k+1][i])
		}
	}
	return all
}

func (w *writer) attempt(series [][]form, time form) attempt {
	a, b, order := w.a, w.b, len(series)-1
	polynomial := func(i int, top, t form) form {
		for k := order; k >= 0; k-- {
			top = a.MulAdd(top, t, series[k][i])
		}
		return top
	}
	longest, region := a.Point(time.Magnitude()), make([]form, len(series[0]))
	margins := make([]value, w.Dim)
	for i, x := range series[0] {
		if region[i] = a.Hull(x); i < w.Dim {
			p := a.Hull(polynomial(i, form{}, a.Between(b.Const(0), time.Magnitude())))
			region[i], margins[i] = a.Ball(p.Centre, b.Scale(1.25, p.Radius)), b.Scale(0.24, p.Radius)
		}
	}
	wide, t := w.coefficients(region, order+1), attempt{doubt: b.Const(0)}
	for i, margin := range margins {
		last := wide[order+1][i]
		remainder := last
		for range order + 1 {
			remainder = a.Mul(remainder, longest)
		}
		t.doubt = b.IfLess(a.Taint(remainder.Magnitude(), wide[1][i]), margin, t.doubt, a.Unbounded().Radius)
		t.end, t.truncation = append(t.end, polynomial(i, last, time)), append(t.truncation, remainder.Radius)
	}
	return t
}

// advance takes the step of high order or, where that is not proved and the field has kinks, that of order 1.
func (w *writer) advance(x []form, time form) attempt {
	series := w.coefficients(x, Order)
	t := w.attempt(series, time)
	if !w.field.Kinked() {
		return t
	}
	rough, one := w.attempt(series[:2], time), w.b.Const(1)
	for i := range t.end {
		t.doubt = w.a.Taint(t.doubt, t.end[i])
	}
	pick := func(smooth, other kernel.Value) kernel.Value { return w.b.IfLess(t.doubt, one, smooth, other) }
	for i := range t.end {
		t.end[i] = w.a.IfLess(t.doubt, one, t.end[i], rough.end[i])
		t.truncation[i] = pick(t.truncation[i], rough.truncation[i])
	}
	t.doubt = pick(t.doubt, rough.doubt)
	return t
}
