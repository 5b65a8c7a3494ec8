package lyapunov

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// dominant proposes a form without mixed terms that may grow along all the systems within some spread of a, entry by
// entry. Let C have the least rate of each variable on its diagonal, and less the greatest couplings off it. If
// u = C⁻¹·1 and v = C⁻ᵀ·1 are positive, the weights v/u make the growth diagonally dominant. Otherwise
// couplings of opposite signs may yet cancel, and the weights only balance them.
func dominant(a, spread matrix.Matrix, t timeKind) zeros.Form {
	rate := func(i int) float64 {
		if t == discrete {
			return math.Abs(a.At[i][i]) - 1
		}
		return a.At[i][i]
	}
	inverse, ok := matrix.Build(a.N, func(i, j int) float64 {
		if i == j {
			return math.Abs(rate(i)) - spread.At[i][i]
		}
		return -math.Abs(a.At[i][j]) - spread.At[i][j]
	}).Inverse()
	var ones matrix.Vector
	for i := range a.N {
		ones[i] = 1
	}
	_, d := a.Balanced(t.floor())
	u := inverse.Apply(ones)
	v := inverse.Transposed().Apply(ones)
	for i := range a.N {
		ok = ok && u[i] > 0 && v[i] > 0
	}
	f := zeros.Form{Rows: matrix.Matrix{N: a.N}}
	last := a.N - 1
	for i := range a.N {
		weight := 1 / d.At[i][i]
		if ok {
			weight = math.Sqrt(v[i] / u[i])
		}
		if rate(i) > 0 {
			f.Rows.At[f.Positive][i] = weight
			f.Positive++
		} else {
			f.Rows.At[last][i] = weight
			last--
		}
	}
	return f
}
