package rounding

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// This file prints finite numbers that are not lines of a grid.

// The significant digits that Value and Rough give.
const mostDigits, fewestDigits, roughDigits = 10, 6, 4

func exactly(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// Bound prints x so that it is still a bound, whether it is read as a decimal or as a float64.
func Bound(x float64, side Side) string { return precise(exactly(x), side) }

// Short prints a bound on x with four significant digits.
func Short(x float64, side Side) string { return Digits(x, roughDigits, side) }

// Digits prints a bound on x with so many significant digits.
func Digits(x float64, digits int, side Side) string {
	return decimal(exactly(x), magnitude(x)-digits+1, side)
}

// Range prints an interval rounded outward, with two digits of its width.
func Range(x interval.Interval) string {
	if x.Lo == x.Hi {
		return "[" + Bound(x.Lo, Lower) + ", " + Bound(x.Hi, Upper) + "]"
	}
	last := magnitude(min(x.Hi-x.Lo, math.MaxFloat64)) - 1
	return "[" + decimal(exactly(x.Lo), last, Lower) + ", " + decimal(exactly(x.Hi), last, Upper) + "]"
}

// Inside prints the ends of an interval rounded inward, with three digits of its width. A point has all its digits.
func Inside(x interval.Interval) (lo, hi string) {
	const lastOfAll = -1074 // the last decimal place that a float64 can have
	last := lastOfAll
	if x.Lo < x.Hi {
		last = magnitude(min(x.Hi-x.Lo, math.MaxFloat64)) - 2
	}
	return decimal(exactly(x.Lo), last, Upper), decimal(exactly(x.Hi), last, Lower)
}

// Value returns a numeral from which no number in x differs by more than one unit of its last digit, unless
// that would be too short. The digits of a number that may be 0 are counted from those of scale.
func Value(x interval.Interval, scale float64) (text string, ok bool) {
	if x == (interval.Interval{}) {
		return "0", true
	}
	for digits := mostDigits; digits >= fewestDigits && !ok; digits-- {
		text, ok = value(x, scale, digits)
	}
	return text, ok
}

// Rough is like Value with four digits, or with all those before the point if they are up to six.
func Rough(x interval.Interval, scale float64) (text string, ok bool) {
	if x == (interval.Interval{}) {
		return "0", true
	}
	digits := roughDigits
	if whole := magnitude(x.Mid()) + 1; whole <= fewestDigits {
		digits = max(digits, whole)
	}
	return value(x, scale, digits)
}

// locatedDigits are those of a value of a parameter at which something changes.
const locatedDigits = 8

// Located is like Value with eight digits.
func Located(x interval.Interval, scale float64) (text string, ok bool) {
	if x == (interval.Interval{}) {
		return "0", true
	}
	return value(x, scale, locatedDigits)
}

// Span prints the ends of a part of a range of the width scale, the lower rounded to the given side and the upper to
// the other. They have eight digits, or fewer near 0, or more if the part is too narrow to survive that.
func Span(x interval.Interval, scale float64, side Side) (lo, hi string) {
	end := func(at float64, side Side) string {
		last := magnitude(max(math.Abs(at), scale/1000)) - locatedDigits + 1
		if x.Width() < 10*math.Pow10(last) {
			last = magnitude(x.Width()) - 1
		}
		return decimal(exactly(at), last, side)
	}
	return end(x.Lo, side), end(x.Hi, Upper-side)
}

// Ends prints the ends of an interval to the nearest, with three digits, or more if that tells them apart.
func Ends(x interval.Interval) (lo, hi string) {
	nearest := func(end float64) string {
		last := magnitude(end) - 2
		if x.Width() > 0 {
			last = min(last, magnitude(min(x.Width(), math.MaxFloat64))-1)
		}
		last = max(last, magnitude(end)-fewestDigits+1)
		return decimal(new(big.Rat).Add(exactly(end), exactly(math.Pow10(last)/2)), last, Lower)
	}
	return nearest(x.Lo), nearest(x.Hi)
}

func value(x interval.Interval, scale float64, digits int) (text string, ok bool) {
	middle, first := x.Mid(), magnitude(x.Mid())
	if x.Lo <= 0 && x.Hi >= 0 {
		middle, first = 0, min(magnitude(scale), 0)
	}
	last := first - digits + 1
	switch {
	case first >= -4 && last <= 0:
		text = strconv.FormatFloat(middle, 'f', -last, 64)
	case middle == 0:
		return "", false
	default:
		scientific := strconv.FormatFloat(middle, 'e', digits-1, 64)
		text = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(scientific)
	}
	printed, _ := new(big.Rat).SetString(text)
	unit, _ := new(big.Rat).SetString("1e" + strconv.Itoa(last))
	above := new(big.Rat).Sub(printed, exactly(x.Lo))
	below := new(big.Rat).Sub(exactly(x.Hi), printed)
	return text, above.Cmp(unit) <= 0 && below.Cmp(unit) <= 0
}

// magnitude returns the power of ten of the first digit of x, once that is rounded to full length.
func magnitude(x float64) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', mostDigits-1, 64), "e")
	n, _ := strconv.Atoi(exponent)
	return n
}
