package tape

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestConstantsAreEnclosedTightly(t *testing.T) {
	texts := []string{"0.1", "pi", "-8/3", "0^0", "0^2.5", "0^0.3", "(-2)^-3", "2^pi", "1e100*exp(-200)",
		"1/(1 + exp(1000))"}
	rng := rand.New(rand.NewPCG(1, 2))
	for range oracle.Trials(300) {
		texts = append(texts, oracle.Term(rng, []string{"0.3", "-0.7", "pi/3"}, 2, true))
	}
	for _, text := range texts {
		n := oracle.Parse(text)
		x, want := Enclose(n), oracle.Eval(n, nil)
		if !x.Bounded() || !want.In(x.Lo, x.Hi) || x.Width() > 1e-10*(1+math.Abs(x.Lo)) {
			t.Errorf("%s is in %v, want %v", text, x, want.Float())
		}
	}
}

func TestConstantsAtTheEndsOfTheRange(t *testing.T) {
	for text, want := range map[string]string{
		"log(exp(-400))": "-400", "log(exp(-1e6))": "-1e6", "log(exp(1e6))": "1e6", "log(1e-305)": "-305*log(10)",
		"pi/1e-170": "pi*1e170", "exp(1000)/exp(999)": "exp(1)", "(exp(1e-300) - 1)*1e300": "1 + 1e-40",
		"log(1 + 1e-400)*1e400": "1 - 1e-40", "sqrt(1e-400)": "1e-200", "2^-1100*pi*2^1100": "pi",
		"2^-100000*2^100001": "2", "1e-320*pi": "1e-320*pi", "1e400^0.25": "1e100", "acos(-1)": "pi",
		"sin(2^996)": "sin(2^996)", "asin(1)": "pi/2", "acosh(1)": "0", "cbrt(-1e-399)": "-1e-133",
		"tanh(1e400)": "1 - 1e-40", "log(1 - erf(5))": "log(1 - erf(5))", "atanh(1 - 2e-350)": "175*log(10)",
		"exp(709.7)": "exp(709.7)", "1/cosh(1e4)*exp(1e4)": "2 - 1e-40",
		"(sin(1e-100) - 1e-100)*6e300": "-1 + 1e-40", "1.7e308*cos(0)": "1.7e308",
	} {
		x, value := Enclose(oracle.Parse(text)), oracle.Eval(oracle.Parse(want), nil)
		if !x.Bounded() || !value.In(x.Lo, x.Hi) || x.Width() > 5e-16*math.Abs(x.Lo)+1e-323 {
			t.Errorf("%s is in %v, want %v", text, x, value.Float())
		}
	}
}

// Whatever gets a bound must be right, however far its numbers are from 1.
func TestFormulasWithExtremeNumbersAreEnclosed(t *testing.T) {
	rng, bounded, trials := rand.New(rand.NewPCG(1, 4)), 0, oracle.Trials(400)
	for range trials {
		text, x := oracle.ExtremeTerm(rng, "x"), rng.NormFloat64()
		n := oracle.Parse(text)
		got := expand(t, text, rng.IntN(2) == 0, path{x: [3]float64{x, 1}})[0][0]
		fixed := expr.Substitute(n, func(string) *expr.Node { return expr.Float(x) })
		c := Enclose(fixed)
		want := oracle.Eval(fixed, nil)
		if got.bounded() && !want.In(got.lo, got.hi) || c.Bounded() && !want.In(interval.Down(c.Lo), interval.Up(c.Hi)) {
			t.Fatalf("%s at %v is in %v, and as a constant in %v, want %v", text, x, got, c, want.Float())
		}
		if got.bounded() {
			bounded++
		}
	}
	if 2*bounded < trials {
		t.Errorf("only %d of %d formulas have a bound", bounded, trials)
	}
}

func TestExtremeFactorsAreGathered(t *testing.T) {
	for _, text := range []string{"tanh(2*x*2^-1100*2^550*2^550)", "tanh(1e-400*x*2e200*1e200)",
		"tanh(x/exp(-600)*exp(-600)*2)", "tanh(2e-170*x/1e-170)"} {
		got := expand(t, text, true, path{x: [3]float64{0.5, 1}})[0][0]
		if !oracle.Eval(oracle.Parse("tanh(1)"), nil).In(got.lo, got.hi) || got.hi-got.lo > 1e-11 {
			t.Errorf("%s at 1/2 is in %v", text, got)
		}
	}
}

func TestUndefinedPartsAreNeverSimplifiedAway(t *testing.T) {
	for _, bad := range []string{"1/0", "log(0)", "sqrt(-1)", "0^-1", "0^-0.3", "(-1)^1.5", "(-8)^(1/3)", "(-8)^(4/3)",
		"tan(pi/2)"} {
		for _, around := range []string{
			"a", "0*a", "a^0", "1^a", "0^a", "a - a", "0/a", "min(a, 0)", "min(0, a)", "max(a, 1)", "max(1, a)", "abs(a)", "a^2",
			"sin(a)", "cos(a)", "atan(a)", "tanh(a)", "exp(-a^2)", "abs(a)^0.3", "sqrt(a^2)", "1/(1 + a^2)", "1/(1 + exp(a))",
			"a/(1 + exp(1))",
		} {
			n := expr.Substitute(oracle.Parse(around), func(string) *expr.Node { return oracle.Parse(bad) })
			if c := Enclose(n); c.Bounded() {
				t.Errorf("%s with a = %s is in %v", around, bad, c)
			}
		}
	}
}

func TestFieldApproximatesTheFormulas(t *testing.T) {
	rng, names := rand.New(rand.NewPCG(1, 3)), []string{"x", "y"}
	for range oracle.Trials(500) {
		n, x := oracle.Parse(oracle.Term(rng, names, 2, true)), []float64{rng.NormFloat64(), rng.NormFloat64()}
		var got [1]float64
		Compile(names, n).Float()(x, got[:])
		if want := oracle.Compile(n, names)(x); !(math.Abs(got[0]-want) < 1e-10*(1+math.Abs(want))) {
			t.Errorf("%v at %v is %v, want %v", n, x, got[0], want)
		}
	}
}
