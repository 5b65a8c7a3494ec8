package ode

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// checkSolution compares images with a closed-form solution, in high precision and with no margin. The
// name t in a solution is τ at the starting point.
func checkSolution(t *testing.T, s oracle.System, solution []string) (sc score) {
	t.Helper()
	rng, ranges := rand.New(rand.NewPCG(1, 1)), slices.Concat(s.Axes, s.Ranges)
	var origin, side []oracle.Real
	for _, a := range ranges {
		lo, hi := oracle.Eval(oracle.Parse(a.Lo), nil), oracle.Eval(oracle.Parse(a.Hi), nil)
		origin, side = append(origin, lo), append(side, hi.Sub(lo).Div(oracle.Of(float64(max(a.Cells, 1)))))
	}
	cells := randomCells(rng, s, oracle.Trials(32))
	for i, f := range follow(t, s, cells, image) {
		if sc.boxes++; f.Outcome != Arrived {
			continue
		}
		seen := Cover{Lo: f.Hi, Hi: f.Lo}
		for _, p := range s.Samples(rng, cells[i], 16) {
			names := map[string]oracle.Real{}
			for k, a := range ranges {
				names[a.Name] = origin[k].Add(side[k].Mul(oracle.Of(p[k])))
			}
			names["t"] = oracle.Eval(oracle.Parse(s.Step), names)
			for a, text := range solution {
				q := oracle.Eval(oracle.Parse(text), names).Sub(origin[a]).Div(side[a])
				if !q.In(f.Lo[a], f.Hi[a]) || q.In(f.Lo[a], f.Lo[a]) || q.In(f.Hi[a], f.Hi[a]) {
					t.Fatalf("%v goes to %v on axis %d, not strictly inside %v", p, q.Float(), a, f.Cover)
				}
				seen.Lo[a], seen.Hi[a] = min(seen.Lo[a], q.Float()), max(seen.Hi[a], q.Float())
			}
		}
		sc.add(&f.Cover, &seen)
	}
	return sc
}

func TestImagesHoldClosedFormSolutions(t *testing.T) {
	const radial = "/sqrt(x^2 + y^2 + (1 - x^2 - y^2)*exp(-2*t))"
	cube, turned := oracle.Cube, []string{"x*cos(t) - y*sin(t)", "x*sin(t) + y*cos(t)"}
	five := cube("-1", "1", 50, "0.5*(1 + e)", "a*x + b + c + d + e")
	for _, name := range strings.Fields("a b c d e") {
		five = five.With(name, "0.5", "0.502")
	}
	for _, c := range []struct {
		name          string
		system        oracle.System
		solution      []string
		proved, tight float64
	}{
		{"rest", cube("0", "1", 10, "1", "0"), []string{"x"}, 1, 1},
		{"shift by whole cells", cube("0", "0.7", 7, "0.1", "3", "-1"), []string{"x + 0.3", "y - 0.1"}, 1, 1},
		{"growth", cube("-1", "1", 1000, "3", "x"), []string{"x*exp(t)"}, 1, 1},
		{"logistic growth", cube("0", "2", 200, "1", "x*(1 - x)"), []string{"x/(x + (1 - x)*exp(-t))"}, 1, 1},
		{"blow-up", cube("-1", "3", 400, "0.5", "x^2"), []string{"x/(1 - x*t)"}, 0.25, 0.25},
		{"collapse of a root", cube("0", "2", 200, "1", "-sqrt(x)"), []string{"sqrt(sqrt(x) - t/2)^4"}, 0.5, 0.5},
		{"exponential", cube("-2", "2", 200, "2", "exp(-x)"), []string{"log(exp(x) + t)"}, 1, 0.9},
		{"sine", cube("-3", "3", 300, "1.5", "sin(x)"), []string{"2*atan(tan(x/2)*exp(t))"}, 1, 1},
		{"ten turns", cube("-1", "1", 100, "63", "-y", "x"), turned, 1, 0.9},
		{"turns in varying time", cube("-1", "1", 200, "2 + x + y^2", "-y", "x"), turned, 1, 0.9},
		{"shear", cube("-1", "1", 100, "2", "0", "x^2 + 3*x"), []string{"x", "y + t*(x^2 + 3*x)"}, 1, 1},
		{"errors carried by a shear", cube("-1", "1", 20, "4", "0", "x^2", "5*y - z"),
			[]string{"x", "y + t*x^2", "5*(y + (t - 1)*x^2) + (z - 5*(y - x^2))*exp(-t)"}, 1, 0.5},
		{"limit cycle", cube("-1.5", "1.5", 300, "1", "x*(1 - x^2 - y^2) - y", "y*(1 - x^2 - y^2) + x"),
			[]string{"(" + turned[0] + ")" + radial, "(" + turned[1] + ")" + radial}, 1, 0.7},
		{"stiff", cube("-1", "1", 100, "1", "-x", "-500*y"), []string{"x*exp(-t)", "y*exp(-500*t)"}, 1, 1},
		{"through a kink", cube("-1", "1", 50, "1", "1", "abs(x)"), []string{"x + t", "y + ((x + t)*abs(x + t) - x*abs(x))/2"}, 1, 0.9},
		{"along a kink", cube("-1", "1", 5, "1", "max(x, 0)"), []string{"x + max(x, 0)*(exp(t) - 1)"}, 1, 0.5},
		{"power of a contact", cube("-1", "1", 50, "1", "1", "max(x, 0)^1.5"),
			[]string{"x + t", "y + (max(x + t, 0)^2.5 - max(x, 0)^2.5)/2.5"}, 1, 0.9},
		{"steep sigmoid", cube("-20", "20", 400, "5", "1", "1/(1 + exp(-100*x))"),
			[]string{"x + t", "y + max(x + t, 0) - max(x, 0) + log((1 + exp(-100*abs(x + t)))/(1 + exp(-100*abs(x))))/100"}, 1, 0.9},
		{"range in the step", cube("-1", "1", 100, "p", "-x").With("p", "1", "1.1"), []string{"x*exp(-t)"}, 1, 1},
		{"range from 0 under a root", cube("-1", "1", 10, "1", "sqrt(p)").With("p", "0", "1"), []string{"x + sqrt(p)"}, 1, 0.7},
		{"five ranges", five, []string{"(x + (b + c + d + e)/a)*exp(a*t) - (b + c + d + e)/a"}, 1, 0.9},
		{"finest grid", cube("-1", "1", grid.MaxCells, "1", "-y", "x"), turned, 1, 1},
		{"far from 0", cube("1e9", "1e9 + 1", 100, "1", "1e9 - x"), []string{"1e9 + (x - 1e9)*exp(-t)"}, 1, 1},
		{"huge domain", cube("-1e120", "1e120", 100, "3", "-y", "x"), turned, 1, 1},
		{"tiny domain", cube("-1e-120", "1e-120", 100, "0.5", "-y", "x"), turned, 1, 1},
		{"fast", cube("-1", "1", 100, "1e-40", "-1e40*x"), []string{"x*exp(-1)"}, 1, 1},
		{"slow", cube("-1", "1", 100, "1e20", "-1e-20*x"), []string{"x*exp(-1)"}, 1, 1},

		// Past the range of the arithmetic a cover may be useless or missing, but not wrong.
		{"too huge", cube("-1e300", "1e300", 100, "1", "-y", "x"), turned, 0, 0},
		{"too tiny", cube("-1e-150", "1e-150", 3, "1", "-y", "x"), turned, 0, 0},
		{"ends hardly apart", cube("pi", "pi + 1e-12", 10, "1", "pi - x"), []string{"pi + (x - pi)*exp(-t)"}, 0, 0},
		{"slope that underflows", oracle.System{Step: "1", Axes: []oracle.Axis{
			{Name: "x", Equation: "y*1e-110*1e-110*1e-110", Lo: "0", Hi: "1e-130", Cells: 10},
			{Name: "y", Equation: "0", Lo: "0", Hi: "1e200", Cells: 10},
		}}, []string{"x + y*1e-110*1e-110*1e-110", "y"}, 0, 0},
	} {
		t.Run(c.name, func(t *testing.T) { checkSolution(t, c.system, c.solution).require(t, c.proved, c.tight) })
	}
}

func TestImagesHoldSamplesOfRandomSystems(t *testing.T) {
	for dim, systems := range map[int]int{1: 24, 2: 32, 3: 12, 4: 6, 5: 2, 6: 2} {
		t.Run(fmt.Sprint("dimension ", dim), func(t *testing.T) {
			var sc score
			for seed := range oracle.Trials(systems) {
				rng := rand.New(rand.NewPCG(uint64(seed), uint64(dim)))
				sc.checkImages(t, rng, oracle.RandomSystem(rng, dim), 12)
			}
			sc.require(t, 0.95, 0.9)
		})
	}
}

// On a coarse grid the errors of second order are large enough for the samples to find them missing.
func TestImagesHoldSamplesOnCoarseGrids(t *testing.T) {
	var sc score
	for seed := range oracle.Trials(32) {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		s := oracle.RandomSystem(rng, 1+seed%3)
		for i := range s.Axes {
			s.Axes[i].Cells = 1 + rng.IntN(12)
		}
		sc.checkImages(t, rng, s, 8)
	}
	sc.require(t, 0.9, 0.6)
}

func TestImagesHoldSamplesOfHardSystems(t *testing.T) {
	cube := oracle.Cube
	for name, s := range map[string]oracle.System{
		"van der Pol":     cube("-3", "3", 2000, "0.5", "20*(y + x - x^3/3)", "-x/20"),
		"Lorenz":          cube("-30", "30", 2000, "0.4", "10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"),
		"long pendulum":   cube("-3", "3", 2000, "12", "y", "-sin(x) - y/5"),
		"quadratic drag":  cube("-1", "1", 15, "0.5", "-y - x*sqrt(x^2 + y^2)", "x - y*sqrt(x^2 + y^2)"),
		"Hill functions":  cube("0.01", "4", 200, "1", "3/(1 + y^2.7) - x", "3*x^4/(1 + x^4) - y"),
		"kink in a range": cube("-1", "1", 100, "1", "abs(p) - x").With("p", "-0.005", "0.01"),
	} {
		t.Run(name, func(t *testing.T) {
			var sc score
			sc.checkImages(t, rand.New(rand.NewPCG(1, 8)), s, oracle.Trials(12))
			sc.require(t, 0.9, 0.5)
		})
	}
}

func TestOutcomesAtSingularBoxes(t *testing.T) {
	cube := oracle.Cube
	for _, c := range []struct {
		system oracle.System
		box    int32
		want   Outcome
	}{
		// Flows whose solutions do not exist or are not unique.
		{cube("0", "1", 10, "0.1", "sqrt(x)"), 0, Lost},
		{cube("-1", "1", 11, "0.1", "sqrt(abs(x))"), 5, Lost},
		{cube("-1", "1", 11, "0.1", "abs(x)^0.9"), 5, Lost},
		{cube("-1", "1", 10, "0.1", "1/x"), 5, Lost},
		{cube("-1", "1", 100, "1", "-1/x"), 90, Lost},
		{cube("0", "1", 100, "1", "-1 + 0*log(x)"), 50, Lost},
		{cube("0", "1", 100, "1", "-1 + 0*x^2.5"), 50, Lost},
		{cube("0", "2", 100, "1", "1 + 0*tan(x)"), 50, Lost},
		{cube("0", "2", 100, "1", "x^2"), 50, Lost},
		{cube("0", "1", 10, "1", "1/p").With("p", "-1", "1"), 5, Lost},
		// Steps.
		{cube("-1", "1", 10, "0", "1"), 5, BadTime},
		{cube("-1", "1", 10, "x", "1"), 2, BadTime},
		{cube("-1", "1", 10, "x^2", "1"), 5, BadTime},
		{cube("-1", "1", 10, "1/x^2", "1"), 5, BadTime},
		{cube("-1", "1", 10, "p", "1").With("p", "0", "1"), 5, BadTime},
		{cube("-1", "1", 2, "0.01 + x^2", "1"), 1, Arrived},
		// Maps need only be continuous, up to the very edge of the domain.
		{cube("0", "1", 10, "", "x^0.5"), 0, Arrived},
		{cube("0", "1", 10, "", "x^2.5"), 0, Arrived},
		{cube("0", "1", 10, "", "x^(1/3)"), 0, Arrived},
		{cube("0", "1", 10, "", "x^2.7/(0.1 + x^2.7)"), 0, Arrived},
		{cube("0", "1", 10, "", "x^p").With("p", "0.5", "2"), 0, Arrived},
		{cube("0", "1", 10, "", "sqrt(1 - x^2)"), 9, Arrived},
		{cube("0", "4", 10, "", "sqrt(x*(1 - x/4))"), 9, Arrived},
		{cube("-1", "1", 11, "", "abs(x)^0.3"), 5, Arrived},
		{cube("0", "1", 10, "", "x^p").With("p", "0", "2"), 0, Lost},
		{cube("0", "1", 10, "", "x*log(x)"), 0, Lost},
		{cube("-1", "1", 10, "", "sqrt(x)"), 4, Lost},
		{cube("-1", "1", 11, "", "x/abs(x)"), 5, Lost},
		{cube("-1", "1", 11, "", "atan(1/x)"), 5, Lost},
	} {
		cell := grid.Cell{c.box}
		got := follow(t, c.system, []grid.Cell{cell}, image)[0]
		if got.Outcome != c.want {
			t.Errorf("%v: box %d has outcome %d, want %d", c.system, c.box, got.Outcome, c.want)
		}
		for _, p := range c.system.Samples(rand.New(rand.NewPCG(1, 9)), cell, 12) {
			if got.Outcome == Arrived && !got.holds(c.system.Model().Image(p), 1) {
				t.Errorf("%v: the image of %v is outside %v", c.system, p, got.Cover)
			}
		}
	}
}
