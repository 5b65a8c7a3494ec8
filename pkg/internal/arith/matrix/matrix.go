// Package matrix is linear algebra in plain floating point, on as many coordinates as a system has variables. Its
// results are approximate: a proof may use them, as a preconditioner or a basis, but must hold whatever they are.
// No product is fused with a sum, so every processor gives the same bits.
package matrix

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Vector has an entry for each variable, and zeros after them.
type Vector = [grid.MaxDim]float64

// A Matrix is square, of order N.
type Matrix struct {
	N  int
	At [grid.MaxDim]Vector // by row
}

// Build returns the matrix of order n with the given entries.
func Build(n int, entry func(i, j int) float64) Matrix {
	a := Matrix{N: n}
	for i := range n {
		for j := range n {
			a.At[i][j] = entry(i, j)
		}
	}
	return a
}

// Identity returns the identity matrix of order n.
func Identity(n int) Matrix {
	a := Matrix{N: n}
	for i := range n {
		a.At[i][i] = 1
	}
	return a
}

// Times returns a·b.
func (a Matrix) Times(b Matrix) Matrix {
	c := Matrix{N: a.N}
	for i := range a.N {
		for k := range a.N {
			for j := range a.N {
				c.At[i][j] += float64(a.At[i][k] * b.At[k][j])
			}
		}
	}
	return c
}

// Apply returns a·x.
func (a Matrix) Apply(x Vector) (y Vector) {
	for i := range a.N {
		for j := range a.N {
			y[i] += float64(a.At[i][j] * x[j])
		}
	}
	return y
}

// Transposed returns aᵀ.
func (a Matrix) Transposed() Matrix {
	for i := range a.N {
		for j := range i {
			a.At[i][j], a.At[j][i] = a.At[j][i], a.At[i][j]
		}
	}
	return a
}

// Plus returns a + k·b.
func (a Matrix) Plus(k float64, b Matrix) Matrix {
	for i := range a.N {
		for j := range a.N {
			a.At[i][j] += float64(k * b.At[i][j])
		}
	}
	return a
}

// Largest returns the greatest size of an entry, or NaN if one is.
func (a Matrix) Largest() (size float64) {
	for i := range a.N {
		for _, x := range a.At[i][:a.N] {
			size = max(size, math.Abs(x))
		}
	}
	return size
}

// Finite reports whether every entry is.
func (a Matrix) Finite() bool { return a.Largest() <= math.MaxFloat64 }

// Balanced returns D⁻¹·a·D and the diagonal matrix D of powers of two that makes each row about as large as
// its column. Both sizes count the diagonal, and floor besides, so that triangular matrices settle too.
func (a Matrix) Balanced(floor float64) (balanced, d Matrix) {
	const sweeps = 64
	d = Identity(a.N)
	moved := true
	for sweep := 0; moved && sweep < sweeps; sweep++ {
		moved = false
		for i := range a.N {
			row, column := floor, floor
			for j := range a.N {
				row += math.Abs(a.At[i][j])
				column += math.Abs(a.At[j][i])
			}
			_, exponent := math.Frexp(row / column)
			if row == 0 || column == 0 || exponent/2 == 0 {
				continue
			}
			k := math.Ldexp(1, exponent/2)
			for j := range a.N {
				a.At[i][j] /= k
				a.At[j][i] *= k
			}
			d.At[i][i] *= k
			moved = true
		}
	}
	return a, d
}
