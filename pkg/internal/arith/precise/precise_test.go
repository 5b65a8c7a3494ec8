package precise

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func enclose(text string, d digits) Interval { return new(Evaluator).value(oracle.Parse(text), d) }

func (x Interval) holds(q *big.Rat) bool {
	if !x.defined() {
		return false
	}
	lo, _ := x.lo.Rat(nil)
	hi, _ := x.hi.Rat(nil)
	return lo.Cmp(q) <= 0 && q.Cmp(hi) <= 0
}

// Each is 0, and sets one method against another. It must be enclosed within nearly all the digits.
func TestIdentities(t *testing.T) {
	identities := []string{
		"exp(log(U)) - U", "log(exp(U)) - U", "sin(9*U)^2 + cos(9*U)^2 - 1", "sin(100*U + pi/2) - cos(100*U)",
		"tan(atan(7*U)) - 7*U", "sin(asin(U)) - U", "cos(acos(-U)) + U", "sinh(asinh(-5*U)) + 5*U",
		"cosh(acosh(2 + U)) - 2 - U", "tanh(atanh(U)) - U", "cosh(3*U) + sinh(3*U) - exp(3*U)", "cbrt(-U)^3 + U",
		"sqrt(U)^2 - U", "U^0.3*U^0.7 - U", "atan2(sin(3*U), cos(3*U)) - 3*U", "erf(U) + erf(-U)",
		"pi/4 - atan(1/2) - atan(1/3)", "sin(pi/6) - 1/2",
	}
	for _, d := range []digits{few, many} {
		for _, u := range []string{"1e-30", "0.001", "(1/3)", "0.5", "0.93"} {
			for _, identity := range identities {
				text := strings.ReplaceAll(identity, "U", u)
				if x := enclose(text, d); !x.holds(new(big.Rat)) || x.size() > 32-int(d) {
					t.Errorf("with %d bits, %s is in [%.5g, %.5g]", d, text, x.lo, x.hi)
				}
			}
		}
	}
}

// taylor sums Σ sign^n·x^(first + step·n)/divisor(n) in exact rationals, far beyond few digits.
func taylor(x *big.Rat, sign, first, step int64, divisor func(n int64) *big.Int) *big.Rat {
	power := func(k int64) *big.Rat { return expr.Operate(expr.Pow, x, big.NewRat(k, 1)) }
	total, term := new(big.Rat), power(first)
	ratio := new(big.Rat).Mul(power(step), big.NewRat(sign, 1))
	for n := range int64(150) {
		total.Add(total, new(big.Rat).Quo(term, new(big.Rat).SetInt(divisor(n))))
		term.Mul(term, ratio)
	}
	return total
}

func TestFunctionsHoldTheirExactSeries(t *testing.T) {
	factorial := func(n int64) *big.Int { return new(big.Int).MulRange(1, n) }
	odd := func(n int64) *big.Int { return big.NewInt(2*n + 1) }
	for _, c := range []struct {
		formula           string
		largest           int64 // argument, in sevenths
		sign, first, step int64
		divisor           func(n int64) *big.Int
	}{
		{"exp(U)", 40, 1, 0, 1, factorial},
		{"sin(U)", 70, -1, 1, 2, func(n int64) *big.Int { return factorial(2*n + 1) }},
		{"cos(U)", 70, -1, 0, 2, func(n int64) *big.Int { return factorial(2 * n) }},
		{"sinh(U)", 20, 1, 1, 2, func(n int64) *big.Int { return factorial(2*n + 1) }},
		{"atan(U)", 4, -1, 1, 2, odd},
		{"atanh(U)", 4, 1, 1, 2, odd},
		{"log(1 + U)", 2, -1, 1, 1, func(n int64) *big.Int { return big.NewInt(n + 1) }},
		// The function uses another series, of positive terms.
		{"erf(U)*sqrt(pi)/2", 21, -1, 1, 2, func(n int64) *big.Int { return new(big.Int).Mul(factorial(n), odd(n)) }},
	} {
		for _, k := range []int64{-c.largest, -1, 0, 2, c.largest/2 + 1, c.largest} {
			text := strings.ReplaceAll(c.formula, "U", fmt.Sprintf("%d/7", k))
			want := taylor(big.NewRat(k, 7), c.sign, c.first, c.step, c.divisor)
			if x := enclose(text, few); !x.holds(want) || !x.sharp() {
				t.Errorf("%s is in [%.60g, %.60g], want %s", text, x.lo, x.hi, want.FloatString(60))
			}
		}
	}
}

// The digits are those of the constants in Go's package math.
func TestPublishedDigits(t *testing.T) {
	for text, published := range map[string]string{
		"exp(1)":      "2.71828182845904523536028747135266249775724709369995957496696763",
		"pi":          "3.14159265358979323846264338327950288419716939937510582097494459",
		"2*cos(pi/5)": "1.61803398874989484820458683436563811772030917980576286213544862",
		"sqrt(2)":     "1.41421356237309504880168872420969807856967187537694807317667974",
		"exp(1/2)":    "1.64872127070012814684865078781416357165377610071014801157507931",
		"sqrt(pi)":    "1.77245385090551602729816748334114518279754945612238712821380779",
		"log(2)":      "0.693147180559945309417232121458176568075500134360255254120680009",
		"log(10)":     "2.30258509299404568401799145468436420760110148862877297603332790",
	} {
		want, _ := new(big.Rat).SetString(published)
		x := enclose(text, many)
		gap := many.sub(x, many.rational(want))
		if !enclose(text, few).holds(want) || gap.size() > -200 {
			t.Errorf("%s is %.70g, want %s", text, x.lo, published)
		}
	}
}

// With few bits, any rounding that the radius forgets would show.
func TestSeriesHoldTheSumOverAWholeInterval(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range oracle.Trials(2000) {
		lo := rng.Float64() - 0.5
		hi := min(lo+math.Ldexp(rng.Float64(), -rng.IntN(80)), 0.5)
		x := Interval{big.NewFloat(lo), big.NewFloat(hi)}
		got := digits(8+rng.IntN(100)).series(x, func(int64) (p, q int64) { return -2, 3 })
		for _, end := range []float64{lo, hi} {
			want := new(big.Rat).SetFloat64(end) // 1/(1 + 2x/3)
			want.Inv(want.Add(want.Mul(want, big.NewRat(2, 3)), big.NewRat(1, 1)))
			if !got.holds(want) {
				t.Fatalf("on [%v, %v] the sum is in [%g, %g], want %s", lo, hi, got.lo, got.hi, want.FloatString(40))
			}
		}
	}
}

func TestBoundsAreTheNeighbouringDoubles(t *testing.T) {
	for text, want := range map[string]float64{
		"log(exp(-400))": -400, "(exp(1e-300) - 1)*1e300": 1, "sin(1e22)": -0.8522008497671888, "erf(30)": 1,
		"exp(-800)": 0, "exp(-1e30)": 0, "exp(1000)/exp(999)": math.E, "2^-1074": 5e-324, "sin(pi)*1e300": 0,
	} {
		x := new(Evaluator).Enclose(oracle.Parse(text)).Bounds()
		if !(x.Lo <= want && want <= x.Hi && x.Width() <= 0x1p-51*math.Abs(want)+1e-323) {
			t.Errorf("%s is in %v, want %v", text, x, want)
		}
	}
}

func TestWhatMayBeUndefinedHasNoBounds(t *testing.T) {
	const formulas = `1/0 log(0) sqrt(-1e-300) sqrt(sin(pi)) 1/sin(pi) tan(pi/2) asin(1+1e-100) atanh(1) acosh(0.9)
		(-2)^0.5 0^-1 atan2(0,-1) atan2(0,0) exp(710) exp(1e30) 0*log(-1) log(-1)^0 min(1,1/0)`
	for text := range strings.FieldsSeq(formulas) {
		var e Evaluator
		if n := oracle.Parse(text); e.Enclose(n).Bounds().Bounded() || e.Finite(n) {
			t.Errorf("%s is in %v", text, e.Enclose(n).Bounds())
		}
	}
}

// Allocations stand for operations on intervals. The terms of a series need none, nor does a second call.
func TestAFunctionTakesFewOperations(t *testing.T) {
	for op := range unary {
		for _, text := range []string{"0.37", "8.1"} {
			n, x := expr.Unary(op, oracle.Parse(text)), enclose(text, few)
			if first := testing.AllocsPerRun(1, func() { few.apply(n, x, zero) }); first > 2000 {
				t.Errorf("%s takes %v allocations", n, first)
			}
			if again := testing.AllocsPerRun(1, func() { calls.value(few, n, x, zero) }); again > 40 {
				t.Errorf("%s takes %v allocations again", n, again)
			}
		}
	}
}

func TestManyDigitsAreRationedWhateverIsRemembered(t *testing.T) {
	for range 2 {
		var e Evaluator
		sharp := 0
		for k := range 200 {
			if e.Enclose(oracle.Parse(fmt.Sprintf("exp(%de-300) - 1", k+1))).sharp() {
				sharp++
			}
		}
		if want := allowance / (dear + 3); sharp != want {
			t.Errorf("%d constants are sharp, want %d", sharp, want)
		}
	}
}
