package lyapunov

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// The forms q that grow along several linear systems make a convex cone, and the method of centres finds one.
// Draw the systems towards the first until the given q grows along all; move q to the minimum of
//
//	Σₖ tr(W·G₀(q)) - log det Gₖ(q),   Gₖ the growth along system k, W the inverse of the present G₀,
//
// which is deep inside their cone; let the systems out as far as that allows; repeat. Newton's method on this
// function is indifferent to the choice of coordinates.

// common returns a form that grows along all the systems, with room to spare if it can, given one that grows
// along the first.
func common(q matrix.Matrix, systems []matrix.Matrix, t timeKind) (matrix.Matrix, bool) {
	const (
		rounds = 48
		enough = 1.5 // times the spread of the systems
		hope   = 32
	)
	spread := func(s float64) []matrix.Matrix {
		drawn := make([]matrix.Matrix, len(systems))
		for k, a := range systems {
			drawn[k] = systems[0].Plus(s, a.Plus(-1, systems[0]))
		}
		return drawn
	}
	if !growsAlong(q, systems[:1], t) {
		return q, false
	}
	s := 0.0
	for round := 0; round < rounds && !growsAlong(q, spread(enough), t); round++ {
		step := enough - s
		for step > 1e-12 && !growsAlong(q, spread(s+step), t) {
			step /= 2
		}
		for more := step / 2; more > step/32; more /= 2 {
			if growsAlong(q, spread(s+step+more), t) {
				step += more
			}
		}
		// The gains fall off as the limit comes near, so there is no hope if many more like this would not do.
		if s > 0 && math.Pow(1+step/s, hope) < 1/s || step < 0.01*s {
			break
		}
		s += 0.9 * step
		q = centre(q, spread(s), t)
	}
	return q, growsAlong(q, systems, t)
}

func growsAlong(q matrix.Matrix, systems []matrix.Matrix, t timeKind) bool {
	for _, a := range systems {
		if !t.growth(q, a).Definite() {
			return false
		}
	}
	return true
}

// centre takes a few Newton steps towards the minimum.
func centre(q matrix.Matrix, systems []matrix.Matrix, t timeKind) matrix.Matrix {
	const steps = 3
	units := symmetricUnits(q.N)
	m := len(units)
	for range steps {
		weight, _ := t.growth(q, systems[0]).Inverse()
		hessian := make([]float64, m*m)
		descent := make([]float64, m)
		relative := make([]matrix.Matrix, m)
		for j, unit := range units {
			descent[j] = -float64(len(systems)) * inner(weight, t.growth(unit, systems[0]))
		}
		for _, a := range systems {
			inverse, _ := t.growth(q, a).Inverse()
			for j, unit := range units {
				g := t.growth(unit, a)
				descent[j] += inner(inverse, g)
				relative[j] = inverse.Times(g)
				turned := relative[j].Transposed()
				for k := range j + 1 {
					hessian[j*m+k] += inner(turned, relative[k])
					hessian[k*m+j] = hessian[j*m+k]
				}
			}
		}
		move, ok := solve(mat.NewDense(m, m, hessian), mat.NewVecDense(m, descent), units)
		length := 1.0
		for ok && length > 1e-3 && !growsAlong(q.Plus(1.5*length, move), systems, t) {
			length /= 2
		}
		if !ok || length <= 1e-3 {
			break
		}
		q = q.Plus(length, move)
	}
	return q
}
