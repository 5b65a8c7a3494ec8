package system

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const partial = `equations = ["k = 2*a", "q = k*x", "f(c) = c", "x'' = b - q"]
logarithmic = ["x"]
domain.x = [0, 1]
parameters.a = 1`

func TestOverridesGiveAndReplace(t *testing.T) {
	o := Overrides{Domain: []string{"x=0:5, x' = -pi:max(1,2)", "x=2:3"}, Set: []string{"b=1", "k=[1, 2]", "b=a/2"}}
	s, err := ParseWith("f.toml", []byte(partial), o)
	if err != nil {
		t.Fatal(err)
	}
	want := mustParse(t, `equations = ["q = k*x", "f(c) = c", "x'' = b - q"]
		logarithmic = {x = 2}
		domain = {x = [2, 3], "x'" = ["-pi", "max(1, 2)"]}
		parameters = {a = 1, b = "a/2", k = [1, 2]}`)
	if diff := cmp.Diff(want.Spec(), s.Spec()); diff != "" {
		t.Error(diff)
	}
	if names, err := o.Variables(); err != nil || !slices.Equal(names, []string{"x", "x'"}) {
		t.Errorf("the variables are %q, %v", names, err)
	}
}

func TestFaultsInOverrides(t *testing.T) {
	for _, c := range []struct{ domain, set, want string }{
		{"x=0:1", "a=1", "x' has no range"},
		{"x'=0", "a=1", "--domain, column 1: \"x'=0\" is not a range"},
		{"x'=0:0,5", "a=1", `"5" is not a range`},
		{"x'=1:0", "a=1", "--domain, column 4: the lower end 1 is above"},
		{"x'=0:1,x'=0:2", "a=1", "two ranges"},
		{"x'=0:1,y=0:1", "a=1", "y has no equation"},
		{"x'=0:1,x=-1:1", "a=1", "f.toml:2:17: the logarithmic axis x must begin at 0 or above"},
		{"x'=0:1", "A=1", "--set A=1, column 1: unknown parameter A; did you mean a?"},
		{"x'=0:1", "c=1", "unknown parameter c"},
		{"x'=0:1", "q=1", "q depends on the variable x"},
		{"x'=0:1", "f=1", "is a function"},
		{"x'=0:1", "x'=1", "x' is a variable"},
	} {
		_, err := ParseWith("f.toml", []byte(partial), Overrides{Domain: []string{c.domain}, Set: []string{"b=1", c.set}})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func TestModelKeepsItsPlaces(t *testing.T) {
	at := func(text string, line int) Text { return Text{text, Position{Source: "m.ode", Line: line}} }
	m := Model{
		File: "m.ode", Equations: []Text{at("f(u) = 1/u", 1), at("x' = f(a) - x", 2)},
		Domain:     []Range{{Name: at("x", 3), Lo: at("0", 3), Hi: at("1", 3)}},
		Parameters: []Assignment{{at("a", 4), at("2", 4)}},
	}
	if s, err := m.Build(Overrides{}); err != nil || lastSide(s).String() != "1/2 - x" || s.Kind != Flow {
		t.Errorf("got %v, %v", s, err)
	}
	if _, err := m.Build(Overrides{Set: []string{"a=0"}}); err == nil || !strings.HasPrefix(err.Error(), "m.ode:1: 1/u divides by zero") {
		t.Errorf("got %v", err)
	}
	if text, err := Decode("m.ode", []byte("\xff\xfea\x00\r\x00\n\x00")); err != nil || text != "a\n" {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestSetGivesAParameterThatOnlyThePeriodUses(t *testing.T) {
	const file = "equations = [\"x' = cos(t) - x\"]\nperiod = \"2*pi*n\"\ndomain.x = [-2, 2]\n"
	s, err := ParseWith("f.toml", []byte(file), Overrides{Set: []string{"n=3"}})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(mustParse(t, file+"parameters.n = 3").Spec(), s.Spec()); diff != "" {
		t.Error(diff)
	}
}
