package interval

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

var quotients = map[expr.Op]*Quotient{expr.Exprel: Exprel, expr.Bernoulli: Bernoulli, expr.Sinc: Sinc}

// exactJet divides the power series of numerator and denominator at x, which must not be very near 0.
func exactJet(op expr.Op, x oracle.Real, n int) []oracle.Real {
	zero, one := oracle.Of(0), oracle.Of(1)
	top, bottom, weight := make([]oracle.Real, n+1), make([]oracle.Real, n+1), one
	cycle := []oracle.Real{oracle.Apply(expr.Exp, x, x)}
	if op == expr.Sinc {
		sin, cos := oracle.Apply(expr.Sin, x, x), oracle.Apply(expr.Cos, x, x)
		cycle = []oracle.Real{sin, cos, zero.Sub(sin), zero.Sub(cos)}
	}
	for k := range top {
		top[k], bottom[k] = cycle[k%len(cycle)].Mul(weight), []oracle.Real{x, one, zero}[min(k, 2)]
		weight = weight.Div(oracle.Of(float64(k + 1)))
	}
	if op != expr.Sinc {
		top[0] = top[0].Sub(one)
	}
	if op == expr.Bernoulli {
		top, bottom = bottom, top
	}
	for k := range top {
		for j := range k {
			top[k] = top[k].Sub(top[j].Mul(bottom[k-j]))
		}
		top[k] = top[k].Div(bottom[0])
	}
	return top
}

func TestCoefficientsOfQuotientsEncloseEveryMember(t *testing.T) {
	number := func(rng *rand.Rand) float64 {
		return []float64{0, 2, -2, rng.NormFloat64(), 4 * rng.NormFloat64(), 12 * rng.NormFloat64(),
			1200*rng.Float64() - 600}[rng.IntN(7)]
	}
	for op, f := range quotients {
		for _, m := range []int{0, 1, 2, 3, 4, 5, 8, 15} {
			rng, checked := rand.New(rand.NewPCG(uint64(op), uint64(m))), 0
			for symbols := range 2 {
				rows := randomRows(rng, oracle.Trials(150), 1, symbols, number)
				for _, lane := range evaluate(t, symbols, rows,
					func(a Arith, x []Form) []Form { return append(x, a.Coefficient(f, x[0], m)) }) {
					xi := randomSymbols(rng)
					x := lane[0].member(rng, xi)
					if near := math.Ldexp(1, -80/(m+1)); x.In(-near, near) || !lane[1].bounded() {
						continue
					}
					checked++
					if !lane[1].encloses(exactJet(op, x, m)[m], xi) {
						t.Fatalf("coefficient %d of operation %d on %v is %v, but %v at %v", m, op, lane[0], lane[1],
							exactJet(op, x, m)[m].Float(), x.Float())
					}
				}
			}
			if checked < oracle.Trials(200) {
				t.Errorf("only %d members were checked for coefficient %d of operation %d", checked, m, op)
			}
		}
	}
}

func TestCoefficientsOfQuotientsAreTight(t *testing.T) {
	for op, f := range quotients {
		for m := range 6 {
			for _, c := range []float64{-600, -30, -2.1, -1.9, 1e-5, 0.3, 1.9, 2.1, 7, 30, 300} {
				for _, w := range []float64{0, 1e-3, 0.1} {
					jet := exactJet(op, oracle.Of(c), m+2)
					size := func(k int) float64 { return math.Abs(jet[k].Float()) }
					need := float64(m+1)*size(m+1)*w + float64((m+1)*(m+2))*size(m+2)*w*w +
						1e-11*(size(0)+size(m))*(1+math.Abs(c)) + w*w*w*size(0)
					got := evaluate(t, 0, [][]float64{{c, w}},
						func(a Arith, x []Form) []Form { return []Form{a.Coefficient(f, x[0], m)} })[0][0]
					if !(got.radius < 3*need) {
						t.Errorf("coefficient %d of operation %d on %v ± %v has radius %g, but needs only %g", m, op, c, w, got.radius,
							need)
					}
				}
			}
		}
	}
}
