package system

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

const switches = "a = 0.3, n = -2.5, r = [0.1, 0.2], s = [0, 1], w = ['pi', 4]"

func TestConstantsAreFolded(t *testing.T) {
	for formula, want := range map[string]string{
		"heav(a)": "1", "heav(n)": "0", "heav(a - 0.1 - 0.2)": "1", "heaviside(n)": "0", "heaviside(a)": "1",
		"sign(n)": "-1", "sign(0.1 + 0.2 - a)": "0", "sgn(1e-400)": "1", "sign(pi - pi)": "0", "sign(pi - 3.14159265358979)": "1",
		"floor(n)": "-3", "ceil(n)": "-2", "floor(a*10)": "3", "ceil(a*10)": "3", "floor(pi)": "3", "floor(2*pi/pi)": "2",
		"mod(n, 2)": "3/2", "mod(5, -2)": "-1", "fmod(n, 2)": "-1/2", "fmod(5, -2)": "1", "fmod(n, -2)": "-1/2", "mod(4, 2)": "0",
		"a < 0.3": "0", "a <= 0.3": "1", "a == 3/10": "1", "a != 0.3": "0", "(a > n)*2": "2", "1 - (a >= 1)": "1",
		"and(a, n > 0)": "0", "and(1, 2, 3)": "1", "or(0, n < 0)": "1", "or(0, 0)": "0", "not(a)": "0", "not(0)": "1",
		"if(n > 0, log(n), 7)": "7", "if(a, 2, heav(x))": "2", "np.where(a < 0, 1, 2)": "2",

		"r >= 0.1": "1", "r > 0.2": "0", "heav(s)": "1", "heav(2*(0.2 - r))": "1", "w >= pi": "1", "r*s <= 0.2": "1",
		"floor(r)": "0", "floor(5*r + 0.5 + s/4)": "1", "ceil(s/2 + 0.5)": "1", "s^2 - s + 0.3 > 0": "1", "sign(r - r)": "0",
		"heav(sqrt(2)^2 - 2)": "1", "floor(exp(log(2)))": "2", "s - s^2 >= 0": "1", "(r - 0.15)*(s - 0.5) >= -0.025": "1",
	} {
		s, err := Parse("f.toml", []byte(lines("x' = "+formula, switches)))
		if err != nil {
			t.Errorf("%s: %v", formula, err)
			continue
		}
		if got, ok := expr.Rational(lastSide(s)); !ok || got.RatString() != want {
			t.Errorf("%s gives %s, want %s", formula, lastSide(s), want)
		}
		checkRoundTrip(t, s)
	}
}

func TestJumpsAreRefused(t *testing.T) {
	var cases []faultCase
	for formula, want := range map[string]string{
		"-‸sign(x)": "smoothing changes the model", "‸heav(x - 2)": "discontinuous", "if(x ‸< a, 1, 0)": "depends on x",
		"‸if(x, 1, 0)": "discontinuous", "‸floor(x)": "discontinuous", "‸mod(x, 1)": "periodic", "‸and(1, x)": "discontinuous",
		"‸heaviside(a - 0.3)":              "conventions differ",
		"‸heav(sqrt(2)*sqrt(3) - sqrt(6))": "too close", "‸floor(log(8)/log(2))": "too close",
		"heav(‸log(n))": "undefined", "heav(0*(1‸/0))": "divides by zero", "‸mod(1, 0)": "divides by zero",
		"r ‸> 0.1": "range of r", "‸sign(s)": "range of s", "‸heav(-s)": "range of s", "‸floor(s)": "range of s", "r ‸!= 0.15": "range of r",
		"‸heav(s^2 - s + 0.24)": "range of s", "‸heav(s/s)": "range of s", "‸heav(1/(s - 0.5)^2)": "range of s", "‸mod(s, 0.7)": "range of s",
	} {
		cases = append(cases, faultCase{lines("x' = "+formula, switches), want})
	}
	checkFaults(t, cases)
}

func TestFoldingFollowsSet(t *testing.T) {
	s := mustParse(t, lines("on = a > 1; x' = if(on, x, -x)", "a = 0"))
	for assignment, want := range map[string]string{"a=1": "-x", "a=2": "x", "a=[0, 1]": "-x", "a=[1, 2]": "", "on=1": "x"} {
		changed, err := s.Set(assignment)
		if (err != nil) != (want == "") || err == nil && lastSide(changed).String() != want {
			t.Errorf("Set(%q): %v; want %q", assignment, err, want)
		}
	}
}

// The sign of a polynomial with small whole coefficients is exact in floating point at multiples of 1/4.
func TestFoldedSignsHoldOverTheRanges(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	folded := 0
	for range 120 {
		var c [5]float64
		for i := range c {
			c[i] = float64(r.IntN(5)-2) * float64(r.IntN(2))
		}
		relation := []string{">=", ">", "=="}[r.IntN(3)]
		text := fmt.Sprintf("x' = %v + %v*p + %v*q + %v*p*q + %v*p^2 %s 0", c[0], c[1], c[2], c[3], c[4], relation)
		s, err := Parse("f.toml", []byte(lines(text, "p = [-1, 1], q = [0, 1]")))
		if err != nil {
			continue
		}
		folded++
		for i := range 45 {
			p, q := float64(i%9-4)/4, math.Floor(float64(i)/9)/4
			v := c[0] + c[1]*p + c[2]*q + c[3]*p*q + c[4]*p*p
			if holds := v > 0 && relation != "==" || v == 0 && relation != ">"; holds != isNumber(lastSide(s), 1) {
				t.Fatalf("%s is folded to %s, but at %v, %v its left side is %v", text, lastSide(s), p, q, v)
			}
		}
	}
	if folded < 30 {
		t.Errorf("only %d are folded", folded)
	}
}

func TestModRoundAPeriodicVariable(t *testing.T) {
	const turn, centred = `[0, "2*pi"]`, `["-pi", "pi"]`
	torus := func(equations, side string) string {
		text := strings.Replace(lines("y' = y; "+equations, "L = '2*pi', r = [1, 2]"), "[0, 1]", side, 1)
		return text + "domain.y = " + turn + "\nkind = 'map'\nperiodic = ['x', 'y']"
	}
	for _, c := range []struct{ equations, side, want string }{
		{"x' = mod(2*x + r, 1)", "[0, 1]", "2*x + r"},
		{"x' = mod(x + sin(x), L)", turn, "x + sin(x)"},
		{"x' = np.fmod(x + y, pi*2)", centred, "x + y"},
		{"x' = mod(x + y + pi, 2*pi) - pi", centred, "x + y + pi - pi"},
		{"x' = 3 + mod(x - 3, 2)", "[3, 5]", "3 + (x - 3)"},
		{"wrap(u) = mod(u + pi, L) - pi; x' = wrap(2*x)", centred, "2*x + pi - pi"},
		{"p = mod(y + sin(x), L); x' = mod(x + p, L)", turn, "x + (y + sin(x))"},
	} {
		s := mustParse(t, torus(c.equations, c.side))
		if got := lastSide(s).String(); got != c.want || !strings.Contains(strings.Join(s.Lines(), ""), "mod(") {
			t.Errorf("%q gives %s, want %s", s.Lines(), got, c.want)
		}
		checkRoundTrip(t, s)
	}
	checkFaults(t, []faultCase{
		{torus("x' = ‸mod(x, 6.283)", turn), "length of the axis x"},
		{torus("x' = ‸mod(x, pi)", centred), "length of the axis x"},
		{torus("x' = ‸mod(x, r)", "[0, 1]"), "length of the axis x"},
		{torus("x' = ‸mod(x, L + y - y)", turn), "length of the axis x"},
		{torus("x' = mod(x + ‸mod(y, pi), L)", turn), "length of the axis x"},
		{torus("x' = ‸mod(2*x, L)/2", turn), "whole right side"},
		{torus("x' = mod(‸mod(2*x, L)/2, L)", turn), "whole right side"},
		{torus("f(u) = u/2; x' = mod(f(2*x) + f(‸mod(2*x, L)), L)", turn), "whole right side"},
		{torus("x' = mod(‸x/2, L)", turn), "not proved periodic"},
		{torus("x' = mod(x + ‸log(0), L)", turn), "undefined"},
		{"kind = 'map'\n" + lines("x' = ‸mod(2*x, 1)", ""), "under periodic"},
		{"periodic = 'x'\n" + lines("x' = ‸mod(x, 1)", ""), "of a map"},
	})
}
