package cycles

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// withBasins returns the last cycle of the set, after AddBasins, and the work that that took.
func (p *plant) withBasins(t *testing.T) (claim.Cycle, budget.Work) {
	t.Helper()
	report, proof := p.report(shooting.Search, budget.Second)
	work := budget.New(budget.Second)
	proof.AddBasins(report, work)
	if report.Sets[0].Cycle == nil {
		t.Fatalf("no cycle is located: %s", report.Sets[0].Unproved)
	}
	all := report.Sets[0].AllCycles()
	return all[len(all)-1], work.Spent()
}

func corners(b *claim.SectionBasin) (all [][]float64) {
	for bits := range 1 << len(b.Box) {
		x := make([]float64, len(b.Box))
		for a, side := range b.Box {
			x[a] = []float64{side.Lo, side.Hi}[bits>>a&1]
		}
		all = append(all, x)
	}
	return all
}

// The cycle is the unit circle, in the plane x2 = x3 = 0. The pair of multipliers of those two is complex.
func TestOrbitsFromTheCornersOfABasinTendToTheCycle(t *testing.T) {
	const g = "(1 - x0^2 - x1^2)*(x0^2 + x1^2 - 0.7)"
	sides := []string{"x0*" + g + " - x1 + x2^2", "x1*" + g + " + x0", "-0.1*x2 - 0.6*x3", "0.15*x2 - 0.1*x3 + x2*x3"}
	names := []string{"x0", "x1", "x2", "x3"}
	var statements []string
	var flow oracle.Flow
	for a, name := range names {
		statements = append(statements, name+"' = "+sides[a], name+" in [-1.5, 1.5]")
		flow = append(flow, oracle.Compile(oracle.Parse(sides[a]), names))
	}
	near := func(x []float64) bool { return annulus(0.6, 1.4)(x) && math.Hypot(x[2], x[3]) < 0.5 }
	c, _ := planted(t, string(oracle.File(statements...)), 16, near, 1, 1).withBasins(t)
	if c.Basin == nil || c.Basin.Box[1-c.Basin.Axis].Width() < 0.01 {
		t.Fatalf("the basin is %+v", c.Basin)
	}
	for _, corner := range corners(c.Basin) {
		x := slices.Clone(corner)
		for range 120 {
			x = flow.After(x, 1)
		}
		if gap := math.Abs(math.Hypot(x[0], x[1])-1) + math.Hypot(x[2], x[3]); !(gap < 1e-5) {
			t.Errorf("the orbit from %v ends %v from the cycle", corner, gap)
		}
	}
}

// The cycle at q = 0 attracts no point with q below that of a repelling one.
func TestABasinStopsShortOfTheNextCycle(t *testing.T) {
	ring := func(g, rest string) *plant { return planted(t, polar(g, "1", rest), 64, annulus(0.93, 1.4), 1, 1) }
	both := ring("-q*(q + 0.01)*(2 - q)", "").restless() // the third cycle keeps it from being complete
	both.Verified = false
	for name, c := range map[string]struct {
		*plant
		next, some float64 // the q of the repelling cycle; a width that the basin must have
	}{
		"far":        {ring("-q*(q + 0.5)", ""), -0.5, 0.1},
		"close":      {both, -0.01, 1e-4},
		"in a range": {ring("-q*(q + a)", "parameters = {a = [0.2, 0.201]}"), -0.2, 0.01},
	} {
		got, _ := c.withBasins(t)
		if got.Basin == nil || got.Basin.Box[1-got.Basin.Axis].Width() < c.some {
			t.Errorf("%s: the basin is %+v, and the stability %v", name, got.Basin, got.Stability)
			continue
		}
		if q := got.Basin.Box[0].Square().Add(got.Basin.Box[1].Square()).Lo - 1; q <= c.next || q >= 0 {
			t.Errorf("%s: the basin %+v reaches q = %v", name, got.Basin, q)
		}
	}
}

// The cycle is the unit circle, and orbits near it keep about their radius for a lap.
func TestABasinHasNoOrbitThatLeavesTheDomain(t *testing.T) {
	text := strings.Replace(polar("-q/50", "1", ""), "{x = [-2, 2], y = [-2, 2]}", "{x = [-2, 1.01], y = [-1.01, 2]}", 1)
	c, _ := planted(t, text, 32, annulus(0.6, 1.4), 1, 1).withBasins(t)
	if c.Basin == nil {
		t.Fatal("there is no basin")
	}
	for _, x := range corners(c.Basin) {
		if math.Hypot(x[0], x[1]) > 1.0125 {
			t.Errorf("the orbit from %v leaves", x)
		}
	}
}

func TestNoBasinIsSought(t *testing.T) {
	ring := annulus(0.6, 1.4)
	for name, p := range map[string]*plant{
		"in a complete set":    planted(t, polar("-q", "1", ""), 32, ring, 1, 1).restless(),
		"of a repelling cycle": planted(t, polar("q", "1", ""), 32, ring, 0, 1, 1),
	} {
		if c, work := p.withBasins(t); c.Basin != nil || work != 0 {
			t.Errorf("%s: the basin %+v took %d", name, c.Basin, work)
		}
	}
}
