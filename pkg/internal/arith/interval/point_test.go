package interval

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// arguments returns numbers of all sizes, and ones where a reduction by multiples of stride changes case.
func arguments(rng *rand.Rand, stride float64) [][]float64 {
	rows := make([][]float64, oracle.Trials(3000))
	for i := range rows {
		x := randomNumber(rng)
		if i%3 == 0 {
			x = math.Round(x/stride) * stride * (1 + float64(rng.IntN(9)-4)*unit)
		}
		rows[i] = []float64{x}
	}
	return rows
}

func TestPointFunctionsKeepTheirErrorBounds(t *testing.T) {
	everywhere := func(x float64) bool { return !math.IsNaN(x) }
	for _, c := range []struct {
		text               string
		at                 func(Arith, value) value
		domain             func(float64) bool
		stride             float64
		absolute, relative float64
	}{
		{"exp(x)", Arith.expAt, func(x float64) bool { return x < 709 }, math.Ln2 / 2, tiny, 40 * unit},
		{"log(x)", Arith.logAt, func(x float64) bool { return x > 0x1p-1000 }, math.Sqrt2 / 2, 0, 32 * unit},
		{"atan(x)", Arith.atanAt, everywhere, math.Sqrt2 - 1, 0, 80 * unit},
		{"tanh(x)", Arith.tanhAt, everywhere, math.Ln2 / 4, 0x1p-1070, 43 * unit},
		{"sinh(x)", Arith.sinhAt, func(x float64) bool { return math.Abs(x) < 709 }, math.Ln2 / 2, 0x1p-1070, 43 * unit},
		{"cosh(x)", Arith.coshAt, func(x float64) bool { return math.Abs(x) < 709 }, math.Ln2 / 2, 0, 44 * unit},
		{"tanh(x/2)*(exp(x) + 1)", Arith.expm1At, func(x float64) bool { return x < 709 }, math.Ln2 / 2, 0, 40 * unit},
		{"asinh(x*((1 + x/2)/(1 + x)))", Arith.log1pAt, func(x float64) bool { return x > -1 && x < math.Inf(1) },
			math.Sqrt2 - 1, 0, 40 * unit},
		{"asin(x)", Arith.asinAt, func(x float64) bool { return math.Abs(x) <= 1 }, 1, 0, 88 * unit},
		{"acos(x)", Arith.acosAt, func(x float64) bool { return math.Abs(x) <= 1 }, 1, 0, 88 * unit},
		{"atanh(x)", Arith.atanhAt, func(x float64) bool { return math.Abs(x) < 1 }, 1, 0, 48 * unit},
		{"erf(x)", Arith.erfAt, everywhere, 1, 0x1p-1070, 320 * unit},
		{"1/(1 + exp(-x))", Arith.logisticAt, everywhere, math.Ln2 / 2, tiny, 43 * unit},
	} {
		rows, formula := arguments(rand.New(rand.NewPCG(1, 6)), c.stride), oracle.Parse(c.text)
		for i, got := range oracle.Run(t, rows,
			func(b *kernel.Builder, in []value) []value { return []value{c.at(Arith{B: b}, in[0])} }) {
			x := rows[i][0]
			if math.IsNaN(got[0]) == c.domain(x) {
				t.Fatalf("%s at %v is %v", c.text, x, got[0])
			}
			if !c.domain(x) || math.IsInf(x, 0) {
				continue
			}
			want := oracle.Eval(formula, map[string]oracle.Real{"x": oracle.Of(x)})
			if !want.Sub(oracle.Of(got[0])).Abs().In(0, c.absolute+c.relative*math.Abs(want.Float())) {
				t.Fatalf("%s at %v is %v, want %v", c.text, x, got[0], want.Float())
			}
		}
	}
}

func TestSineAndCosineAtPoints(t *testing.T) {
	rows := arguments(rand.New(rand.NewPCG(1, 7)), math.Pi/4)
	for i := range rows {
		rows[i] = append(rows[i], 0)
	}
	for i, lane := range evaluate(t, 0, rows, func(a Arith, x []Form) []Form {
		sin, cos := a.sinCosAt(x[0].Centre)
		return []Form{sin, cos}
	}) {
		x := rows[i][0]
		for k, text := range []string{"sin(x)", "cos(x)"} {
			got, want := lane[k], find(text).exact(oracle.Of(x), oracle.Of(0))
			if got.bounded() != want.Defined() ||
				got.bounded() && (!got.encloses(want, nil) || got.radius > unit*(300+4*math.Abs(x))) {
				t.Fatalf("%s at %v is %v, want %v", text, x, got, want.Float())
			}
		}
	}
}
