package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// Nothing here needs to be exact, since the direction is checked afterwards. The conversions of
// products keep processors from fusing them, so that all arrive at the same direction.

// commonDirection looks for ℓ with ℓ·v > 0 for all velocities v, and returns the zero Vector if it
// finds none. It solves ℓ·v = 1 by least squares, which picks out a slow drift beside fast motion, and
// gives more weight each round to the velocities that lag. An axis on which they all vanish gets 0.
func commonDirection(velocities []ode.Vector, dim int) ode.Vector {
	const rounds, lagging, emphasis = 8, 0.1, 8
	normal := matrix.Matrix{N: dim}
	var right, direction ode.Vector
	weight := 1.0
	for range rounds {
		for i := range velocities {
			if v := &velocities[i]; dot(&direction, v) < lagging {
				for a := range dim {
					right[a] += float64(weight * v[a])
					for b := range dim {
						normal.At[a][b] += float64(weight * v[a] * v[b])
					}
				}
			}
		}
		direction = leastSquares(normal, right)
		weight *= emphasis
		ahead := true
		for i := range velocities {
			ahead = ahead && dot(&direction, &velocities[i]) > 0
		}
		if ahead {
			return direction
		}
	}
	return ode.Vector{}
}

// leastSquares solves normal equations, made definite by a slight ridge. It returns the zero Vector if it cannot.
func leastSquares(normal matrix.Matrix, right matrix.Vector) ode.Vector {
	for a := range normal.N {
		normal.At[a][a] += float64(0x1p-30*normal.At[a][a]) + 0x1p-900
	}
	factors, ok := normal.Factor()
	if !ok {
		return ode.Vector{}
	}
	return factors.Solve(right)
}

func dot(x, y *ode.Vector) (sum float64) {
	for a := range x {
		sum += float64(x[a] * y[a])
	}
	return sum
}
