package sign

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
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

// rangesOf reads the ranges of x and y, such as "0:1 0:pi".
func rangesOf(text string) (ranges []Range) {
	for i, ends := range strings.Fields(text) {
		lo, hi, _ := strings.Cut(ends, ":")
		ranges = append(ranges, Range{"xy"[i : i+1], oracle.Parse(lo), oracle.Parse(hi)})
	}
	return ranges
}

func TestTheSignsOfFormulas(t *testing.T) {
	for _, c := range []struct {
		formula, ranges string
		want            Set
	}{
		{"x - 0.1", "0.1:0.2", NonNegative},
		{"x - 0.1 + 1e-100", "0.1:0.2", Positive},
		{"x - 0.1 - 1e-100", "0.1:0.2", Any},
		{"pi - x", "pi:4", NonPositive},
		{"x^2 - x + 0.25", "0:1", NonNegative},
		{"x^2 - x + 0.2501", "0:1", Positive},
		{"x*y + 0.09", "-0.3:0.3 -0.3:0.3", NonNegative},
		{"(x - pi/4)*(y - 0.5) - pi/8", "0:1 0:1", NonPositive},
		{"x*(1 - y)", "1:2 0:1", NonNegative},
		{"(x + 1)^2 - x^2 - 2*x - 1", "0:1", Zero},
		{"1 - exp(x)", "1e-200:1", Negative},
		{"x + log(exp(-800)) + 801", "0:1", Positive},
		{"1/(x^2 - x + 0.3)", "0:1", Positive},
		{"exp(1e-300) - 1", "", Positive},
		{"x/x", "0:1", Any},
		{"1/(x - 0.5)^2", "0:1", Any},
		{"1 + sqrt(x)", "-1e-30:1", Any},
		{"1 + 0*log(x - y)", "0:1 0:1", Any},
	} {
		if got := Of(oracle.Parse(c.formula), rangesOf(c.ranges), budget.New(budget.Second)); got != c.want {
			t.Errorf("%s on %s has the signs %03b, want %03b", c.formula, c.ranges, got, c.want)
		}
	}
}

// The samples include the corners, where a formula often has its only zero or its only gap.
func TestSignsAndBoundsHoldAtSamples(t *testing.T) {
	unit, known := rangesOf("0:1 0:1"), 0
	for seed := range uint64(oracle.Trials(200)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		f := oracle.Parse(randomFormula(rng, 1+rng.IntN(2)))
		signs := Of(f, unit, budget.New(Allowance/16))
		if signs != Any {
			known++
		}
		lo, hi := NewRanger(unit, exact.NewReasoner()).Bounds(f)
		for k := range 9 {
			x, y := float64(k/3)/2, float64(k%3)/2
			v := oracle.Eval(f, map[string]oracle.Real{"x": oracle.Of(x), "y": oracle.Of(y)})
			if !v.Defined() {
				if signs != Any {
					t.Errorf("%s has the signs %03b, but no value at %v, %v", f, signs, x, y)
				}
				continue
			}
			const doubt = 1e-40 // of the oracle
			near := interval.Point(v.Float())
			if v.Float() != 0 {
				near = near.Add(interval.Ball(doubt))
			}
			if ofInterval(near)&signs == 0 {
				t.Errorf("%s has the signs %03b, but is %v at %v, %v", f, signs, v.Float(), x, y)
			}
			slack := doubt * (1 + math.Abs(v.Float()))
			if lo != nil && v.Sub(oracle.Eval(lo, nil)).Float() < -slack ||
				hi != nil && v.Sub(oracle.Eval(hi, nil)).Float() > slack {
				t.Errorf("%s is %v at %v, %v, which is beyond its bounds", f, v.Float(), x, y)
			}
		}
	}
	if known < oracle.Trials(50) {
		t.Errorf("only %d signs were proved", known)
	}
}

// The question is true, but beyond the search. That must end soon after its budget does.
func TestASearchKeepsToItsBudget(t *testing.T) {
	f := expr.Named("x")
	for range 200 {
		f = expr.Binary(expr.Mul, expr.Binary(expr.Mul, expr.Int(4), f), expr.Binary(expr.Sub, expr.Int(1), f))
	}
	work := budget.New(Allowance)
	Holds(f, NonNegative, rangesOf("0.1:0.7"), work)
	if !work.Exhausted() || work.Spent() > 2*work.Limit() {
		t.Errorf("the search spent %d of %d", work.Spent(), work.Limit())
	}
}
