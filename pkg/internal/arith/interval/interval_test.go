package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestIntervalsHoldExactResults(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	draw := func() (Interval, *big.Float) { // an interval and one of its finite ends
		for {
			x, y := randomNumber(rng), randomNumber(rng)
			if !math.IsNaN(x) && !math.IsNaN(y) && !math.IsInf(x, 0) {
				return Interval{min(x, y), max(x, y)}, big.NewFloat(x)
			}
		}
	}
	for range oracle.Trials(20000) {
		s, x := draw()
		r, y := draw()
		check := func(name string, got Interval, want *big.Float) {
			if !(got.Lo <= got.Hi) || want.Cmp(big.NewFloat(got.Lo)) < 0 || want.Cmp(big.NewFloat(got.Hi)) > 0 {
				t.Fatalf("%s of %v and %v is %v, which misses %.20g", name, s, r, got, want)
			}
		}
		z := new(big.Float).SetPrec(2200) // holds any sum exactly
		check("add", s.Add(r), z.Add(x, y))
		check("mul", s.Mul(r), z.Mul(x, y))
		check("abs", s.Abs(), z.Abs(x))
		if x.Sign() != 0 {
			check("recip", s.Recip(), z.Quo(big.NewFloat(1), x))
		}
	}
}

// This is what keeps sqrt(1 - x²) defined up to x = 1.
func TestSpansKeepExactEnds(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range [][2]Interval{
		{Interval{1, 2}.Add(Interval{-1, 0.5}), {0, 2.5}},
		{Interval{-1, 3}.Mul(Interval{2, 4}), {-4, 12}},
		{Interval{0, inf}.Mul(Interval{-1, 0}), {-inf, 0}},
		{Interval{2, inf}.Recip(), {0, 0.5}},
		{Interval{-4, -2}.Recip(), {-0.5, -0.25}},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d is %v, want %v", i, c[0], c[1])
		}
	}
}
