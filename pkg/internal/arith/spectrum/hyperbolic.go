package spectrum

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// Hyperbolic reports whether it is proved, of every sequence of vectors in which each is the last times a member of the
// product ⋯·factors[1]·factors[0], that it tends to 0 if it is bounded in the future, and is 0 if it is bounded both
// ways. It finds a proof if the product contracts, or expands in just one direction.
func Hyperbolic(factors []Matrix) bool {
	if Moduli(factors)[0].Hi < 1 {
		return true
	}
	product := factors[0]
	for _, m := range factors[1:] {
		product = m.Times(product)
	}
	return product.split().hasCones()
}

// hasCones checks the cone conditions, for a first coordinate u and the others s, in the maximum norm.
//
// Let |u′| ≥ a|u| - b|s| and |s′| ≤ c|u| + d|s|, with (a - 1)(1 - d) > bc and both factors positive. In suitable units
// of s that makes a - b > 1 and c + d < 1. So a vector with |u| ≥ |s| keeps that and grows, and any other shrinks in s.
func (m Matrix) hasCones() bool {
	var b, c, d interval.Interval
	for i := 1; i < len(m); i++ {
		b = b.Add(m[0][i].Abs())
		c = c.Join(m[i][0].Abs())
		var row interval.Interval
		for _, x := range m[i][1:] {
			row = row.Add(x.Abs())
		}
		d = d.Join(row)
	}
	one := interval.Point(1)
	expansion, contraction := m[0][0].Abs().Sub(one), one.Sub(d)
	return expansion.Lo > 0 && contraction.Lo > 0 && expansion.Mul(contraction).Lo > b.Mul(c).Hi
}

// split returns the matrix in a basis whose first vector is about its dominant eigenvector, and whose others span about
// the rest. The basis is made of an exchange and two shears, whose inverses are exact.
func (m Matrix) split() Matrix {
	right, pivot := m.dominant(), 0
	left := Build(len(m), func(i, j int) interval.Interval { return m[j][i] }).dominant()
	for i := range right {
		if math.Abs(right[i]*left[i]) > math.Abs(right[pivot]*left[pivot]) {
			pivot = i
		}
	}
	exchanged := func(i int) int {
		switch i {
		case 0:
			return pivot
		case pivot:
			return 0
		}
		return i
	}
	overlap := 0.0
	for i := range right {
		overlap += float64(left[i] * right[i])
	}
	shear := func(sign float64, upper bool) Matrix {
		return Build(len(m), func(i, j int) interval.Interval {
			switch {
			case i == j:
				return interval.Point(1)
			case j == 0 && !upper:
				return interval.Point(sign * right[exchanged(i)] / right[pivot])
			case i == 0 && upper:
				return interval.Point(-sign * left[exchanged(j)] * right[pivot] / overlap)
			}
			return interval.Point(0)
		})
	}
	moved := Build(len(m), func(i, j int) interval.Interval { return m[exchanged(i)][exchanged(j)] })
	basis, inverse := shear(1, false).Times(shear(1, true)), shear(-1, true).Times(shear(-1, false))
	return inverse.Times(moved).Times(basis)
}

// dominant returns about the dominant eigenvector of the middle of the matrix, by the power method.
func (m Matrix) dominant() []float64 {
	const rounds = 64
	x := make([]float64, len(m))
	for i := range x {
		x[i] = 1 / (math.Pi + float64(i)) // in no special direction
	}
	for range rounds {
		y, largest := make([]float64, len(m)), 0.0
		for i, row := range m {
			for j, entry := range row {
				y[i] += float64(entry.Mid() * x[j])
			}
			largest = max(largest, math.Abs(y[i]))
		}
		for i := range x {
			x[i] = y[i] / largest
		}
	}
	return x
}
