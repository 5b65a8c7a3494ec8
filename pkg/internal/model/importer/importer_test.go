package importer

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// flags reads words such as x=0:1 for --domain and a=2 for --set.
func flags(words string) (o system.Overrides) {
	for word := range strings.FieldsSeq(words) {
		if strings.Contains(word, ":") {
			o.Domain = append(o.Domain, word)
		} else {
			o.Set = append(o.Set, word)
		}
	}
	return o
}

func mustRead(t *testing.T, text, words string) (*system.System, []string) {
	t.Helper()
	sys, notes, err := Read("m", []byte(text), flags(words))
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	checkRoundTrip(t, sys)
	return sys, notes
}

func checkRoundTrip(t *testing.T, sys *system.System) {
	t.Helper()
	again, err := system.Parse("again", []byte(sys.TOML()))
	if err != nil {
		t.Fatalf("%s\n%v", sys.TOML(), err)
	}
	if diff := cmp.Diff(sys.Spec(), again.Spec()); diff != "" {
		t.Fatal(diff)
	}
}

// A valueCase gives the right sides where the variables are 2, 3, 4 and so on, worked out by hand.
type valueCase struct {
	text, flags string
	want        []float64
}

func checkValues(t *testing.T, cases []valueCase) {
	t.Helper()
	for _, c := range cases {
		sys, _ := mustRead(t, c.text, c.flags)
		var names []string
		var equations []*expr.Node
		for _, a := range sys.Axes {
			names, equations = append(names, a.Name), append(equations, sys.Resolve(a.Equation))
		}
		got := make([]float64, len(names))
		tape.Compile(names, equations...).Float()([]float64{2, 3, 4, 5, 6, 7}, got)
		if !cmp.Equal(got, c.want, cmp.Comparer(func(x, y float64) bool { return math.Abs(x-y) < 1e-12 })) {
			t.Errorf("%s\ngives %v, not %v, as\n%s", c.text, got, c.want, sys.TOML())
		}
	}
}

// checkRefusals checks that the error for each text begins as given.
func checkRefusals(t *testing.T, words string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		if _, _, err := Read("m", []byte(text), flags(words)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\ngives %v, not %s", expr.Excerpt(text), err, want)
		}
	}
}

// checkAnyInput is the property that the fuzzers test: a placed error, or a system that survives being written.
func checkAnyInput(t *testing.T, text, words string) {
	t.Helper()
	sys, _, err := Read("m", []byte(text), flags(words))
	if _, placed := errors.AsType[*system.Error](err); err != nil && !placed {
		t.Fatalf("the error %v has no place", err)
	} else if err == nil {
		checkRoundTrip(t, sys)
	}
}

const epidemic = "s'=-b*s*i\ni'=b*s*i-i\nr'=i\npar b=3\ninit s=0.7,i=0.1,r=0.2\n"

func TestConservedSums(t *testing.T) {
	checkValues(t, []valueCase{
		{epidemic, "s=0:1,i=0:1", []float64{-18, 15}},
		{epidemic, "R=0:1,I=0:1", []float64{3*-4*2 - 2, 2}},
		{epidemic, "r=0:1,i=0:1 total_s=10", []float64{3*5*2 - 2, 2}},
		{epidemic, "s=0:1,i=0:1,r=0:1", []float64{-18, 15, 3}},
		{epidemic + "@ xp=r,yp=i,xhi=1,ylo=0", "", []float64{-26, 2}},
		{"x(t+1)=x-x*y\ny(t+1)=y+x*y\ninit x=1,y=4", "x=0:1", []float64{2 - 2*3}},
		{"x'=a*x\na'=0\ninit a=5", "x=0:1", []float64{10}},
		{"x'=a*x\na'=0\ninit a=5", "x=0:1 a=7", []float64{14}},
		{"f(u)=u*y\nq=f(x)\nx'=-2*q\ny'=f(x)\ninit x=1,y=3", "y=0:1", []float64{(7 - 2*2) * 2}},
	})
	// These sums hold only for the present values, which a later stage may change.
	checkRefusals(t, "x=0:1", map[string]string{
		"x'=-x\ny'=k*x\npar k=1": "m: the file gives no range for y;",
		"x'=-x\ny'=k*x\nk=1":     "m: the file gives no range for y;",
		"x'=-x\ny'=k*x\n!k=1":    "m: the file gives no range for y;",
	})
}

func TestNotes(t *testing.T) {
	const removed = "s + i + r is conserved, so r is removed: r = total_r - s - i, and the results are for total_r"
	const negative = ". The domain does not keep r ≥ 0: if it is an amount, sets where it is negative are not states of the model"
	for words, want := range map[string]string{
		"s=0:0.7,i=0:0.3":               removed + " = 1; --set total_r=… changes that",
		"s=0:0.7,i=0:0.31":              removed + " = 1; --set total_r=… changes that" + negative,
		"s=0:1,i=0:1 total_r=2":         removed + " = 2; --set total_r=… changes that",
		"s=0:1,i=0:1 total_r=[1.5,2.5]": removed + " in [1.5, 2.5]; --set total_r=… changes that" + negative,
	} {
		if _, notes := mustRead(t, epidemic, words); len(notes) != 1 || notes[0] != want {
			t.Errorf("%s gives %q", words, notes)
		}
	}
}

func TestFlagsAreChecked(t *testing.T) {
	for words, want := range map[string]string{
		"":                  "m: the file gives no range for s, i, and conserved sums determine r; start from --domain 's=-1:1,i=-1:1'",
		"r=0:2":             "m: the file gives no range for s, and conserved sums determine i; start from --domain 'r=0:2,s=-1:1'",
		"z=0:1":             "m: --domain names z, which is not a variable of the model; its variables are s, i, r",
		"b=0:1":             "m: --domain names b, which is not a variable of the model; it is constant",
		"s=0:1,S=0:2":       "--domain",
		"s=0:1,i=0:1 S=1":   "--set s=1, column 1: s is a variable",
		"s=0:1,i=0:1 r=1":   "--set r=1, column 1: r depends on the variable",
		"s=0:1,i=0:1 foo=1": "--set foo=1, column 1: unknown parameter foo",
	} {
		checkRefusals(t, words, map[string]string{epidemic: want})
	}
}

func TestFormatsAndEncodings(t *testing.T) {
	for _, text := range []string{
		"x'=1-x\n",
		"# equations = [\npar equations=1\ndx/dt = equations-x\n",
		"name = '''\npar a=1\nx' = 2\n'''\nequations = [\"x' = 1 - x\"]\n",
		`<?xml version="1.0" encoding="UTF-16"?>` + rateOfX(apply("minus", cn("1"), ci("x"))),
	} {
		wide := "\xff\xfe"
		for _, unit := range utf16.Encode([]rune(text)) {
			wide += string([]byte{byte(unit), byte(unit >> 8)})
		}
		for _, encoded := range []string{text, wide, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")} {
			checkValues(t, []valueCase{{encoded, "x=0:1", []float64{-1}}})
		}
	}
	checkRefusals(t, "x=0:1", map[string]string{
		"# caf\xe9\nx'=1": "m:1:6: byte 0xE9 is not UTF-8",
		"x'=1" + strings.Repeat(" ", system.MaxFileSize): "m: the file is larger than 1 MiB",
	})
}
