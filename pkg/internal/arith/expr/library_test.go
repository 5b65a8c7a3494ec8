package expr

import (
	"math"
	"strings"
	"testing"
)

func TestLibraryAgainstPackageMath(t *testing.T) {
	const x, y = 0.3, -1.7
	covered := map[string]bool{}
	for text, want := range map[string]float64{
		"cbrt(y)": math.Cbrt(y), "pow(x, y)": math.Pow(x, y), "hypot(x, y)": math.Hypot(x, y), "hypot(2, 3, 6)": 7,
		"exp2(y)": math.Exp2(y), "expm1(x)": math.Expm1(x), "log10(x)": math.Log10(x), "log2(x)": math.Log2(x),
		"log1p(x)": math.Log1p(x), "sec(pi/3)": 2, "csc(pi/6)": 2, "cot(y)": 1 / math.Tan(y),
		"asin(x)": math.Asin(x), "acos(x)": math.Acos(x), "atan2(x, y)": math.Atan2(x, y), "sech(log(2))": 0.8,
		"csch(log(2))": 4.0 / 3, "coth(log(2))": 5.0 / 3, "asinh(y)": math.Asinh(y), "acosh(-y)": math.Acosh(-y),
		"atanh(x)": math.Atanh(x), "erf(y)": math.Erf(y), "erfc(y)": math.Erfc(y), "np.power(x, 2)": x * x,
		"ArcSin[x]": math.Asin(x), "math.arctan2(y, x)": math.Atan2(y, x),
		"atan2(atan2(x, y), y)": math.Atan2(math.Atan2(x, y), y),
	} {
		n := mustParse(t, text)
		if got := approximate(n, map[string]float64{"x": x, "y": y}); !(math.Abs(got-want) < 1e-14) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
		if !sameTree(n, mustParse(t, n.String())) {
			t.Errorf("%s parses to another tree", n)
		}
		covered[text[:strings.IndexAny(text, "([")]] = true
	}
	for _, r := range library {
		if r.write != nil && !covered[r.name] {
			t.Errorf("%s is not tested", r.name)
		}
	}
}

func TestWritingOutKeepsToTheLimits(t *testing.T) {
	if _, err := Parse(strings.Repeat("cot(", 100) + "1" + strings.Repeat(")", 100)); err == nil {
		t.Error("a formula whose text would have 2^100 characters is accepted")
	}
}

func FuzzScope(f *testing.F) {
	for _, text := range []string{"f(x', ẋ) + d²x/dt²", "if(a <= 1, sec*np.sec(x), (a > 0) == 1)",
		"hypot(1,2, mod[x, 2])", "asin(arcsin(a))"} {
		f.Add(text)
	}
	scope := &Scope{Values: map[string]bool{"x": true, "x'": true, "sec": true},
		Functions: map[string]int{"f": 2, "asin": 1}, Arguments: []string{"a"}}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := scope.Parse(text)
		if err != nil || Find(n, func(m *Node) bool { return m.Op == Name && !scope.HasValue(m.Name) }) != nil {
			return
		}
		if back, err := scope.Parse(n.String()); err != nil || !sameTree(n, back) {
			t.Fatalf("%s parses to another tree: %v", n, err)
		}
	})
}
