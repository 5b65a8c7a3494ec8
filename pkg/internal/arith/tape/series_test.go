package tape

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

const orders = 6

type bounds struct{ lo, hi float64 }

func (b bounds) bounded() bool { return b.lo <= b.hi }

func boundsOf(a interval.Arith, x form) []kernel.Value {
	lo, hi := a.Bounds(x)
	return []kernel.Value{a.Taint(lo, x), hi}
}

// A path is a polynomial in t for each of x and y, whose constant terms are uncertain by spread.
type path struct {
	x, y   [3]float64
	spread float64
}

func (p path) at(t, dx, dy float64) map[string]oracle.Real {
	value := func(c [3]float64, offset float64) oracle.Real {
		sum := oracle.Of(0)
		for k := range c {
			sum = sum.Mul(oracle.Of(t)).Add(oracle.Of(c[len(c)-1-k]))
		}
		return sum.Add(oracle.Of(offset * p.spread))
	}
	return map[string]oracle.Real{"x": value(p.x, dx), "y": value(p.y, dy)}
}

// expand bounds the coefficients of a formula along each path, with or without symbols. The name p is a
// parameter from -1 to 1.
func expand(t *testing.T, text string, symbols bool, paths ...path) [][orders]bounds {
	t.Helper()
	var rows [][]float64
	for _, p := range paths {
		rows = append(rows, []float64{p.x[0], p.y[0], p.x[1], p.y[1], p.x[2], p.y[2], p.spread})
	}
	all := make([][orders]bounds, len(paths))
	for i, row := range oracle.Run(t, rows, func(b *kernel.Builder, in []kernel.Value) (out []kernel.Value) {
		a := interval.Arith{B: b}
		series := Compile([]string{"x", "y", "p"}, oracle.Parse(text)).Series(a)
		for k := range orders {
			var x [3]form
			switch {
			case k == 0 && symbols:
				x = [3]form{a.Symbol(0, in[0], in[6]), a.Symbol(1, in[1], in[6]), a.Symbol(2, b.Const(0), b.Const(1))}
			case k == 0:
				x = [3]form{a.Ball(in[0], in[6]), a.Ball(in[1], in[6]), a.Ball(b.Const(0), b.Const(1))}
			case k < 3:
				x = [3]form{a.Point(in[2*k]), a.Point(in[2*k+1])}
			}
			out = append(out, boundsOf(a, series.Next(x[:])[0])...)
		}
		return out
	}) {
		for k := range orders {
			all[i][k] = bounds{row[2*k], row[2*k+1]}
		}
	}
	return all
}

func TestSeriesMatchClosedForms(t *testing.T) {
	for text, series := range map[string]string{
		"exp(2*x)":                          "1 2 2 4/3 2/3 4/15",
		"log(1 + x)":                        "0 1 -1/2 1/3 -1/4 1/5",
		"sqrt(1 + x)":                       "1 1/2 -1/8 1/16 -5/128 7/256",
		"sin(x)":                            "0 1 0 -1/6 0 1/120",
		"cos(x + pi)":                       "-1 0 1/2 0 -1/24 0",
		"tan(x)":                            "0 1 0 1/3 0 2/15",
		"atan(1 + x)":                       "pi/4 1/2 -1/4 1/12 0 -1/40",
		"asin(x)":                           "0 1 0 1/6 0 3/40",
		"acos(x)":                           "pi/2 -1 0 -1/6 0 -3/40",
		"asinh(x)":                          "0 1 0 -1/6 0 3/40",
		"acosh(cosh(1 + x))":                "1 1 0 0 0 0",
		"atanh(x)":                          "0 1 0 1/3 0 1/5",
		"cbrt(x - 1)":                       "-1 1/3 1/9 5/81 10/243 22/729",
		"erf(x)*sqrt(pi)/2":                 "0 1 0 -1/3 0 1/10",
		"atan2(2*sin(x + 2), 2*cos(x + 2))": "2 1 0 0 0 0",
		"1 - exp(x)":                        "0 -1 -1/2 -1/6 -1/24 -1/120",
		"log(1 - x)":                        "0 -1 -1/2 -1/3 -1/4 -1/5",
		"sinh(x)":                           "0 1 0 1/6 0 1/120",
		"cosh(x)":                           "1 0 1/2 0 1/24 0",
		"tanh(x)":                           "0 1 0 -1/3 0 2/15",
		"x/(1 - x - x^2)":                   "0 1 1 2 3 5",
		"(x - 1)^5":                         "-1 5 -10 10 -5 1",
		"(1 - x)^-2":                        "1 2 3 4 5 6",
		"x^0":                               "1 0 0 0 0 0",
		"(1 - 4*x)^-0.5":                    "1 2 6 20 70 252",
		"(1 + x)^2.5":                       "1 5/2 15/8 5/16 -5/128 3/256",
		"(1 + x)^(1/3)":                     "1 1/3 -1/9 5/81 -10/243 22/729",
		"(1 + x)^(4/3)":                     "1 4/3 2/9 -4/81 5/243 -8/729",
		"(1 + x)^x":                         "1 0 1 -1/2 5/6 -3/4",
		"2/(1 + exp(x))":                    "1 -1/2 0 1/24 0 -1/240",
		"exp(x)/(exp(x) + 1)":               "1/2 1/4 0 -1/48 0 1/480",
		"1/(2 + exp(x))":                    "1/3 -1/9 -1/54 1/162 5/1944 -7/29160",
		"abs(x^2 - 1)":                      "1 0 -1 0 0 0",
		"min(exp(x), 2 - x)":                "1 1 1/2 1/6 1/24 1/120",
		"max(exp(x), 2 - x)":                "2 -1 0 0 0 0",
		"sqrt(1^2 + x^2)":                   "1 0 1/2 0 -1/8 0",
		"sqrt((x - 3)^2)":                   "3 -1 0 0 0 0",
	} {
		for _, symbols := range []bool{false, true} {
			got := expand(t, text, symbols, path{x: [3]float64{0, 1}})[0]
			for k, want := range strings.Fields(series) {
				if !oracle.Eval(oracle.Parse(want), nil).In(got[k].lo, got[k].hi) || got[k].hi-got[k].lo > 1e-8 {
					t.Errorf("coefficient %d of %s is %v, want %s", k, text, got[k], want)
				}
			}
		}
	}
}

// The oracle takes central differences, whose error is of the order of h².
func TestSeriesOfRandomFormulasHoldTheirDifferenceQuotients(t *testing.T) {
	const h = 0x1p-26
	checked, total := 0, 0
	for seed := range oracle.Trials(120) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		text := oracle.Term(rng, []string{"x", "y"}, 1+seed%3, true)
		formula, paths := oracle.Parse(text), make([]path, 4)
		for i := range paths {
			for k := range 3 {
				paths[i].x[k], paths[i].y[k] = rng.NormFloat64(), rng.NormFloat64()
			}
			paths[i].spread = []float64{0, 1e-3, 0.05, 0.5}[i]
		}
		for i, got := range expand(t, text, seed%2 == 0, paths...) {
			dx, dy := float64(rng.IntN(3)-1), float64(rng.IntN(3)-1)
			var table [2*orders - 1]oracle.Real
			for j := range table {
				table[j] = oracle.Eval(formula, paths[i].at(float64(j-orders+1)*h, dx, dy))
			}
			for k, b := range got {
				total++
				if b.bounded() && got[0].bounded() {
					margin := 1e-9 * (1 + math.Abs(b.lo))
					checked++
					if !table[orders-1].In(b.lo-margin, b.hi+margin) {
						t.Fatalf("coefficient %d of %s on %v is %v, want %v", k, text, paths[i], b, table[orders-1].Float())
					}
				}
				previous := table
				for j := 1; j < len(table)-1; j++ {
					table[j] = previous[j+1].Sub(previous[j-1]).Div(oracle.Of(2 * h * float64(k+1)))
				}
			}
		}
	}
	if 10*checked < 8*total {
		t.Errorf("only %d of %d coefficients have a bound", checked, total)
	}
}

func TestOnlyTheSlopeIsBoundedAcrossAKink(t *testing.T) {
	across := path{x: [3]float64{0.01, 3}, y: [3]float64{-0.02, -4}, spread: 0.1}
	for text, slopes := range map[string]bounds{ // the least and greatest that occur
		"abs(x)":                 {-3, 3},
		"max(x, y)":              {-4, 3},
		"min(x, 0)":              {0, 3},
		"max(x, p)":              {0, 3},
		"sqrt(x^2 + y^2)":        {-5, 5},
		"sqrt(x*x)":              {-3, 3},
		"abs(x)^1.5":             {-1.35, 1.49},
		"max(x, 0)^2.7":          {0, 0.19},
		"abs(x)^pi":              {-0.054, 0.083},
		"max(x, 0)^(2 + abs(p))": {0, 0.66},
		"(x^2 + y^2)^1.25":       {-0.5, 0.5},
		"x*abs(x) + exp(-9)":     {0, 0.66},
	} {
		if !Compile([]string{"x", "y", "p"}, oracle.Parse(text)).Kinked() {
			t.Errorf("%s is taken for smooth", text)
		}
		for _, symbols := range []bool{false, true} {
			got := expand(t, text, symbols, across)[0]
			if !(got[1].lo <= slopes.lo && got[1].hi >= slopes.hi && got[1].hi-got[1].lo < 4*(slopes.hi-slopes.lo)) {
				t.Errorf("the slope of %s is %v, want %v", text, got[1], slopes)
			}
			for k := 2; k < orders; k++ {
				if got[k].bounded() {
					t.Errorf("coefficient %d of %s is %v across the kink", k, text, got[k])
				}
			}
		}
	}
}

func TestNoSlopeWhereAFormulaIsNotLipschitz(t *testing.T) {
	for _, text := range []string{"sqrt(abs(x))", "abs(x)^0.9", "max(x, 0)^0.5", "sqrt(x^2 + abs(y))", "(x^2)^0.3",
		"abs(x)^(0.5 + y)"} {
		got := expand(t, text, false, path{x: [3]float64{0, 1}, y: [3]float64{0, 1}, spread: 0.1})[0]
		if !got[0].bounded() || got[1].bounded() {
			t.Errorf("%s has value %v and slope %v", text, got[0], got[1])
		}
	}
}

func TestAKinkInAParameterLeavesTheSeriesSmooth(t *testing.T) {
	for k, got := range expand(t, "max(p, 0)*exp(x) + abs(p)", true, path{x: [3]float64{0, 1}})[0] {
		if !got.bounded() {
			t.Errorf("coefficient %d has no bound", k)
		}
	}
}

func TestSteepSigmoidsHaveModestCoefficients(t *testing.T) {
	for _, text := range []string{"1/(1 + exp(-100*x))", "exp(100*x)/(1 + exp(100*x))", "2/(exp(100*x) + 1)",
		"tanh(50*x)"} {
		for _, x := range []float64{-20, -0.3, 0, 0.3, 20} {
			for k, got := range expand(t, text, false, path{x: [3]float64{x, 1}, spread: 0.1})[0] {
				if !(got.hi-got.lo < 3*math.Pow(100, float64(k))) {
					t.Errorf("coefficient %d of %s near %v is %v", k, text, x, got)
				}
			}
		}
	}
}
