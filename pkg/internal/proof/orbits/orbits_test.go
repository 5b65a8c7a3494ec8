package orbits_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
	"github.com/morseflow/morseflow/pkg/internal/search/branching"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

const work = budget.Second / 2

func problemOf(t *testing.T, text string) orbits.Problem {
	t.Helper()
	sys, err := system.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	m := enclose.Machine{Backend: kernel.Available()[0], Threads: 1}
	return orbits.Problem{Field: field.Of(sys), Machine: m, Search: branching.Search, Forms: lyapunov.Search{}}
}

// polar is r' = r·g, θ' = 1 + q, for a formula g in q = r² and a. The domain is a square of some half width.
func polar(t *testing.T, g string, half float64, parameters string) orbits.Problem {
	t.Helper()
	return problemOf(t, fmt.Sprintf(`
equations = ["q = x^2 + y^2", "x' = x*(%s) - (1 + q)*y", "y' = y*(%[1]s) + (1 + q)*x"]
domain = {x = [-%[2]v, %[2]v], y = [-%[2]v, %[2]v]}
parameters = {%s}`, g, half, parameters))
}

func logistic(t *testing.T, top, lo, hi float64) orbits.Problem {
	t.Helper()
	return problemOf(t, fmt.Sprintf(`kind = "map"
equations = ["x' = r*x*(1 - x)"]
domain = {x = [0, %v]}
parameters = {r = [%v, %v]}`, top, lo, hi))
}

func prove(p orbits.Problem) []claim.OrbitArc {
	return p.Prove(budget.New(work)).Arcs(p.Field.Parameters()[p.Varied])
}

// A want is an arc that must lie within a range, and reach to within some distance of both its ends.
type want struct {
	stability claim.Stability
	lo, hi    float64
	short     float64
}

func expect(t *testing.T, arcs []claim.OrbitArc, wants ...want) {
	t.Helper()
	for _, w := range wants {
		whole := interval.Interval{Lo: w.lo, Hi: w.hi}
		fits := func(a claim.OrbitArc) bool {
			inside := a.Range.Within(whole.Add(interval.Ball(1e-14)))
			return a.Stability == w.stability && inside && a.Range.Lo < w.lo+w.short && a.Range.Hi > w.hi-w.short
		}
		if !slices.ContainsFunc(arcs, fits) {
			t.Errorf("no arc is %+v", w)
		}
	}
	if len(arcs) != len(wants) {
		t.Errorf("%d arcs, want %d", len(arcs), len(wants))
	}
	for _, a := range arcs {
		t.Log(a.Range, a.Stability, a.Period)
	}
}

// checkCircles compares the arcs of narrow cells with the circles of a polar flow, whose q is given.
func checkCircles(t *testing.T, pieces orbits.Pieces, square func(a float64, s claim.Stability) float64) {
	t.Helper()
	for k := range 200 {
		lo := -1 + float64(k)/100
		for _, arc := range pieces.Arcs(interval.Interval{Lo: lo, Hi: lo + 0.01}) {
			for _, s := range arc.Path {
				q := square(s.Parameter, arc.Stability)
				radius, period := math.Sqrt(q), 2*math.Pi/(1+q)
				circle := interval.Box{interval.Ball(radius), interval.Ball(radius)}
				if !circle.Within(arc.Hull) || !interval.Point(period).Within(arc.Period) {
					t.Fatalf("%v and %v miss radius %v or period %v", arc.Hull, arc.Period, radius, period)
				}
				if math.Abs(s.Greatest[0]-radius) > 0.01 || math.Abs(s.Period-period) > 0.02 {
					t.Fatalf("the sample %v is far from radius %v or period %v", s, radius, period)
				}
			}
		}
	}
}

func TestHopfNormalForm(t *testing.T) {
	pieces := polar(t, "a - q", 2, "a = [-1, 1]").Prove(budget.New(work))
	expect(t, pieces.Arcs(interval.Ball(1)), want{claim.Attracting, 0, 1, 1e-3})
	checkCircles(t, pieces, func(a float64, _ claim.Stability) float64 { return a })
}

func TestBautinNormalFormTurnsRoundItsFold(t *testing.T) {
	p := polar(t, "a + q - q^2", 2, "a = [-1, 1]")
	pieces := p.Prove(budget.New(2 * work))
	arcs := pieces.Arcs(interval.Ball(1))
	expect(t, arcs, want{claim.Repelling, -0.25, 0, 2e-3}, want{claim.Attracting, -0.25, 1, 2e-3})
	checkCircles(t, pieces, func(a float64, s claim.Stability) float64 {
		if s == claim.Repelling {
			return 0.5 - math.Sqrt(0.25+a)
		}
		return 0.5 + math.Sqrt(0.25+a)
	})
	p.Machine.Threads = 3
	if !reflect.DeepEqual(p.Prove(budget.New(2*work)).Arcs(interval.Ball(1)), arcs) {
		t.Error("the arcs depend on the threads")
	}
}

func TestAnIsolaIsFoundBySimulation(t *testing.T) {
	arcs := prove(polar(t, "0.25 - a^2 - (q - 1)^2", 2, "a = [-1, 1]"))
	for _, a := range []float64{-0.45, 0.01, 0.45} {
		var found []claim.Stability
		for _, arc := range arcs {
			if interval.Point(a).Within(arc.Range) {
				found = append(found, arc.Stability)
			}
			if !arc.Range.Within(interval.Ball(0.5)) {
				t.Errorf("an arc has the range %v", arc.Range)
			}
		}
		slices.Sort(found)
		if !slices.Equal(found, []claim.Stability{claim.Attracting, claim.Repelling}) {
			t.Errorf("at %v the cycles are %v", a, found)
		}
	}
}

func TestTwoOrbitsOfOnePeriodAndStabilityAreToldApart(t *testing.T) {
	p := problemOf(t, `
equations = ["q = x^2 + y^2", "x' = x*(1 - q) - y", "y' = y*(1 - q) + x", "z' = z*(a - z^2)"]
domain = {x = [-2, 2], y = [-2, 2], z = [-2, 2]}
parameters = {a = [-1, 1]}`)
	arcs := p.Prove(budget.New(4 * work)).Arcs(interval.Ball(1))
	born := want{claim.Attracting, 0, 1, 0.02}
	expect(t, arcs, want{claim.Attracting, -1, 0, 0.02}, want{claim.Saddle, 0, 1, 0.02}, born, born)
}

func TestAnotherRangeNarrowsTheClaim(t *testing.T) {
	p := polar(t, "a + b - q", 2, "b = [-0.001, 0.001], a = [-1, 1]")
	p.Varied = slices.Index(p.Field.Names(), "a") - 2
	expect(t, prove(p), want{claim.Attracting, 0.001, 1, 0.1})
}

func TestARotationOnACylinder(t *testing.T) {
	arcs := prove(problemOf(t, `equations = ["x' = y", "y' = a - y"]
periodic = ["x"]
domain = {x = [0, "2*pi"], y = [0, 3]}
parameters = {a = [1, 2]}`))
	expect(t, arcs, want{claim.Attracting, 1, 2, 1e-9})
	periods, turn := interval.Interval{Lo: math.Pi, Hi: 2 * math.Pi}, interval.Interval{Hi: 2 * math.Pi}
	for _, a := range arcs {
		if !periods.Within(a.Period) || !turn.Within(a.Hull[0]) {
			t.Errorf("period %v and hull %v", a.Period, a.Hull)
		}
	}
}

func TestTheLogisticMapDoubles(t *testing.T) {
	second := 1 + math.Sqrt(6)
	pieces := logistic(t, 1, 2.5, 3.54).Prove(budget.New(work))
	arcs := pieces.Arcs(interval.Interval{Lo: 2.5, Hi: 3.54})
	expect(t, arcs, want{claim.Attracting, 3, second, 1e-3}, want{claim.Repelling, second, 3.54, 1e-4},
		want{claim.Attracting, second, 3.54, 1e-3})
	for _, arc := range arcs {
		period := 2.0
		if arc.Stability == claim.Attracting && arc.Range.Lo > second {
			period = 4
		}
		if arc.Period != interval.Point(period) {
			t.Errorf("the arc on %v has period %v, want %v", arc.Range, arc.Period, period)
		}
	}
	for _, r := range []float64{3.01, 3.2, 3.44} {
		root := math.Sqrt((r - 3) * (r + 1))
		both := interval.Interval{Lo: r + 1 - root, Hi: r + 1 + root}.Scale(0.5 / r)
		hull := pieces.Arcs(interval.Interval{Lo: r, Hi: r + 1e-9})[0].Hull[0]
		if !both.Within(hull) || hull.Width() > both.Width()+0.1 {
			t.Errorf("at %v the hull is %v, want about %v", r, hull, both)
		}
	}
}

func TestLittleIsSpentWhereNothingOscillates(t *testing.T) {
	for _, system := range []string{
		`equations = ["x' = a - x + y", "y' = -x - y^3"]` + "\ndomain = {x = [-3, 3], y = [-3, 3]}",
		`equations = ["x' = a - x^2"]` + "\ndomain = {x = [-3, 3]}",
		`equations = ["x' = y", "y' = a - x - x^3"]` + "\ndomain = {x = [-3, 3], y = [-3, 3]}", // none is hyperbolic
	} {
		b := budget.New(10 * budget.Second)
		pieces := problemOf(t, system+"\nparameters = {a = [-1, 1]}").Prove(b)
		if len(pieces) > 0 || b.Spent() > budget.Second/2 {
			t.Errorf("%s: %d pieces for work %d", system, len(pieces), b.Spent())
		}
	}
}

func TestACycleThatCrossesKinks(t *testing.T) {
	// The factor is positive, so the cycle is still the circle q = a.
	p := polar(t, "(a - q)*(1 + abs(x - 0.3))", 2, "a = [0.25, 1]")
	expect(t, p.Prove(budget.New(4*work)).Arcs(interval.Ball(1)), want{claim.Attracting, 0.25, 1, 1e-9})
}
