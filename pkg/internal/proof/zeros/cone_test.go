package zeros_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func pointIn(random *rand.Rand, b interval.Box) (x matrix.Vector) {
	for a, side := range b {
		x[a] = side.Lo + (side.Hi-side.Lo)*min(max(1.4*random.Float64()-0.2, 0), 1)
	}
	return x
}

func cube(dim int, radius float64) interval.Box {
	return slices.Repeat(interval.Box{{Lo: -radius, Hi: radius}}, dim)
}

// A sample is a random system in three variables, with a zero at the origin, and its plain evaluation.
type sample struct {
	*zeros.Prover
	text string
	at   func(matrix.Vector) matrix.Vector
}

func randomSystem(t *testing.T, random *rand.Rand, kind string, bias float64) sample {
	t.Helper()
	names, text := []string{"x", "y", "z"}, kind
	var sides []oracle.Function
	for _, name := range names {
		side := fmt.Sprintf("%g*%s", bias, name)
		for _, term := range []string{"x", "y", "z", "x*y", "sin(3*z)*x", "y^2", "abs(x - z)/20"} {
			side += fmt.Sprintf(" + (%.2f)*%s", 0.6*random.NormFloat64(), term)
		}
		text += fmt.Sprintf("%[1]s' = %[2]s; %[1]s in [-1, 1]; ", name, side)
		sides = append(sides, oracle.Compile(oracle.Parse(side), names))
	}
	return sample{fieldOf(t, text), text, func(x matrix.Vector) (v matrix.Vector) {
		for a, side := range sides {
			v[a] = side(x[:3])
		}
		return v
	}}
}

func TestValuesAndJacobiansHoldDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 10))
	for range oracle.Trials(20) {
		s, box := randomSystem(t, random, "", 0), cube(3, random.Float64())
		values, jacobian := s.Values([]interval.Box{box})[0], s.Probe().Jacobians([]interval.Box{box})[0]
		for k := range 90 {
			x, a := pointIn(random, box), k%3
			y := x
			y[a] = pointIn(random, box)[a]
			u, v := s.at(x), s.at(y)
			for i := range 3 {
				slope := (u[i] - v[i]) / (x[a] - y[a])
				held := jacobian[i][a].Lo-1e-9 < slope && slope < jacobian[i][a].Hi+1e-9
				if !holds(values, u[:3]...) || math.Abs(x[a]-y[a]) > 1e-3 && !held {
					t.Fatalf("%s: %v and %v miss the value %v or the slope %g", s.text, values, jacobian, u, slope)
				}
			}
		}
	}
}

func TestConesGrowBetweenAnyTwoPoints(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(4, 10)), 0
	for trial := range max(40, oracle.Trials(40)) {
		s := randomSystem(t, random, []string{"", isMap}[trial%2], 0)
		var c *zeros.Cone
		var box interval.Box
		for radius := 1.0; c == nil && radius > 0.05; radius *= 0.7 {
			box = cube(3, radius)
			c = s.Cone(box, evaluations(s.Prover, 2000))
		}
		if c == nil {
			continue
		}
		proved++
		q := func(u, v matrix.Vector) float64 { // by polarisation
			x, y := interval.At(u[:3]), interval.At(v[:3])
			return (c.Level(x, interval.At([]float64{-v[0], -v[1], -v[2]})).Mid() - c.Level(x, y).Mid()) / 4
		}
		for range 300 {
			d, y := pointIn(random, box), pointIn(random, box)
			e, v := s.at(d), s.at(y)
			for a := range d {
				d[a], e[a] = d[a]-y[a], e[a]-v[a]
			}
			growth := q(d, e)
			if s.Field().IsMap() {
				growth = q(e, e) - q(d, d)
			}
			if growth <= 0 && d != (matrix.Vector{}) {
				t.Fatalf("%s: the form changes by %g on %v", s.text, growth, box)
			}
		}
	}
	if proved < 12 {
		t.Errorf("only %d cones were proved", proved)
	}
}

func TestNoConeHoldsTwoWholeOrbits(t *testing.T) {
	for _, c := range []struct {
		text string
		box  interval.Box
	}{
		// The complex exponential expands at every point of the box, yet fixes 2.06 + 7.59i and 2.65 + 13.95i.
		{isMap + "x' = exp(x)*cos(y); y' = exp(x)*sin(y)" + square, interval.Box{{Lo: 1.5, Hi: 3}, {Lo: 7, Hi: 14.5}}},
		// Doubling expands, and swaps 1/3 and 2/3.
		{isMap + `x' = 2*x; periodic = ["x"]; x in [0, 1]`, interval.Box{{Lo: -0.4, Hi: 0.4}}},
		// A narrow bump, which no sample meets, makes two more zeros.
		{"x' = -x + exp(-1e6*(x - 0.3)^2); x in [-1, 1]", cube(1, 1)},
		{"x' = -x + 3*y*exp(-1e4*(y - 0.3)^2); y' = -y + x" + square, cube(2, 1)},
	} {
		if cone := fieldOf(t, c.text).Cone(c.box, budget.New(budget.Second)); cone != nil {
			t.Errorf("%s: got a cone on %v", c.text, c.box)
		}
	}
}

// Each system has the first form only if its weights are tuned to the whole box.
func TestConesAreFittedToTheirBox(t *testing.T) {
	for _, text := range []string{
		"x' = -x + 50*y^2; y' = -2*y",
		"x' = x + 50*y^2; y' = -y",
		isMap + "x' = x/2 + 50*y^2; y' = y/3",
	} {
		if fieldOf(t, text+square).Cone(cube(2, 1), budget.New(budget.Second)) == nil {
			t.Errorf("%s: got no cone", text)
		}
	}
}

func TestOrbitsFromATrapStayAndTendToItsSink(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(5, 10)), 0
	for range max(40, oracle.Trials(40)) {
		s := randomSystem(t, random, isMap, 0)
		sink, _ := s.Enclose([]float64{0, 0, 0})
		trap := s.Trap(sink.Hull, s.Field().Domain(), budget.New(budget.Second))
		if trap == nil {
			continue
		}
		proved++
		for k := range 400 {
			x := pointIn(random, []interval.Box{trap.Inner, s.Field().Domain(), trap.Outer}[k%3])
			if k%3 > 0 && !trap.Holds(interval.Box{{Lo: x[0], Hi: x[0]}, {Lo: x[1], Hi: x[1]}, {Lo: x[2], Hi: x[2]}}) {
				continue
			}
			for step := 0; !holds(cube(3, 1e-6), x[:3]...); step++ {
				if !holds(trap.Outer, x[:3]...) || step > 5000 {
					t.Fatalf("%s: an orbit is at %v after %d steps, for the trap %v", s.text, x, step, trap.Outer)
				}
				x = s.at(x)
			}
		}
	}
	if proved < 3 {
		t.Errorf("only %d traps were proved", proved)
	}
}

// The basin is x > -1e-9, and the cone ends half way there.
func TestTrapIsLargeAtAnyScale(t *testing.T) {
	f := fieldOf(t, "x' = -x - 1e9*x^2; x in [-1, 1]")
	sink, _ := f.Enclose([]float64{0})
	trap := f.Trap(sink.Hull, f.Field().Domain(), budget.New(budget.Second))
	if trap == nil || trap.Inner[0].Lo < -1e-9 || trap.Inner[0].Lo > -0.25e-9 {
		t.Errorf("got %+v", trap)
	}
}

func TestPolynomialsIsolateWeakFociAndNothingMore(t *testing.T) {
	const bump = "exp(-1e6*(x - 0.3)^2 - 1e6*y^2)" // makes two more zeros, far from any sample
	for text, want := range map[string]bool{
		"x' = y; y' = -x - x^2 - 0.002*y":                           true,
		"x' = y; y' = -x + (0.001 + x^2)*y":                         true,
		isMap + "x' = 0.99*y; y' = -0.99*x + x^2/2 + 0.5*y":         true,
		"x' = y; y' = -x - (0.001 - x^2)*y":                         false,
		"x' = y; y' = -x - x^2":                                     false,
		"x' = y; y' = -x - y + " + bump:                             false,
		"x' = y; y' = -x - y + 3*x*exp(-1e12*(x - 1e-5)^2)":         false,
		isMap + "x' = y/2 + " + bump + "; y' = (x - 0.3)*x/2 - y/9": false,
	} {
		f := fieldOf(t, text+square)
		if got := f.HasLyapunovFunction([]interval.Box{cube(2, 0.35)}, cube(2, 0), evaluations(f, 1<<18)); got != want {
			t.Errorf("%s: got %t", text, got)
		}
	}
}
