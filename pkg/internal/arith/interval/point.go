package interval

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// This file evaluates elementary functions at floating-point numbers. Each one reduces its argument
// and sums a Taylor series by Horner's rule. With n fused steps and rounded coefficients the error of
// that sum is at most (n+2)u·Σ|a_k||t|^k, and n·u more of the same sum if t is a rounded square.

// pointError is 32u, the absolute error allowed to sines and cosines.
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
	t, rest, power := a.reduceExp(x)
	return a.undefinedUnlessLess(x, a.B.Const(709), a.B.Mul(a.B.MulAdd(rest, t, a.B.Const(1)), power))
}

// reduceExp returns the parts of eˣ = (1 + t·rest)·power.
func (a Arith) reduceExp(x value) (t, rest, power value) {
	const (
		ln2High = 0x1.62e42fefa39efp-1
		ln2Low  = math.Ln2 - ln2High
	)
	b := a.B
	x = b.Max(b.Const(lowestExponent), x)
	k := a.nearest(math.Log2E, x)
	t = b.MulAdd(k, b.Const(-ln2Low), b.MulAdd(k, b.Const(-ln2High), x))
	rest = a.horner(t, 12, func(n int) float64 { return 1 / factorial(n+1) })
	return t, rest, b.ToExponent(b.Add(k, b.Const(0x1p52+1023)))
}

// expm1At returns eˣ - 1 with relative error below 40u. It is NaN from 709 on.
//
// The product t·rest is within 16u·(e^0.35 - 1)/(1 - e^-0.35) < 23u of eᵗ - 1, relatively. For k = 0 that is
// all, as t = x. Otherwise the result is at least as large as 2ᵏ(eᵗ - 1) less 3%, and the error of t and two
// more roundings add under 7u.
func (a Arith) expm1At(x value) value {
	b := a.B
	t, rest, power := a.reduceExp(x)
	return a.undefinedUnlessLess(x, b.Const(709), b.MulAdd(b.Mul(t, rest), power, b.Sub(power, b.Const(1))))
}

// logisticAt returns 1/(1 + e⁻ˣ) with relative error below 43u, or absolute error below tiny.
func (a Arith) logisticAt(x value) value {
	b, one := a.B, a.B.Const(1)
	return b.Div(one, b.Add(one, a.expAt(b.Neg(b.Max(b.Const(lowestExponent), x)))))
}

// logAt returns ln x with relative error below 32u. It is NaN unless x is above 2⁻¹⁰⁰⁰.
//
// x = 2ᵉ·m exactly, with m within a factor √2 of 1, and ln m = 2·atanh s for s = (m-1)/(m+1), so
// |s| < 0.172. The series to s²¹ leaves out less than u/100; the errors of s and of rounding are
// under 27u of |ln m| < 0.35. Unless e = 0, |ln x| ≥ |ln m|, and adding e·ln 2 costs under 4u·|ln x|.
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

// log1pAt returns ln(1 + x) with relative error below 40u. It is NaN unless x is finite and above -1.
//
// The rounded sum w misses 1 + x by d, with |d| ≤ min(|x|, u·w), and ln(1 + x) = ln w + d/w but for (d/w)².
// Up to x = 1 the difference d is computed exactly, and beyond that its error is below u·w.
func (a Arith) log1pAt(x value) value {
	b, one := a.B, a.B.Const(1)
	w := b.Add(one, x)
	return b.Add(a.logAt(w), b.Div(b.Sub(x, b.Sub(w, one)), w))
}

// sinCosAt returns balls around sin x and cos x.
//
// x = k·π/2 + t. The rounded π/2 is off by less than u, so t is off by at most (|k| + |t|)u. For huge
// x it can exceed 0.8; it is then cut back, and since both functions have slope at most 1, the cut
// joins the radius. The series to degrees 17 and 16 leave out less than u/10, and rounding costs at
// most 19u·cosh 0.8 < 26u. For k = 0, where t = x, the error of the sine is below 19u·sinh|t| < 26u·|t|.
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
	near := b.IfLess(b.Abs(x), b.Const(0.75), b.Mul(radius, b.Abs(x)), radius)
	return a.Ball(b.Mul(sign, s), near), a.Ball(b.Mul(sign, c), radius)
}

// atanAt returns arctan x with relative error below 80u.
//
// arctan t = π/2 - arctan(1/t) and arctan t = π/4 + arctan((t-1)/(t+1)) bring |t| below 0.415, at a cost
// of 8u with the constants. The series to t³⁹ leaves out less than u/10, and rounding costs at most
// 41u·atanh|t|. That is under 47u of the result if t = |x|; else it is under 19u, and the result above 0.39.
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

// odd extends a function from x ≥ 0 to an odd one.
func (a Arith) odd(x value, f func(size value) value) value {
	y := f(a.B.Abs(x))
	return a.B.IfLess(x, kernel.Zero, a.B.Neg(y), y)
}

// tanhAt returns tanh x = m/(m + 2), where m = e²ˣ - 1, with relative error below 43u. For x ≥ 0 the quotient
// does not magnify the error of m, and beyond 40 it changes by under 10⁻³⁴.
func (a Arith) tanhAt(x value) value {
	b := a.B
	return a.odd(x, func(x value) value {
		m := a.expm1At(b.Scale(2, b.Min(b.Const(40), x)))
		return b.Div(m, b.Add(m, b.Const(2)))
	})
}

// sinhAt returns sinh x = (m + m/(m + 1))/2, where m = eˣ - 1, likewise. It is NaN from |x| = 709 on.
func (a Arith) sinhAt(x value) value {
	b := a.B
	return a.odd(x, func(x value) value {
		m := a.expm1At(x)
		return b.Scale(0.5, b.Add(m, b.Div(m, b.Add(m, b.Const(1)))))
	})
}

// coshAt returns cosh x = (e + 1/e)/2 with relative error below 44u, where e is 1 more than the m of sinhAt, so that
// the two share their work. It is NaN from |x| = 709 on.
func (a Arith) coshAt(x value) value {
	b, one := a.B, a.B.Const(1)
	e := b.Add(a.expm1At(b.Abs(x)), one)
	return b.Scale(0.5, b.Add(e, b.Div(one, e)))
}
