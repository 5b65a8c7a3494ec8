package interval

import "math"

// Padding costs as much as the operation before it. But surplus is handed on, and it is known when the program
// is written how much of it the roundings can have used. So a Sum keeps an account, in units of u, and a Lazy Arith
// pads only when too little would be left.
//
// Let x and y have the surpluses s·m(x) and t·m(y), and give each term of a Sum a weight:
//
//	term   weight      surplus, for each unit of weight
//	x      m(x)        s
//	x·y    m(x)·m(y)   s + t - st: the radius is bilinear in those of x and y, with slopes m(y) and m(x)
//	x²     m(x)²       min(s, 2σ): it is at least 2|c|·s·m(x) + 2σ·width², and 2|c|·m + width² ≥ m²
//	k·x    |k|·m(x)    s - ε, if the true factor is within ε|k| of the number k
//
// The centre, gradient and radius of a term add up, in absolute value, to its weight. So with M the total weight,
// the Sum has m ≤ M, and its surplus is at least M times the least in the last column. Rounding each of its parts
// once takes at most u·M from that. One more unit covers the terms of second order, and underflow.
const (
	sigmaUnits     = 128
	mostSurplus    = 4096
	widthRoundings = MaxSymbols + 2                  // of a width or a magnitude
	freshSpare     = sigmaUnits - widthRoundings - 4 // after a pad that has no errors to pay for but its own
	sharpness      = 8                               // ε
)

// account enters a term with its surplus, and how often it rounds each part of the Sum.
func (s *Sum) account(surplus, roundings int32) {
	s.surplus, s.spent = min(s.surplus, surplus), s.spent+roundings
}

// addMultiple adds x times a number that is within ε|k| of k.
func (s *Sum) addMultiple(k value, x *Form) {
	b := s.a.B
	s.account(s.a.surplus(x)-sharpness, 1)
	s.centre, s.radius = b.MulAdd(k, x.Centre, s.centre), b.MulAdd(b.Abs(k), x.Radius, s.radius)
	for i, g := range x.Gradient {
		s.gradient[i] = b.MulAdd(k, g, s.gradient[i])
	}
}

// surplus returns that of x, in units of u·m(x).
func (a Arith) surplus(x *Form) int32 {
	if a.isNumber(x) {
		return sigmaUnits + freshSpare - 2*sharpness
	}
	return sigmaUnits + x.spare
}

// isNumber reports whether x is a constant far from underflow and overflow, with a radius of at least 2σ·|c| but for
// rounding, whose known ends show it to be within ε|c|/2 of c. The differences are exact wherever they are that small.
func (a Arith) isNumber(x *Form) bool {
	c, constant := a.B.Known(x.Centre)
	if !a.Lazy || !constant || !x.isBall() {
		return false
	}
	r, constant := a.B.Known(x.Radius)
	size := math.Abs(c)
	return constant && size > 0x1p-400 && size < 0x1p400 && r >= (2*sigmaUnits-1)*0x1p-53*size && r < size &&
		max(math.Abs(x.known.Lo-c), math.Abs(x.known.Hi-c)) <= sharpness/2*0x1p-53*size
}

func (a Arith) isSharp(x *Form) bool { return x.sharp || a.isNumber(x) }

// Fraction returns h·x, for an h that is 0 or at least 2⁻⁴⁰⁰. If x is a constant, products with the result are cheap.
func (a Arith) Fraction(h value, x Form) Form {
	if !a.isNumber(&x) {
		return a.Mul(x, a.Point(h))
	}
	z := a.Point(a.B.Mul(h, x.Centre))
	z.sharp = true
	return z
}
