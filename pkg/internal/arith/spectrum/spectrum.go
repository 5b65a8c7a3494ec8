// Package spectrum encloses the moduli of the eigenvalues of a long product of small interval matrices.
//
// Let them be m₁ ≥ m₂ ≥ …. The matrix of the minors of order k, the k-th compound, has the spectral radius m₁⋯m_k, and
// the compound of a product is the product of the compounds. So each modulus is a quotient of two spectral radii, and
// keeps its relative accuracy however small it is beside the others. For M of order n, and any power p,
//
//	|tr Mᵖ|/n ≤ ρ(M)ᵖ ≤ ‖Mᵖ‖.
//
// Products are taken in pairs, so that wrapping grows only as a power of their length.
package spectrum

import (
	"math"
	"math/bits"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A Matrix is square, by rows.
type Matrix []interval.Box

// Build returns the matrix of order n with the given entries.
func Build(n int, entry func(i, j int) interval.Interval) Matrix {
	m, entries := make(Matrix, n), make(interval.Box, n*n)
	for i := range m {
		m[i] = entries[i*n : (i+1)*n]
		for j := range m[i] {
			m[i][j] = entry(i, j)
		}
	}
	return m
}

// Times encloses m·other.
func (m Matrix) Times(other Matrix) Matrix {
	return Build(len(m), func(i, j int) (sum interval.Interval) {
		for k, x := range m[i] {
			sum = sum.Add(x.Mul(other[k][j]))
		}
		return sum
	})
}

// Moduli encloses those of the eigenvalues of ⋯·factors[1]·factors[0], the largest first. If the first is below 1, then
// long enough products of such products, with the factors chosen anew each time, contract by a fixed ratio.
func Moduli(factors []Matrix) []interval.Interval {
	moduli := make([]interval.Interval, len(factors[0]))
	before, ceiling := scaled{x: interval.Point(1)}, math.Inf(1)
	for k := range moduli {
		radius := compoundProduct(factors, subsets(len(moduli), k+1)).radius()
		moduli[k] = scaled{radius.x.Mul(before.x.Recip()), radius.exponent - before.exponent}.value()
		if !(before.x.Lo > 0 && moduli[k].Lo <= moduli[k].Hi) {
			moduli[k] = interval.Interval{Hi: ceiling}
		}
		moduli[k].Hi = min(moduli[k].Hi, ceiling)
		before, ceiling = radius, moduli[k].Hi
	}
	return moduli
}

// subsets lists those with k members of a set of n, as bits.
func subsets(n, k int) (all []uint) {
	for s := range uint(1) << n {
		if bits.OnesCount(s) == k {
			all = append(all, s)
		}
	}
	return all
}

// minor encloses the determinant of some rows and as many columns, by Laplace's expansion.
func (m Matrix) minor(rows, columns uint) (sum interval.Interval) {
	i := bits.TrailingZeros(rows)
	if rows&(rows-1) == 0 {
		return m[i][bits.TrailingZeros(columns)]
	}
	sign := 1.0
	for rest := columns; rest != 0; rest &= rest - 1 {
		j := bits.TrailingZeros(rest)
		sum = sum.Add(m[i][j].Scale(sign).Mul(m.minor(rows&^(1<<i), columns&^(1<<j))))
		sign = -sign
	}
	return sum
}

// compoundProduct encloses the matrix of the minors of the product, for the given sets of rows and columns.
func compoundProduct(factors []Matrix, sets []uint) scaledMatrix {
	if half := len(factors) / 2; half > 0 {
		return compoundProduct(factors[half:], sets).times(compoundProduct(factors[:half], sets))
	}
	minors := Build(len(sets), func(i, j int) interval.Interval { return factors[0].minor(sets[i], sets[j]) })
	return normalised(minors, 0)
}

// A scaledMatrix is m·2^exponent.
type scaledMatrix struct {
	m        Matrix
	exponent int64
}

func normalised(m Matrix, exponent int64) scaledMatrix {
	_, shift := math.Frexp(m.norm())
	shift = min(max(shift, -1000), 1000)
	for _, row := range m {
		for j, x := range row {
			row[j] = x.Scale(math.Ldexp(1, -shift))
		}
	}
	return scaledMatrix{m, exponent + int64(shift)}
}

func (s scaledMatrix) times(other scaledMatrix) scaledMatrix {
	return normalised(s.m.Times(other.m), s.exponent+other.exponent)
}

// norm bounds the greatest sum of the sizes in a row.
func (m Matrix) norm() (most float64) {
	for _, row := range m {
		var sum interval.Interval
		for _, x := range row {
			sum = sum.Add(x.Abs())
		}
		most = max(most, sum.Hi)
	}
	return most
}

// radius encloses the spectral radius, by the best bounds that repeated squaring gives.
func (s scaledMatrix) radius() scaled {
	const squarings = 32
	best := interval.Interval{Hi: math.Inf(1)}
	power := scaledMatrix{m: s.m}
	for done := range squarings {
		var trace interval.Interval
		for i, row := range power.m {
			trace = trace.Add(row[i])
		}
		least := trace.Abs().Mul(interval.Point(float64(len(s.m))).Recip()).Lo
		if !(least <= power.m.norm()) {
			break
		}
		root := scaled{interval.Interval{Lo: least, Hi: power.m.norm()}, power.exponent}
		for range done {
			root = root.sqrt()
		}
		best = best.Meet(root.value())
		power = power.times(power)
	}
	return scaled{best, s.exponent}
}

// A scaled is x·2^exponent, and is not negative.
type scaled struct {
	x        interval.Interval
	exponent int64
}

func (s scaled) sqrt() scaled {
	odd := s.exponent & 1
	return scaled{s.x.Scale(float64(1 + odd)).Sqrt(), (s.exponent - odd) / 2}
}

// value encloses it. Ldexp is exact but for underflow and overflow.
func (s scaled) value() interval.Interval {
	const least = 0x1p-1000
	exponent := int(min(max(s.exponent, -1<<20), 1<<20))
	x := interval.Interval{Lo: math.Ldexp(s.x.Lo, exponent), Hi: max(math.Ldexp(s.x.Hi, exponent), least)}
	if x.Lo < least {
		x.Lo = 0
	}
	x.Lo = min(x.Lo, math.MaxFloat64)
	return x
}
