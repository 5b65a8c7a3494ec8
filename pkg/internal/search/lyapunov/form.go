package lyapunov

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// signs returns the matrix of a form in the coordinates of its rows.
func signs(f zeros.Form) matrix.Matrix {
	s := matrix.Identity(f.Rows.N)
	for i := f.Positive; i < s.N; i++ {
		s.At[i][i] = -1
	}
	return s
}

// growth returns the form by which q grows along the linear system a: qa + aᵀq, or aᵀqa - q.
func (t timeKind) growth(q, a matrix.Matrix) matrix.Matrix {
	qa := q.Times(a)
	if t == discrete {
		return a.Transposed().Times(qa).Plus(-1, q)
	}
	return qa.Plus(1, qa.Transposed())
}

// growing looks for a form that grows along each of the linear systems, of which the first lies amid the rest.
func growing(systems []matrix.Matrix, t timeKind) (zeros.Form, bool) {
	f, ok := diagonalising(systems[0], t)
	if !ok {
		f, ok = unitGrowth(systems[0], t)
	}
	if !ok {
		return f, false
	}
	basis, ok := f.Rows.Inverse()
	if !ok {
		return f, false
	}
	turned := make([]matrix.Matrix, len(systems))
	for k, a := range systems {
		turned[k] = f.Rows.Times(a).Times(basis)
	}
	q, ok := common(signs(f), turned, t)
	if !ok || q == signs(f) {
		return f, ok
	}
	g, ok := factor(q)
	g.Rows = g.Rows.Times(f.Rows)
	return g, ok
}

// diagonalising returns the sum of signed squares in a basis of eigenvectors, unless that is a poor basis.
func diagonalising(a matrix.Matrix, t timeKind) (zeros.Form, bool) {
	const worstCondition = 1e4
	a, d := a.Balanced(t.floor())
	s, ok := eigensystem(a, t)
	if !ok {
		return zeros.Form{}, false
	}
	rows, ok := s.basis.Inverse()
	undo, _ := d.Inverse()
	f := zeros.Form{Rows: rows.Times(undo)}
	for _, v := range s.values {
		if t.rate(v) > 0 {
			f.Positive++
		}
	}
	return f, ok && rows.Largest()*s.basis.Largest() < worstCondition
}

// unitGrowth solves the equation of Lyapunov or Stein for the form whose growth is the identity, in balanced
// coordinates.
func unitGrowth(a matrix.Matrix, t timeKind) (zeros.Form, bool) {
	if !a.Finite() {
		return zeros.Form{}, false
	}
	a, d := a.Balanced(t.floor())
	units := symmetricUnits(a.N)
	system := mat.NewDense(len(units), len(units), nil)
	right := mat.NewVecDense(len(units), nil)
	for k, unit := range units {
		right.SetVec(k, inner(unit, matrix.Identity(a.N)))
		growth := t.growth(unit, a)
		for j, other := range units {
			system.Set(j, k, inner(other, growth))
		}
	}
	q, ok := solve(system, right, units)
	if !ok {
		return zeros.Form{}, false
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
func factor(q matrix.Matrix) (zeros.Form, bool) {
	var scale matrix.Vector
	for i := range q.N {
		scale[i] = cmp.Or(math.Sqrt(math.Abs(q.At[i][i])), 1)
	}
	scaled := matrix.Build(q.N, func(i, j int) float64 { return -q.At[i][j] / scale[i] / scale[j] })
	var eigen mat.EigenSym
	symmetric := mat.NewSymDense(q.N, dense(scaled).RawMatrix().Data)
	if !scaled.Finite() || !eigen.Factorize(symmetric, true) { //nolint:misspell // a name in gonum
		return zeros.Form{}, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil) // rising, so those of q fall
	entry := func(i, j int) float64 { return math.Sqrt(math.Abs(values[i])) * vectors.At(j, i) * scale[j] }
	f := zeros.Form{Rows: matrix.Build(q.N, entry)}
	for _, v := range values {
		if v < 0 {
			f.Positive++
		}
	}
	return f, true
}

// growthAt returns how much a form grows at v along the linear system a.
func growthAt(f zeros.Form, a matrix.Matrix, t timeKind, v matrix.Vector) (sum float64) {
	before, after := f.Rows.Apply(v), f.Rows.Apply(a.Apply(v))
	for i := range a.N {
		term := float64(2 * before[i] * after[i])
		if t == discrete {
			term = float64(after[i]*after[i]) - float64(before[i]*before[i])
		}
		if i >= f.Positive {
			term = -term
		}
		sum += term
	}
	return sum
}
