package expr

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestGrammar(t *testing.T) {
	for text, want := range map[string]string{
		"a + b - c":      "(- (+ a b) c)",
		"a / b * c":      "(* (/ a b) c)",
		"a + b * c":      "(+ a (* b c))",
		"-x^2":           "(neg (^ x 2))",
		"-x*y":           "(* (neg x) y)",
		"x*-1":           "(* x (neg 1))",
		"x^-2*y":         "(* (^ x (neg 2)) y)",
		"x^-y^2":         "(^ x (neg (^ y 2)))",
		"a^b^c":          "(^ a (^ b c))",
		"a**b**c":        "(^ a (^ b c))",
		"a - -+b":        "(- a (neg b))",
		"(a + b)*c":      "(* (+ a b) c)",
		"min(a, b, c)":   "(min (min a b) c)",
		"max(0,5)":       "(max 0 5)",
		"max(x,0,5)":     "(max (max x 0) 5)",
		"sin(x)^2":       "(^ (sin x) 2)",
		"2*pi":           "(* 2 #pi)",
		"0.1":            "1/10",
		".5 + 5.":        "(+ 1/2 5)",
		"1.25E+2":        "125",
		"00120e-003":     "3/25",
		"0e999999999999": "0",
		"e + E + Π + ϖ":  "(+ (+ (+ e E) Π) ϖ)",
		"_k1 + math":     "(+ _k1 math)",

		"0.30000000000000000001":            "30000000000000000001/100000000000000000000",
		"sqrt(exp(log(cos(tan(atan(x))))))": "(sqrt (exp (log (cos (tan (atan x))))))",
		"sinh(cosh(tanh(abs(x))))":          "(sinh (cosh (tanh (abs x))))",
	} {
		if got := prefix(mustParse(t, text)); got != want {
			t.Errorf("Parse(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestPastedForms(t *testing.T) {
	for pasted, clean := range map[string]string{
		"−x – y":                         "-x - y",
		"a·b⋅c×d∗e÷f":                    "a*b*c*d*e/f",
		"−x² + y⁻¹ + z¹⁰":                "-x^2 + y^-1 + z^10",
		"(x+1)³ + sin(x)²":               "(x + 1)^3 + sin(x)^2",
		"1.5×10⁻³ + 2·10³ + x^2·3":       "1.5*10^-3 + 2*10^3 + x^2*3",
		"1e−3":                           "0.001",
		"2·π + 𝜋 + Pi + PI":              "2*pi + pi + pi + pi",
		"√x + √(x+1)² + √3/2":            "sqrt(x) + sqrt(x + 1)^2 + sqrt(3)/2",
		"x\u00a0+\u2009y\u202f*\u200bz":  "x + y*z",
		"\tx +\n y":                      "x + y",
		"ln(x) + arctan(x) + ArcTan[x]":  "log(x) + atan(x) + atan(x)",
		"Sin[x] + COS(x) + Max[x, y]":    "sin(x) + cos(x) + max(x, y)",
		"np.sin(np.pi*x) + math.exp(x)":  "sin(pi*x) + exp(x)",
		"np.maximum(x, 0) + math.e**x":   "max(x, 0) + exp(1)^x",
		"[x + 1]*y^{-2}":                 "(x + 1)*y^-2",
		"x.^2.*y./z":                     "x^2*y/z",
		"\u00b5 + ϑ + ϕ + ϵ + ϱ + 𝑥 + 𝜛": "\u03bc + θ + φ + ε + ρ + x + ϖ",
		"x₁ + kₘ + e\u0301":              "x1 + km + \u00e9",
	} {
		n := mustParse(t, pasted)
		if !sameTree(n, mustParse(t, clean)) || n.String() != clean {
			t.Errorf("Parse(%q) = %s, want %s", pasted, n, clean)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		text   string
		column int
		want   string
	}{
		{" ", 1, "empty"},
		{"2x", 2, "write 2*x"},
		{"2π", 2, "write 2*π"},
		{"2e", 2, "write 2*e"},
		{"θ·x y", 5, "write x*y"},
		{"2(x+1)", 2, "write 2*(…)"},
		{"(a)(b)", 4, "write …)*(…)"},
		{"x²y", 3, "operator is missing"},
		{"x(1-x)", 1, "write x*(…)"},
		{"x(t)", 1, "without (t)"},
		{"x[0]", 2, "write x0"},
		{"x + 0,5", 6, "write 0.5"},
		{"sin(0,5*x)", 6, "write 0.5"},
		{"max(x, 0,5)", 9, "write 0.5"},
		{"0·5*x", 2, "write 0.5"},
		{"x, y", 2, "unexpected comma"},
		{"1 000", 3, "two numbers"},
		{"1.2.3", 4, "one decimal point"},
		{"1_000", 2, "no other separator"},
		{"1 + sin x", 5, "write sin(x)"},
		{"sin^2(x)", 4, "sin(x)^2"},
		{"sin²(x)", 4, "sin(x)^2"},
		{"1 + sine(x)", 5, "did you mean sin?"},
		{"sqtr(x)", 1, "did you mean sqrt?"},
		{"np.lg(x)", 1, "log10(x)"},
		{"1 + pow(x)", 5, "takes 2 arguments"},
		{"cbrt(0,5)", 7, "write 0.5"},
		{"0 < x < 1", 7, "and(a < b, b < c)"},
		{"sign(x)", 1, "continuous"},
		{"log(x, 2)", 6, "log(x)/log(b)"},
		{"min(x)", 1, "two or more"},
		{"√x²", 1, "sqrt(x^a)"},
		{"x²^3", 3, "(x^a)^b"},
		{"eˣ", 2, "exp(…)"},
		{"e⁻ˣ", 2, "x^(…)"},
		{"½*x", 1, "write (1/2)"},
		{"|x|", 1, "abs(x)"},
		{"y'", 2, "derivative"},
		{`\sin(x)`, 1, "LaTeX"},
		{"x//2", 3, "write /"},
		{"x +", 4, "ends after +"},
		{"x + * y", 5, "value is missing"},
		{"a*(x + 1", 3, "never closed"},
		{"x)", 2, "closes nothing"},
		{"(x]", 3, "does not match"},
		{"x + \xff", 5, "encoding"},
		{"ŀ", 1, "not a name"},
		{"1e401", 1, "exponent"},
		{"0.1e-400", 1, "exponent"},
		{"1e99999999999999999999", 1, "exponent"},
	} {
		_, err := Parse(c.text)
		if e, ok := errors.AsType[*Error](err); !ok || e.Column != c.column || !strings.Contains(e.Error(), c.want) {
			t.Errorf("Parse(%q): %v; want column %d and %q", c.text, err, c.column, c.want)
		}
	}
}

// Each formula must pass at its limit, also in canonical form, and be refused one step past it.
func TestLimits(t *testing.T) {
	repeat := strings.Repeat
	for _, c := range []struct {
		name  string
		limit int
		text  func(n int) string
	}{
		{"length", MaxLength, func(n int) string { return "x" + repeat(" ", n-1) }},
		{"canonical length", MaxLength / 25,
			func(n int) string { return "yyy" + repeat("v", 22) + repeat("+"+repeat("x", 22), n-1) }},
		{"brackets", MaxNesting, func(n int) string { return repeat("sin(", n) + "x²" + repeat(")", n) }},
		{"roots", MaxNesting, func(n int) string { return repeat("√", n) + "x" }},
		{"sum", MaxDepth, func(n int) string { return "x" + repeat("+x", n-1) }},
		{"minus signs", MaxDepth, func(n int) string { return repeat("-", n-1) + "x" }},
		{"powers", MaxDepth, func(n int) string { return "x" + repeat("^x", n-1) }},
		{"arguments", MaxDepth, func(n int) string { return "min(x" + repeat(",x", n-1) + ")" }},
		{"name", MaxNameLength, func(n int) string { return repeat("θ", n) }},
		{"digits", MaxDigits, func(n int) string { return "0.00" + repeat("7", n) + "00" }},
		{"large", MaxExponent, func(n int) string { return "1" + repeat("0", n) }},
		{"small", MaxExponent, func(n int) string { return "0." + repeat("0", n-1) + "1" }},
	} {
		t.Run(c.name, func(t *testing.T) {
			if n := mustParse(t, c.text(c.limit)); !sameTree(n, mustParse(t, n.String())) {
				t.Error("the canonical text gives another tree")
			}
			for _, size := range []int{c.limit + 1, 9 * c.limit} {
				if _, err := Parse(c.text(size)); err == nil {
					t.Errorf("size %d is accepted", size)
				}
			}
		})
	}
}

func TestParseName(t *testing.T) {
	for text, want := range map[string]string{
		" x ": "x", "ϑ₁": "θ1", "e": "e", "t": "t", "speed": "speed", "minimum": "minimum",
		"": "", "2x": "", "x y": "", "x-1": "", "x²": "", "pi": "", "π": "", "Sin": "", "ln": "", "np.pi": "",
	} {
		if got, err := ParseName(text); got != want || (err != nil) != (want == "") {
			t.Errorf("ParseName(%q) = %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestClosest(t *testing.T) {
	for word, want := range map[string]string{
		"omgea": "omega", "dampng": "damping", "X": "x", "thetta": "theta", "y": "", "xi": "", "zzzzz": "",
	} {
		if got, ok := Closest(word, []string{"x", "omega", "damping", "theta"}); got != want || ok != (want != "") {
			t.Errorf("Closest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"-y + x*(x^2 + y^2 - mu)", "−x² + √(2·π)⁻¹", "np.maximum(x, 1.5e-7, Sin[θ₁/2]**2)", "max(x, 0,5)", "x.^{2}",
		"9^9^9/0",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text)
		if err != nil {
			if e, ok := errors.AsType[*Error](err); !ok || e.Column < 1 || e.Column > utf8.RuneCountInString(text)+1 {
				t.Fatalf("the error has no place in the text: %v", err)
			}
			return
		}
		if !sameTree(n, mustParse(t, n.String())) {
			t.Fatalf("%s parses to another tree", n)
		}
		if _, ok := Rational(n); ok && Uses(n, "x") {
			t.Fatalf("%s has a value", n)
		}
	})
}
