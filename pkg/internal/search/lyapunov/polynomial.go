package lyapunov

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A sample is a point with its velocity or its image, in coordinates that are 0 at the equilibrium.
type sample struct {
	at, motion matrix.Vector
	expected   float64 // a growth that would be natural there; positive
}

// monomials returns all those of degree 2 up to the highest, or as far as they are few.
func monomials(dim, highest int) []zeros.Powers {
	const mostTerms = 80
	var all []zeros.Powers
	level := []zeros.Powers{{}}
	for degree := 1; degree <= highest; degree++ {
		var next []zeros.Powers
		for _, p := range level {
			for a := dim - 1; a >= 0; a-- { // raise only the last coordinate in use, or a later one
				raised := p
				raised[a]++
				next = append(next, raised)
				if p[a] > 0 {
					break
				}
			}
		}
		level = next
		if len(all)+len(level) > mostTerms {
			break
		}
		if degree > 1 {
			all = append(all, level...)
		}
	}
	return all
}

func monomialAt(p zeros.Powers, y matrix.Vector) float64 {
	product := 1.0
	for a, k := range p {
		for range k {
			product *= y[a]
		}
	}
	return product
}

// monomialGrowth returns how much a monomial grows at a sample.
func monomialGrowth(p zeros.Powers, s sample, t timeKind) (sum float64) {
	if t == discrete {
		return monomialAt(p, s.motion) - monomialAt(p, s.at)
	}
	for a, k := range p {
		if k > 0 {
			lower := p
			lower[a]--
			sum += float64(float64(k) * monomialAt(lower, s.at) * s.motion[a])
		}
	}
	return sum
}

// loss is r - log r with its first two derivatives, continued as a parabola below a small r. It is convex, steep
// where the growth r falls short of 1, and mild where it is more.
func loss(r float64) (value, slope, bend float64) {
	knee := max(r, 0.02)
	value = knee - math.Log(knee)
	slope = 1 - 1/knee
	bend = 1 / (knee * knee)
	d := r - knee
	return value + float64(d*(slope+float64(d*bend/2))), slope + float64(d*bend), bend
}

// fit returns a polynomial of at most some degree that grows at every sample, or nil. It minimises the total loss
// by Newton's method.
func fit(dim, degree int, samples []sample, t timeKind) []zeros.Term {
	const (
		steps   = 40
		settled = 1e-3 // gain for each sample
		ridge   = 1e-13
	)
	powers := monomials(dim, degree)
	m, n := len(powers), len(samples)
	if n < m {
		return nil
	}
	growth, weighted := mat.NewDense(n, m, nil), mat.NewDense(n, m, nil)
	for k, s := range samples {
		for j, p := range powers {
			growth.Set(k, j, monomialGrowth(p, s, t)/s.expected)
		}
	}
	x := mat.NewVecDense(m, nil)
	ratios, slopes := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for range steps {
		for k := range n {
			_, slope, bend := loss(ratios.AtVec(k))
			slopes.SetVec(k, -slope)
			floats.ScaleTo(weighted.RawRowView(k), math.Sqrt(bend), growth.RawRowView(k))
		}
		var hessian mat.SymDense
		hessian.SymOuterK(1, weighted.T())
		for j := range m {
			hessian.SetSym(j, j, hessian.At(j, j)*(1+ridge))
		}
		var factors mat.Cholesky
		var descent, move, change mat.VecDense
		descent.MulVec(growth.T(), slopes)
		if !factors.Factorize(&hessian) { //nolint:misspell // a name in gonum
			return nil
		}
		_ = factors.SolveVecTo(&move, &descent) // an ill-conditioned step is still worth trying
		change.MulVec(growth, &move)
		length, gain := bestStep(ratios.RawVector().Data, change.RawVector().Data)
		x.AddScaledVec(x, length, &move)
		ratios.AddScaledVec(ratios, length, &change)
		if !(gain > settled*float64(n)) {
			break
		}
	}
	if !(mat.Min(ratios) > 0) || !(mat.Norm(x, 1) < math.MaxFloat64) {
		return nil
	}
	terms := make([]zeros.Term, m)
	for j := range terms {
		terms[j] = zeros.Term{Coefficient: x.AtVec(j), Powers: powers[j]}
	}
	return terms
}

// bestStep returns the multiple of a change that lowers the total loss most, among powers of two, and by how much.
func bestStep(ratios, change []float64) (length, gain float64) {
	total := func(length float64) (sum float64) {
		for k, r := range ratios {
			value, _, _ := loss(r + float64(length*change[k]))
			sum += value
		}
		return sum
	}
	before := total(0)
	for try := 4.0; try > 1e-3; try /= 2 {
		if g := before - total(try); g > gain {
			length, gain = try, g
		} else if gain > 0 {
			break
		}
	}
	return length, gain
}
