package oracle

import "slices"

// A Flow follows the orbits of some formulas in x, y and z by many steps of the classical method of Runge and Kutta.
type Flow []Function

// NewFlow compiles the right sides, one for each variable.
func NewFlow(sides ...string) (f Flow) {
	for _, side := range sides {
		f = append(f, Compile(Parse(side), []string{"x", "y", "z"}))
	}
	return f
}

// After returns where a point is after a time of about 1 or less.
func (f Flow) After(x []float64, time float64) []float64 {
	const steps = 400
	h := time / steps
	velocity := func(k []float64, share float64) (v []float64) {
		at := slices.Clone(x)
		for i := range k {
			at[i] += share * h * k[i]
		}
		for _, side := range f {
			v = append(v, side(at))
		}
		return v
	}
	x = slices.Clone(x)
	for range steps {
		k1 := velocity(nil, 0)
		k2 := velocity(k1, 0.5)
		k3 := velocity(k2, 0.5)
		k4 := velocity(k3, 1)
		for i := range x {
			x[i] += h * (k1[i] + 2*k2[i] + 2*k3[i] + k4[i]) / 6
		}
	}
	return x
}

// Slope returns the difference quotient of After between the points that lie so far on either side of x, along an axis.
func (f Flow) Slope(x []float64, time float64, axis int, distance float64) []float64 {
	above, below := slices.Clone(x), slices.Clone(x)
	above[axis] += distance
	below[axis] -= distance
	slope := f.After(above, time)
	for i, y := range f.After(below, time) {
		slope[i] = (slope[i] - y) / (2 * distance)
	}
	return slope
}
