package interval

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// A smooth function is enclosed through its tangent at the centre c of the argument:
//
//	f(x) = f(c) + f'(c)·δ + f[c, c, x]·δ²,   δ = x - c.
//
// The divided difference f[c, c, x], the bend, is half the second derivative somewhere between c and x.
type tangent struct{ value, slope, bend Form }

// reach returns bounds of x that hold its centre too, and are NaN where x has no bound.
func (a Arith) reach(x Form) (lo, hi value) {
	lo, hi = a.Bounds(x)
	if x.known != Entire() {
		lo, hi = a.B.Min(x.Centre, lo), a.B.Max(x.Centre, hi)
	}
	return a.Taint(lo, x), a.Taint(hi, x)
}

// along evaluates a tangent on x, and also returns the radius that the bend contributes.
func (a Arith) along(x Form, t tangent) (Form, value) {
	b := a.B
	lo, hi := a.Bounds(t.bend)
	reach := a.Taint(b.Mul(x.width, x.width), t.bend)
	curve := a.Between(b.Mul(reach, b.Min(kernel.Zero, lo)), b.Mul(reach, b.Max(kernel.Zero, hi)))
	delta := x
	delta.Centre, delta.magnitude, delta.sharp = kernel.Zero, x.width, false
	s := a.Sum()
	s.Add(t.value)
	s.Add(curve)
	s.AddProduct(t.slope, delta)
	return s.Form(), curve.Radius
}

// choose encloses f(x) by its tangent in the lanes where that is nearly straight, and elsewhere by
// image, a ball around f(x).
func (a Arith) choose(x, image Form, t func() tangent) Form {
	if x.isBall() {
		return image
	}
	line, curved := a.along(x, t())
	return a.IfLess(curved, a.B.Scale(0.35, image.Radius), line, image)
}

// Recip returns 1/x. Its domain excludes 0.
func (a Arith) Recip(x Form) Form {
	b := a.B
	one := b.Const(1)
	lo, hi := a.reach(x)
	image := a.Between(a.undefinedUnlessLess(kernel.Zero, b.Mul(lo, hi), b.Div(one, hi)), b.Div(one, lo))
	known := x.known.Recip()
	return a.choose(x, image, func() tangent {
		v := a.Point(b.Div(one, x.Centre))
		square := a.Square(v)
		return tangent{v, a.Neg(square), a.Mul(square, image)}
	}).Within(known.Lo, known.Hi)
}

// Sqrt returns the square root of x. Its domain is x ≥ 0.
func (a Arith) Sqrt(x Form) Form {
	b := a.B
	lo, hi := a.reach(x)
	image := a.Between(b.Sqrt(lo), b.Sqrt(hi))
	return a.choose(x, image, func() tangent {
		root := b.Sqrt(x.Centre)
		slope := b.Div(b.Const(0.5), root)
		// The bend is -slope/(√c + √x)², and along uses only its end far from 0.
		sum := b.Add(root, b.Sqrt(lo))
		return tangent{a.Point(root), a.Point(slope), a.Between(b.Div(b.Neg(slope), b.Mul(sum, sum)), b.Const(0))}
	}).Within(max(0, Down(math.Sqrt(max(0, x.known.Lo)))), math.Inf(1))
}

// Exp returns eˣ. Its domain is x < 709.
func (a Arith) Exp(x Form) Form {
	lo, hi := a.reach(x)
	image := a.Between(a.expAt(lo), a.expAt(hi))
	return a.choose(x, image, func() tangent {
		v := a.Point(a.expAt(x.Centre))
		return tangent{v, v, a.Scale(0.5, image)}
	}).Within(0, math.Inf(1))
}

// Pow returns xʸ. Its domain is x > 0 and, if the span of x begins at 0, also x = 0 with y > 0.
func (a Arith) Pow(x, y Form) Form {
	b, z := a.B, a.Exp(a.Mul(y, a.Log(x)))
	if x.known.Lo != 0 {
		return z
	}
	// For y > 0 the power rises with x from 0, so any number above x bounds it.
	lo, hi := a.reach(x)
	least, _ := a.reach(y)
	top := a.Exp(a.Mul(a.Hull(y), a.Log(a.Point(b.Max(b.Const(0x1p-400), hi)))))
	fromZero := a.Between(b.Const(0), a.undefinedUnlessLess(kernel.Zero, least, top.magnitude))
	return a.IfLess(kernel.Zero, lo, z, fromZero).Within(0, math.Inf(1))
}

// PowSlope returns a ball around y·xʸ⁻¹, the slope of xʸ, for an x that may be 0. Its domain is y ≥ 1, and
// an x whose span begins at 0.
func (a Arith) PowSlope(x, y Form) Form {
	if x.known.Lo != 0 {
		return a.Unbounded()
	}
	b := a.B
	y = a.Hull(y)
	_, hi := a.reach(x)
	least, _ := a.reach(y)
	top := a.Mul(y, a.Exp(a.Mul(a.Sub(y, a.Float(1)), a.Log(a.Point(b.Max(b.Const(0x1p-400), hi))))))
	return a.Between(b.Const(0), a.undefinedUnlessLess(b.Const(Down(1)), least, top.magnitude))
}

// Logistic returns 1/(1 + e⁻ˣ), also where e⁻ˣ would overflow.
func (a Arith) Logistic(x Form) Form {
	lo, hi := a.reach(x)
	image := a.Between(a.logisticAt(lo), a.logisticAt(hi))
	slope := func(f Form) Form { return a.Mul(f, a.Sub(a.Float(1), f)) }
	return a.choose(x, image, func() tangent {
		v := a.Point(a.logisticAt(x.Centre))
		return tangent{v, slope(v), a.Mul(slope(image), a.Sub(a.Float(0.5), image))}
	}).Within(0, 1)
}

// An accuracy bounds the error of a computed value f by relative·|f| + absolute, on top of the 64u·|f| that
// Point and Between allow.
type accuracy struct{ relative, absolute float64 }

// The accuracies of functions whose relative errors are below 64u, and below 128u.
var fine, fair = accuracy{}, accuracy{relative: 0x1p-47}

func (a Arith) margin(f value, e accuracy) value {
	if e == fine {
		return kernel.Zero
	}
	return a.B.MulAdd(a.B.Const(e.relative), a.B.Abs(f), a.B.Const(e.absolute))
}

// A derivative gives the slope or the bend of a function on a ball, from the argument and the value.
type derivative func(x, f Form) Form

// rising encloses an increasing function whose domain is an interval, given its values at points.
func (a Arith) rising(x Form, at func(value) value, e accuracy, slope, bend derivative) Form {
	b := a.B
	lo, hi := a.reach(x)
	low, high := at(lo), at(hi)
	image := a.Between(b.Sub(low, a.margin(low, e)), b.Add(high, a.margin(high, e)))
	return a.choose(x, image, func() tangent {
		f := at(x.Centre)
		v := a.Ball(f, a.margin(f, e))
		return tangent{v, slope(a.Point(x.Centre), v), bend(a.Between(lo, hi), image)}
	})
}

// Log returns the natural logarithm of x. Its domain is x > 0.
func (a Arith) Log(x Form) Form {
	return a.rising(x, a.logAt, fine,
		func(x, _ Form) Form { return a.Recip(x) },
		func(x, _ Form) Form { return a.Neg(a.Scale(0.5, a.Square(a.Recip(x)))) })
}

// Log1p returns ln(1 + x), with a small relative error near 0 too.
func (a Arith) Log1p(x Form) Form {
	slope := func(x, _ Form) Form { return a.Recip(a.Add(a.Float(1), x)) }
	return a.rising(x, a.log1pAt, fine, slope, func(x, f Form) Form { return a.Neg(a.Scale(0.5, a.Square(slope(x, f)))) })
}

// Expm1 returns eˣ - 1, with a small relative error near 0 too.
func (a Arith) Expm1(x Form) Form {
	return a.rising(x, a.expm1At, fine,
		func(_, f Form) Form { return a.Add(f, a.Float(1)) },
		func(_, f Form) Form { return a.Scale(0.5, a.Add(f, a.Float(1))) }).Within(-1, math.Inf(1))
}

// Atan returns the arctangent of x.
func (a Arith) Atan(x Form) Form {
	slope := func(x, _ Form) Form { return a.Recip(a.Add(a.Float(1), a.Square(x))) }
	bend := func(x, f Form) Form { return a.Neg(a.Mul(x, a.Square(slope(x, f)))) }
	return a.rising(x, a.atanAt, fair, slope, bend).Within(-Up(math.Pi/2), Up(math.Pi/2))
}

// Tanh returns the hyperbolic tangent of x.
func (a Arith) Tanh(x Form) Form {
	slope := func(_, f Form) Form { return a.Sub(a.Float(1), a.Square(f)) }
	bend := func(x, f Form) Form { return a.Neg(a.Mul(f, slope(x, f))) }
	return a.rising(x, a.tanhAt, fine, slope, bend).Within(-1, 1)
}

// wave encloses a sine or cosine from its value and slope at the centre. Its third derivative is at
// most 1, so the bend is within width/6 of -value/2.
func (a Arith) wave(x, value, slope Form) Form {
	b := a.B
	bend := a.Ball(b.Scale(-0.5, value.Centre), b.MulAdd(b.Const(1.0/6), x.width, value.Radius))
	t := tangent{value, slope, bend}
	line, _ := a.along(a.Hull(x), t)
	lo, hi := a.Bounds(line)
	image := a.Between(a.Taint(b.Max(lo, b.Const(-1)), x), b.Min(hi, b.Const(1)))
	return a.choose(x, image, func() tangent { return t }).Within(-1, 1)
}

// Sin returns the sine of x.
func (a Arith) Sin(x Form) Form {
	sin, cos := a.sinCosAt(x.Centre)
	return a.wave(x, sin, cos)
}

// Cos returns the cosine of x.
func (a Arith) Cos(x Form) Form {
	sin, cos := a.sinCosAt(x.Centre)
	return a.wave(x, cos, a.Neg(sin))
}

// Tan returns the tangent of x. Its domain excludes the odd multiples of π/2.
//
// An interval shorter than π holds at most one of them, and the cosine changes sign there. So if it has the
// same sign at both ends, the tangent rises from one to the other.
func (a Arith) Tan(x Form) Form {
	b := a.B
	at := func(x value) (tan Form, cos value) {
		s, c := a.sinCosAt(x)
		return a.Mul(s, a.Recip(c)), c.Centre // which has the sign of the cosine if tan has a bound
	}
	lo, hi := a.reach(x)
	low, first := at(lo)
	high, last := at(hi)
	short := a.undefinedUnlessLess(b.Sub(hi, lo), b.Const(3.14159), b.Mul(first, last))
	image := a.IfLess(kernel.Zero, short, a.Union(low, high), a.Unbounded())
	slope := func(f Form) Form { return a.Add(a.Float(1), a.Square(f)) }
	return a.choose(x, image, func() tangent {
		v, _ := at(x.Centre)
		return tangent{v, slope(v), a.Mul(image, slope(image))}
	})
}

// Sinh returns the hyperbolic sine of x. Its domain is |x| < 709.
func (a Arith) Sinh(x Form) Form {
	slope := func(_, _ Form) Form { return a.Point(a.coshAt(x.Centre)) }
	return a.rising(x, a.sinhAt, fine, slope, func(_, f Form) Form { return a.Scale(0.5, f) })
}

// Cosh returns the hyperbolic cosine of x. Its domain is |x| < 709.
func (a Arith) Cosh(x Form) Form {
	b := a.B
	lo, hi := a.reach(x)
	left, right := a.coshAt(lo), a.coshAt(hi)
	least := b.IfLess(kernel.Zero, lo, left, b.IfLess(hi, kernel.Zero, right, b.Const(1)))
	image := a.Between(least, b.MulAdd(b.Const(0), left, b.Max(left, right))) // which keeps a NaN at either end
	return a.choose(x, image, func() tangent {
		return tangent{a.Point(a.coshAt(x.Centre)), a.Point(a.sinhAt(x.Centre)), a.Scale(0.5, image)}
	}).Within(1, math.Inf(1))
}
