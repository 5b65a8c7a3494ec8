// Package reading checks what the importers make of a file. Every file is called m.
package reading

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// Flags reads words such as x=0:1 for --domain, a=0:1/4 for --vary and a=2 for --set.
func Flags(words string) (o system.Overrides) {
	for word := range strings.FieldsSeq(words) {
		varied, err := system.ParseVaried(word)
		switch {
		case err == nil:
			o.Vary = append(o.Vary, varied)
		case strings.Contains(word, ":"):
			o.Domain = append(o.Domain, word)
		default:
			o.Set = append(o.Set, word)
		}
	}
	return o
}

// MustRead reads a file, and checks that the system survives being written.
func MustRead(t *testing.T, text, words string) importer.Result {
	t.Helper()
	read, err := importer.Read("m", []byte(text), Flags(words))
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	checkRoundTrip(t, read.System)
	return read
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

// Evaluate returns the values of formulas of a system without ranges of parameters, at a point.
func Evaluate(sys *system.System, formulas []*expr.Node, point []float64) []float64 {
	var names []string
	for _, a := range sys.Axes {
		names = append(names, a.Name)
	}
	var resolved []*expr.Node
	for _, formula := range formulas {
		resolved = append(resolved, sys.Resolve(formula))
	}
	values := make([]float64, len(formulas))
	tape.Compile(names, resolved...).Float()(point, values)
	return values
}

// RightSides evaluates the equations of a system.
func RightSides(sys *system.System, point []float64) []float64 {
	var equations []*expr.Node
	for _, a := range sys.Axes {
		equations = append(equations, a.Equation)
	}
	return Evaluate(sys, equations, point)
}

// CheckValues checks the right sides where the variables are 2, 3, 4 and so on. It returns the warnings.
func CheckValues(t *testing.T, text, words string, want ...float64) []string {
	t.Helper()
	read := MustRead(t, text, words)
	got := RightSides(read.System, []float64{2, 3, 4, 5, 6, 7})
	if !cmp.Equal(got, want, cmp.Comparer(func(x, y float64) bool { return math.Abs(x-y) < 1e-12 })) {
		t.Errorf("%s\ngives %v, not %v, as\n%s", text, got, want, read.System.TOML())
	}
	return read.Warnings
}

// CheckRefusals checks that the error for each text begins as given.
func CheckRefusals(t *testing.T, words string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, err := importer.Read("m", []byte(text), Flags(words))
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\ngives %v, not %s", expr.Excerpt(text), err, want)
		}
	}
}

// CheckOpen checks, for each text, the names of the variables that have no range.
func CheckOpen(t *testing.T, words string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		var open []string
		for _, a := range MustRead(t, text, words).System.Axes {
			if a.Open {
				open = append(open, a.Name)
			}
		}
		if got := strings.Join(open, " "); got != want {
			t.Errorf("%s\nleaves open %q, not %q", expr.Excerpt(text), got, want)
		}
	}
}

// CheckAnyInput is the property that the fuzzers test: a placed error, or a system that survives being written.
func CheckAnyInput(t *testing.T, text, words string) {
	t.Helper()
	read, err := importer.Read("m", []byte(text), Flags(words))
	if err == nil {
		checkRoundTrip(t, read.System)
	} else if _, placed := errors.AsType[*system.Error](err); !placed {
		t.Fatalf("the error %v has no place", err)
	}
}
