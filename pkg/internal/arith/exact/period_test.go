package exact

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestAperiodic(t *testing.T) {
	for _, c := range []struct{ formula, period, modulus, obstacle string }{
		{"y^2", "1", "", ""},
		{"exp(sin(x))*y + cos(3*x + y)", "2*pi", "", ""},
		{"sin(x - y)", "pi - -pi", "", ""},
		{"sin(2*pi*x)", "1", "", ""},
		{"sin(2*pi*x/0.3)", "0.3", "", ""},
		{"sin(x/2)^2 + abs(cos(x/2)) + tan(x/2)", "2*pi", "", ""},
		{"sin(x)*cos(x)", "pi", "", ""},
		{"(sin(x) + y*cos(x)^3)/tanh(sin(x))", "pi", "", ""},
		{"cos(sin(x)) + cosh(-cos(x))", "pi", "", ""},
		{"sin(x + sin(x))", "2*pi", "", ""},
		{"sin(sqrt(2)*x)", "2*pi/sqrt(2)", "", ""},
		{"sin(2*pi*x/(1 + sqrt(2)))", "1 + sqrt(2)", "", ""},
		{"sin(x/(1 + pi)*2*pi)", "pi + 1", "", ""},
		{"sin(x*pi^2/pi^2*2^-1*abs(-2))", "2*pi", "", ""},
		{"sin(a*x/a) + sin(max(x, x + y)) + sin(x^1)", "2*pi", "", ""},
		{"x - x + 0*x", "1", "", ""},
		{"2*x + sin(x)", "2*pi", "2*pi", ""},
		{"y - x", "2*pi", "pi", ""},
		{"x/pi", "2*pi", "1", ""},

		{"x", "2*pi", "", "x"},
		{"sin(x) + x^2", "2*pi", "", "x"},
		{"x*sin(x)", "2*pi", "", "x"},
		{"1/x", "1", "1", "x"},
		{"2^x", "1", "", "x"},
		{"abs(x)", "1", "1", "x"},
		{"min(x, 1)", "1", "1", "x"},
		{"min(x, 2*x)", "1", "1", "x"},
		{"cos(x^2)", "2*pi", "", "x"},
		{"cos(x) + sin(x/2)", "2*pi", "", "sin(x/2)"},
		{"sin(x)", "6.283185307179586", "", "sin(x)"},
		{"sin(3.141592653589793*x)", "2", "", "sin(3.141592653589793*x)"},
		{"sin(a*x)", "2*pi", "", "sin(a*x)"},
		{"sin(sqrt(3)*x)", "2*pi/sqrt(2)", "", "sin(sqrt(3)*x)"},
		{"tan(x/4)", "2*pi", "", "tan(x/4)"},
		{"sin(x)^3", "pi", "", "sin(x)"},
		{"sin(x)^a", "pi", "", "sin(x)"},
		{"sin(x)^0.5", "pi", "", "sin(x)"},
		{"2^sin(x)", "pi", "", "sin(x)"},
		{"(1 + sin(x))^2", "pi", "", "sin(x)"},
		{"exp(sin(x))^2", "pi", "", "sin(x)"},
		{"max(sin(x), cos(x))^2", "pi", "", "sin(x)"},
		{"(x + sin(x))", "pi", "pi", "x"},
		{"sin(x)", "pi", "1", "sin(x)"},
		{"1.5*x", "1", "1", "x"},
		{"a*x", "1", "1", "x"},
		{"x", "1", "2*pi", "x"},
		{"x/0", "1", "1", "x"},
	} {
		var modulus *expr.Node
		if c.modulus != "" {
			modulus = oracle.Parse(c.modulus)
		}
		got := ""
		if n := Aperiodic(oracle.Parse(c.formula), "x", oracle.Parse(c.period), modulus); n != nil {
			got = n.String()
		}
		if got != c.obstacle {
			t.Errorf("%s with period %s, modulo %q: obstacle %q, want %q", c.formula, c.period, c.modulus, got, c.obstacle)
		}
	}
}

// Whatever is proved periodic must be so numerically. Rounding can spoil a single comparison near
// a pole, so a formula fails only if it differs at most of the points.
func TestProvedPeriodsHoldNumerically(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	parseAll := func(texts ...string) (nodes []*expr.Node) {
		for _, text := range texts {
			nodes = append(nodes, oracle.Parse(text))
		}
		return nodes
	}
	leaves := parseAll("x", "x", "x/2", "2*x", "pi*x", "y", "2", "3", "0.5", "pi", "sqrt(2)", "1 + pi",
		"sin(x)", "cos(x)", "sin(x/2)", "cos(x/2 + y)", "tan(x/2)", "cos(pi*x)")
	periods := parseAll("2*pi", "pi", "pi/2", "1", "2", "pi*sqrt(2)", "1 + pi")
	proved := 0
	for range 60_000 {
		n := randomTree(r, 1+r.IntN(3), allOps(), func() *expr.Node { return pick(r, leaves...) })
		period, modulus := pick(r, periods...), pick(r, nil, pick(r, periods...))
		obstacle := Aperiodic(n, "x", period, modulus)
		if obstacle != nil && !expr.Uses(obstacle, "x") {
			t.Fatalf("%s is blamed for a change in x", obstacle)
		}
		if !expr.Uses(n, "x") || obstacle != nil {
			continue
		}
		proved++
		const points = 12
		differences := 0
		for range points {
			x, y := 6*r.Float64()-3, 6*r.Float64()-3
			before := approximate(n, map[string]float64{"x": x, "y": y})
			after := approximate(n, map[string]float64{"x": x + approximate(period, nil), "y": y})
			change := after - before
			if modulus != nil {
				change = math.Remainder(change, approximate(modulus, nil))
			}
			if math.Abs(before) < 1e6 && (math.Abs(change) > 1e-6*(1+math.Abs(before)) || math.IsNaN(after)) {
				differences++
			}
		}
		if differences > points/3 {
			t.Errorf("%s is proved to have period %s modulo %v, but differs at %d points", n, period, modulus, differences)
		}
	}
	if proved < 2000 {
		t.Errorf("only %d formulas were proved periodic", proved)
	}
}

// Expanding a formula must keep its value when each atom takes the value of its subtree.
func TestAlgebraKeepsValues(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	values := map[string]float64{"a": 1.37, "b": -0.61}
	leaf := func() *expr.Node {
		return pick(r, expr.Int(1+r.Int64N(3)), oracle.Parse("pi"), expr.Named(pick(r, "a", "b")))
	}
	for range 5000 {
		n := randomTree(r, 3, []expr.Op{expr.Add, expr.Add, expr.Sub, expr.Mul, expr.Mul, expr.Div, expr.Div, expr.Pow,
			expr.Neg, expr.Abs, expr.Min, expr.Max, expr.Atan}, leaf)
		undefined := func(m *expr.Node) bool { v := math.Abs(approximate(m, values)); return !(1e-4 < v && v < 1e4) }
		if expr.Find(n, undefined) != nil {
			continue
		}
		a := NewReasoner()
		p := a.value(n)
		atoms := map[atom]float64{}
		for id, m := range a.formulas[1:] {
			atoms[atom(id+1)] = approximate(m, values)
		}
		got, scale := 0.0, 1.0
		for _, term := range p {
			v, _ := term.coefficient.Float64()
			for _, f := range term.factors {
				v *= math.Pow(atoms[f.atom], float64(f.power))
			}
			got, scale = got+v, scale+math.Abs(v)
		}
		if want := approximate(n, values); !(math.Abs(got-want) <= 1e-9*scale) {
			t.Errorf("%s expands to %v, want %v", n, got, want)
		}
	}
}

func TestPeriodsOfTheLibrary(t *testing.T) {
	for text, periodic := range map[string]bool{
		"cot(x)": true, "sec(x)^2": true, "sec(x)": false, "hypot(sin(x), 2)": true, "sech(sin(x))": true,
		"coth(sin(x))":              false,
		"cbrt(sin(x))*asin(cos(x))": true, "erf(sin(x))*asinh(sin(x))*atanh(sin(x))^2": true, "erfc(sin(x))^2": false,
		"acos(sin(x))": false, "acos(sin(x))^2": false, "acosh(sin(x))^2": false, "cbrt(x)": false,
		"atan2(sin(2*x), cos(2*x))": true, "atan2(sin(x), cos(x))": false, "atan2(1, sin(x))^2": false, "atan2(x, x)": false,
	} {
		if got := Aperiodic(oracle.Parse(text), "x", oracle.Parse("pi"), nil) == nil; got != periodic {
			t.Errorf("%s: proved of period π is %v", text, got)
		}
	}
}

func approximate(n *expr.Node, values map[string]float64) float64 {
	names := []string{"a", "b", "x", "y"}
	point := make([]float64, len(names))
	for i, name := range names {
		point[i] = values[name]
	}
	return oracle.Compile(n, names)(point)
}

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

// randomTree returns a tree of the given operations over leaves.
func randomTree(r *rand.Rand, depth int, ops []expr.Op, leaf func() *expr.Node) *expr.Node {
	if depth == 0 || r.IntN(6) == 0 {
		return leaf()
	}
	n := expr.Unary(pick(r, ops...), randomTree(r, depth-1, ops, leaf))
	if n.Op <= expr.Max || n.Op == expr.Atan2 {
		n.Y = randomTree(r, depth-1, ops, leaf)
	}
	return n
}

// allOps lists every operation, the operators twice.
func allOps() []expr.Op {
	ops := []expr.Op{expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Pow, expr.Neg}
	for op := expr.Add; op <= expr.Atan2; op++ {
		ops = append(ops, op)
	}
	return ops
}
