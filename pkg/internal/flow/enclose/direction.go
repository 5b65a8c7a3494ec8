package enclose

import "github.com/morseflow/morseflow/pkg/internal/flow/ode"

// Nothing here needs to be exact, since the direction is checked afterwards. The conversions of
// products keep processors from fusing them, so that all arrive at the same direction.

// commonDirection looks for ℓ with ℓ·v > 0 for all velocities v, and returns the zero Vector if it
// finds none. It solves ℓ·v = 1 by least squares, which picks out a slow drift beside fast motion, and
// gives more weight each round to the velocities that lag. An axis on which they all vanish gets 0.
func commonDirection(velocities []ode.Vector, dim int) ode.Vector {
	const rounds, lagging, emphasis = 8, 0.1, 8
	var normal [len(ode.Vector{})]ode.Vector
	var right, direction ode.Vector
	weight := 1.0
	for range rounds {
		for i := range velocities {
			if v := &velocities[i]; dot(&direction, v) < lagging {
				for a := range dim {
					right[a] += float64(weight * v[a])
					for b := range dim {
						normal[a][b] += float64(weight * v[a] * v[b])
					}
				}
			}
		}
		direction, weight = solve(normal, right, dim), weight*emphasis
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

// solve eliminates in a positive semidefinite system, made definite by a slight ridge.
func solve(m [len(ode.Vector{})]ode.Vector, x ode.Vector, dim int) ode.Vector {
	for a := range dim {
		m[a][a] += float64(0x1p-30*m[a][a]) + 0x1p-900
	}
	for a := range dim {
		for b := range dim {
			if b == a {
				continue
			}
			factor := m[b][a] / m[a][a]
			for c := range dim {
				m[b][c] -= float64(factor * m[a][c])
			}
			x[b] -= float64(factor * x[a])
		}
	}
	for a := range dim {
		x[a] /= m[a][a]
	}
	return x
}

func dot(x, y *ode.Vector) (sum float64) {
	for a := range x {
		sum += float64(x[a] * y[a])
	}
	return sum
}
