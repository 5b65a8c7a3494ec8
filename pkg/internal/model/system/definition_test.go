package system

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// lines is a system of one variable x on [0, 1]. Semicolons part the equations, and the parameters are
// the inside of an inline table.
func lines(equations, parameters string) string {
	return `equations = ["` + strings.ReplaceAll(equations, "; ", `", "`) + "\"]\ndomain.x = [0, 1]\nparameters = {" + parameters + "}\n"
}

// lastSide returns the last right side, written out.
func lastSide(s *System) *expr.Node { return s.Resolve(s.Axes[len(s.Axes)-1].Equation) }

func countNodes(n *expr.Node) int {
	seen := map[*expr.Node]bool{}
	expr.Find(n, func(m *expr.Node) bool { seen[m] = true; return false })
	return len(seen)
}

func TestDefinitionsAreWrittenOut(t *testing.T) {
	for _, c := range []struct{ equations, parameters, want string }{
		{"x' = q - x; q = top*hill(x, 2); hill(s, n) = 1/(1 + s^n)", "top = 3", "3*(1/(1 + x^2)) - x"},
		{"f(x, a) = x - a; x' = f(a, x)", "a = 2", "2 - x"},
		{"q = x + a; f(x, a) = q*x*a; x' = f(5, 7)", "a = 2", "(x + 2)*5*7"},
		{"f(u) = g(u + 1); g(u) = u^2; x' = f(f(x))", "", "((x + 1)^2 + 1)^2"},
		{"f(f, q) = f*q; q = 3; x' = f(x, 2)", "", "x*2"},
		{"k = 2*a; f(u) = u + k; x' = b*x", "a = 1, b = 'f(k)'", "(2*1 + 2*1)*x"},
		{"f(t) = t; x' = f[x]", "", "x"},
		{"unused = log(-1); x' = x", "", "x"},

		// The system's own names win over the library.
		{"x' = sign*mod + if - Sec*erf", "sign = 1, mod = 2, if = 3, Sec = 4, erf = 5", "1*2 + 3 - 4*5"},
		{"heav(u) = (1 + tanh(u))/2; x' = heav(x)", "", "(1 + tanh(x))/2"},
		{"if(a, b, c) = a + b + c; x' = if(x, 1, 2)", "", "x + 1 + 2"},
		{"asin(u) = 2*u; x' = asin(x) + arcsin(x) + np.asin(x)", "", "2*x + asin(x) + asin(x)"},
		{"f(sec) = sec*np.sec(sec); x' = f(x) + sec(x)", "", "x*(1/cos(x)) + 1/cos(x)"},
		{"x' = dx/dt + ẋ", "dx = 1, dt = 2, 'ẋ' = 3", "1/2 + 3"},
	} {
		s := mustParse(t, lines(c.equations, c.parameters))
		if got := lastSide(s).String(); got != c.want {
			t.Errorf("%s gives %s, want %s", c.equations, got, c.want)
		}
		checkRoundTrip(t, s)
	}
}

func TestLinesAreAsTyped(t *testing.T) {
	s := mustParse(t, lines("x'=q·np.log10(x)+if(a≥1,x,0); q=f(x,2); f(u,n)=Sech[u]^n", "a = 1"))
	want := []string{"q = f(x, 2)", "f(u, n) = sech(u)^n", "x' = q*log10(x) + if(a >= 1, x, 0)"}
	if !slices.Equal(s.Lines(), want) {
		t.Errorf("got %q, want %q", s.Lines(), want)
	}
}

func TestFaultsInDefinitions(t *testing.T) {
	checkFaults(t, []faultCase{
		{lines("a = b; b = c; c = 1 + ‸a; x' = x", ""), "a → b → c → a"},
		{lines("f(u) = g(u); g(u) = ‸f(u); x' = x", ""), "f → g → f"},
		{lines("f(n) = if(n < 1, 1, ‸f(n - 1)); x' = f(2)", ""), "f → f"},
		{lines("q = ‸a; x' = q", "a = 'q'"), "a → q → a"},
		{lines("q = x; x' = a", "a = '‸q'"), "variable x through q"},
		{lines("q = 1; ‸q = 2; x' = q", ""), "already defined"},
		{lines("‸a = 1; x' = a", "a = 1"), "already a parameter"},
		{lines("‸x = 1; x' = x", ""), "write x' ="},
		{lines("‸exp(u) = u; x' = x", ""), "function exp"},
		{lines("f(u, ‸u) = u; x' = x", ""), "two arguments called u"},
		{lines("f(‸) = 1; x' = x", ""), "not a name"},
		{lines("f(u) = u; x' = ‸u", ""), "unknown name u"},
		{lines("q = ‸dampign; x' = x", "damping = 1"), "did you mean damping?"},
		{lines("f(u) = u; x' = ‸f(x, 1)", ""), "takes one argument, and is given 2"},
		{lines("f(u) = u; x' = ‸f*x", ""), "needs brackets"},
		{lines("hill(u) = u; x' = ‸hil(x)", ""), "did you mean hill?"},
		{lines("q = x; x' = ‸q(1 - x)", ""), "write q*(…)"},
		{lines("x' = ‸sec(1 - x)", "sec = 1"), "write sec*(…)"},
		{lines("x' = ‸sech", ""), "sech(…)"},
		{lines("f(u) = x‸/u; x' = f(a - 1)", "a = 1"), "x/u divides by zero"},
		{lines("x' = x*‸log10(-a)", "a = 1"), "log10(-a) is undefined"},
		{"periodic = 'x'\n" + lines("q = sin(2*pi*x) + ‸x; x' = q", ""), "not proved periodic"},
		{"periodic = 'x'\n" + lines("x' = ‸sec(x)", ""), "because of sec(x)"},
	})
}

// chain defines the name 0 by the formula first, and n more by a format in their number and the one before.
func chain(first, format string, n int) string {
	for i := range n {
		first += "; " + fmt.Sprintf(format, i+1, i)
	}
	return first
}

// As trees, these have 2^200 nodes.
func TestDefinitionsStayShared(t *testing.T) {
	for _, equations := range []string{
		chain("q0 = sin(2*pi*x)", "q%d = q%d*q%[2]d", 200) + "; x' = q200",
		chain("q0 = sin(1)", "q%d = (q%d + q%[2]d)/2", 200) + "; x' = cos(2*pi*x)/q200",
		chain("q0 = 1", "q%d = q%d/q%[2]d", 200) + "; x' = heav(q200)/q200",
		chain("f0(u) = sin(u)", "f%d(u) = f%d(2*u)*f%[2]d(2*u)", 200) + "; x' = f200(2*pi*x)",
		"x' = " + strings.Repeat("cot(", 190) + "pi*x" + strings.Repeat(")", 190),
	} {
		s := mustParse(t, "periodic = 'x'\n"+lines(equations, ""))
		side := lastSide(s)
		copied := expr.Substitute(side, func(string) *expr.Node { return expr.Int(1) })
		if n := max(countNodes(side), countNodes(copied), countNodes(s.Resolve(side))); n > 1000 {
			t.Errorf("%s has %d nodes", expr.Excerpt(equations), n)
		}
		if expr.Uses(side, "y") || len(side.Brief()) > 100 || tape.Compile([]string{"x"}, side).Kinked() {
			t.Errorf("%s is misread", expr.Excerpt(equations))
		}
		checkRoundTrip(t, s)
	}
}

func TestExpansionIsBounded(t *testing.T) {
	for equations, want := range map[string]string{
		chain("f0(u) = u", "f%d(u) = f%d(u + 1)*f%[2]d(2*u)", 60) + "; x' = f60(x)":               "more than 100000 operations",
		chain("f0(u) = sin(u)", "f%d(u) = f%d(f%[2]d(u))", 60) + "; x' = f60(x)":                  "chained",
		chain("q0 = x", "q%d = "+strings.Repeat("-", 4000)+"q%d", 6) + "; x' = q6":                "chained",
		strings.Repeat("x' = 1; ", 20_000) + "y' = 1":                                             "more than 100 equations",
		chain("q0 = x", "q%d = q%d", MaxDefinitions) + "; x' = x":                                 "more than 1000 definitions",
		"f(" + strings.ReplaceAll(chain("u", "u%d_%d", MaxArguments), ";", ",") + ") = 1; x' = x": "more than 100 arguments",
	} {
		if _, err := Parse("f.toml", []byte(lines(equations, ""))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", expr.Excerpt(equations), err, want)
		}
	}
}

func TestAStepShowsWhatItDependsOn(t *testing.T) {
	s := mustParse(t, lines("q = 1 + x; f(u) = u/q; pace = 3; x' = q", ""))
	if n, err := s.ParseStep("f(pace)*speed"); err != nil || n.String() != "3/(1 + x)*speed" || !s.Defines(Pace) {
		t.Errorf("got %v, %v", n, err)
	}
	for _, text := range []string{"1 + heav(speed)", "mod(q, 1)"} {
		if _, err := s.ParseStep(text); err == nil || !strings.Contains(err.Error(), "discontinuous") {
			t.Errorf("%s: got %v", text, err)
		}
	}
	if s.ExtendedStep("1/speed") || !s.ExtendedStep("sech(x)") {
		t.Error("version 1 has speed, and not sech")
	}
}
