// Package linear guesses from linearisations: eigenvectors and quadratic forms. It proves nothing.
package linear

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// A Form is the quadratic form Q(v) = Σ ±(Rows·v)ᵢ², whose first Positive terms are added and the rest
// subtracted.
type Form struct {
	Rows     matrix.Matrix
	Positive int
}

func (f Form) signs() matrix.Matrix {
	s := matrix.Identity(f.Rows.N)
	for i := f.Positive; i < s.N; i++ {
		s.At[i][i] = -1
	}
	return s
}

// growth returns the form by which q grows along the linear system a: qa + aᵀq, or aᵀqa - q.
func (t Time) growth(q, a matrix.Matrix) matrix.Matrix {
	qa := q.Times(a)
	if t == Discrete {
		return a.Transposed().Times(qa).Plus(-1, q)
	}
	return qa.Plus(1, qa.Transposed())
}

// Growing looks for a form that grows along each of the linear systems, of which the first lies amid the rest.
func Growing(systems []matrix.Matrix, t Time) (Form, bool) {
	f, ok := diagonalising(systems[0], t)
	if !ok {
		if f, ok = lyapunov(systems[0], t); !ok {
			return f, false
		}
	}
	basis, ok := f.Rows.Inverse()
	if !ok {
		return f, false
	}
	turned := make([]matrix.Matrix, len(systems))
	for k, a := range systems {
		turned[k] = f.Rows.Times(a).Times(basis)
	}
	q, ok := common(f.signs(), turned, t)
	if !ok || q == f.signs() {
		return f, ok
	}
	g, ok := factor(q)
	g.Rows = g.Rows.Times(f.Rows)
	return g, ok
}

// diagonalising returns the sum of signed squares in a basis of eigenvectors, unless that is a poor basis.
func diagonalising(a matrix.Matrix, t Time) (Form, bool) {
	const worstCondition = 1e4
	a, d := a.Balanced(t.floor())
	s, ok := Eigen(a, t)
	if !ok {
		return Form{}, false
	}
	rows, ok := s.Basis.Inverse()
	undo, _ := d.Inverse()
	f := Form{Rows: rows.Times(undo)}
	for _, v := range s.Values {
		if t.Rate(v) > 0 {
			f.Positive++
		}
	}
	return f, ok && rows.Largest()*s.Basis.Largest() < worstCondition
}

// lyapunov returns the form whose growth is the identity, in balanced coordinates.
func lyapunov(a matrix.Matrix, t Time) (Form, bool) {
	if !a.Finite() {
		return Form{}, false
	}
	a, d := a.Balanced(t.floor())
	units := symmetricUnits(a.N)
	system, right := mat.NewDense(len(units), len(units), nil), mat.NewVecDense(len(units), nil)
	for k, unit := range units {
		right.SetVec(k, inner(unit, matrix.Identity(a.N)))
		growth := t.growth(unit, a)
		for j, other := range units {
			system.Set(j, k, inner(other, growth))
		}
	}
	q, ok := solve(system, right, units)
	if !ok {
		return Form{}, false
	}
	f, ok := factor(q)
	undo, _ := d.Inverse()
	f.Rows = f.Rows.Times(undo)
	return f, ok
}

// symmetricUnits returns a basis of the symmetric matrices.
func symmetricUnits(n int) (units []matrix.Matrix) {
	for i := range n {
		for j := range i + 1 {
			unit := matrix.Matrix{N: n}
			unit.At[i][j], unit.At[j][i] = 1, 1
			units = append(units, unit)
		}
	}
	return units
}

func inner(a, b matrix.Matrix) (sum float64) {
	for i := range a.N {
		for j := range a.N {
			sum += float64(a.At[i][j] * b.At[i][j])
		}
	}
	return sum
}

// solve returns the combination of the units whose coefficients solve a linear system, however ill conditioned.
func solve(system *mat.Dense, right *mat.VecDense, units []matrix.Matrix) (matrix.Matrix, bool) {
	var x mat.VecDense
	q := matrix.Matrix{N: units[0].N}
	if err := x.SolveVec(system, right); err != nil && x.IsEmpty() {
		return q, false
	}
	for k, unit := range units {
		q = q.Plus(x.AtVec(k), unit)
	}
	return q, q.Finite()
}

// factor writes a symmetric matrix as a Form.
func factor(q matrix.Matrix) (Form, bool) {
	var scale matrix.Vector
	for i := range q.N {
		if scale[i] = math.Sqrt(math.Abs(q.At[i][i])); scale[i] == 0 {
			scale[i] = 1
		}
	}
	scaled := matrix.Build(q.N, func(i, j int) float64 { return -q.At[i][j] / scale[i] / scale[j] })
	var eigen mat.EigenSym
	if !scaled.Finite() || !eigen.Factorize(mat.NewSymDense(q.N, scaled.Dense().RawMatrix().Data), true) { //nolint:misspell // a name in gonum
		return Form{}, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil) // rising, so those of q fall
	f := Form{Rows: matrix.Build(q.N, func(i, j int) float64 { return math.Sqrt(math.Abs(values[i])) * vectors.At(j, i) * scale[j] })}
	for _, v := range values {
		if v < 0 {
			f.Positive++
		}
	}
	return f, true
}

// Growth returns how much the form grows at v along the linear system a.
func (f Form) Growth(a matrix.Matrix, t Time, v matrix.Vector) (sum float64) {
	before, after := f.Rows.Apply(v), f.Rows.Apply(a.Apply(v))
	for i := range a.N {
		term := float64(2 * before[i] * after[i])
		if t == Discrete {
			term = float64(after[i]*after[i]) - float64(before[i]*before[i])
		}
		if i >= f.Positive {
			term = -term
		}
		sum += term
	}
	return sum
}
