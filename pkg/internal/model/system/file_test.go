package system

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

const pendulum = `name = "Damped pendulum" # “quoted”, isn't it
kind = "flow"
equations = [
  "θ' = ω",
  "ω' = -sin(θ) - μ*ω^3",
]
periodic = ["θ"]

[domain]
"θ" = ["-pi", "pi"]
"ω" = [-4, 4]

[parameters]
"μ" = 0.001
a = [0.1, "1/3"]
`

func pendulumSpec() Spec {
	return Spec{
		Name: "Damped pendulum", Kind: "flow",
		Axes:       []AxisSpec{{"θ", "ω", "-pi", "pi", true, ""}, {"ω", "-sin(θ) - μ*ω^3", "-4", "4", false, ""}},
		Parameters: []ParameterSpec{{Name: "a", Lo: "0.1", Hi: "1/3"}, {Name: "μ", Value: "0.001"}},
	}
}

func mustParse(t *testing.T, text string) *System {
	t.Helper()
	s, err := Parse("f.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// line is a system of one variable x on [0, 1], with more lines after the domain.
func line(equation string, more ...string) string {
	return "equations = [\"" + equation + "\"]\n[domain]\nx = [0, 1]\n" + strings.Join(more, "\n")
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestSpellingsGiveOneSystem(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(pendulum) }
	for name, text := range map[string]string{
		"clean":            pendulum,
		"BOM":              "\ufeff" + pendulum,
		"CRLF":             with("\n", "\r\n"),
		"CR":               with("\n", "\r"),
		"UTF-16LE":         inUTF16("\ufeff"+with("\n", "\r\n", "μ", "𝜇"), binary.LittleEndian),
		"UTF-16BE":         inUTF16("\ufeff"+pendulum, binary.BigEndian),
		"UTF-16LE, no BOM": inUTF16(pendulum, binary.LittleEndian),
		"UTF-16BE, no BOM": inUTF16(pendulum, binary.BigEndian),
		"bare keys":        with(`"θ" =`, "θ =", `"ω" =`, "ω =", `"μ" =`, "μ ="),
		"twins":            with(`"μ" =`, "\u00b5 =", `"θ" =`, "ϑ ="),
		"primes":           with("θ'", "θ′", "ω'", "ω’"),
		"Leibniz":          with("θ'", "dθ/dt", "ω'", " d ω / d t"),
		"operator":         with("θ'", "d/dt θ", "ω'", "∂/∂t(ω)"),
		"dots":             with("θ'", "θ\u0307", "ω'", "ω\u0307"),
		"typeset":          with("-sin(θ) - μ*ω^3", "−Sin[θ] − μ·ω³", `"pi"`, `"π"`, "[-4", "[−4", "0.001", "1e−3", "  ", "\u00a0\u00a0"),
		"numbers":          with("[-4, 4]", "[-4.0, 0x4]", "0.001", "+1_0e-4"),
		"strings":          with(`"ω' = -sin(θ) - μ*ω^3"`, "'''\nω' = -sin(θ)\n - μ*ω^3'''", `["θ"]`, `'θ'`, `"-pi"`, `"-\u03c0"`),
		"capital kind":     with(`"flow"`, `"Flow "`),
		"default kind":     with(`kind = "flow"`, ""),
		"inline": `name = "Damped pendulum"
			parameters = {a = [0.1, "1/3"], μ = [0.001, "1/1000"]}
			domain.ω = [-4, 4]
			domain.θ = ["-pi", "pi"]
			periodic = ["θ"]
			equations = ["θ' = ω", "ω' = -sin(θ) - μ*ω**3"]`,
	} {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(pendulumSpec(), mustParse(t, text).Spec()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestFloatIsTheDecimalTyped(t *testing.T) {
	s := mustParse(t, line("ẋ = a", "[parameters]", "a = 0.1000000000000000000000001"))
	if got, want := s.Parameters[0].Value.Value.RatString(), "1000000000000000000000001/1"+strings.Repeat("0", 25); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// A faultCase is a file, in which ‸ marks the place that the error must point at, and words of the error.
type faultCase struct{ text, want string }

func checkFaults(t *testing.T, cases []faultCase) {
	t.Helper()
	for _, c := range cases {
		before, after, _ := strings.Cut(c.text, "‸")
		lines := strings.Split(before, "\n")
		place := fmt.Sprintf("f.toml:%d:%d: ", len(lines), len([]rune(lines[len(lines)-1]))+1)
		_, err := Parse("f.toml", []byte(before+after))
		if err == nil || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q\n got %v\nwant %s… %s", c.text, err, place, c.want)
		}
	}
}

func TestErrorsPointAtTheFault(t *testing.T) {
	side := func(text string) string { return "equations = [\"x' = 1\"]\n[domain]\n" + text }
	parameters := func(lines ...string) string { return line("x' = 1", "[parameters]", strings.Join(lines, "\n")) }
	checkFaults(t, []faultCase{
		// Encoding and TOML.
		{"name = \"caf‸\xe9\"", "code page"},
		{"name = ‸“a”", "curly quote"},
		{"name = \"a‸”\n", "curly quote"},
		{"name = \"a‸\n", "not closed"},
		{"kind = ‸flow", "in quotes"},
		{"kind =‸\n", "value is missing"},
		{"kind‸: \"map\"", "= is missing"},
		{"‸// note", "comment with #"},
		{"x‸' = y", "equations = ["},
		{"equations = [\n\"x' = y\"\n‸\"y' = x\"]", "comma is missing"},
		{"equations = [\n\"x' = y\"\n‸[domain]", "never closed"},
		{"[[‸domain]]", "[domain]"},
		{line(`x' = ‸\sin(x)`), "LaTeX"},
		{line(`x' = -‸\nu*x`, "[parameters]", "u = 1"), "LaTeX"},
		{parameters("a = 0‸,5"), "write 0.5"},
		{parameters("a = ‸.5"), "both sides of the point"},
		{parameters("a = 8‸/3"), "in quotes"},
		{parameters("a = 1‸;"), "remove it"},
		{side("x = [0, 2‸*pi]"), "in quotes"},
		{side("x = [0, ‸π]"), "in quotes"},
		{side("x = ‸(0, 1)"), "square brackets"},

		// Keys and types.
		{"‸equation = []", "did you mean equations?"},
		{"[‸Domain]", "did you mean domain?"},
		{"[‸params]", "did you mean parameters?"},
		{"‸mu = 2", "under [parameters]"},
		{"[‸equations]", "must be a list"},
		{"‸domain = [0, 1]", "must be a table"},
		{"[domain.‸x]", "cannot hold tables"},
		{"kind = \"map\"\n‸kind = \"map\"", "twice"},
		{"name = ‸3", "must be a string"},
		{"equations = [‸3]", "string is needed"},
		{"kind = \"‸ode\"\n" + line("x' = 1"), `write "flow"`},
		{`name = "‸a\u001b"` + "\n" + line("x' = 1"), "cannot be printed"},
		{line("x' = 1", `‸periodic = ["x"]`), "move it above"},
		{parameters(`‸kind = "map"`), "move it above"},
		{parameters("‸a = true"), "number is needed"},
		{parameters("a = ‸-inf"), "not a real number"},
		{parameters("a = ‸nan"), "not a real number"},

		// Equations.
		{line("‸x + 1"), "no ="},
		{line("‸x = 1"), "write x' ="},
		{line("‸dx/ds = 1"), "dx/dt"},
		{line("‸x'' = -x"), `add "x'" = [lo, hi]`},
		{"kind = \"map\"\n" + line("‸dx/dt = x"), "is a map"},
		{line("‸sin' = 1"), "function sin"},
		{line("x' =‸"), "empty"},
		{line("x′ = x² − 2‸x"), "write 2*x"},
		{line(`x' = \u03c0\t+ 2‸x`), "write 2*x"},
		{"equations = [\"\"\"\nx' = 1 + \\\n   x +\n 2‸x\"\"\"]\ndomain.x = [0, 1]", "write 2*x"},
		{line("x' = x ‸= 1"), "one equation"},
		{line("x' = exp(‸t)"), "hold the stimulus constant"},
		{line("x' = ‸e^x"), "exp(1)"},
		{line("x' = ‸q"), "under [parameters]"},
		{line("x' = ‸ẋ"), "derivative"},
		{line("x' = ‸πx"), "write π*x"},
		{line("x' = ‸sinx"), "write sin(x)"},
		{line("x' = ‸x2"), "write x^2"},
		{line("x' = ‸ax", "[parameters]", "a = 1"), "write a*x"},
		{line("x' = ‸dampign", "[parameters]", "damping = 1"), "did you mean damping?"},
		{line("x' = ‸μ", "[parameters]", "mu = 1"), "did you mean mu?"},
		{line("x' = x‸/(a - 1)", "[parameters]", "a = 1"), "x/(a - 1) divides by zero"},
		{line("x' = x*(1 + ‸log(-a))", "[parameters]", "a = 1"), "log(-a) is undefined"},
		{line("x' = ‸exp(1000) - x"), "too large"},
		{line("x' = 1" + strings.Repeat("+0.3", 2000) + "+1‸/0" + strings.Repeat("+0.3", 2000)), "1/0 divides by zero"},
		{line("x' = ‸1e400"), "too large"},

		// Matching names.
		{`equations = ["x' = 1", "‸x' = 2"]`, "two equations"},
		{`equations = ["x' = 1", "d‸y/dt = 2"]` + "\ndomain.x = [0, 1]", "add y = [lo, hi]"},
		{line("x' = 1", "‸y = [0, 1]"), "y has no equation"},
		{line("x' = 1", "‸x = [0, 2]"), "two ranges"},
		{`periodic = ["‸X"]` + "\n" + line("x' = 1"), "did you mean x?"},
		{`periodic = ["x", "‸x"]` + "\n" + line("x' = 1"), "twice"},
		{parameters("‸x = 1"), "already a variable"},
		{parameters("\u00b5 = 1", "‸\u03bc = 2"), "already a parameter"},
		{parameters("‸pi = 3"), "constant π"},
		{parameters("‸k-1 = 3"), "not a name"},

		// Ranges and values.
		{side("‸x = 1"), "two ends"},
		{side("‸x = [0,5, 1,5]"), "not a comma"},
		{side("x = [‸1, -1]"), "swap"},
		{side(`x = ["‸pi", 3.14]`), "swap"},
		{side(`x = [‸0.5, "1/2"]`), "equal"},
		{side(`x = ["‸2*pi", "pi + pi"]`), "too close"},
		{side("x = [‸1, 1.00000000000000000001]"), "too close"},
		{side("x = [‸-1e308, 1e308]"), "too wide"},
		{side("x = [0, ‸1e309]"), "too large"},
		{side(`x = [0, "1‸/0"]`), "divides by zero"},
		{side(`x = [0, "2*‸L"]`), "cannot use the name L"},
		{parameters("a = [‸2, 1]"), "swap"},
		{parameters("a = [‸1.00000000000000000001, 1]"), "swap"},
		{parameters(`a = ["‸2*pi", "pi + pi"]`), "too close"},
		{parameters(`a = "‸sqrt(-1)"`), "undefined"},
		{parameters(`a = "2*‸x"`), "variable x"},
		{parameters(`a = "b"`, `b = "1 + ‸a"`), "a → b → a"},
	})
}

func TestWholeFileErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "f.toml: there are no equations",
		"\x1f\x8b\x08\x00\x00\x01\x02":  "not a text file",
		"\xff\xfe\x00\x00n\x00\x00\x00": "UTF-32",
		"\xff\xfen\x00a":                "cut short",
		"\xff\xfen\x00\x00\xd8a\x00":    "damaged",
	} {
		if _, err := Parse("f.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// Each file must pass at its limit, survive the trip through a Spec, and be refused one step past it.
func TestLimits(t *testing.T) {
	numbered := func(n int, format string) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i, i+1)
		}
		return b.String()
	}
	for _, c := range []struct {
		name  string
		limit int
		text  func(n int) string
	}{
		{"size", MaxFileSize, func(n int) string { return (line("x' = 1", "#") + strings.Repeat(" ", n))[:n] }},
		{"title", MaxTitle, func(n int) string { return "name = '" + strings.Repeat("é", n) + "'\n" + line("x' = 1") }},
		{"axes", grid.MaxDim, func(n int) string {
			return "equations = [" + numbered(n, `"x%d' = %d",`) + "]\n[domain]\n" + numbered(n, "x%d = [0, %d]\n")
		}},
		{"parameters", MaxParameters, func(n int) string { return line("x' = 1", "[parameters]", numbered(n, "a%d = %d\n")) }},
		{"doubling", 16, func(n int) string {
			return line("x' = a0 + a0", "[parameters]", numbered(n, "a%d = 'a%d*a%[2]d'\n"), fmt.Sprintf("a%d = [1, 2]", n))
		}},
		{"depth", 49, func(n int) string {
			chain := numbered(n, "a%d = 'a%d"+strings.Repeat("+1", 100)+"'\n")
			return line("x' = a0", "[parameters]", chain, fmt.Sprintf("a%d = [1, 2]", n))
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			checkRoundTrip(t, mustParse(t, c.text(c.limit)))
			for _, size := range []int{c.limit + 1, 8 * c.limit} {
				if _, err := Parse("f.toml", []byte(c.text(size))); err == nil {
					t.Errorf("size %d is accepted", size)
				}
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(pendulum))
	f.Add([]byte(inUTF16(line("ẋ = −x²"), binary.LittleEndian)))
	f.Add([]byte("kind='map'\nperiodic='x'\nequations=[\"\"\"\nx' = a*x + \\\n \\u03c0\"\"\"]\ndomain={x=[0,0x1]}\nparameters.a='b/2'\nparameters.b=[4,4.0]"))
	f.Add([]byte(line("d/dt(x) = μ/(1-μ)", "[parameters]", "μ = 1e−3 # it's")))
	f.Add([]byte(lines("f(u, a) = u^a; q = f(x, 2)*sech(a); x' = if(a >= 1, q, floor(r))", "a = 1, r = [0.1, 0.2]")))
	f.Add([]byte(oscillator("m*ẍ + d*dx/dt + sin(x) = 0") + "\nlogarithmic = {x = 1e-3}"))
	f.Add([]byte("kind = 'map'\nperiodic = 'x'\n" + lines("w(u) = mod(u + 0.5, 1) - 0.5; x' = w(2*x)", "")))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Parse("f.toml", data)
		if err == nil {
			checkRoundTrip(t, s)
		} else if e, ok := errors.AsType[*Error](err); !ok || e.Source != "f.toml" {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}

func FuzzOverrides(f *testing.F) {
	f.Add("x=0:5, ẋ = -pi:max(1,2)", "k=[1, 2]")
	f.Add("x'=0:1", "a=f(b) > 0")
	f.Fuzz(func(t *testing.T, domain, set string) {
		s, err := ParseWith("f.toml", []byte(partial), Overrides{Domain: []string{domain}, Set: []string{"b=1", set}})
		if err == nil {
			checkRoundTrip(t, s)
		} else if e, ok := errors.AsType[*Error](err); !ok || e.Source == "" {
			t.Fatalf("the error has no place: %v", err)
		}
	})
}
