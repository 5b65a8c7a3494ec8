package tape

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/expr"
	"github.com/morseflow/morseflow/pkg/internal/oracle"
)

func TestConstantsAreEnclosedTightly(t *testing.T) {
	texts := []string{"0.1", "pi", "-8/3", "0^0", "0^2.5", "0^0.3", "(-2)^-3", "2^pi", "1e100*exp(-200)", "1/(1 + exp(1000))"}
	rng := rand.New(rand.NewPCG(1, 2))
	for range oracle.Trials(300) {
		texts = append(texts, oracle.Term(rng, []string{"0.3", "-0.7", "pi/3"}, 2, true))
	}
	for _, text := range texts {
		n := oracle.Parse(text)
		lo, hi, ok := Constant(n)
		if want := oracle.Eval(n, nil); !ok || !want.In(lo, hi) || hi-lo > 1e-10*(1+math.Abs(lo)) {
			t.Errorf("%s is in [%v, %v] (%v), want %v", text, lo, hi, ok, want.Float())
		}
	}
}

func TestUndefinedPartsAreNeverSimplifiedAway(t *testing.T) {
	for _, bad := range []string{"1/0", "log(0)", "sqrt(-1)", "0^-1", "0^-0.3", "(-1)^1.5", "(-8)^(1/3)", "(-8)^(4/3)", "tan(pi/2)", "exp(1000)"} {
		for _, around := range []string{
			"a", "0*a", "a^0", "1^a", "0^a", "a - a", "0/a", "min(a, 0)", "min(0, a)", "max(a, 1)", "max(1, a)", "abs(a)", "a^2",
			"sin(a)", "cos(a)", "atan(a)", "tanh(a)", "exp(-a^2)", "abs(a)^0.3", "sqrt(a^2)", "1/(1 + a^2)", "1/(1 + exp(a))", "a/(1 + exp(1))",
		} {
			n := expr.Substitute(oracle.Parse(around), func(string) *expr.Node { return oracle.Parse(bad) })
			if lo, hi, ok := Constant(n); ok {
				t.Errorf("%s with a = %s is in [%v, %v]", around, bad, lo, hi)
			}
		}
	}
}

func TestFieldApproximatesTheFormulas(t *testing.T) {
	rng, names := rand.New(rand.NewPCG(1, 3)), []string{"x", "y"}
	for range oracle.Trials(500) {
		n, x := oracle.Parse(oracle.Term(rng, names, 2, true)), []float64{rng.NormFloat64(), rng.NormFloat64()}
		var got [1]float64
		Field(names, []*expr.Node{n})(x, got[:])
		if want := oracle.Compile(n, names)(x); !(math.Abs(got[0]-want) < 1e-10*(1+math.Abs(want))) {
			t.Errorf("%v at %v is %v, want %v", n, x, got[0], want)
		}
	}
}
