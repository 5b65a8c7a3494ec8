package local

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// This file is the little interval arithmetic that runs outside kernel programs. Each result is rounded to
// nearest and then moved to the next number. A NaN spreads, and every test is written to fail on one.

type span = interval.Interval

func below(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
func above(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

func point(x float64) span { return span{Lo: x, Hi: x} }

func ball(radius float64) span { return span{Lo: -radius, Hi: radius} }

func everything() span { return ball(math.Inf(1)) }

func plus(x, y span) span { return span{Lo: below(x.Lo + y.Lo), Hi: above(x.Hi + y.Hi)} }

func minus(x, y span) span { return plus(x, span{Lo: -y.Hi, Hi: -y.Lo}) }

func scaled(k float64, x span) span {
	a, b := float64(k*x.Lo), float64(k*x.Hi)
	return span{Lo: below(min(a, b)), Hi: above(max(a, b))}
}

func square(x span) span {
	least := max(0, x.Lo, -x.Hi)
	return span{Lo: max(0, below(least*least)), Hi: above(size(x) * size(x))}
}

func size(x span) float64 { return max(-x.Lo, x.Hi) }

func width(x span) float64 { return x.Hi - x.Lo }

func bounded(x span) bool { return size(x) <= math.MaxFloat64 }

func join(x, y span) span { return span{Lo: min(x.Lo, y.Lo), Hi: max(x.Hi, y.Hi)} }

func meet(x, y span) span { return span{Lo: max(x.Lo, y.Lo), Hi: min(x.Hi, y.Hi)} }

func apart(x, y span) bool { return x.Hi < y.Lo || y.Hi < x.Lo }

func within(x, y span) bool { return y.Lo <= x.Lo && x.Hi <= y.Hi }

// centred returns a centre and a radius that cover x.
func centred(x span) (centre, radius float64) {
	centre = x.Mid()
	return centre, above(max(x.Hi-centre, centre-x.Lo))
}

// Join returns the least box that holds both.
func Join(x, y interval.Box) interval.Box { return combine(x, y, join) }

func combine(x, y interval.Box, op func(x, y span) span) interval.Box {
	z := make(interval.Box, len(x))
	for i := range z {
		z[i] = op(x[i], y[i])
	}
	return z
}

// disjoint reports whether x and y share no point, in the coordinates that x has.
func disjoint(x, y interval.Box) bool {
	for i := range x {
		if apart(x[i], y[i]) {
			return true
		}
	}
	return false
}

// inside reports whether y holds x, in the coordinates that y has.
func inside(x, y interval.Box) bool {
	for i := range y {
		if !within(x[i], y[i]) {
			return false
		}
	}
	return true
}

func halves(x interval.Box, axis int) (lower, upper interval.Box) {
	lower, upper = slices.Clone(x), slices.Clone(x)
	middle := min(max(x[axis].Mid(), x[axis].Lo), x[axis].Hi)
	lower[axis].Hi, upper[axis].Lo = middle, middle
	return lower, upper
}

// middle returns the box of one point near the centre of x.
func middle(x interval.Box) interval.Box {
	return combine(x, x, func(x, _ span) span { return point(x.Mid()) })
}

// widest returns the axis on which x is the greatest share of whole, or -1 if rounding leaves none to halve.
func widest(x, whole interval.Box) int {
	axis, most := -1, 0x1p-64
	for i := range x {
		if share := width(x[i]) / width(whole[i]); share > most && width(x[i]) > 0x1p-44*size(x[i]) {
			axis, most = i, share
		}
	}
	return axis
}

// unit returns an entry of the identity matrix.
func unit(i, j int) span {
	if i == j {
		return point(1)
	}
	return span{}
}
