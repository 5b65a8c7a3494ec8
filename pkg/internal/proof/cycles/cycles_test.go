package cycles

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// On the unit circle θ' = w + c·cos θ, which takes the time 2π/√(w² - c²). The other variables are linear, with
// real or complex multipliers on either side of 1.
func TestPeriodsOfCircles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range oracle.Trials(30) {
		dim, sense := 2+trial%5, float64(1-2*rng.IntN(2))
		rate := func() float64 { return sense * math.Round(1000*math.Pow(10, -1.5+1.8*rng.Float64())) / 1000 }
		w, c := float64(10+rng.IntN(20))/10, float64(rng.IntN(9))/10
		exponents := []float64{2 * rate()}
		g, turn := fmt.Sprintf("(%v)*(u0^2 + u1^2 - 1)", exponents[0]/2), fmt.Sprintf("(%v + %v*u0)", w, c)
		sides := []string{"u0*" + g + " - u1*" + turn, "u1*" + g + " + u0*" + turn}
		cells, unstable := []int{2: 32, 48, 12, 6, 4}[dim], 0
		if dim == 3 && rng.IntN(3) > 0 {
			sense, unstable = -sense, 1
		}
		for i := 2; i < dim; i = len(sides) {
			if a, b := rate(), float64(rng.IntN(30))/10; i+1 < dim && rng.IntN(3) > 0 {
				sides = append(sides, fmt.Sprintf("(%v)*u%d - %v*u%d", a, i, b, i+1), fmt.Sprintf("(%v)*u%d + %v*u%d", a, i+1, b, i))
				exponents = append(exponents, a, a)
			} else {
				sides = append(sides, fmt.Sprintf("(%v)*u%d", a, i))
				exponents = append(exponents, a)
			}
		}
		s := randomShear(rng, dim)
		distance := func(x []float64) float64 {
			u := s.apply(x)
			d := math.Hypot(u[0], u[1]) - 1
			for _, z := range u[2:] {
				d = math.Hypot(d, z)
			}
			return math.Abs(d)
		}
		betti := make([]int, dim+1)
		if unstable == 0 && sense > 0 {
			unstable = dim - 1
		}
		betti[unstable], betti[unstable+1] = 1, 1
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			t.Log(s.system(sides))
			thick := 3.2 / float64(cells) * (1 + 0.3*float64(dim))
			got := planted(t, s.system(sides), cells, func(x []float64) bool { return distance(x) < thick }, betti...).prove()
			period := 2 * math.Pi / math.Sqrt(w*w-c*c)
			wantCycle(t, got, claim.Space{Dim: dim - 1}.Stability(unstable), 1e-4, period)
			slices.Sort(exponents)
			slices.Reverse(exponents)
			for i, rate := range exponents {
				m, want := got.Cycle.Multipliers[i], math.Exp(rate*period)
				if m.Lo > want || m.Hi < want || m.Width() > want/20 {
					t.Errorf("multiplier %d is %v, want %v", i, m, want)
				}
			}
			for _, x := range got.Cycle.Path {
				if distance(x[:dim]) > 1e-3 {
					t.Fatalf("the path strays to %v", x)
				}
			}
			x, width := make([]float64, dim), 0.0
			for a, side := range got.Cycle.Through {
				x[a], width = side.Mid(), width+side.Hi-side.Lo
			}
			if distance(x) > width || width > 1e-4 {
				t.Errorf("%v is wide, or misses the circle", got.Cycle.Through)
			}
		})
	}
}

func TestKnownPeriods(t *testing.T) {
	const turn = 2 * math.Pi
	near := func(x []float64) bool { return math.Hypot(x[1], x[2]) < 0.15 }
	for name, c := range map[string]struct {
		text      string
		keep      func([]float64) bool
		stability claim.Stability
		excess    float64
		periods   []float64
	}{
		"kink":            {polar("-q", "1 + abs(x)", ""), everywhere, claim.Attracting, 1e-5, []float64{4}},
		"weak":            {polar("-q/1000", "1", ""), annulus(0.8, 1.2), claim.Attracting, 1e-5, []float64{turn}},
		"stiff":           {polar("-50*q", "1", ""), everywhere, claim.Attracting, 1e-3, []float64{turn}},
		"slow":            {polar("-q/1e6", "1e-6", ""), everywhere, claim.Attracting, 1, []float64{turn * 1e6}},
		"bottleneck":      {polar("-q", "1.000001 + x", ""), everywhere, claim.Attracting, 10, []float64{turn / math.Sqrt(2e-6+1e-12)}},
		"no range at all": {polar("-q", "w", "parameters = {w = [2, 2]}"), everywhere, claim.Attracting, 1e-3, []float64{turn / 2}},
		"range":           {polar("-q", "w", "parameters = {w = [1, 2]}"), everywhere, claim.Attracting, 1, []float64{turn / 2, turn}},
		"two ranges":      {polar("a - q", "w + q", "parameters = {a = [0, 0.2], w = [1, 1.1]}"), everywhere, claim.Attracting, 1, []float64{turn / 1.3, turn}},
		"circle": {`equations = ["a' = -1.25 + sin(a)"]
periodic = ["a"]
domain = {a = [0, "2*pi"]}`, everywhere, claim.Undecided, 1e-6, []float64{turn / 0.75}},
		"torus knot": {`equations = ["a' = 2", "b' = 3 + 0.3*sin(3*a - 2*b)"]
periodic = ["a", "b"]
domain = {a = [0, "2*pi"], b = ["-pi", "pi"]}`, everywhere, claim.Attracting, 1e-6, []float64{turn}},
		// Orbits beside it return better after two laps than after one.
		"weak flip": {`equations = ["a' = 1", "x' = -x/200 - y/2", "y' = x/2 - y/200"]
periodic = ["a"]
domain = {a = [0, "2*pi"], x = [-1, 1], y = [-1, 1]}`, everywhere, claim.Attracting, 1e-6, []float64{turn}},
		"twisted saddle with multiplier -1e8": {`equations = ["a' = 1", "x' = -y/2 + 3*(x*cos(a) + y*sin(a))", "y' = x/2 + 3*(x*sin(a) - y*cos(a))"]
periodic = ["a"]
domain = {a = [0, "2*pi"], x = [-1, 1], y = [-1, 1]}`, near, claim.Saddle, 1e-6, []float64{turn}},
		// In the logarithms this is a circle of radius 15, so x comes down to 1e-13.
		"populations": {`equations = ["u = 1 + log(x)/15", "v = log(y)", "g = 1 - u^2 - v^2", "x' = 15*x*(u*g - v)", "y' = y*(v*g + u)"]
domain = {x = [0, 2], y = [0, 4]}`, everywhere, claim.Attracting, 1e-5, []float64{turn}},
		"on a face": {`equations = ["g = 1 - x^2 - y^2", "x' = x*g - y*(2 + z)", "z' = z*(1 - z)", "y' = y*g + x*(2 + z)"]
domain = {x = [-2, 2], y = [-2, 2], z = [0, 0.5]}`, everywhere, claim.Undecided, 1e-6, []float64{turn / 2}},
		"on an upper face": {`equations = ["g = 1 - x^2 - y^2", "z' = z*(1 - z)", "x' = x*g - y*(2 + z)", "y' = y*g + x*(2 + z)"]
domain = {x = [-2, 2], y = [-2, 2], z = [0.5, 1]}`, everywhere, claim.Undecided, 1e-6, []float64{turn / 3}},
	} {
		t.Run(name, func(t *testing.T) {
			wantCycle(t, planted(t, c.text, 32, c.keep, 1, 1).prove(), c.stability, c.excess, c.periods...)
		})
	}
}

func TestNoCycleIsClaimed(t *testing.T) {
	holed := planted(t, polar("-q", "1", ""), 32, everywhere, 1, 1)
	holed.Holes = []*grid.Set{holed.boxes(1024, func(x []float64) bool { return math.Hypot(x[0]-0.6, x[1]-0.8) < 0.003 })}
	offFace := `equations = ["g = 1 - x^2 - y^2", "x' = x*g - y", "y' = y*g + x", "z' = -z - 1e-30"]
domain = {x = [-2, 2], y = [-2, 2], z = [0, 1]}`
	for name, p := range map[string]*plant{
		"slow spiral":       planted(t, polar("-1e-7", "1", ""), 32, everywhere, 1, 1),
		"centre":            planted(t, polar("0", "1", ""), 32, everywhere, 1, 1),
		"ghost of a fold":   planted(t, polar("-q^2 - 1e-9", "1", ""), 32, annulus(0.8, 1.2), 1, 1),
		"fold in the range": planted(t, polar("a - q^2", "1", "parameters = {a = [-1e-4, 0.3]}"), 32, everywhere, 1, 1),
		"stop in the range": planted(t, polar("-q", "w + x", "parameters = {w = [0.9999, 3]}"), 32, everywhere, 1, 1),
		"leaves the domain": planted(t, strings.Replace(polar("-q", "1", ""), "y = [-2, 2]", "y = [-2, 0.9999999]", 1), 32, everywhere, 1, 1),
		"leaves the set":    planted(t, polar("-q", "1", ""), 1024, func(x []float64) bool { return math.Hypot(x[0]-0.6, x[1]-0.8) > 0.003 }, 1, 1),
		"crosses a hole":    holed,
		"just off a face":   planted(t, offFace, 16, everywhere, 1, 1),
		// With no equilibrium and an index, but the theorem of Poincaré and Bendixson does not hold there.
		"torus": planted(t, `equations = ["a' = 1", "b' = sqrt(2)"]
periodic = ["a", "b"]
domain = {a = [0, 1], b = [0, 1]}`, 8, everywhere, 1, 2, 1).restless(),
		"trivial index": planted(t, polar("-q^2 - 1e-9", "1", ""), 32, annulus(0.8, 1.2)).restless(),
	} {
		if got := p.prove(); got.Cycle != nil || got.Unique {
			t.Errorf("%s: got %+v", name, got.Cycle)
		}
	}
}

// A cycle as flat as r' = -q³ has no chain, but it is there.
func TestPoincareBendixson(t *testing.T) {
	got := planted(t, polar("-q^3", "1", ""), 32, annulus(0.7, 1.3), 1, 1).restless().prove()
	if got.Cycle == nil || got.Cycle.Stability != claim.Undecided || got.Unique || got.Unproved == "" {
		t.Errorf("got %+v with the cycle %+v", got, got.Cycle)
	}
}

func TestEffortIsBounded(t *testing.T) {
	p := planted(t, polar("-q", "1", ""), 32, func(x []float64) bool { return x[0] > 1.8 && x[1] > 1.8 }, 0, 1)
	problem, report := &morsetree.Tree{System: p.System, Machine: machine()}, &claim.Report{}
	for range 640 {
		problem.Sets, report.Sets = append(problem.Sets, p.Set), append(report.Sets, claim.Set{Points: claim.Points{Counted: true}})
	}
	b := budget.New(budget.Second / 100)
	Locate(problem, report, shooting.Search, b)
	first, last := report.Sets[0].Unproved, report.Sets[len(report.Sets)-1].Unproved
	if first != notFound || last != notSought || b.Spent() > 2*b.Limit() {
		t.Fatalf("%d of %d was spent; the first set says %q, and the last %q", b.Spent(), b.Limit(), first, last)
	}
}

// The period is that of an independent Radau solver.
func TestTheCycleOfTheOregonatorIsProved(t *testing.T) {
	p := planted(t, `equations = ["x' = 77.27*(y - x*y + x - 8.375e-6*x^2)", "y' = (z - y - x*y)/77.27", "z' = 0.161*(x - z)"]
domain = {x = [0, 130000], y = [0, 2000], z = [0, 35000]}`, 8, everywhere, 1, 1)
	wantCycle(t, p.proveWithin(shooting.Search, 10*budget.Second), claim.Attracting, 3e-3, 302.85804403)
}
