package field

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

var names = []string{"x", "y", "a", "k"}

// systemOf returns x' = text on [0, hi] × [0, 1], with the ranges a in [0, 1] and k in [1, 3].
func systemOf(t *testing.T, kind system.Kind, text, hi string) *system.System {
	t.Helper()
	sys, err := system.FromSpec(system.Spec{
		Kind: string(kind),
		Axes: []system.AxisSpec{{Name: "x", Equation: text, Lo: "0", Hi: hi},
			{Name: "y", Equation: "y", Lo: "0", Hi: "1"}},
		Parameters: []system.ParameterSpec{{Name: "a", Lo: "0", Hi: "1"}, {Name: "k", Lo: "1", Hi: "3"}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

type bounds struct{ lo, hi float64 }

func (b bounds) bounded() bool { return b.lo <= b.hi }

// series bounds the first Taylor coefficients in x, for x within radius of point[0] and k within [1, 3].
func series(n *expr.Node, point [4]float64, radius float64, orders int) (all []bounds) {
	a := interval.Arith{B: kernel.NewBuilder()}
	s := tape.Compile(names, n).Series(a)
	for k := range orders {
		var x [4]interval.Form
		switch k {
		case 0:
			x = [4]interval.Form{a.Symbol(0, a.B.Const(point[0]), a.B.Const(radius)), a.Float(point[1]), a.Float(point[2]),
				a.Float(point[3])}
		case 1:
			x[0] = a.Float(1)
		}
		z := s.Next(x[:])[0]
		low, high := a.Bounds(z)
		lo, _ := a.B.Known(a.Taint(low, z))
		hi, _ := a.B.Known(high)
		all = append(all, bounds{lo, hi})
	}
	return all
}

func valueAt(n *expr.Node, point [4]float64, offset float64) oracle.Real {
	values := map[string]oracle.Real{}
	for i, name := range names {
		values[name] = oracle.Of(point[i])
	}
	values["x"] = values["x"].Add(oracle.Of(offset))
	return oracle.Eval(n, values)
}

// removable gives formulas with the x at which they are 0/0, for y = 1/2, a = 3/4 and k = 2.
var removable = map[string]float64{
	"a*(x - y)/(1 - exp(-(x - y)/k))": 0.5, "0.1*(25 - x)/(exp((25 - x)/10) - 1)": 25,
	"(0.01*x + 0.55)/(1 - exp(-0.1*x - 5.5))": -55, "-0.1*(x + 35)/(exp(-0.1*(x + 35)) - 1)": -35,
	"x*exp(x)/(exp(x) - 1)": 0, "x*(y - a*exp(-x))/(1 - exp(-x))": 0, "(1 - exp(-a*x))/x": 0,
	"(1 - exp(-a*x))/(a*x)": 0, "(270*(x*y + a) - 108)/(1 - exp(-0.154*(270*(x*y + a) - 108)))": -0.7, "sin(x)/x": 0,
	"x/sin(x)": 0, "tanh(x)/x": 0, "x/tanh(k*x)": 0, "x/sinh(x)": 0, "sinh(x)/x": 0, "tan(x)/x": 0,
	"sin(pi*x)/(pi*x)": 0, "(1 - cos(x))/x^2": 0, "(cosh(x) - 1)/x/x": 0, "(1 - cos(x))/sin(x)": 0,
	"log(1 + x)/x": 0, "log(x)/(x - 1)": 1, "log(1 + x^2)/x^2": 0, "atan(x)/x": 0, "asin(x)/x": 0,
	"x/asinh(x)": 0, "atanh(x)/x": 0, "sin(x)^2/x^2": 0, "(sin(x)/x)^2": 0, "sin(3*x)/sin(x)": 0,
	"y/(exp(x) - 1)*x": 0, "x*(exp(x) - 1)^-1": 0, "y/((exp(x) - 1)/x)": 0, "1/(-1 + exp(x))*k*x": 0,
	"x/(2 - 2*exp(-x))": 0, "(a*x - a*y)/(1 - exp(y/k - x/k))": 0.5, "x/(exp(x/2) - exp(-x/2))": 0,
	"(2^x - 1)/x": 0, "(x*y - x*a*exp(-x))/(1 - exp(-x))": 0, "(exp(-x) - exp(-y))/(y - x)": 0.5,
	"(1 - exp(-x*y))/(1 - exp(-x))": 0, "x^2*exp(x)/(exp(x) - 1)^2": 0, "x/(1 - 1/exp(x))": 0,
	"(x - x^2)/(exp(x) - 1)": 0, "exp(-x/(exp(x) - 1))": 0, "x/(exp(1)^x - 1)": 0, "x/expm1(x)": 0,
	"sin(sin(x))/sin(x)": 0, "a*log(x)/(1 - exp(-k*log(x)))": 1, "(1 - exp(x))/(exp(1 - exp(x)) - 1)": 0,
	"96485^2*x/2479*(y - a*exp(-2*x*96485/2479e3))/(1 - exp(-96485*2*x/2479e3))/1e7": 0,
}

// The oracle takes central differences of the formula as typed, round the 0/0.
func TestRemovableQuotientsAreEnclosedAsAnalyticFunctions(t *testing.T) {
	const orders, h = 6, 0x1p-18
	for text, x := range removable {
		side, typed := Of(systemOf(t, system.Flow, text, "1")).Sides()[0], oracle.Parse(text)
		for _, offset := range []float64{0, 1e-9, -0.01, 0.3} {
			point := [4]float64{x + offset, 0.5, 0.75, 2}
			var table [orders]oracle.Real
			for j := range table {
				table[j] = valueAt(typed, point, (float64(j)-2.5)*h)
			}
			wide := series(side, point, 0.02, orders)
			for k, b := range series(side, point, 0, orders) {
				want := table[(orders-1-k)/2].Add(table[(orders-k)/2]).Float() / 2
				scale := 1 + math.Abs(want) + math.Abs(wide[k].hi)
				if !(math.Abs(b.lo-want) < 1e-7*scale && b.hi-b.lo < 1e-8*scale && wide[k].lo <= b.hi && wide[k].hi >= b.lo) {
					t.Errorf("coefficient %d of %s at %v is %v, and nearby %v, want %v", k, text, point[0], b, wide[k], want)
				}
				for j := range orders - 1 - k {
					table[j] = table[j+1].Sub(table[j]).Div(oracle.Of(h * float64(k+1)))
				}
			}
		}
	}
}

func TestSteepRatesDoNotOverflow(t *testing.T) {
	for _, text := range []string{
		"x/(1 - exp(-x))", "x*exp(x)/(exp(x) - 1)", "x*(y - a*exp(-x))/(1 - exp(-x))", "x*(y*exp(x) - a)/(exp(x) - 1)",
		"x/sinh(x)", "tanh(x)/x",
	} {
		for _, x := range []float64{-4000, -720, -50, 50, 720, 4000} {
			point := [4]float64{x, 0.5, 0.75, 2}
			got := series(Of(systemOf(t, system.Flow, text, "1")).Sides()[0], point, 0.5, 6)
			if !valueAt(oracle.Parse(text), point, 0.4).In(got[0].lo, got[0].hi) || got[0].hi-got[0].lo > 1.1 ||
				!(got[5].hi-got[5].lo < 1e-6) {
				t.Errorf("%s near %v has coefficients %v", text, x, got)
			}
		}
	}
}

func TestPolesAndOtherGapsStay(t *testing.T) {
	for text, x := range map[string]float64{
		"(x - 25)/(exp(x - 25.000001) - 1)": 25, "x/x": 0, "x*(1 - x)*x/x": 0, "(x^2 - 1)/(x - 1)": 1,
		"sin(x)/x^2": 0, "x/sin(x)": math.Pi, "(x - y)/(exp(x - a) - 1)": 0.75,
		"x/(exp(x) - 1.000001)": 0, "x/(1 - cos(x))": 0, "sin(x)/abs(x)": 0,
		"x/(exp(x) - k)": math.Ln2, "x/(exp(x) - 1)*(x - 1)/(x - 1)": 1,
		"x/(exp(x) - 1)/(1/(x - 1))": 1, "sin(x)/x*(1/(x - 1))^0": 1, "x*x/x/(exp(x) - 1)/x": 0,
		"(x + 1/(x - 1) - 1/(x - 1))/sin(x)": 1, "x/(exp(x) - (1 + 0*log(x - 1)))": 0.5,
		"x*exp(x + 0*log(x - 1))/(exp(x) - 1)": 0.5, "1/(sin(x)/(x + x^2))": -1,
		"(y - 0.5)*x/(exp((y - 0.5)*x) - 1)/(y - 0.5)": 1, "log(1 + x)/x": -1, "tan(x)/x": math.Pi / 2,
	} {
		side := Of(systemOf(t, system.Map, text, "1")).Sides()[0]
		if got := series(side, [4]float64{x, 0.5, 0.75, 2}, 1e-5, 1)[0]; got.bounded() {
			t.Errorf("%s near %v is in %v", text, x, got)
		}
	}
}

func TestRewritingKeepsTheValueOnTheDomain(t *testing.T) {
	shapes := strings.Split("U;sin(U);tan(U);sinh(U);tanh(U);atan(U);log(1 + U);exp(U);"+
		"exp(U) - 1;1 - exp(-U);y - k*exp(-U);1 - cos(U);"+
		"exp(U) - exp(U);U + U;U^1.5;sqrt(U);U^k;1 - U^0.3;cbrt(U);0.001 + U;asin(U);1.001 - U", ";")
	arguments := []string{"x", "x", "2*x", "x/k", "x*y", "x - y", "y - x", "a*x - a*y", "1 - x", "x - x^2"}
	rng, changed := rand.New(rand.NewPCG(1, 1)), 0
	for range oracle.Trials(600) {
		text := "1"
		for range 2 + rng.IntN(3) {
			part := shapes[rng.IntN(len(shapes))]
			for strings.Contains(part, "U") {
				part = strings.Replace(part, "U", "("+arguments[rng.IntN(len(arguments))]+")", 1)
			}
			text = fmt.Sprintf([]string{"%s*(%s)", "%s/(%s)", "(%[2]s)/(%[1]s)", "%s*(%s)^-2"}[rng.IntN(4)], text, part)
		}
		typed, side := oracle.Parse(text),
			Of(systemOf(t, []system.Kind{system.Flow, system.Map}[rng.IntN(2)], text, "1")).Sides()[0]
		if r := exact.NewReasoner(); r.ID(typed) != r.ID(side) {
			changed++
		}
		point := [4]float64{rng.Float64(), rng.Float64(), rng.Float64(), 1 + 2*rng.Float64()}
		want, got := valueAt(typed, point, 0), valueAt(side, point, 0)
		if want.Defined() && !got.Sub(want).Abs().In(0, 1e-30*(1+math.Abs(want.Float()))) ||
			got.Defined() && !want.Defined() && !strings.Contains(text, ") - exp(") {
			t.Fatalf("%s at %v is %v, but rewritten %v", text, point, want.Float(), got.Float())
		}
	}
	if changed < oracle.Trials(200) {
		t.Errorf("only %d formulas were rewritten", changed)
	}
}

func TestPowersAtTheEdgeOfTheDomain(t *testing.T) {
	const none, value, slope = 0, 1, 2 // how many coefficients have a bound
	for _, c := range []struct {
		text, hi    string
		x           float64
		flow, inMap int
	}{
		{"x^2.5", "1", 0, slope, slope}, {"x^1.01", "1", 0, slope, slope}, {"x^k", "1", 0, slope, slope},
		{"x^pi", "1", 0, slope, slope}, {"(x/k)^1.3", "1", 0, slope, slope}, {"(x*y)^1.5", "1", 0, slope, slope},
		{"(0.3 - x)^1.5", "0.3", 0.3, slope, slope}, {"(1 - x/pi)^k", "pi", math.Pi, slope, slope},
		{"(0.09 - x^2)^1.5", "0.3", 0.3, slope, slope}, {"(x - x^2)^1.5", "1", 1, slope, slope},
		{"(1 - exp(-x))^1.5", "1", 0, slope, slope}, {"sin(x)^1.5", "pi", math.Pi, slope, slope},
		{"(x/(k + x))^1.5", "1", 0, slope, slope}, {"x^0.3", "1", 0, none, value}, {"sqrt(x)", "1", 0, none, value},
		{"cbrt(x)", "1", 0, value, value}, {"(1 - x)^0.5", "1", 1, none, value}, {"x^(k/2)", "1", 0, none, slope},
		{"x^(k/4)", "1", 0, none, value}, {"asin(sqrt(x))", "1", 1, none, value},
		{"acosh(1 + x)", "1", 0, none, value}, {"x*sqrt(x)", "1", 0, slope, slope},
		{"sqrt(x)^3", "1", 0, slope, slope}, {"y*x*(1 - (x/k)^(k/4))", "1", 0, slope, slope},
		{"(1 - x)^0.2*y*(2 - 2*x)", "1", 1, slope, slope}, {"y*sqrt(x)", "1", 0, none, value},
		{"x*sqrt(x*y)", "1", 0, none, value}, {"x^a", "1", 0, none, none}, {"(x - 1e-30)^1.5", "1", 0, none, none},
		{"(x - y)^1.5", "1", 0.5, none, none}, {"(3.14159265358979323846 - x)^1.5", "pi", math.Pi, none, none},
		{"sin(x)^1.5", "3.1416", math.Pi, none, none}, {"x^-0.5", "1", 0, none, none},
	} {
		for kind, want := range map[system.Kind]int{system.Flow: c.flow, system.Map: c.inMap} {
			got := series(Of(systemOf(t, kind, c.text, c.hi)).Sides()[0], [4]float64{c.x, 0.5, 0.75, 2}, 1e-3, 3)
			bounded := 0
			for bounded < len(got) && got[bounded].bounded() {
				bounded++
			}
			if bounded != want {
				t.Errorf("%s in a %s has coefficients %v near %v, want %d bounds", c.text, kind, got, c.x, want)
			}
		}
	}
}

func TestSharedFormulasAreRewrittenOnce(t *testing.T) {
	n := oracle.Parse("x")
	for range 100 {
		rate := expr.Binary(expr.Div, n, expr.Binary(expr.Sub, expr.Unary(expr.Exp, n), expr.Int(1)))
		n = expr.Binary(expr.Add, expr.Binary(expr.Pow, rate, oracle.Parse("1.5")),
			expr.Binary(expr.Div, rate, expr.Binary(expr.Add, n, expr.Int(1))))
	}
	side := extend(systemOf(t, system.Flow, "x", "1"), regularise([]*expr.Node{n}))[0]
	if expr.Find(side, func(m *expr.Node) bool { return m.Op == expr.Exp }) != nil {
		t.Error("an exponential is left")
	}
}
