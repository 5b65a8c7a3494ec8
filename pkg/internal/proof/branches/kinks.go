package branches

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// At a kink, eigenvalues do not tell how orbits behave: switching between stable matrices may be unstable, even if all
// their means are stable. What does tell is one quadratic form Q that grows along the differences of orbits for every
// slope A of the residual. Its growth is G = Q·A + Aᵀ·Q for a flow, and (I + A)ᵀ·Q·(I + A) - Q for a map. Q is chosen
// to make G = I for the middle slope. Every G is symmetric, so it is positive definite if |G - I| has a spectral radius
// below 1.

// eigenvaluesTell reports whether those of the slopes in the model of a tube are proved to give the stability of its
// zero. In one variable they always do.
func (t task) eigenvaluesTell(x tube, m *model) bool {
	return t.dim == 1 || t.smooth(x) || t.hasCone(x, m)
}

// smooth reports whether f is proved to have no kink on a tube.
func (t task) smooth(x tube) bool {
	if drive := t.field.Drive(); drive != nil {
		return !drive.Tape().Kinked()
	}
	if !t.field.Tape().Kinked() {
		return true
	}
	direction := interval.Box{interval.Point(1)}
	return t.jets(append(x.hull(), x.parameters...), [2]interval.Box{direction, direction}) != nil
}

// hasCone reports whether one form is proved to grow for all the slopes in the model of a tube.
func (t task) hasCone(x tube, m *model) bool {
	n, units := t.dim, t.units(x.core().Mid())
	t.work.Spend(budget.Work(n*n) * t.polynomialCost())
	slopes := spectrum.Build(n, func(i, j int) interval.Interval {
		slope := m.jacobian[i][j].hull().Scale(units[j]).Mul(interval.Point(units[i]).Recip())
		if t.field.IsMap() {
			return slope.Add(interval.Point(identity(i, j)))
		}
		return slope
	})
	// The entry (i, j) of G is the sum over k and l of weight(i, j, k, l)·Q[k][l].
	weight := func(i, j, k, l int) interval.Interval {
		if t.field.IsMap() {
			return slopes[k][i].Mul(slopes[l][j]).Sub(interval.Point(identity(k, i) * identity(l, j)))
		}
		return slopes[l][j].Scale(identity(k, i)).Add(slopes[k][i].Scale(identity(l, j)))
	}
	wanted := make(vector, n*n)
	for i := range n {
		wanted[i*n+i] = realPoint(1)
	}
	middle := func(row, column int) rectangle { return realPoint(weight(row/n, row%n, column/n, column%n).Mid()) }
	form := solve(n*n, middle, wanted)
	if form == nil {
		return false
	}
	return spectrum.Contracts(matrix.Build(n, func(i, j int) float64 {
		excess := interval.Point(-identity(i, j))
		for k := range n {
			for l := range n {
				entry := form[min(k, l)*n+max(k, l)].re.Mid() // so Q is exactly symmetric
				excess = excess.Add(weight(i, j, k, l).Scale(entry))
			}
		}
		return excess.Magnitude()
	}))
}
