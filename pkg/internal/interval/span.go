package interval

import "math"

// A span is a range known when the program is written, such as [1, ∞) for 1 + x². A wide Form can
// reach below zero although its quantity cannot; its span then keeps roots and quotients defined.
type span struct{ lo, hi float64 }

func entire() span { return span{math.Inf(-1), math.Inf(1)} }

func down(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
func up(x float64) float64   { return math.Nextafter(x, math.Inf(1)) }

func (s span) neg() span { return span{-s.hi, -s.lo} }

func (s span) add(t span) span {
	lower := func(x, y float64) float64 {
		if sum := x + y; sum != 0 {
			return down(sum)
		}
		return 0 // a sum that rounds to 0 is exact
	}
	return span{lower(s.lo, t.lo), -lower(-s.hi, -t.hi)}
}

func (s span) mul(t span) span {
	z := span{math.Inf(1), math.Inf(-1)}
	for _, x := range [2]float64{s.lo, s.hi} {
		for _, y := range [2]float64{t.lo, t.hi} {
			lo, hi := 0.0, 0.0
			if x != 0 && y != 0 {
				lo, hi = down(x*y), up(x*y)
				if (x > 0) == (y > 0) {
					lo = max(lo, 0)
				}
			}
			z = span{min(z.lo, lo), max(z.hi, hi)}
		}
	}
	return z
}

func (s span) abs() span { return span{max(0, s.lo, -s.hi), max(s.hi, -s.lo)} }

// recip is the span of 1/x wherever that is defined.
func (s span) recip() span {
	if s.lo < 0 {
		return entire()
	}
	return span{max(0, down(1/math.Abs(s.hi))), up(1 / math.Abs(s.lo))}
}
