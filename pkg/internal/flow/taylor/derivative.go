package taylor

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// The derivative V(t) of the flow by the starting point solves the variational equation V′ = Df(x(t))·V, V(0) = I. The
// first-order terms of a Form that encloses the flow do not enclose it.
//
// Its Taylor coefficient of order k is V_k(x(t))·V(t), where V_k(x) is that of the solution from (x, I). In a step of
// order p the field is smooth enough for V_p, so with R = V_p(W),
//
//	V(t) ∈ Σ_{k<p} V_k(X)·tᵏ + R·V([0, t])·tᵖ.
//
// Let N hold the sum for all times of the step, let E = |R|·Tᵖ, and let M be a matrix with E·(|N| + M) < M entry by
// entry. While V is within M of N, the formula puts it strictly within. So it stays there.
//
// Across a kink p is 1, and R encloses the slopes on all sides. The flow need have no derivative then, but the same
// argument gives φ(x) - φ(y) = V·(x - y) for some V in the enclosure, whenever the box of X holds both points. It also
// encloses the derivative for smooth fields near enough to f.

// Derivative encloses V at a time that is not negative, by rows. It has no bound where M is not found.
func (s *Step) Derivative(time interval.Form) [][]interval.Form {
	f := s.start.flow
	last := make([][]form, f.Dim) // R, by columns
	for j := range last {
		last[j] = s.wide.variation(j, s.order)[s.order]
	}
	rows := make([][]form, f.Dim)
	for j := range f.Dim {
		terms := s.start.variation(j, s.order-1)
		swept := s.sweepColumn(terms, last, time.Magnitude())
		for i := range rows {
			top := f.Sum()
			for k, v := range swept {
				top.AddProduct(last[k][i], v)
			}
			rows[i] = append(rows[i], f.horner(terms, i, top.Form(), time))
		}
	}
	return rows
}

// variation returns column j of V_k, for k up to an order that the expansion has.
func (e *Expansion) variation(j, order int) [][]form {
	f, tangent := e.flow, e.series.Tangent()
	unit := make([]form, len(e.terms[0]))
	unit[j] = f.Float(1)
	terms := [][]form{unit}
	for k := range order {
		terms = append(terms, f.integrate(tangent.Next(terms[k]), k+1, len(unit)))
	}
	return terms
}

// sweepColumn encloses a column of V for all times up to longest, given its coefficients and the columns of R.
func (s *Step) sweepColumn(terms, last [][]form, longest value) []form {
	f, b := s.start.flow, s.start.flow.B
	polynomial := make([]form, f.Dim) // of N
	for i := range polynomial {
		polynomial[i] = f.Between(f.sweep(terms, i, longest))
	}
	// excess returns E·(|N| + M), and a little more for underflow.
	excess := func(margin []value) []value {
		sums := make([]value, f.Dim)
		for i := range sums {
			for k, m := range margin {
				sums[i] = b.MulAdd(last[k][i].Magnitude(), b.Add(polynomial[k].Magnitude(), m), sums[i])
			}
			sums[i] = b.Add(f.power(b.Add(sums[i], b.Const(0x1p-1000)), longest, s.order), b.Const(0x1p-500))
		}
		return sums
	}
	// Each round lets the margin of one entry reach the entries that depend on it.
	margin := make([]value, f.Dim)
	for range max(f.Dim-s.order+1, 2) {
		for i, e := range excess(margin) {
			margin[i] = b.Scale(2, e)
		}
	}
	doubt := b.Const(0)
	for i, e := range excess(margin) {
		doubt = b.IfLess(e, b.Scale(0.95, margin[i]), doubt, b.Const(math.NaN()))
	}
	swept := make([]form, f.Dim)
	for i := range swept {
		swept[i] = f.Add(polynomial[i], f.Ball(kernel.Zero, b.Add(margin[i], doubt)))
	}
	return swept
}
