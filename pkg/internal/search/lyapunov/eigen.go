package lyapunov

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// A timeKind says whether a matrix is the Jacobian of a flow or of a map.
type timeKind bool

// The two kinds of time.
const (
	continuous timeKind = false
	discrete   timeKind = true
)

// rate returns the exponential rate at which the mode of an eigenvalue grows.
func (t timeKind) rate(eigenvalue complex128) float64 {
	if t == discrete {
		return math.Log(cmplx.Abs(eigenvalue))
	}
	return real(eigenvalue)
}

// floor is the size below which entries do not matter to stability.
func (t timeKind) floor() float64 {
	if t == discrete {
		return 1
	}
	return 0
}

// A spectrum is the eigenvalues of a matrix, by falling rate, with a real basis of eigenvectors.
type spectrum struct {
	// values has each complex pair side by side, the one with a positive imaginary part first.
	values []complex128
	// Column k of basis belongs to values[k]. For a pair, the two columns are the real and imaginary parts
	// of the eigenvector of the first. The basis is nearly singular if the matrix is nearly defective.
	basis matrix.Matrix
}

// eigensystem decomposes a matrix, or reports false.
func eigensystem(a matrix.Matrix, t timeKind) (spectrum, bool) {
	if !a.Finite() {
		return spectrum{}, false
	}
	a, d := a.Balanced(t.floor())
	var eigen mat.Eigen
	if !eigen.Factorize(dense(a), mat.EigenRight) { //nolint:misspell // a name in gonum
		return spectrum{}, false
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	order := make([]int, a.N)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(t.rate(values[k]), t.rate(values[j])) })
	s := spectrum{basis: d.Times(matrix.Build(a.N, func(i, j int) float64 {
		if imag(values[order[j]]) < 0 {
			return -imag(vectors.At(i, order[j]))
		}
		return real(vectors.At(i, order[j]))
	}))}
	for _, k := range order {
		s.values = append(s.values, values[k])
	}
	return s, true
}

// dense returns a copy for gonum.
func dense(a matrix.Matrix) *mat.Dense {
	d := mat.NewDense(a.N, a.N, nil)
	for i := range a.N {
		d.SetRow(i, a.At[i][:a.N])
	}
	return d
}
