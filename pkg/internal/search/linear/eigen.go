package linear

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// A Time says whether a matrix is the Jacobian of a flow or of a map.
type Time bool

// The two kinds of time.
const (
	Continuous Time = false
	Discrete   Time = true
)

// Rate returns the exponential rate at which the mode of an eigenvalue grows.
func (t Time) Rate(eigenvalue complex128) float64 {
	if t == Discrete {
		return math.Log(cmplx.Abs(eigenvalue))
	}
	return real(eigenvalue)
}

// floor is the size below which entries do not matter to stability.
func (t Time) floor() float64 {
	if t == Discrete {
		return 1
	}
	return 0
}

// A Spectrum is the eigenvalues of a matrix, by falling Rate, with a real basis of eigenvectors.
type Spectrum struct {
	// Values has each complex pair side by side, the one with a positive imaginary part first.
	Values []complex128
	// Column k of Basis belongs to Values[k]. For a pair, the two columns are the real and imaginary parts
	// of the eigenvector of the first. The basis is nearly singular if the matrix is nearly defective.
	Basis matrix.Matrix
}

// Eigen decomposes a matrix, or reports false.
func Eigen(a matrix.Matrix, t Time) (Spectrum, bool) {
	if !a.Finite() {
		return Spectrum{}, false
	}
	a, d := a.Balanced(t.floor())
	var eigen mat.Eigen
	if !eigen.Factorize(a.Dense(), mat.EigenRight) { //nolint:misspell // a name in gonum
		return Spectrum{}, false
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	values, order := eigen.Values(nil), make([]int, a.N)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(t.Rate(values[k]), t.Rate(values[j])) })
	s := Spectrum{Basis: d.Times(matrix.Build(a.N, func(i, j int) float64 {
		if imag(values[order[j]]) < 0 {
			return -imag(vectors.At(i, order[j]))
		}
		return real(vectors.At(i, order[j]))
	}))}
	for _, k := range order {
		s.Values = append(s.Values, values[k])
	}
	return s, true
}
