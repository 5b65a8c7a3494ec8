package sign

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func randomFormula(rng *rand.Rand, depth int) string {
	pick := func(words string) string { all := strings.Fields(words); return all[rng.IntN(len(all))] }
	if depth == 0 {
		return pick("x x x y y 1 2 0.3 (1-x) (x-0.5) (y-x) pi")
	}
	x, y := randomFormula(rng, depth-1), randomFormula(rng, rng.IntN(depth))
	switch rng.IntN(8) {
	case 0, 1:
		return pick("- sqrt exp log sin cos tan atan sinh cosh tanh abs cbrt asin acos asinh acosh atanh erf") + "(" + x + ")"
	case 2:
		return "(" + x + ")^" + pick("2 3 -1 -2 0.5 1.5 0.3 y")
	case 3:
		return fmt.Sprintf("%s(%s, %s)", pick("min max atan2"), x, y)
	}
	return "(" + x + pick("+ - - * * /") + y + ")"
}

// Each formula is moved so that it is a little below 0 at its least sample, and then to exactly 0 at a corner.
func TestNoSignIsProvedAgainstASample(t *testing.T) {
	names, proved := []string{"x", "y"}, 0
	unit := []Range{{"x", expr.Int(0), expr.Int(1)}, {"y", expr.Int(0), expr.Int(1)}}
	prove := func(f *expr.Node, s int) bool {
		return Holds(f, Zero|OfNumber(big.NewRat(int64(s), 1)), unit, budget.New(Allowance/32))
	}
	for seed := range uint64(oracle.Trials(400)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		f, s := oracle.Parse(randomFormula(rng, 1+rng.IntN(3))), 1-2*rng.IntN(2)
		value, worst, where := oracle.Compile(f, names), math.Inf(1), []float64{}
		for k := range 17 * 17 {
			at := []float64{float64(k/17) / 16, float64(k%17) / 16}
			if v := float64(s) * value(at); v < worst && math.Abs(v) < 1e9 {
				worst, where = v, at
			}
		}
		if len(where) == 0 {
			continue
		}
		exact := oracle.Eval(f, map[string]oracle.Real{"x": oracle.Of(where[0]), "y": oracle.Of(where[1])})
		if !exact.Defined() || math.Abs(exact.Float()) > 1e9 {
			continue
		}
		less := func(level *expr.Node) *expr.Node { return expr.Binary(expr.Sub, f, level) }
		if level := exact.Float() + float64(s)*1e-14*(1+math.Abs(worst)); prove(less(expr.Float(level)), s) {
			t.Errorf("%s less %v has the sign %d, but is %v at %v", f, level, s, exact.Float(), where)
		}
		corner := map[string]*expr.Node{"x": expr.Float(float64(rng.IntN(2))), "y": expr.Float(float64(rng.IntN(2)))}
		level := expr.Substitute(f, func(name string) *expr.Node { return corner[name] })
		if there := oracle.Eval(level, nil); there.Defined() && prove(less(level), s) {
			proved++
			if float64(s)*(exact.Float()-there.Float()) < -1e-30 {
				t.Errorf("%s less %s has the sign %d, but is %v at %v", f, level, s, exact.Float(), where)
			}
		}
	}
	if proved < oracle.Trials(50) {
		t.Errorf("only %d signs were proved", proved)
	}
}
