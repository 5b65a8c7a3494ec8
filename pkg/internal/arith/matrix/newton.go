package matrix

import "math"

// Newton looks for a zero of g near x. The function returns its value and Jacobian, or false where it has
// none, and then the step that led there is halved. The result is the last point with a value.
func Newton(x Vector, g func(Vector) (Vector, Matrix, bool)) Vector {
	const (
		steps   = 24
		settled = 0x1p-44
	)
	last := x
	for step := range steps {
		value, jacobian, ok := g(x)
		if !ok && step > 0 {
			for i := range x {
				x[i] = float64(x[i]/2) + float64(last[i]/2)
			}
			continue
		}
		inverse, regular := jacobian.Inverse()
		last = x
		if !ok || !regular {
			break
		}
		moved := false
		for i, d := range inverse.Apply(value) {
			x[i] -= d
			moved = moved || math.Abs(d) > settled*math.Abs(x[i])
		}
		if !moved {
			return x
		}
	}
	return last
}
