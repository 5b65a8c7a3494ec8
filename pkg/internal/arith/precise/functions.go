package precise

import (
	"math/big"
	"sync"
)

var zero, one, two = exactly(0), exactly(1), exactly(2)

// rising encloses an increasing function from enclosures of its values at points.
func rising(x Interval, f func(Interval) Interval) Interval {
	switch {
	case !x.defined():
		return x
	case x.lo.Cmp(x.hi) == 0:
		return f(x)
	}
	return hull(f(point(x.lo)), f(point(x.hi)))
}

// odd encloses an odd increasing function, given it at positive points.
func odd(x Interval, f func(Interval) Interval) Interval {
	return rising(x, func(x Interval) Interval {
		switch x.lo.Sign() {
		case 0:
			return zero
		case 1:
			return f(x)
		}
		return neg(f(neg(x)))
	})
}

// sqrt takes the library's root as a guess r. The true one lies between r and x/r.
func (d digits) sqrt(x Interval) Interval {
	if least, _ := x.Sign(); least < 0 {
		return Interval{}
	}
	return odd(x, func(x Interval) Interval {
		guess := point(new(big.Float).SetPrec(uint(d)).Sqrt(x.lo))
		other := d.div(x, guess)
		return hull(lesser(guess, other), greater(guess, other))
	})
}

// exprel returns (eˣ - 1)/x.
func (d digits) exprel(x Interval) Interval {
	if x.size() > 0 {
		return d.div(d.sub(d.exp(x), one), x)
	}
	return d.series(x, func(n int64) (p, q int64) { return 1, n + 1 })
}

// exp halves its argument until it is small, and squares the result as often.
func (d digits) exp(x Interval) Interval {
	return rising(x, func(x Interval) Interval {
		const beyond = 28 // e^(2^28) is above 2^maxExponent
		if x.size() > beyond {
			if x.lo.Sign() > 0 {
				return Interval{}
			}
			return Interval{zero.lo, twoTo(-maxExponent)}
		}
		halvings := max(0, x.size()+12)
		x = scaled(x, -halvings)
		z := d.add(one, d.mul(x, d.exprel(x)))
		for range halvings {
			z = d.square(z)
		}
		return z
	})
}

// arcSeries returns x + sign·x³/3 + x⁵/5 + …, which is atanh x or atan x, for |x| ≤ 1/2.
func (d digits) arcSeries(x Interval, sign int64) Interval {
	return d.mul(x, d.series(d.square(x), func(n int64) (p, q int64) { return sign * (2*n - 1), 2*n + 1 }))
}

// log writes x = 2ᵉ·m with m from 2/3 to 4/3.
func (d digits) log(x Interval) Interval {
	if least, _ := x.Sign(); least <= 0 {
		return Interval{}
	}
	return rising(x, func(x Interval) Interval {
		e := exponent(d.down().Mul(x.lo, big.NewFloat(0.75)))
		return d.add(d.logNear(scaled(x, -e)), d.mul(exactly(float64(e)), ln2To[d]()))
	})
}

// logNear returns ln m = 2·atanh((m - 1)/(m + 1)), for m from 1/2 to 2.
func (d digits) logNear(m Interval) Interval {
	return d.mul(two, d.arcSeries(d.div(d.sub(m, one), d.add(m, one)), 1))
}

var ln2To = once(func(d digits) Interval { return d.logNear(two) })

// once computes a constant at most once for each number of digits.
func once(f func(digits) Interval) map[digits]func() Interval {
	return map[digits]func() Interval{
		few:  sync.OnceValue(func() Interval { return f(few) }),
		many: sync.OnceValue(func() Interval { return f(many) }),
	}
}

// atan halves the angle three times, which brings it below π/16.
func (d digits) atan(x Interval) Interval {
	return odd(x, func(x Interval) Interval {
		for range 3 {
			x = d.div(x, d.add(one, d.sqrt(d.add(one, d.square(x)))))
		}
		return d.mul(exactly(8), d.arcSeries(x, -1))
	})
}

var piTo = once(digits.machin)

var rootPiTo = once(func(d digits) Interval { return d.sqrt(d.pi()) })

func (d digits) pi() Interval { return piTo[d]() }

// machin returns π = 16·atan(1/5) - 4·atan(1/239).
func (d digits) machin() Interval {
	part := func(k, n float64) Interval { return d.mul(exactly(k), d.arcSeries(d.div(one, exactly(n)), -1)) }
	return d.sub(part(16, 5), part(4, 239))
}

// even returns the sum of (sign·x²)ⁿ/(2n + shift)!, for |x| < 8: cos x, sin(x)/x or sinh(x)/x. A term can only be
// negligible once the terms fall fast, as the first is 1 and the sum is below 1500.
func (d digits) even(x Interval, sign, shift int64) Interval {
	return d.series(d.square(x), func(n int64) (p, q int64) { return sign, (2*n + shift - 1) * (2*n + shift) })
}

// wave returns the cosine for shift 0 and the sine for shift 1.
func (d digits) wave(x Interval, shift int64) Interval {
	if !x.defined() {
		return x
	}
	if x.size() > 3 && x.size() < int(d) {
		turn := d.mul(two, d.pi())
		turns, _ := d.div(x, turn).lo.Int(nil)
		x = d.sub(x, d.mul(turn, point(new(big.Float).SetInt(turns))))
	}
	if x.size() > 3 {
		return around(0)
	}
	z := d.even(x, -1, shift)
	if shift == 1 {
		z = d.mul(x, z)
	}
	return lesser(greater(z, neg(one)), one)
}

func (d digits) sin(x Interval) Interval { return d.wave(x, 1) }
func (d digits) cos(x Interval) Interval { return d.wave(x, 0) }

func (d digits) sinh(x Interval) Interval {
	return odd(x, func(x Interval) Interval {
		if x.size() <= 0 {
			return d.mul(x, d.even(x, 1, 1))
		}
		return d.div(d.sub(d.exp(x), d.exp(neg(x))), two)
	})
}

func (d digits) cosh(x Interval) Interval {
	return greater(one, d.div(d.add(d.exp(x), d.exp(neg(x))), two))
}

func (d digits) tanh(x Interval) Interval {
	return odd(x, func(x Interval) Interval {
		if x.size() <= 0 {
			return d.div(d.sinh(x), d.cosh(x))
		}
		q := d.square(d.exp(neg(x)))
		return d.div(d.sub(one, q), d.add(one, q))
	})
}

// angle returns atan2(y, x), which is undefined on the cut y = 0, x ≤ 0.
func (d digits) angle(y, x Interval) Interval {
	if least, _ := x.Sign(); least > 0 {
		return d.atan(d.div(y, x))
	}
	side, _ := y.Sign()
	return d.sub(d.mul(exactly(float64(side)/2), d.pi()), d.atan(d.div(x, y)))
}

func (d digits) asin(x Interval) Interval {
	return odd(x, func(x Interval) Interval { return d.angle(x, d.sqrt(d.mul(d.sub(one, x), d.add(one, x)))) })
}

// acos is twice the angle of (√(1 + x), √(1 - x)).
func (d digits) acos(x Interval) Interval {
	return d.mul(two, d.angle(d.sqrt(d.sub(one, x)), d.sqrt(d.add(one, x))))
}

func (d digits) atanh(x Interval) Interval {
	return odd(x, func(x Interval) Interval {
		if x.size() < 0 {
			return d.arcSeries(x, 1)
		}
		return d.div(d.log(d.div(d.add(one, x), d.sub(one, x))), two)
	})
}

func (d digits) asinh(x Interval) Interval {
	return odd(x, func(x Interval) Interval {
		root := d.sqrt(d.add(one, d.square(x)))
		if x.size() < 0 {
			return d.atanh(d.div(x, root))
		}
		return d.log(d.add(x, root))
	})
}

// erf sums 2/√π·x·exp(-x²)·Σ (2x²)ⁿ/(1·3···(2n+1)) while x² < d/2 - 8. The terms halve from n = 2x² on, and fall
// too slowly to be negligible before that. For a larger x, 1 - erf x lies between 0 and exp(-x²).
func (d digits) erf(x Interval) Interval {
	return odd(x, func(x Interval) Interval {
		square := d.square(x)
		bell := d.exp(neg(square))
		if !(square.Bounds().Hi < float64(d/2-8)) {
			return hull(d.sub(one, bell), one)
		}
		total := d.mul(x, d.series(square, func(n int64) (p, q int64) { return 2, 2*n + 1 }))
		return lesser(one, d.div(d.mul(d.mul(two, total), bell), rootPiTo[d]()))
	})
}

// pow takes any base for an integer exponent, a base from 0 on for another positive one, and else a positive base.
func (d digits) pow(x, y Interval) Interval {
	if !x.defined() || !y.defined() {
		return Interval{}
	}
	if y.lo.Cmp(y.hi) == 0 && y.lo.IsInt() && y.size() <= 62 {
		n, _ := y.lo.Int64()
		return d.integerPower(x, n)
	}
	positive := func(x Interval) Interval { return d.exp(d.mul(y, d.log(x))) }
	if x.lo.Sign() == 0 && y.lo.Sign() > 0 {
		return odd(x, positive)
	}
	return positive(x)
}

func (d digits) integerPower(x Interval, n int64) Interval {
	switch {
	case n < 0:
		return d.integerPower(d.div(one, x), -n)
	case n == 0:
		return d.add(one, d.mul(zero, x))
	case n%2 == 0:
		return d.square(d.integerPower(x, n/2))
	}
	return d.mul(x, d.integerPower(x, n-1))
}
