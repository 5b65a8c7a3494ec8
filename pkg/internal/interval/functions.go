package interval

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/kernel"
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
	if x.known != entire() {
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
	delta.Centre, delta.magnitude = kernel.Zero, x.width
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
	known := x.known.recip()
	return a.choose(x, image, func() tangent {
		v := a.Point(b.Div(one, x.Centre))
		square := a.Square(v)
		return tangent{v, a.Neg(square), a.Mul(square, image)}
	}).Within(known.lo, known.hi)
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
	}).Within(max(0, down(math.Sqrt(max(0, x.known.lo)))), math.Inf(1))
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
	if x.known.lo != 0 {
		return z
	}
	// For y > 0 the power rises with x from 0, so any number above x bounds it.
	lo, hi := a.reach(x)
	least, _ := a.reach(y)
	top := a.Exp(a.Mul(a.Hull(y), a.Log(a.Point(b.Max(b.Const(0x1p-400), hi)))))
	fromZero := a.Between(b.Const(0), a.undefinedUnlessLess(kernel.Zero, least, top.magnitude))
	return a.IfLess(kernel.Zero, lo, z, fromZero).Within(0, math.Inf(1))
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

// rising encloses an increasing function, given one that is within pointError + 2u·|f| of it and
// the slope and bend on a ball, as functions of the argument and the value.
func (a Arith) rising(x Form, at func(value) value, slope, bend func(x, f Form) Form) Form {
	b := a.B
	lo, hi := a.reach(x)
	margin := b.Const(pointError)
	image := a.Between(b.Sub(at(lo), margin), b.Add(at(hi), margin))
	return a.choose(x, image, func() tangent {
		v := a.Ball(at(x.Centre), margin)
		return tangent{v, slope(a.Point(x.Centre), v), bend(a.Between(lo, hi), image)}
	})
}

// Log returns the natural logarithm of x. Its domain is x > 0.
func (a Arith) Log(x Form) Form {
	return a.rising(x, a.logAt,
		func(x, _ Form) Form { return a.Recip(x) },
		func(x, _ Form) Form { return a.Neg(a.Scale(0.5, a.Square(a.Recip(x)))) })
}

// Atan returns the arctangent of x.
func (a Arith) Atan(x Form) Form {
	slope := func(x, _ Form) Form { return a.Recip(a.Add(a.Float(1), a.Square(x))) }
	bend := func(x, f Form) Form { return a.Neg(a.Mul(x, a.Square(slope(x, f)))) }
	return a.rising(x, a.atanAt, slope, bend).Within(-up(math.Pi/2), up(math.Pi/2))
}

// Tanh returns the hyperbolic tangent of x.
func (a Arith) Tanh(x Form) Form {
	slope := func(_, f Form) Form { return a.Sub(a.Float(1), a.Square(f)) }
	bend := func(x, f Form) Form { return a.Neg(a.Mul(f, slope(x, f))) }
	return a.rising(x, a.tanhAt, slope, bend).Within(-1, 1)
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
func (a Arith) Tan(x Form) Form { return a.Mul(a.Sin(x), a.Recip(a.Cos(x))) }

// Sinh returns the hyperbolic sine of x. Its domain is |x| < 709.
func (a Arith) Sinh(x Form) Form { return a.Scale(0.5, a.Sub(a.Exp(x), a.Exp(a.Neg(x)))) }

// Cosh returns the hyperbolic cosine of x. Its domain is |x| < 709.
func (a Arith) Cosh(x Form) Form {
	return a.Scale(0.5, a.Add(a.Exp(x), a.Exp(a.Neg(x)))).Within(1, math.Inf(1))
}
