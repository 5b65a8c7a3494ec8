package interval

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/kernel"
)

// This file evaluates elementary functions at floating-point numbers. Each one reduces its argument
// and sums a Taylor series by Horner's rule. With n fused steps and rounded coefficients the error of
// that sum is at most (n+2)u·Σ|a_k||t|^k, and n·u more of the same sum if t is a rounded square.

// pointError is 32u, the absolute error allowed to the functions below that have bounded values.
const pointError = 0x1p-48

// lowestExponent is a power of e that is below tiny.
const lowestExponent = -350

// horner returns the sum of coefficient(k)·t^k for k up to degree.
func (a Arith) horner(t value, degree int, coefficient func(k int) float64) value {
	p := a.B.Const(coefficient(degree))
	for k := degree - 1; k >= 0; k-- {
		p = a.B.MulAdd(p, t, a.B.Const(coefficient(k)))
	}
	return p
}

// factorial is exact up to 18!.
func factorial(n int) float64 {
	f := int64(1)
	for k := 2; k <= n; k++ {
		f *= int64(k)
	}
	return float64(f)
}

func alternating(k int) float64 { return float64(1 - 2*(k%2)) }

// nearest returns an integer next to k·x.
func (a Arith) nearest(k float64, x value) value {
	return a.B.Floor(a.B.MulAdd(a.B.Const(k), x, a.B.Const(0.5)))
}

// undefinedUnlessLess returns v where p < q, and NaN elsewhere.
func (a Arith) undefinedUnlessLess(p, q, v value) value {
	return a.B.IfLess(p, q, v, a.B.Const(math.NaN()))
}

// expAt returns eˣ with relative error below 40u, or absolute error below tiny. It is NaN from 709 on.
//
// x = k·ln 2 + t with |t| < 0.35. The two parts of ln 2 miss it by under 10⁻³³, so t is off by at most
// u. The series to degree 13 leaves out less than u/10, and rounding costs 15u·e^0.7 < 31u of eᵗ.
// Multiplying by 2ᵏ is exact.
func (a Arith) expAt(x value) value {
	const (
		ln2High = 0x1.62e42fefa39efp-1
		ln2Low  = math.Ln2 - ln2High
	)
	b := a.B
	x = b.Max(b.Const(lowestExponent), x)
	k := a.nearest(math.Log2E, x)
	t := b.MulAdd(k, b.Const(-ln2Low), b.MulAdd(k, b.Const(-ln2High), x))
	series := a.horner(t, 13, func(n int) float64 { return 1 / factorial(n) })
	power := b.ToExponent(b.Add(k, b.Const(0x1p52+1023)))
	return a.undefinedUnlessLess(x, b.Const(709), b.Mul(series, power))
}

// logisticAt returns 1/(1 + e⁻ˣ) with relative error below 43u, or absolute error below tiny.
func (a Arith) logisticAt(x value) value {
	b, one := a.B, a.B.Const(1)
	return b.Div(one, b.Add(one, a.expAt(b.Neg(b.Max(b.Const(lowestExponent), x)))))
}

// logAt returns ln x with error below pointError + 2u·|ln x|. It is NaN unless x is above 2⁻¹⁰⁰⁰.
//
// x = 2ᵉ·m exactly, with m within a factor √2 of 1, and ln m = 2·atanh s for s = (m-1)/(m+1), so
// |s| < 0.172. The series to s²¹ leaves out less than u/100; the errors of s and of rounding are
// under 27u of |ln m| < 0.35. Adding e·ln 2 costs u(2|ln x| + 0.35).
func (a Arith) logAt(x value) value {
	b := a.B
	one, root2 := b.Const(1), b.Const(math.Sqrt2)
	e := b.Sub(b.Or(b.FromExponent(x), b.Const(0x1p52)), b.Const(0x1p52+1023))
	m := b.Or(b.And(x, b.Bits(1<<52-1)), one)
	e, m = b.IfLess(m, root2, e, b.Add(e, one)), b.IfLess(m, root2, m, b.Scale(0.5, m))
	s := b.Div(b.Sub(m, one), b.Add(m, one))
	series := b.Mul(s, a.horner(b.Mul(s, s), 10, func(n int) float64 { return 2 / float64(2*n+1) }))
	return a.undefinedUnlessLess(b.Const(0x1p-1000), x, b.MulAdd(e, b.Const(math.Ln2), series))
}

// sinCosAt returns balls around sin x and cos x.
//
// x = k·π/2 + t. The rounded π/2 is off by less than u, so t is off by at most (|k| + |t|)u. For huge
// x it can exceed 0.8; it is then cut back, and since both functions have slope at most 1, the cut
// joins the radius. The series to degrees 17 and 16 leave out less than u/10, and rounding costs at
// most 19u·cosh 0.8 < 26u.
func (a Arith) sinCosAt(x value) (sin, cos Form) {
	b := a.B
	k := a.nearest(2/math.Pi, x)
	reduced := b.MulAdd(k, b.Const(-math.Pi/2), x)
	t := b.Clamp(reduced, -0.8, 0.8)
	radius := b.Add(b.MulAdd(b.Abs(k), b.Const(0x1p-53), b.Const(pointError)), b.Abs(b.Sub(reduced, t)))
	square := b.Mul(t, t)
	s := b.Mul(t, a.horner(square, 8, func(n int) float64 { return alternating(n) / factorial(2*n+1) }))
	c := a.horner(square, 8, func(n int) float64 { return alternating(n) / factorial(2*n) })
	// k modulo 2 and 4 are computed exactly.
	odd := b.MulAdd(b.Const(-2), b.Floor(b.Scale(0.5, k)), k)
	quadrant := b.MulAdd(b.Const(-4), b.Floor(b.Scale(0.25, k)), k)
	s, c = b.IfLess(kernel.Zero, odd, c, s), b.IfLess(kernel.Zero, odd, b.Neg(s), c)
	sign := b.IfLess(quadrant, b.Const(2), b.Const(1), b.Const(-1))
	return a.Ball(b.Mul(sign, s), radius), a.Ball(b.Mul(sign, c), radius)
}

// atanAt returns arctan x with error below pointError.
//
// arctan t = π/2 - arctan(1/t) and arctan t = π/4 + arctan((t-1)/(t+1)) bring |t| below 0.415, at a cost
// of 8u with the constants. The series to t³⁹ leaves out less than u/10, and rounding costs at most
// 41u·atanh 0.415 < 19u.
func (a Arith) atanAt(x value) value {
	b := a.B
	one, size, limit := b.Const(1), b.Abs(x), b.Const(math.Sqrt2-1)
	small := b.IfLess(one, size, b.Div(one, size), size)
	t := b.IfLess(small, limit, small, b.Div(b.Sub(small, one), b.Add(small, one)))
	series := a.horner(b.Mul(t, t), 19, func(n int) float64 { return alternating(n) / float64(2*n+1) })
	y := b.MulAdd(t, series, b.IfLess(small, limit, kernel.Zero, b.Const(math.Pi/4)))
	y = b.IfLess(one, size, b.Sub(b.Const(math.Pi/2), y), y)
	return b.IfLess(x, kernel.Zero, b.Neg(y), y)
}

// tanhAt returns tanh x = 1 - 2/(e²ˣ + 1) with error below pointError. A relative error ε in e²ˣ moves
// it by at most ε/2 = 20u, the three other roundings by 5u, and beyond ±40 it changes by under 10⁻³⁴.
func (a Arith) tanhAt(x value) value {
	b := a.B
	e := a.expAt(b.Scale(2, b.Clamp(x, -40, 40)))
	return b.Sub(b.Const(1), b.Div(b.Const(2), b.Add(e, b.Const(1))))
}
