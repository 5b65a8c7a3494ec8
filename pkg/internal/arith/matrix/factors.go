package matrix

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// Factors is the LU decomposition of a matrix with its rows exchanged.
type Factors struct {
	lu     Matrix           // L below the diagonal, less its ones, and U from there on
	pivots [grid.MaxDim]int // the row that step k exchanged with row k
}

// Factor runs Gaussian elimination, and reports false if a column has no pivot. A pivot is chosen by its size within
// its row, so the units of the equations do not matter.
func (a Matrix) Factor() (Factors, bool) {
	f := Factors{lu: a}
	n, at := a.N, &f.lu.At
	for k := range n {
		pivot, best := -1, 0.0
		for i := k; i < n; i++ {
			size := 0.0
			for _, x := range at[i][k:n] {
				size += math.Abs(x)
			}
			if share := math.Abs(at[i][k]) / size; share > best {
				pivot, best = i, share
			}
		}
		if pivot < 0 {
			return f, false
		}
		f.pivots[k] = pivot
		at[k], at[pivot] = at[pivot], at[k]
		f.lu.eliminate(k)
	}
	return f, true
}

// eliminate takes from each row below row k the multiple of it that clears column k, and keeps the multiplier there.
func (a *Matrix) eliminate(k int) {
	for i := k + 1; i < a.N; i++ {
		a.At[i][k] /= a.At[k][k]
		for j := k + 1; j < a.N; j++ {
			a.At[i][j] -= float64(a.At[i][k] * a.At[k][j])
		}
	}
}

// Solve returns the x with a·x = b.
func (f *Factors) Solve(b Vector) Vector {
	n, at := f.lu.N, &f.lu.At
	for i, pivot := range f.pivots[:n] {
		b[i], b[pivot] = b[pivot], b[i]
		for j := range i {
			b[i] -= float64(at[i][j] * b[j])
		}
	}
	for i := n - 1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			b[i] -= float64(at[i][j] * b[j])
		}
		b[i] /= at[i][i]
	}
	return b
}

// Inverse returns a finite matrix near the inverse, or false.
func (a Matrix) Inverse() (Matrix, bool) {
	inverse := Matrix{N: a.N}
	f, ok := a.Factor()
	if !ok {
		return inverse, false
	}
	for j := range a.N {
		var unit Vector
		unit[j] = 1
		column := f.Solve(unit)
		for i := range a.N {
			inverse.At[i][j] = column[i]
		}
	}
	return inverse, inverse.Finite()
}

// Determinant returns the determinant.
func (a Matrix) Determinant() float64 {
	f, ok := a.Factor()
	if !ok {
		return 0
	}
	product := 1.0
	for k, pivot := range f.pivots[:a.N] {
		product *= f.lu.At[k][k]
		if pivot != k {
			product = -product
		}
	}
	return product
}

// Definite reports whether a symmetric matrix seems positive definite: without exchanges, every pivot is positive.
func (a Matrix) Definite() bool {
	for k := range a.N {
		if !(a.At[k][k] > 0) {
			return false
		}
		a.eliminate(k)
	}
	return true
}
