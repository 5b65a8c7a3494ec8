package equilibria

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// A liar proposes honest forms, but x for a polynomial, and a time of its own.
type liar struct {
	lyapunov.Search
	time      float64
	backwards bool
}

func (liar) Polynomial(
	f zeros.Probe, _ []interval.Box, _ interval.Box, _ int, _ []interval.Box,
) (zeros.Polynomial, bool) {
	x := zeros.Term{Coefficient: 1, Powers: zeros.Powers{1}}
	return zeros.Polynomial{Rows: matrix.Identity(f.Dim()), Terms: []zeros.Term{x}}, true
}

func (l liar) Time(_ zeros.Probe, zero interval.Box) (float64, bool) {
	clear(zero)
	return l.time, l.backwards
}

func TestALyingSearchMakesNoSetExact(t *testing.T) {
	const rate = "(0.01 - (x^2 + y^2 - 0.4)^2)"
	for _, text := range []string{
		// A convex map, with a sink and two cycles of period 2 round it.
		isMap + "x' = -0.9999*x + x^2 - 2*x^3 + 1000*x^5; x in [-0.04, 0.04]",
		// A bump makes it swap 1/4 and -1/2.
		isMap + "x' = -x/2 - 1.5*max(0, 0.25 - 4*abs(x - 0.25)); x in [-1, 1]",
		"x' = -y + x*" + rate + "; y' = x + y*" + rate + square,
	} {
		for _, time := range []float64{math.NaN(), math.Inf(-1), -1, 0, 0.3, 3, 1e300, math.Inf(1)} {
			for _, backwards := range []bool{false, true} {
				b := newBench(t, text, 32)
				b.search, b.work = liar{time: time, backwards: backwards}, b.work/4
				if got := b.prove(b.whole()); got.Exact || len(got.Equilibria) != 1 || got.Equilibria[0].Unstable != 0 {
					t.Errorf("%s, with the time %g and backwards %t: got %+v", text, time, backwards, got)
				}
			}
		}
	}
}
