package tape

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A Tangent takes a perturbation of the inputs of a Series through the same tape, one order at a time. If the inputs
// are x(t) and their perturbation is v(t), it gives the Taylor coefficients of Df(x(t))·v(t).
//
// Where a kink may lie within the values of order 0, the coefficient of order 0 encloses the slopes on all its sides,
// and higher ones have no bound.
type Tangent struct {
	base  *Series
	terms [][]form // by order, then step
}

// Tangent begins a perturbation. The series must stay at least as far ahead as the tangent is taken.
func (s *Series) Tangent() *Tangent { return &Tangent{base: s} }

// Next takes the next coefficient of the perturbation of every input, and returns that of every formula.
func (d *Tangent) Next(inputs []interval.Form) []interval.Form {
	s, k := d.base, len(d.terms)
	if k == 0 {
		// This is the slope along a line through the values.
		line := &Series{t: s.t, a: s.a, terms: s.terms[:1:1], jets: map[int]*jet{}}
		out := line.Next(inputs)
		d.terms = append(d.terms, line.terms[1])
		return out
	}
	row := make([]form, len(s.t.steps))
	d.terms = append(d.terms, row)
	for i, st := range s.t.steps {
		if st.op == expr.Name {
			row[i] = inputs[st.x]
		} else if _, constant := s.t.constants[i]; !constant {
			row[i] = d.coefficient(i, st, k)
		}
	}
	out := make([]form, len(s.t.outputs))
	for j, i := range s.t.outputs {
		out[j] = row[i]
	}
	return out
}

func (d *Tangent) coefficient(i int, st step, k int) form {
	s, a := d.base, d.base.a
	x, y := d.terms[k][st.x], d.terms[k][st.y]
	rule, chained := s.t.chains[i]
	switch {
	case st.op == expr.Add:
		return a.Add(x, y)
	case st.op == expr.Sub:
		return a.Sub(x, y)
	case st.op == expr.Neg:
		return a.Neg(x)
	case chained:
		z := d.product(rule.slope, rule.inner, k)
		if second, ok := s.t.seconds[i]; ok {
			return a.Add(z, d.product(second.slope, second.inner, k))
		}
		return z
	case quotients[st.op] != nil:
		return d.composed(i, st, k)
	case st.isSquare():
		return a.Scale(2, d.product(st.x, st.x, k))
	case st.op == expr.Mul:
		return a.Add(d.product(st.y, st.x, k), d.product(st.x, st.y, k))
	case st.op == expr.Div:
		return d.quotient(i, st, k)
	case st.op == expr.Max:
		return d.branch(i, k, a.Sub(s.terms[0][st.x], s.terms[0][st.y]), x, y)
	case st.op == expr.Min:
		return d.branch(i, k, a.Sub(s.terms[0][st.y], s.terms[0][st.x]), x, y)
	case st.op == expr.Abs:
		return d.branch(i, k, s.terms[0][st.x], x, a.Neg(x))
	}
	return form{} // a number
}

// product returns coefficient k of one step times the perturbation of another.
func (d *Tangent) product(factor, perturbed, k int) form {
	sum := d.base.a.Sum()
	for j := range k + 1 {
		sum.AddProduct(d.base.terms[k-j][factor], d.terms[j][perturbed])
	}
	return sum.Form()
}

// quotient solves δx = δz·y + z·δy for coefficient k of δz.
func (d *Tangent) quotient(i int, st step, k int) form {
	a, values := d.base.a, d.base.terms
	sum := a.Sum()
	sum.Add(a.Sub(d.terms[k][st.x], d.product(i, st.y, k)))
	for j := range k {
		sum.AddProduct(a.Neg(values[k-j][st.y]), d.terms[j][i])
	}
	return a.Mul(sum.Form(), a.Recip(values[0][st.y]))
}

// composed uses that f′(x(t)) = Σ (m + 1)·f_{m+1}(x(0))·δ(t)ᵐ, with the powers of δ that the series has kept.
func (d *Tangent) composed(i int, st step, k int) form {
	s, a := d.base, d.base.a
	derived := func(m int) form {
		return a.Scale(float64(m+1), a.Coefficient(quotients[st.op], s.terms[0][st.x], m+1))
	}
	total := a.Sum()
	total.AddProduct(derived(0), d.terms[k][st.x])
	for m := 1; m <= k; m++ {
		power := a.Sum() // coefficient k of δᵐ times the perturbation
		for n, term := range s.jets[i].powers[m-1][:k-m+1] {
			power.AddProduct(term, d.terms[k-m-n][st.x])
		}
		total.AddProduct(derived(m), power.Form())
	}
	return total.Form()
}

// branch returns a coefficient of step i, which switches where the sign of x does.
func (d *Tangent) branch(i, k int, x, positive, negative form) form {
	if positive.IsZero() && negative.IsZero() && d.terms[k-1][i].IsZero() {
		return form{}
	}
	return d.base.a.BySign(x, positive, negative, d.base.a.Unbounded())
}
