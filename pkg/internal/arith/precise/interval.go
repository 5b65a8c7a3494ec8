// Package precise encloses constants in intervals of many digits and a very wide range, so that
// log(exp(-400)) or (exp(1e-300) - 1)/1e-300 is known to the last bit of a float64.
//
// It trusts math/big to add, multiply and divide with the rounding asked for. Every function is a series
// in those with a bound on what is left out.
package precise

import (
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// maxExponent bounds the binary exponents of the ends, well within those of a big.Float.
const maxExponent = 1 << 28

// An Interval holds a real number. The zero Interval stands for one that may be undefined or is too
// large, and so does everything computed from it.
type Interval struct{ lo, hi *big.Float }

func (x Interval) defined() bool { return x.lo != nil }

// Sign returns the least and the greatest sign that the number may have: -1, 0 or 1.
func (x Interval) Sign() (least, greatest int) {
	if !x.defined() {
		return -1, 1
	}
	return x.lo.Sign(), x.hi.Sign()
}

// Bounds returns the interval rounded outward. Its ends are not numbers unless it is defined.
func (x Interval) Bounds() interval.Interval {
	if !x.defined() {
		return interval.Point(math.NaN())
	}
	return interval.Interval{Lo: outward(x.lo, -1), Hi: outward(x.hi, 1)}
}

// outward returns a float64 at x, or beyond it in the given direction. A comparison decides, not the conversion.
func outward(x *big.Float, direction int) float64 {
	f, _ := x.Float64()
	for x.Cmp(big.NewFloat(f)) == direction {
		f = math.Nextafter(f, math.Inf(direction))
	}
	return f + 0 // not -0
}

// size returns an e with |x| < 2ᵉ.
func (x Interval) size() int { return max(exponent(x.lo), exponent(x.hi)) }

func exponent(x *big.Float) int {
	if x.Sign() == 0 {
		return -4 * maxExponent
	}
	return x.MantExp(nil)
}

// sharp reports whether the ends agree to more digits than a float64 has.
func (x Interval) sharp() bool {
	return x.defined() && (x.lo.Cmp(x.hi) == 0 || digits(64).sub(point(x.hi), point(x.lo)).size() < x.size()-60)
}

func point(x *big.Float) Interval { return Interval{x, x} }

func exactly(x float64) Interval { return point(big.NewFloat(x)) }

func twoTo(e int) *big.Float { return new(big.Float).SetMantExp(big.NewFloat(1), e) }

// around returns [-2ᵉ, 2ᵉ].
func around(e int) Interval { return Interval{neg(point(twoTo(e))).lo, twoTo(e)} }

func neg(x Interval) Interval {
	if !x.defined() {
		return x
	}
	return Interval{new(big.Float).Neg(x.hi), new(big.Float).Neg(x.lo)}
}

func greater(x, y Interval) Interval {
	if !x.defined() || !y.defined() {
		return Interval{}
	}
	if y.lo.Cmp(x.lo) > 0 {
		x.lo = y.lo
	}
	if y.hi.Cmp(x.hi) > 0 {
		x.hi = y.hi
	}
	return x
}

func lesser(x, y Interval) Interval { return neg(greater(neg(x), neg(y))) }

func abs(x Interval) Interval {
	if least, _ := x.Sign(); least >= 0 {
		return x
	}
	return greater(greater(x, neg(x)), exactly(0))
}

// hull returns the interval from the lower end of x to the upper end of y.
func hull(x, y Interval) Interval {
	if !x.defined() || !y.defined() {
		return Interval{}
	}
	return Interval{x.lo, y.hi}
}

// digits does arithmetic with so many bits.
type digits uint

func (d digits) down() *big.Float { return new(big.Float).SetPrec(uint(d)).SetMode(big.ToNegativeInf) }
func (d digits) up() *big.Float   { return new(big.Float).SetPrec(uint(d)).SetMode(big.ToPositiveInf) }

// between moves ends that are too near 0 outward, and refuses ones that are too large.
func between(lo, hi *big.Float) Interval {
	x, least := Interval{lo, hi}, -maxExponent
	if x.size() > maxExponent {
		return Interval{}
	}
	if lo.Sign() != 0 && exponent(lo) < least {
		x.lo = lesser(exactly(0), scaled(exactly(float64(lo.Sign())), least)).lo
	}
	if hi.Sign() != 0 && exponent(hi) < least {
		x.hi = greater(exactly(0), scaled(exactly(float64(hi.Sign())), least)).hi
	}
	return x
}

// scaled returns x·2ᵉ, for a defined x and |e| of at most twice maxExponent.
func scaled(x Interval, e int) Interval {
	return Interval{new(big.Float).SetMantExp(x.lo, e), new(big.Float).SetMantExp(x.hi, e)}
}

func (d digits) rational(q *big.Rat) Interval {
	return d.div(point(new(big.Float).SetInt(q.Num())), point(new(big.Float).SetInt(q.Denom())))
}

// sum sets z to x + y. A term far below the last digit of the other would be shifted by the whole gap. Only its
// sign matters, so it is moved up to just below that digit.
func sum(z, x, y *big.Float) *big.Float {
	if exponent(x) < exponent(y) {
		x, y = y, x
	}
	if floor := exponent(x) - int(max(z.Prec(), x.Prec())) - 4; y.Sign() != 0 && exponent(y) < floor {
		y = scaled(exactly(float64(y.Sign())), floor).lo
	}
	return z.Add(x, y)
}

func (d digits) add(x, y Interval) Interval {
	if !x.defined() || !y.defined() {
		return Interval{}
	}
	return between(sum(d.down(), x.lo, y.lo), sum(d.up(), x.hi, y.hi))
}

func (d digits) sub(x, y Interval) Interval { return d.add(x, neg(y)) }

// corners encloses an operation that is monotone in each argument.
func (d digits) corners(x, y Interval, op func(z, x, y *big.Float) *big.Float) Interval {
	if !x.defined() || !y.defined() {
		return Interval{}
	}
	var z Interval
	for i := range 4 {
		p, q := [2]*big.Float{x.lo, x.hi}[i/2], [2]*big.Float{y.lo, y.hi}[i%2]
		corner := Interval{op(d.down(), p, q), op(d.up(), p, q)}
		if i == 0 {
			z = corner
		}
		if corner.lo.Cmp(z.lo) < 0 {
			z.lo = corner.lo
		}
		if corner.hi.Cmp(z.hi) > 0 {
			z.hi = corner.hi
		}
	}
	return between(z.lo, z.hi)
}

func (d digits) mul(x, y Interval) Interval {
	if x.defined() && y.defined() && x.lo.Sign() >= 0 && y.lo.Sign() >= 0 {
		return between(d.down().Mul(x.lo, y.lo), d.up().Mul(x.hi, y.hi))
	}
	return d.corners(x, y, (*big.Float).Mul)
}

func (d digits) square(x Interval) Interval { return d.mul(abs(x), abs(x)) }

func (d digits) div(x, y Interval) Interval {
	if least, greatest := y.Sign(); least*greatest <= 0 {
		return Interval{}
	}
	if x.defined() && x.lo.Sign() >= 0 && y.lo.Sign() > 0 {
		return between(d.down().Quo(x.lo, y.hi), d.up().Quo(x.hi, y.lo))
	}
	return d.corners(x, y, (*big.Float).Quo)
}
