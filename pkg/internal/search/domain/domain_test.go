package domain_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/importer"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/search/domain"
	"github.com/morseflow/morseflow/pkg/internal/testkit/reading"
)

// flow writes a system file, from equations that are joined by semicolons.
func flow(equations string) string {
	return `equations = ["` + strings.ReplaceAll(equations, "; ", `", "`) + `"]` + "\n"
}

func iteration(equations string) string { return `kind = "map"` + "\n" + flow(equations) }

func choose(read importer.Result) domain.Choice {
	var open []bool
	for _, a := range read.System.Axes {
		open = append(open, a.Open)
	}
	return domain.Choose(field.Of(read.System), open, read.Hints, budget.New(budget.Second/4))
}

func box(ends ...float64) (b survey.Box) {
	for pair := range slices.Chunk(ends, 2) {
		b = append(b, survey.Range{Lo: pair[0], Hi: pair[1]})
	}
	return b
}

func holds(outer, inner survey.Box) bool {
	for a, r := range inner {
		if outer == nil || r.Lo < outer[a].Lo || r.Hi > outer[a].Hi {
			return false
		}
	}
	return true
}

func expectBetween(t *testing.T, got, least, most survey.Box) {
	t.Helper()
	if !holds(got, least) || !holds(most, got) {
		t.Errorf("%v does not lie between %v and %v", got, least, most)
	}
}

// In u = x/s and v = y/r, the circle of radius 1 about (3, -2) attracts, with the period 2π·time.
func TestPlantedCyclesAtEveryScale(t *testing.T) {
	sizes := []float64{1e-6, 1e-3, 1, 1e3, 1e6}
	for i, s := range sizes {
		for j, r := range sizes[max(i-1, 0):min(i+2, len(sizes))] {
			time := sizes[(i+2*j)%len(sizes)]
			text := flow("u = x/s - 3; v = y/r + 2; g = 1 - u^2 - v^2; x' = s*(u*g - v)/k; y' = r*(v*g + u)/k")
			c := choose(reading.MustRead(t, text, fmt.Sprintf("s=%g r=%g k=%g", s, r, time)))
			expectBetween(t, c.Box, box(1.9*s, 4.1*s, -3.1*r, -0.9*r), box(-3*s, 9*s, -8*r, 4*r))
			found := c.Survey.Attractors
			if len(found) != 1 || found[0].Form != survey.Cycle || math.Abs(found[0].Period/(2*math.Pi*time)-1) > 0.01 {
				t.Errorf("at the scales %g and %g, the attractors are %+v", s, r, found)
			}
		}
	}
}

func TestPlantedEquilibriaAtEveryScale(t *testing.T) {
	for _, s := range []float64{1e-6, 1e-4, 0.01, 1, 100, 1e4, 1e6} {
		text := flow("u = x/s; x' = -s*(u + 2)*(u - 1)*(u - 5); y' = x - y")
		c := choose(reading.MustRead(t, text, fmt.Sprintf("s=%g", s)))
		expectBetween(t, c.Box, box(-2.5*s, 5.5*s, -2.5*s, 5.5*s), box(-10*s, 15*s, -10*s, 15*s))
		if c.Found != 3 || len(c.Survey.Attractors) != 2 || c.Survey.Exits != nil {
			t.Errorf("at the scale %g: %d sets, and %+v", s, c.Found, c.Survey)
		}
	}
}

// The velocity is 0 at each equilibrium, so only the orbits between them give it a scale.
func TestPlantedWellsAtEveryScale(t *testing.T) {
	for _, s := range []float64{1e-6, 1, 1e6} {
		for _, k := range []float64{1e-3, 1, 1e3} {
			text := flow("x'' = k^2*(x - x^3/s^2) - k*x'/4")
			c := choose(reading.MustRead(t, text, fmt.Sprintf("s=%g k=%g", s, k)))
			v := s * k
			expectBetween(t, c.Box, box(-1.4*s, 1.4*s, -0.6*v, 0.6*v), box(-5*s, 5*s, -5*v, 5*v))
		}
	}
}

func TestChoices(t *testing.T) {
	for name, c := range map[string]struct {
		text, flags string
		least, most survey.Box
	}{
		"stiff cycle": {
			flow("x' = 1e5*(y - x^3/3 + x); y' = -x"), "", box(-2.1, 2.1, -0.7, 0.7), box(-6, 6, -4, 4),
		},
		"repelling cycle": {
			flow("g = x^2 + y^2 - 1600; x' = x*g/1000 - y; y' = y*g/1000 + x"), "",
			box(-42, 42, -42, 42), box(-100, 100, -100, 100),
		},
		"saddle and source only": {
			flow("x' = (x - 70)*(x + 20); y' = y - x"), "", box(-21, 71, -21, 71), box(-200, 300, -200, 300),
		},
		"invariant faces": {
			flow("x' = x*(4 - x - y); y' = y*(x - 5)"), "", box(0, 4.2, 0, 0.1), box(0, 10, 0, 20),
		},
		"mirror images": {
			flow("x' = x - x^3; y' = -y"), "", box(-1.1, 1.1, -0.1, 0.1), box(-3, 3, -3, 3),
		},
		"poles on both sides": {
			flow("x' = (1 - x)/(1.001 - x) - 0.9*x/(0.001 + x)"), "", box(0.5, 0.995), box(0, 1.0005),
		},
		"logarithm":          {flow("x' = -x*log(x/300)"), "", box(250, 350), box(1e-9, 1000)},
		"root":               {flow("x' = sqrt(x) - x/7"), "", box(45, 55), box(1e-9, 200)},
		"only behind a pole": {flow("x' = 1/(x - 10) - 1"), "", box(10.9, 11.1), box(10.1, 30)},
		"gating variable": {
			flow("v' = -60 - v - 30*n; n' = 1/(1 + exp(-v/9 - 9)) - n"), "", box(-80, -75, 0.5, 0.7), box(-200, 0, 0, 1),
		},
		"gate that is shut": {
			flow("v' = -70 - v - 30*n; n' = 1/(1 + exp(-v/5)) - n"), "", box(-90, -50, 0, 1), box(-200, 0, 0, 1),
		},
		"partial domain": {
			flow("x' = 1 - x^3; y' = 500*x - y"), "x=0.5:2", box(0.5, 2, 450, 550), box(0.5, 2, 0, 2000),
		},
		"range of a parameter": {flow("x' = a - x"), "a=[-40,900]", box(-41, 901), box(-1000, 2000)},
		"periodic axis": {
			flow("x' = 1; y' = 40 + sin(x) - y") + `periodic = ["x"]`, "x=0:2*pi", box(0, 6, 39.2, 40.8), box(-1e-9, 7, 30, 50),
		},
		"forced flow": { // x = 300 + 50·(cos t + sin t)
			flow("x' = 300 + 100*cos(t) - x"), "", box(340, 360), box(0, 1000),
		},
		"chaotic map": {
			iteration("x' = 1 - 1.4*x^2 + y; y' = 0.3*x"), "", box(-1.3, 1.3, -0.39, 0.39), box(-4, 4, -2, 2),
		},
		"map of amounts": {iteration("x' = x*exp(2.9*(1 - x/5000))"), "", box(0, 11600), box(0, 30000)},
		"horseshoe": {
			iteration("x' = 1 - 6*x^2 + 0.3*y; y' = x"), "", box(-0.5, 0.5, -0.5, 0.5), box(-2, 2, -2, 2),
		},
		"conserved total": {
			"a'=b-a*a\nb'=a*a-b\ninit a=6", "", box(0, 6), box(0, 6),
		},
		"pool that runs dry": {
			"x'=-(x-5)*(x-20)*(x-90)\npool'=(x-5)*(x-20)*(x-90)\ninit x=1,pool=1", "", box(4, 91), box(-50, 200),
		},
		"line of equilibria": {
			"s'=-s*i/100\ni'=s*i/100-i\ninit s=500,i=1", "", box(5, 500, 0, 240), box(0, 1000, 0, 1000),
		},
		"window that holds all": {"x'=3-x\n@ ylo=-7,yhi=4.25", "", box(-7, 4.25), box(-7, 4.25)},
		"window that misses":    {"x'=30-x\n@ ylo=-7,yhi=4.25", "", box(25, 35), box(-10, 100)},
	} {
		t.Run(name, func(t *testing.T) {
			got := choose(reading.MustRead(t, c.text, c.flags))
			expectBetween(t, got.Box, c.least, c.most)
			if got.Singular || got.Unscaled || got.Survey.Suggested != nil {
				t.Errorf("the choice is in doubt: %+v, %+v", got, got.Survey)
			}
			if again := choose(reading.MustRead(t, c.text, c.flags)); !cmp.Equal(got, again) {
				t.Errorf("a second choice is %v", again.Box)
			}
		})
	}
}

func TestDoubts(t *testing.T) {
	for _, equations := range []string{"x' = 1 + x^2", "x' = 1", "x' = exp(x)", "x' = x - y; y' = x + y"} {
		if s := choose(reading.MustRead(t, flow(equations), "")).Survey; !s.Unbounded || s.Attractors != nil {
			t.Errorf("%s gives %+v", equations, s)
		}
	}
	if c := choose(reading.MustRead(t, flow("x' = -x - y; y' = x"), "")); !c.Unscaled || c.Survey.Unbounded {
		t.Errorf("a linear sink gives %+v", c)
	}
	if c := choose(reading.MustRead(t, flow("x' = sqrt(-1 - x^2)"), "")); !c.Singular || c.Found != 0 {
		t.Errorf("a formula without values gives %+v", c)
	}
	pendulum := choose(reading.MustRead(t, flow("x'' = -sin(x) - x'/2"), ""))
	expectBetween(t, pendulum.Box, box(-3.2, 3.2, -1, 1), box(-40, 40, -20, 20))
	if pendulum.Omitted == 0 {
		t.Error("all equilibria of a pendulum are said to be in the domain")
	}
}

func surveyOf(t *testing.T, text, flags string) *survey.Survey {
	t.Helper()
	read := reading.MustRead(t, text, flags)
	return domain.Survey(field.Of(read.System), read.Hints, false, budget.New(budget.Second/2))
}

func TestSurveyPlacesACycle(t *testing.T) {
	circle := flow("g = 25 - x^2 - y^2; x' = x*g/25 - y; y' = y*g/25 + x")
	for flags, want := range map[string]survey.Place{
		"x=-7:7,y=-7:7": survey.Inside, "x=-7:7,y=-7:2": survey.Cut, "x=-1:1,y=-1:1": survey.Outside,
	} {
		s := surveyOf(t, circle, flags)
		if len(s.Attractors) != 1 || s.Attractors[0].Place != want {
			t.Fatalf("%s gives %+v", flags, s)
		}
		if want == survey.Inside {
			if s.Suggested != nil || s.Tight != nil {
				t.Errorf("a wider domain is advised: %+v", s)
			}
			continue
		}
		expectBetween(t, s.Suggested, box(-5.2, 5.2, -5.2, 5.2), box(-15, 15, -15, 15))
		if top := (survey.Face{Axis: 1, Upper: true}); !slices.Contains(s.Exits, top) || s.Lingers {
			t.Errorf("%s gives %+v", flags, s)
		}
	}
}

func TestSurveySuggestsOnlyWhatIsMissed(t *testing.T) {
	if s := surveyOf(t, flow("x' = (x - 1)*(x - 2)*(90 - x)"), "x=0:1.5"); !holds(s.Suggested, box(0, 91)) {
		t.Errorf("a second sink gives %+v", s)
	}
	for text, flags := range map[string]string{
		flow("x' = x - x^3"):                  "x=0:2", // the user stops at an invariant face
		flow("x' = y; y' = -x"):               "x=-1:1,y=-1:1",
		flow("x' = x - x*y; y' = x*y - y"):    "x=0.5:2,y=0.5:2",
		flow("x' = y; y' = -x - y/100000"):    "x=-1:1,y=-1:1",
		flow("x'' = -sin(x) - x'"):            "x=-4:4,x'=-4:4",
		flow("x' = 2*x/(0.1 + x) - x + 0.01"): "x=0.5:3",
	} {
		if s := surveyOf(t, text, flags); s.Suggested != nil || !s.Lingers && !s.AttractsInside() {
			t.Errorf("%s gives %+v", text, s)
		}
	}
}

func TestSurveyFindsChaos(t *testing.T) {
	lorenz := flow("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8*z/3")
	s := surveyOf(t, lorenz, "x=-30:30,y=-40:40,z=0:30")
	expectBetween(t, s.Suggested, box(-20, 20, -27, 27, 1, 48), box(-60, 60, -80, 80, -30, 100))
	for _, a := range s.Attractors {
		if a.Form != survey.Irregular || a.Place != survey.Cut {
			t.Errorf("the attractor is %+v", a)
		}
	}
}
