// Package interval does outward-rounded arithmetic: at once on an Interval or a Box, and in kernel programs on a Form.
//
// A Form is an interval that remembers, to first order, how it depends on a few
// symbols ξ_i in [-1, 1]. A Form (c, g, r) encloses a real quantity x if
//
//	|x - c - Σ g_i ξ_i| ≤ r - σm,   where m = |c| + Σ|g_i| + r.
//
// A Form with no g is an ordinary interval in midpoint and radius, a ball.
//
// # Rounding
//
// The kernel rounds to nearest, with relative error at most u = 2⁻⁵³ or, on underflow, absolute
// error at most 2⁻¹⁰⁷⁵. The surplus σm, with σ = 128u, pays for that in advance: whoever uses a Form
// may commit errors of up to σm. Every operation ends in pad, which adds 2σm to the radius: one σm
// as the next surplus, the other for errors relative to the result. Radii stay above 2⁻⁵¹⁰, so
// the surplus dwarfs all underflow. A Lazy Arith leaves out the pad of a sum or product where the
// operands have surplus to spare; see lazy.go.
//
// # No bound
//
// Where an operation is undefined or discontinuous somewhere on its argument, or overflows, the
// radius becomes NaN or +Inf, and so does that of every Form computed from it. A finite radius thus
// proves that the whole formula is defined and continuous there. Only a product with the zero Form,
// and a choice by IfLess or BySign, can lose an operand that has no bound. Under a Lazy
// Arith all this holds of the magnitude, and an overflow need not show in the radius.
package interval

import (
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// MaxSymbols is the number of symbols that a Form can depend on.
const MaxSymbols = 10

const (
	twoSigma = 0x1p-45
	tiny     = 0x1p-500
)

type value = kernel.Value

// A Form encloses a real quantity in every lane. The zero Form is exactly 0.
type Form struct {
	Centre   value
	Gradient [MaxSymbols]value
	Radius   value

	width, magnitude value    // Σ|g_i| + r and |c| + Σ|g_i| + r
	known            Interval // holds in every lane
	spare            int32    // the surplus is at least (σ + spare·u)·m
	sharp            bool     // the quantity is within sharpness·u·|c| of c, which is 0 or far from underflow
}

// IsZero reports whether x is the zero Form.
func (x *Form) IsZero() bool { return x.Radius == kernel.Zero }

func (x *Form) isBall() bool { return x.Gradient == [MaxSymbols]value{} }

// Width bounds the distance of x from its centre.
func (x *Form) Width() kernel.Value { return x.width }

// Magnitude bounds |x|.
func (x *Form) Magnitude() kernel.Value { return x.magnitude }

// Within returns x with the knowledge that it lies in [lo, hi] in every lane.
func (x Form) Within(lo, hi float64) Form {
	x.known = x.known.Meet(Interval{lo, hi})
	return x
}

// Arith does arithmetic on Forms by adding to a program.
type Arith struct {
	B    *kernel.Builder
	Lazy bool // about a third fewer operations, for callers that test Magnitude and not Radius for a bound
}

// pad makes a Form of parts whose error is at most r, but for roundings of up to 100u·m in all. That leaves
// enough to spare for Hull.
func (a Arith) pad(c value, g *[MaxSymbols]value, r value) Form {
	b := a.B
	return a.form(c, g, b.MulAdd(b.Const(twoSigma), b.Add(b.Add(b.Abs(c), a.norm(g)), r), r), widthRoundings)
}

// form makes a Form of parts whose radius has its surplus.
func (a Arith) form(c value, g *[MaxSymbols]value, r value, spare int32) Form {
	width := a.B.Add(a.norm(g), r)
	magnitude := a.B.Add(a.B.Abs(c), width)
	return Form{Centre: c, Gradient: *g, Radius: r, width: width, magnitude: magnitude, known: Entire(), spare: spare}
}

func (a Arith) norm(g *[MaxSymbols]value) value {
	sum := kernel.Zero
	for _, gi := range g {
		if gi != kernel.Zero {
			sum = a.B.Add(sum, a.B.Abs(gi))
		}
	}
	return sum
}

// Ball encloses the numbers within r of c.
func (a Arith) Ball(c, r kernel.Value) Form {
	return a.pad(c, &[MaxSymbols]value{}, a.B.Add(r, a.B.Const(tiny)))
}

// Point encloses c, and the numbers within 64u·|c| of it.
func (a Arith) Point(c kernel.Value) Form { return a.Ball(c, kernel.Zero) }

// Between encloses the numbers from lo to hi, and those up to 64u·max(|lo|, |hi|) beyond.
func (a Arith) Between(lo, hi kernel.Value) Form {
	b := a.B
	half := b.Scale(0.5, hi)
	return a.Ball(b.MulAdd(b.Const(0.5), lo, half), b.Abs(b.MulAdd(b.Const(-0.5), lo, half)))
}

// Affine encloses c + Σ g_i ξ_i.
func (a Arith) Affine(c kernel.Value, g [MaxSymbols]kernel.Value) Form {
	x := a.pad(c, &g, a.B.Const(tiny))
	x.spare = freshSpare
	return x
}

// Symbol encloses c + r·ξ_i.
func (a Arith) Symbol(i int, c, r kernel.Value) Form {
	var g [MaxSymbols]value
	g[i] = r
	return a.Affine(c, g)
}

// Float encloses x.
func (a Arith) Float(x float64) Form { return a.Point(a.B.Const(x)).Within(x, x) }

// Rational encloses q.
func (a Arith) Rational(q *big.Rat) Form {
	x, near := rational(q)
	switch {
	case !x.Bounded():
		return a.Unbounded()
	case x.Hi > Up(x.Lo):
		return a.Range(x.Lo, x.Hi)
	}
	return a.Point(a.B.Const(near)).Within(x.Lo, x.Hi)
}

// Range encloses the numbers from lo to hi.
func (a Arith) Range(lo, hi float64) Form {
	return a.Between(a.B.Const(lo), a.B.Const(hi)).Within(lo, hi)
}

// Pi encloses π.
func (a Arith) Pi() Form { return a.Point(a.B.Const(math.Pi)).Within(math.Pi, Up(math.Pi)) }

// Unbounded returns a Form with no bound.
func (a Arith) Unbounded() Form { return a.Point(a.B.Const(math.NaN())) }

// Hull forgets how x depends on the symbols.
func (a Arith) Hull(x Form) Form {
	if !x.isBall() {
		x.Gradient, x.Radius, x.spare = [MaxSymbols]value{}, x.width, max(0, x.spare-widthRoundings)
	}
	return x
}

// Bounds returns numbers with lo ≤ x ≤ hi. They mean nothing unless x is bounded; see Taint.
func (a Arith) Bounds(x Form) (lo, hi kernel.Value) {
	b := a.B
	lo, hi = b.Sub(x.Centre, x.width), b.Add(x.Centre, x.width)
	if x.known.Lo > math.Inf(-1) {
		lo = b.Max(b.Const(x.known.Lo), lo)
	}
	if x.known.Hi < math.Inf(1) {
		hi = b.Min(b.Const(x.known.Hi), hi)
	}
	return lo, hi
}

// Taint returns v where x is bounded, and NaN elsewhere.
func (a Arith) Taint(v kernel.Value, x Form) kernel.Value {
	return a.B.MulAdd(a.B.Const(0), x.magnitude, v)
}

// IfLess returns yes in the lanes where p < q, and no in the rest.
func (a Arith) IfLess(p, q kernel.Value, yes, no Form) Form {
	pick := func(x, y value) value { return a.B.IfLess(p, q, x, y) }
	z := Form{
		Centre:    pick(yes.Centre, no.Centre),
		Radius:    pick(yes.Radius, no.Radius),
		width:     pick(yes.width, no.width),
		magnitude: pick(yes.magnitude, no.magnitude),
		known:     yes.known.Join(no.known),
		spare:     min(yes.spare, no.spare),
	}
	for i := range z.Gradient {
		z.Gradient[i] = pick(yes.Gradient[i], no.Gradient[i])
	}
	if yes.IsZero() != no.IsZero() {
		return a.pad(z.Centre, &z.Gradient, a.B.Add(z.Radius, a.B.Const(tiny)))
	}
	return z
}
