package cycles

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestUnique(t *testing.T) {
	ring := annulus(0.6, 1.4)
	fat := planted(t, polar("-q", "1", ""), 32, annulus(0, 1.5), 1, 1)
	fat.Holes = []*grid.Set{fat.boxes(512, annulus(0, 0.01))}
	for name, c := range map[string]struct {
		*plant
		want claim.Stability
	}{
		"attracting":                   {planted(t, polar("-q", "1 + x/2", ""), 32, ring, 1, 1), claim.Attracting},
		"repelling":                    {planted(t, polar("q", "1 + x/2", ""), 32, ring, 0, 1, 1), claim.Repelling},
		"only in the mean":             {planted(t, polar("-q*(0.3 + x)", "1", ""), 32, ring, 1, 1), claim.Attracting},
		"kink":                         {planted(t, polar("-q", "1 + abs(x)", ""), 32, ring, 1, 1), claim.Attracting},
		"range":                        {planted(t, polar("a - q", "1", "parameters = {a = [-0.3, 0.3]}"), 32, ring, 1, 1), claim.Attracting},
		"jump at an end":               {planted(t, polar("if(a >= 0.1, a, 9) - q", "1", "parameters = {a = [0.1, 0.11]}"), 32, ring, 1, 1), claim.Attracting},
		"round a weak focus":           {planted(t, polar("-q*(q + 1)", "1", ""), 32, ring, 1, 1), claim.Attracting},
		"round a zero Jacobian":        {planted(t, polar("-q*(q + 1)", "q + 1", ""), 32, ring, 1, 1), claim.Attracting},
		"round a circle of equilibria": {planted(t, polar("-q*(q + 0.99)", "q + 0.99", ""), 32, ring, 1, 1), claim.Attracting},
		"round a pole":                 {planted(t, polar("-q/(q + 1)", "1", ""), 32, ring, 1, 1), claim.Attracting},
		"tiny hole":                    {fat, claim.Attracting},
	} {
		if got := c.restless().prove(); !got.Unique || got.Cycle.Stability != c.want || got.Unproved != "" {
			t.Errorf("%s: got %+v with the cycle %+v", name, got, got.Cycle)
		}
	}
}

func TestNotUnique(t *testing.T) {
	ring := annulus(0.8, 1.2)
	three := func(sign, gap float64) string { return polar(fmt.Sprintf("(%v)*q*(q^2 - %v^2)", sign, gap), "1", "") }
	relative := planted(t, polar("a + q", "1", "parameters = {a = [0, 0.01]}"), 32, ring, 0, 1, 1).restless()
	relative.Relative = true
	for name, p := range map[string]*plant{
		"three within a box":          planted(t, three(-20, 0.05), 32, ring, 1, 1).restless(),
		"three that repel":            planted(t, three(1, 0.3), 32, annulus(0.6, 1.4), 0, 1, 1).restless(),
		"three at one end of a range": planted(t, polar("-q*(q^2 + a)", "1", "parameters = {a = [-0.01, 1]}"), 32, ring, 1, 1).restless(),
		"two with a gap between": planted(t, three(-1, 0.7), 64, func(x []float64) bool {
			return annulus(0.4, 0.7)(x) || annulus(1.2, 1.45)(x)
		}, 2, 2).restless(),
		"three round a zero Jacobian": planted(t, polar("-20*q*(q^2 - 0.05^2)*(q + 1)", "q + 1", ""), 32, ring, 1, 1).restless(),
		"equilibria not counted":      planted(t, polar("-q", "1", ""), 32, ring, 1, 1),
		"a relative index":            relative,
	} {
		if got := p.prove(); got.Unique || got.Cycle == nil {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// with lists the equilibria of the set by their unstable directions. Their places do not matter here.
func (p *plant) with(unstable ...int) *plant {
	for _, n := range unstable {
		p.Equilibria = append(p.Equilibria, claim.Equilibrium{Unstable: n})
	}
	return p.restless()
}

// wantAll fails the test unless the set is proved to have just the cycles of these periods and stabilities.
func wantAll(t *testing.T, got claim.Cycles, want map[float64]claim.Stability) {
	t.Helper()
	if !got.Exhaustive || len(got.AllCycles()) != len(want) {
		t.Fatalf("%d cycles, exhaustive %v; want all of %d", len(got.AllCycles()), got.Exhaustive, len(want))
	}
	for period, stability := range want {
		is := func(c claim.Cycle) bool { return interval.Point(period).Within(*c.Period) && c.Stability == stability }
		if !slices.ContainsFunc(got.AllCycles(), is) {
			t.Errorf("no cycle has the period %v and the stability %v", period, stability)
		}
	}
}

// The cycles lie at the zeros of g in q = r² - 1, where θ′ = 2 + q.
func TestEveryCycleOfThePlaneIsListed(t *testing.T) {
	const in, out = claim.Attracting, claim.Repelling
	for name, c := range map[string]struct {
		g      string
		origin int
		cycles map[float64]claim.Stability
	}{
		"none":          {"-(q^2 + 0.01)/4", 0, nil},
		"one":           {"-q", 2, map[float64]claim.Stability{0: in}},
		"two":           {"-q*(q + 0.5)", 0, map[float64]claim.Stability{0: in, -0.5: out}},
		"two close":     {"-q*(q + 0.01)", 0, map[float64]claim.Stability{0: in, -0.01: out}},
		"three, weak":   {"q*(q^2 - 0.25)/200", 0, map[float64]claim.Stability{0.5: out, 0: in, -0.5: out}},
		"a tiny one":    {"-q*(q + 0.9999)", 0, map[float64]claim.Stability{0: in, -0.9999: out}},
		"one, unstable": {"3*q", 0, map[float64]claim.Stability{0: out}},
	} {
		t.Run(name, func(t *testing.T) {
			want := map[float64]claim.Stability{}
			for q, stability := range c.cycles {
				want[2*math.Pi/(2+q)] = stability
			}
			wantAll(t, planted(t, polar(c.g, "2 + q", ""), 32, annulus(0, 1.5), 1).with(c.origin).prove(), want)
		})
	}
}

// Each well of the energy has a cycle at the level -1/8. They are mirror images, so their periods are the same.
func TestTwinCyclesAreBothListed(t *testing.T) {
	p := planted(t, `equations = ["e = y^2/2 - x^2/2 + x^4/4", "x' = y", "y' = x - x^3 - y*(e + 0.125)"]
domain = {x = [-2, 2], y = [-1.5, 1.5]}`, 32, everywhere, 1).with(1, 2, 2)
	got := p.prove()
	if all := got.AllCycles(); !got.Exhaustive || len(all) != 2 || all[0].Through[0].Lo*all[1].Through[0].Lo > 0 {
		t.Errorf("%d cycles, exhaustive %v", len(all), got.Exhaustive)
	}
}

func TestRotationsOfACylinderAreListed(t *testing.T) {
	p := planted(t, `equations = ["u = y - sin(a)/4", "a' = 2 + u", "y' = u*(u - 0.5) + (2 + u)*cos(a)/4"]
periodic = ["a"]
domain = {a = [0, "2*pi"], y = [-1, 1]}`, 32, everywhere).restless()
	p.Index.Betti[0] = 1
	wantAll(t, p.prove(), map[float64]claim.Stability{math.Pi: claim.Attracting, 2 * math.Pi / 2.5: claim.Repelling})
}

func TestNoListOfThePlaneIsFalselyComplete(t *testing.T) {
	disc := func(g string) *plant { return planted(t, polar(g, "1", ""), 32, annulus(0, 1.5), 1).with(2) }
	for name, p := range map[string]*plant{
		"a half-stable cycle": disc("q^2"),
		"three, 1e-6 apart":   disc("-q*(q^2 - 1e-12)"),
		"two, 1e-6 apart":     disc("q*(q - 1e-6)*(1 - 2*q)"),
		"a band":              disc("max(-q - 0.1, 0) - max(q - 0.1, 0)"),
		"a centre":            disc("0"),
		"a homoclinic loop": planted(t, `equations = ["e = y^2/2 - x^2/2 + x^4/4", "x' = y", "y' = x - x^3 - y*e"]
domain = {x = [-2, 2], y = [-1.5, 1.5]}`, 32, everywhere, 1).with(1, 2, 2),
		"a loop of saddles on the faces": planted(t, `equations = ["x' = x*(1 - x)*(2*y - 1 + (2*x - 1)/4)", "y' = y*(1 - y)*(1 - 2*x)"]
domain = {x = [0, 1], y = [0, 1]}`, 32, everywhere, 1).with(1, 1, 1, 1, 2),
		"uncounted equilibria": planted(t, polar("-q", "1", ""), 32, annulus(0, 1.5), 1),
	} {
		if got := p.proveWithin(shooting.Search, budget.Second/2); got.Exhaustive || got.Unique {
			t.Errorf("%s is complete with %d cycles", name, len(got.AllCycles()))
		}
	}
}

// A search that knows only one of two cycles proposes it again and again.
func TestACycleIsNotListedTwice(t *testing.T) {
	p := planted(t, polar("-q*(q + 0.5)", "1", ""), 32, annulus(0, 1.5), 1).with(0)
	fit := honestFit(t, p)
	got := p.proveWithin(always(liar{2 * math.Pi, func(*covering.Flow) covering.Fit { return fit }}), budget.Second)
	if got.Exhaustive || len(got.AllCycles()) != 1 {
		t.Errorf("%d cycles, exhaustive %v", len(got.AllCycles()), got.Exhaustive)
	}
}

// The set holds the cycle at q = 0 alone. Under a varying step, any other cycle of the domain might meet it.
func TestAnUnverifiedSetUnderAVaryingStepIsCompleteOnlyWithTheDomain(t *testing.T) {
	const constant, varying = "0.1", "0.1/(1 + x^2)"
	for _, c := range []struct {
		g, step string
		want    bool
	}{
		{"-q", constant, true},
		{"-q", varying, true},
		{"-q*(q + 0.9)", constant, true},
		{"-q*(q + 0.9)", varying, false},
		{"-q*(2 - q)", varying, false},
	} {
		p := planted(t, polar(c.g, "1", ""), 32, annulus(0.6, 1.4)).restless()
		p.Verified, p.Index = false, nil
		encloser := enclose.New(field.Of(p.System), p.Boxes.Shape(), oracle.Parse(c.step), machine())
		p.levels = []morsetree.Level{{Encloser: encloser}}
		if got := p.prove(); len(got.AllCycles()) != 1 || got.Exhaustive != c.want || got.Unique {
			t.Errorf("%s with the step %s: %d cycles, exhaustive %v", c.g, c.step, len(got.AllCycles()), got.Exhaustive)
		}
	}
}
