package interval

import (
	"math"
	"math/big"
)

// An Interval is the real numbers from Lo to Hi. Unlike a Form, it is computed at once and not by a program.
//
// Its ends move outward only where a result is inexact, and never across zero. An infinite end is not attained.
// An end that is not a number spreads to every result, and fails every test that would prove something.
type Interval struct{ Lo, Hi float64 }

// Point returns the interval of one number.
func Point(x float64) Interval { return Interval{x, x} }

// Ball returns the numbers whose size is at most a radius.
func Ball(radius float64) Interval { return Interval{-radius, radius} }

// Entire returns the real line.
func Entire() Interval { return Ball(math.Inf(1)) }

// Rational encloses q. An end is infinite if q is beyond all finite numbers.
func Rational(q *big.Rat) Interval {
	x, _ := rational(q)
	return x
}

// rational returns an interval that holds q, and an end of it that is nearest to q.
func rational(q *big.Rat) (x Interval, near float64) {
	if q.Num().BitLen() <= 53 && q.Denom().BitLen() <= 53 {
		// Both are doubles. The fused operation has the sign of near·d - n, and cannot underflow.
		n, d := float64(q.Num().Int64()), float64(q.Denom().Int64())
		near = n / d
		switch over := math.FMA(near, d, -n); {
		case over > 0:
			return Interval{Down(near), near}, near
		case over < 0:
			return Interval{near, Up(near)}, near
		}
		return Point(near), near
	}
	// The library's conversion is only a guess: it calls 0 exact for 2⁻¹¹⁰⁰. Comparisons decide.
	near, _ = q.Float64()
	near = min(max(near, -math.MaxFloat64), math.MaxFloat64)
	x = Point(near)
	for !math.IsInf(x.Lo, 0) && new(big.Rat).SetFloat64(x.Lo).Cmp(q) > 0 {
		x.Lo = Down(x.Lo)
	}
	for !math.IsInf(x.Hi, 0) && new(big.Rat).SetFloat64(x.Hi).Cmp(q) < 0 {
		x.Hi = Up(x.Hi)
	}
	return x, near
}

// Down returns the number next below x. It is below any real number that rounds to x.
func Down(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }

// Up returns the number next above x. It is above any real number that rounds to x.
func Up(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

// sumBelow returns x + y if that is exact, and else a number just below it. Taking the larger term
// from a rounded sum is exact, so one of the two checks fails for any sum that is not.
func sumBelow(x, y float64) float64 {
	sum := x + y
	if sum-x == y && sum-y == x {
		return sum
	}
	return Down(sum)
}

// isProduct reports whether z is exactly x·y. Near underflow it cannot tell, and reports false.
func isProduct(z, x, y float64) bool { return math.Abs(z) > 0x1p-900 && math.FMA(x, y, -z) == 0 }

// productBelow returns x·y if that is exact, and else a number just below it that is negative only
// if x·y is. An infinite end is never attained, so 0·∞ is 0.
func productBelow(x, y float64) float64 {
	z := float64(x * y)
	switch {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case x == 0 || y == 0:
		return 0
	case isProduct(z, x, y):
		return z
	case (x > 0) == (y > 0):
		return max(0, Down(z))
	}
	return Down(z)
}

func productAbove(x, y float64) float64 { return -productBelow(-x, y) }

// Neg returns -x.
func (x Interval) Neg() Interval { return Interval{-x.Hi, -x.Lo} }

// Abs returns |x|.
func (x Interval) Abs() Interval { return Interval{max(0, x.Lo, -x.Hi), x.Magnitude()} }

// Add encloses x + y.
func (x Interval) Add(y Interval) Interval {
	return Interval{sumBelow(x.Lo, y.Lo), -sumBelow(-x.Hi, -y.Hi)}
}

// Sub encloses x - y.
func (x Interval) Sub(y Interval) Interval { return x.Add(y.Neg()) }

// Scale encloses k·x.
func (x Interval) Scale(k float64) Interval {
	if k < 0 {
		x.Lo, x.Hi = x.Hi, x.Lo
	}
	return Interval{productBelow(k, x.Lo), productAbove(k, x.Hi)}
}

// Mul encloses x·y.
func (x Interval) Mul(y Interval) Interval { return x.Scale(y.Lo).Join(x.Scale(y.Hi)) }

// Square encloses x².
func (x Interval) Square() Interval {
	size := x.Abs()
	return Interval{productBelow(size.Lo, size.Lo), productAbove(size.Hi, size.Hi)}
}

// Sqrt encloses √x wherever that is defined.
func (x Interval) Sqrt() Interval {
	root := func(y float64, outward func(float64) float64) float64 {
		z := math.Sqrt(y)
		if y == 0 || isProduct(y, z, z) {
			return z
		}
		return outward(z)
	}
	return Interval{root(max(0, x.Lo), Down), root(x.Hi, Up)}
}

// Recip encloses 1/x wherever that is defined.
func (x Interval) Recip() Interval {
	inverse := func(y float64, outward func(float64) float64) float64 {
		z := 1 / math.Abs(y)
		if isProduct(1, z, y) {
			return z
		}
		return max(0, outward(z))
	}
	switch {
	case x.isNaN():
		return Point(math.NaN())
	case x.Lo >= 0:
		return Interval{inverse(x.Hi, Down), inverse(x.Lo, Up)}
	case x.Hi <= 0:
		return x.Neg().Recip().Neg()
	}
	return Entire()
}

// Join returns the least interval that holds both.
func (x Interval) Join(y Interval) Interval { return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

// Meet returns what both hold. If that is nothing, Lo is above Hi.
func (x Interval) Meet(y Interval) Interval { return Interval{max(x.Lo, y.Lo), min(x.Hi, y.Hi)} }

// Mid returns a number near the middle, if x is bounded.
func (x Interval) Mid() float64 { return float64(x.Lo/2) + float64(x.Hi/2) }

// Radius bounds the distance of the ends from Mid.
func (x Interval) Radius() float64 { return Up(max(x.Hi-x.Mid(), x.Mid()-x.Lo)) }

// Width returns about Hi - Lo.
func (x Interval) Width() float64 { return x.Hi - x.Lo }

// Magnitude returns the greatest size of its numbers.
func (x Interval) Magnitude() float64 { return max(x.Hi, -x.Lo) }

// Bounded reports whether both ends are finite.
func (x Interval) Bounded() bool { return x.Magnitude() <= math.MaxFloat64 }

// Apart reports whether x and y share no number.
func (x Interval) Apart(y Interval) bool {
	return (x.Hi < y.Lo || y.Hi < x.Lo) && !x.isNaN() && !y.isNaN()
}

func (x Interval) isNaN() bool { return math.IsNaN(x.Lo) || math.IsNaN(x.Hi) }

// Within reports whether y holds x.
func (x Interval) Within(y Interval) bool { return y.Lo <= x.Lo && x.Hi <= y.Hi }
