package interval

import (
	"math"
	"math/big"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// The inverse functions at points pass an argument with a relative error below 8u to atanAt or log1pAt,
// neither of which magnifies it there. Outside its domain each takes the root or the logarithm of a negative
// number, and so is NaN.

func (a Arith) asinAt(x value) value {
	b, one := a.B, a.B.Const(1)
	return a.atanAt(b.Div(x, b.Sqrt(b.Mul(b.Sub(one, x), b.Add(one, x)))))
}

func (a Arith) acosAt(x value) value {
	b, one := a.B, a.B.Const(1)
	return b.Scale(2, a.atanAt(b.Sqrt(b.Div(b.Sub(one, x), b.Add(one, x)))))
}

// asinhAt takes ln(1 + x + x·s), with s = x/(1 + √(1 + x²)). Beyond 2⁶⁰, s is 1 to all digits.
func (a Arith) asinhAt(x value) value {
	b, one := a.B, a.B.Const(1)
	return a.odd(x, func(x value) value {
		cut := b.Min(b.Const(0x1p60), x)
		return a.log1pAt(b.MulAdd(x, b.Div(cut, b.Add(one, b.Sqrt(b.MulAdd(cut, cut, one)))), x))
	})
}

func (a Arith) acoshAt(x value) value {
	b, one := a.B, a.B.Const(1)
	t := b.Sub(x, one)
	return a.log1pAt(b.MulAdd(b.Sqrt(t), b.Sqrt(b.Add(x, one)), t))
}

func (a Arith) atanhAt(x value) value {
	b := a.B
	return a.odd(x, func(x value) value { return b.Scale(0.5, a.log1pAt(b.Div(b.Scale(2, x), b.Sub(b.Const(1), x)))) })
}

// cbrtAt returns the cube root with relative error below 8u, or absolute error below 2⁻³³². The first value
// is right to 10⁻¹¹, and a step of Newton's method squares that.
func (a Arith) cbrtAt(x value) value {
	b := a.B
	return a.odd(x, func(x value) value {
		x = b.Max(b.Const(0x1p-999), x)
		y := a.expAt(b.Scale(1.0/3, a.logAt(x)))
		return b.Scale(1.0/3, b.MulAdd(b.Const(2), y, b.Div(x, b.Mul(y, y))))
	})
}

const erfDegree = 110

// erfSeries holds 2ⁿ/(1·3···(2n+1)).
var erfSeries = sync.OnceValue(func() (c [erfDegree + 1]float64) {
	term := big.NewRat(1, 1)
	for n := range c {
		c[n], _ = term.Float64()
		term.Mul(term, big.NewRat(2, int64(2*n+3)))
	}
	return c
})

// erfAt returns erf x = 2/√π·x·exp(-x²)·Σ (2x²)ⁿ/(1·3···(2n+1)) with relative error below 320u.
//
// Beyond 6 it changes by under u/4. Up to there the terms left out are below u/100 of the sum. All are positive,
// so Horner's rule costs 222u; the exponential costs 36u for its argument and 40u more.
func (a Arith) erfAt(x value) value {
	b, c := a.B, erfSeries()
	x = b.Clamp(x, -6, 6)
	square := b.Mul(x, x)
	sum := a.horner(square, erfDegree, func(n int) float64 { return c[n] })
	return b.Mul(x, b.Scale(2/math.SqrtPi, b.Mul(sum, a.expAt(b.Neg(square)))))
}

// arc encloses an increasing function whose slope is s = (first + sign·x²)^-½, and so its bend -sign·x·s³/2.
func (a Arith) arc(x Form, at func(value) value, first, sign float64) Form {
	slope := func(x, _ Form) Form { return a.Recip(a.Sqrt(a.MulAdd(a.Float(sign), a.Square(x), a.Float(first)))) }
	return a.rising(x, at, fair, slope, func(x, f Form) Form {
		s := slope(x, f)
		return a.Mul(a.Mul(a.Float(-sign/2), x), a.Mul(s, a.Square(s)))
	})
}

// Asin returns the arcsine of x. Its domain is |x| ≤ 1.
func (a Arith) Asin(x Form) Form {
	return a.arc(x, a.asinAt, 1, -1).Within(-Up(math.Pi/2), Up(math.Pi/2))
}

// Acos returns the arccosine of x. Its domain is |x| ≤ 1.
func (a Arith) Acos(x Form) Form {
	return a.Neg(a.arc(x, func(x value) value { return a.B.Neg(a.acosAt(x)) }, 1, -1)).Within(0, Up(math.Pi))
}

// Asinh returns the inverse hyperbolic sine of x.
func (a Arith) Asinh(x Form) Form { return a.arc(x, a.asinhAt, 1, 1) }

// Acosh returns the inverse hyperbolic cosine of x. Its domain is x ≥ 1.
func (a Arith) Acosh(x Form) Form { return a.arc(x, a.acoshAt, -1, 1).Within(0, math.Inf(1)) }

// Atanh returns the inverse hyperbolic tangent of x. Its domain is |x| < 1.
func (a Arith) Atanh(x Form) Form {
	slope := func(x, _ Form) Form { return a.Recip(a.Sub(a.Float(1), a.Square(x))) }
	return a.rising(x, a.atanhAt, fine, slope, func(x, f Form) Form { return a.Mul(x, a.Square(slope(x, f))) })
}

// Cbrt returns the real cube root of x.
func (a Arith) Cbrt(x Form) Form {
	z := a.rising(x, a.cbrtAt, accuracy{absolute: 0x1p-332},
		func(x, f Form) Form { return a.Scale(1.0/3, a.Mul(f, a.Recip(x))) },
		func(x, f Form) Form { return a.Neg(a.Scale(1.0/9, a.Mul(f, a.Square(a.Recip(x))))) })
	if x.known.Lo >= 0 {
		return z.Within(0, math.Inf(1))
	}
	return z
}

// Erf returns the error function of x.
func (a Arith) Erf(x Form) Form {
	slope := func(x, _ Form) Form { return a.Scale(2/math.SqrtPi, a.Exp(a.Neg(a.Square(x)))) }
	bend := func(x, f Form) Form { return a.Neg(a.Mul(x, slope(x, f))) }
	return a.rising(x, a.erfAt, accuracy{relative: 0x1p-44}, slope, bend).Within(-1, 1)
}

// Atan2 returns the angle of the point (x, y). Its domain excludes the cut y = 0, x ≤ 0.
//
// The angle is atan(y/x) for x > 0, and ±π/2 - atan(x/y) by the sign of y. It takes the divisor that is further
// from 0; on a rectangle that meets the cut, both may be 0, or only x is not and it is negative.
func (a Arith) Atan2(y, x Form) Form {
	b := a.B
	right, _ := a.reach(x)
	lo, hi := a.reach(y)
	height := b.Max(b.Const(0), b.Max(lo, b.Neg(hi)))
	pick := func(ifRight, otherwise Form) Form { return a.IfLess(height, right, ifRight, otherwise) }
	quarter := a.Point(b.IfLess(kernel.Zero, lo, b.Const(math.Pi/2), b.Const(-math.Pi/2)))
	ratio := a.Mul(pick(y, a.Neg(x)), a.IfLess(height, right, a.Recip(x), a.Recip(y)))
	return a.Add(pick(Form{}, quarter), a.Atan(ratio)).Within(-Up(math.Pi), Up(math.Pi))
}
