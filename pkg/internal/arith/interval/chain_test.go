package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// checkChains applies random operations to each other's results, and wants a share of them to have a bound.
func checkChains(t *testing.T, lazy bool, among []operation, length int, number func(*rand.Rand) float64,
	share float64) {
	t.Helper()
	const inputs = 3
	checked, total := 0, 0
	for seed := range oracle.Trials(720 / length) {
		rng, symbols := rand.New(rand.NewPCG(uint64(seed), 2)), []int{0, 1, 2, 3, MaxSymbols}[seed%5]
		type link struct {
			operation
			x, y int
		}
		var links []link
		for k := range length {
			links = append(links, link{among[rng.IntN(len(among))], inputs + k - 1 - rng.IntN(3), rng.IntN(inputs + k)})
		}
		for _, lane := range evaluateWith(t, lazy, symbols, randomRows(rng, 40, inputs, symbols, number),
			func(a Arith, x []Form) []Form {
				for _, l := range links {
					x = append(x, l.apply(a, x[l.x], x[l.y]))
				}
				return x
			}) {
			xi, exact := randomSymbols(rng), make([]oracle.Real, inputs)
			for k, x := range lane[:inputs] {
				if x.finite() {
					exact[k] = x.member(rng, xi)
				}
			}
			for k, l := range links {
				var v oracle.Real
				if z := lane[inputs+k]; z.finite() {
					v = l.exact(exact[l.x], exact[l.y])
					if !z.encloses(v, xi) {
						t.Fatalf("seed %d: %s of %v and %v gives %v, which misses %v", seed, l.text, lane[l.x], lane[l.y], z, v.Float())
					}
					checked++
				}
				exact, total = append(exact, v), total+1
			}
		}
	}
	if float64(checked) < share*float64(total) {
		t.Errorf("only %d of %d results have a bound", checked, total)
	}
}

func nearOne(rng *rand.Rand) float64 { return rng.NormFloat64() + 1 }

func TestChainsOfOperationsEncloseEveryMember(t *testing.T) {
	checkChains(t, false, operations, 12, nearOne, 0.5)
	checkChains(t, true, operations, 12, nearOne, 0.5)
}

// Sums hand on the least surplus, so long chains of them run out of it. Every result must have what it claims.
func TestLazyChainsKeepTheirSurplus(t *testing.T) {
	sums := []operation{
		find("x + y"), find("x - y"), find("x/3"), find("0.1 + x"), find("x - pi"),
		ofOne("x", Arith.Hull),
		ofOne("x*pi/4", func(a Arith, x Form) Form { return a.Scale(0.25, a.Mul(x, a.Pi())) }),
		ofTwo("y - 0.7*x", func(a Arith, x, y Form) Form { return a.MulAdd(a.Rational(big.NewRat(-7, 10)), x, y) }),
		ofOne("x*(0.75*(10/9))", func(a Arith, x Form) Form {
			return a.Mul(x, a.Fraction(a.B.Const(0.75), a.Rational(big.NewRat(10, 9))))
		}),
	}
	products := slices.Concat(sums, []operation{find("x*y"), find("x^2"), find("x*y + x"), find("y*x")})
	checkChains(t, true, sums, 120, nearOne, 0.9)
	checkChains(t, true, products, 30, nearOne, 0.5)
	checkChains(t, true, append(products, find("1/x"), find("atan(x)"), find("max(x, y)")), 8, randomNumber, 0.3)
}

func TestOnlyANarrowConstantMultipliesAsANumber(t *testing.T) {
	rows := [][]float64{{3, 0}}
	for _, width := range []float64{0x1p-52, 0x1p-50, 0x1p-48, 0x1p-44, 0.5} {
		z := evaluateWith(t, true, 0, rows, func(a Arith, x []Form) []Form {
			return []Form{x[0], a.Mul(x[0], a.Range(1-width, 1+width))}
		})[0]
		centre, allowed := z[0].at(nil)
		if !z[1].encloses(centre.Add(allowed).Mul(oracle.Of(1+width)), nil) {
			t.Errorf("%v times 1 ± %v gives %v", z[0], width, z[1])
		}
	}
}

func TestSmallRationalsHaveTheNarrowestSpan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 6))
	a := Arith{B: kernel.NewBuilder()}
	for range 2000 {
		q := big.NewRat(rng.Int64N(1<<rng.IntN(56))-rng.Int64N(9), 1+rng.Int64N(1<<rng.IntN(56)))
		known := a.Rational(q).known
		below, above := q.Cmp(new(big.Rat).SetFloat64(known.Lo)), q.Cmp(new(big.Rat).SetFloat64(known.Hi))
		if below < 0 || below != -above || known.Hi > math.Nextafter(known.Lo, math.Inf(1)) {
			t.Fatalf("%v has the span %v", q, known)
		}
	}
}
