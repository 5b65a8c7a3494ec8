package interval

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

const (
	unit  = 0x1p-53
	sigma = twoSigma / 2
)

// An instance is what a Form is in one lane.
type instance struct {
	centre, radius float64
	gradient       []float64
	known          Interval
	spare          int32
}

func (x instance) bounded() bool { return x.radius < math.Inf(1) }

// finite is bounded for a Lazy Arith.
func (x instance) finite() bool {
	return x.bounded() && !slices.ContainsFunc(append([]float64{x.centre}, x.gradient...), func(v float64) bool {
		return !(math.Abs(v) < math.Inf(1))
	})
}

func (x instance) width() float64 {
	w := x.radius
	for _, g := range x.gradient {
		w += math.Abs(g)
	}
	return w
}

// at returns c + Σ g_i ξ_i, and how far from that the enclosed quantity may be: r less the surplus that it claims.
func (x instance) at(xi []float64) (middle, allowed oracle.Real) {
	middle = oracle.Of(x.centre)
	size := middle.Abs().Add(oracle.Of(x.radius))
	for i, g := range x.gradient {
		middle, size = middle.Add(oracle.Of(g).Mul(oracle.Of(xi[i]))), size.Add(oracle.Of(math.Abs(g)))
	}
	return middle, oracle.Of(x.radius).Sub(size.Mul(oracle.Of(sigma + float64(x.spare)*unit)))
}

// encloses checks the definition of a Form, surplus and span included.
func (x instance) encloses(v oracle.Real, xi []float64) bool {
	middle, allowed := x.at(xi)
	return v.Sub(middle).Abs().AtMost(allowed) && v.In(x.known.Lo, x.known.Hi)
}

// member returns a number that x encloses at ξ: mostly one at the very limit. It is undefined if there is none.
func (x instance) member(rng *rand.Rand, xi []float64) oracle.Real {
	middle, allowed := x.at(xi)
	v := middle.Add(allowed.Mul(oracle.Of(extreme(rng) * (1 - unit))))
	for _, v := range []oracle.Real{v, oracle.Of(x.known.Lo), oracle.Of(x.known.Hi)} {
		if x.encloses(v, xi) {
			return v
		}
	}
	return oracle.Real{}
}

func extreme(rng *rand.Rand) float64 {
	return []float64{-1, 1, -1, 1, 0, 2*rng.Float64() - 1}[rng.IntN(6)]
}

func randomSymbols(rng *rand.Rand) []float64 {
	xi := make([]float64, MaxSymbols)
	for i := range xi {
		xi[i] = extreme(rng)
	}
	return xi
}

// evaluate makes Forms of each row, which lists centre, radius and gradient of one after another, and
// returns for each row the Forms that f makes of them.
func evaluate(t *testing.T, symbols int, rows [][]float64, f func(a Arith, x []Form) []Form) [][]instance {
	t.Helper()
	return evaluateWith(t, false, symbols, rows, f)
}

func evaluateWith(t *testing.T, lazy bool, symbols int, rows [][]float64,
	f func(a Arith, x []Form) []Form) [][]instance {
	t.Helper()
	var results []Form
	outputs := oracle.Run(t, rows, func(b *kernel.Builder, in []value) (out []value) {
		a := Arith{B: b, Lazy: lazy}
		var x []Form
		for ; len(in) > 0; in = in[2+symbols:] {
			var g [MaxSymbols]value
			copy(g[:], in[2:2+symbols])
			x = append(x, a.pad(in[0], &g, b.Add(in[1], b.Const(tiny))))
		}
		results = f(a, x)
		for _, z := range results {
			out = append(append(out, z.Centre, z.Radius), z.Gradient[:symbols]...)
		}
		return out
	})
	all := make([][]instance, len(rows))
	for i, row := range outputs {
		for k, z := range results {
			part := row[k*(2+symbols):][:2+symbols]
			all[i] = append(all[i], instance{part[0], part[1], part[2:], z.known, z.spare})
		}
	}
	return all
}

var special = []float64{
	0, 1, 0.5, 2, math.Pi, math.Pi / 2, math.Pi / 4, math.Sqrt2, math.Sqrt2 - 1, math.Ln2 / 2, 40, 350, 709, 710,
	5e-324, 0x1p-1022, 0x1p-1000, tiny, 0x1p52, 0x1p53, 0x1p512, 0x1p1023, math.MaxFloat64, math.Inf(1), math.NaN(),
}

// randomNumber is ordinary half of the time, and else large, small, huge, subnormal, or at or next to a special number.
func randomNumber(rng *rand.Rand) float64 {
	x := rng.NormFloat64()
	switch rng.IntN(8) {
	case 0:
		return math.Ldexp(x, rng.IntN(2100)-1075)
	case 1:
		return math.Ldexp(x, rng.IntN(120)-60)
	case 2:
		return 300 * x
	case 3:
		s := special[rng.IntN(len(special))]
		return math.Copysign([]float64{s, s, Up(s), Down(s)}[rng.IntN(4)], x)
	default:
		return 2 * x
	}
}

// randomRows returns rows for evaluate, with Forms from points to ones far wider than their centre.
func randomRows(rng *rand.Rand, n, forms, symbols int, number func(*rand.Rand) float64) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		for range forms {
			c := number(rng)
			width := []float64{0, c * math.Ldexp(1, -rng.IntN(55)), c * rng.Float64(), c, rng.Float64() / 4,
				number(rng)}[rng.IntN(6)]
			share := 1.0
			if symbols > 0 {
				share = []float64{0, 0.01, 0.5}[rng.IntN(3)]
			}
			rows[i] = append(rows[i], c, math.Abs(share*width))
			for range symbols {
				rows[i] = append(rows[i], (1-share)*width*extreme(rng)/float64(symbols))
			}
		}
	}
	return rows
}
