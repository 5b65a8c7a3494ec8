package zeros

import (
	"math"
	"math/big"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// simplest returns the fraction with the least denominator in a bounded interval.
func simplest(x interval.Interval) *big.Rat {
	if holdsZero(x) {
		return new(big.Rat)
	}
	if x.Hi < 0 {
		q := simplest(x.Neg())
		return q.Neg(q)
	}
	return between(exactly(x.Lo), exactly(x.Hi))
}

// between follows the continued fractions of 0 < lo ≤ hi until they differ. It overwrites both.
func between(lo, hi *big.Rat) *big.Rat {
	if lo.IsInt() {
		return lo
	}
	floor := new(big.Rat).SetInt(new(big.Int).Quo(lo.Num(), lo.Denom()))
	if next := new(big.Rat).Add(floor, big.NewRat(1, 1)); next.Cmp(hi) <= 0 {
		return next
	}
	lo.Inv(lo.Sub(lo, floor))
	hi.Inv(hi.Sub(hi, floor))
	tail := between(hi, lo)
	return tail.Add(floor, tail.Inv(tail))
}

// remarkable reports whether a fraction is too simple to lie in x by chance.
func remarkable(q *big.Rat, x interval.Interval) bool {
	return math.Ldexp(x.Width(), 2*q.Denom().BitLen()) < 0x1p-4
}
