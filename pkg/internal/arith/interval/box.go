package interval

import (
	"math"
	"slices"
)

// A Box has an interval for each of some coordinates. Its methods leave it as it is.
type Box []Interval

// At returns the box of one point.
func At(x []float64) Box {
	b := make(Box, len(x))
	for a := range b {
		b[a] = Point(x[a])
	}
	return b
}

// Mid returns a point near the middle.
func (x Box) Mid() []float64 {
	middle := make([]float64, len(x))
	for a, side := range x {
		middle[a] = side.Mid()
	}
	return middle
}

// Combine applies an operation to each side of x and the same side of y.
func (x Box) Combine(y Box, op func(x, y Interval) Interval) Box {
	z := make(Box, len(x))
	for a := range z {
		z[a] = op(x[a], y[a])
	}
	return z
}

// Join returns the least box that holds both.
func (x Box) Join(y Box) Box { return x.Combine(y, Interval.Join) }

// Meet returns what both hold.
func (x Box) Meet(y Box) Box { return x.Combine(y, Interval.Meet) }

// Apart reports whether x and y share no point, in the coordinates that x has.
func (x Box) Apart(y Box) bool {
	for a := range x {
		if x[a].Apart(y[a]) {
			return true
		}
	}
	return false
}

// Within reports whether y holds x, in the coordinates that y has.
func (x Box) Within(y Box) bool {
	for a := range y {
		if !x[a].Within(y[a]) {
			return false
		}
	}
	return true
}

// Bounded reports whether every side is.
func (x Box) Bounded() bool {
	return !slices.ContainsFunc(x, func(side Interval) bool { return !side.Bounded() })
}

// Halves cuts the box across an axis. Both halves hold the cut, which is finite even if the side is not.
func (x Box) Halves(axis int) (lower, upper Box) {
	side := x[axis]
	middle := side.Meet(Ball(math.MaxFloat64)).Mid()
	cut := min(max(middle, side.Lo), side.Hi)
	lower, upper = slices.Clone(x), slices.Clone(x)
	lower[axis].Hi = cut
	upper[axis].Lo = cut
	return lower, upper
}
