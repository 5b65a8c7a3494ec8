package branches

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

const isMap = `kind = "map"; `

// proverOf returns the prover of some statements of oracle.File. It varies a, unless names are given.
func proverOf(t *testing.T, text string, names ...string) *Prover {
	t.Helper()
	sys, err := system.Parse("test", oracle.File(strings.Split(text, "; ")...))
	if err != nil {
		t.Fatal(text, err)
	}
	if names == nil {
		names = []string{"a"}
	}
	return New(field.Of(sys), names, kernel.Available()[0])
}

func proveAll(p *Prover) *claim.Branches {
	return p.Prove(p.project(p.ranges), budget.New(4*budget.Second))
}

// holds allows for the rounding of a closed form.
func holds(side interval.Interval, x float64) bool {
	return !side.Apart(interval.Point(x).Add(interval.Ball(1e-15 * math.Abs(x))))
}

// pattern lists the unstable directions of a tally, rising.
func pattern(tally claim.Tally) string {
	var digits []byte
	for _, arc := range tally.Equilibria {
		digits = append(digits, byte('0'+arc.Unstable))
	}
	slices.Sort(digits)
	return cmp.Or(string(digits), "-")
}

// patterns lists those of all tallies, without repeats.
func patterns(found *claim.Branches) string {
	var all []string
	for _, tally := range found.Tallies {
		all = append(all, pattern(tally))
	}
	return strings.Join(slices.Compact(all), " ")
}

// uncounted returns the share of the ranges that no tally has, and checks that the gaps have just that.
func uncounted(t *testing.T, p *Prover, found *claim.Branches) float64 {
	t.Helper()
	share := func(x interval.Box) float64 {
		product := 1.0
		for k, j := range p.varied {
			product *= x[k].Width() / p.ranges[j].Width()
		}
		return product
	}
	counted, gaps := 0.0, 0.0
	for _, tally := range found.Tallies {
		counted += share(tally.Parameters)
	}
	for _, gap := range found.Gaps {
		gaps += share(gap.Parameters)
	}
	if math.Abs(counted+gaps-1) > 1e-12 {
		t.Errorf("tallies have %g of the range, and gaps %g", counted, gaps)
	}
	return gaps
}

// A point is a bifurcation that is expected.
type point struct {
	kind        claim.Kind
	at          float64
	criticality claim.Criticality
	frequency   float64
}

func fold(at float64) point          { return point{kind: claim.Fold, at: at} }
func transcritical(at float64) point { return point{kind: claim.Transcritical, at: at} }

const super, sub = claim.Supercritical, claim.Subcritical

// checkDiagram expects some patterns, gaps of at most 1e-6, and just these bifurcations.
func checkDiagram(t *testing.T, text, want string, points ...point) {
	t.Helper()
	p := proverOf(t, text)
	found := proveAll(p)
	if got, gaps := patterns(found), uncounted(t, p, found); got != want || gaps > 1e-6 {
		t.Errorf("got %q with gaps of %g, want %q", got, gaps, want)
	}
	got := found.Bifurcations
	if len(got) != len(points) {
		t.Fatalf("got %+v, want %+v", got, points)
	}
	for k, want := range points {
		b := got[k]
		right := b.Kind == want.kind && b.Criticality == want.criticality && holds(b.Parameters[0], want.at)
		narrow := b.Parameters[0].Width() < 1e-9*max(1, math.Abs(want.at))
		if !right || !narrow || want.frequency != 0 && !holds(*b.Frequency, want.frequency) {
			t.Errorf("got %+v at the frequency %v, want %+v", b, b.Frequency, want)
		}
	}
}

func TestDiagramsAgreeWithClosedForms(t *testing.T) {
	lorenz := point{claim.Hopf, 470.0 / 19, sub, math.Sqrt(8.0 / 3 * (10 + 470.0/19))}
	tip := 2 / math.Sqrt(27)
	cases := map[string]struct {
		text, patterns string
		points         []point
	}{
		"cusp": {"x' = a + x - x^3; x in [-2, 2]; a is [-1, 1]", "0 001 0", []point{fold(-tip), fold(tip)}},
		"Brusselator": {
			"x' = 1.5 - (a + 1)*x + x^2*y; y' = a*x - x^2*y; x in [0, 5]; y in [0, 6]; a is [1, 4]",
			"0 2", []point{{claim.Hopf, 3.25, super, 1.5}},
		},
		"Lorenz": {
			"x' = 10*(y - x); y' = a*x - y - x*z; z' = x*y - 8/3*z; " +
				"x in [-30, 30]; y in [-30, 30]; z in [0, 60]; a is [0, 30]",
			"0 001 122", []point{lorenz, lorenz},
		},
		"linear focus": {
			"x' = a*x - y; y' = x + a*y; x in [-1, 1]; y in [-1, 1]; a is [-1, 1]",
			"0 2", []point{{claim.Hopf, 0, 0, 1}},
		},
		"logistic map": {
			isMap + "x' = a*x*(1 - x); x in [0, 1]; a is [0.5, 3.4]",
			"0 01 11", []point{transcritical(1), {kind: claim.Flip, at: 3, criticality: super}},
		},
		"delayed logistic map": {
			isMap + "x' = a*x*(1 - y); y' = x; x in [0, 1]; y in [0, 1]; a is [0.5, 2.2]",
			"0 01 12", []point{transcritical(1), {claim.NeimarkSacker, 2, super, math.Pi / 3}},
		},
		"Hénon map": {
			isMap + "x' = 1 - a*x^2 + y; y' = 0.3*x; x in [-9, 9]; y in [-3, 3]; a is [0.2, 1.4]",
			"01 11", []point{{kind: claim.Flip, at: 0.3675, criticality: super}},
		},
		"epidemic with a latent class": {
			"s' = (1 - s)/10 - a*s*i; e' = a*s*i - e/2; i' = 0.4*e - i/4; " +
				"s in [0, 1]; e in [0, 1]; i in [0, 1]; a is [0.1, 1]",
			"0 01", []point{transcritical(0.3125)},
		},
		"Rosenzweig and MacArthur": {
			"x' = x*(1 - x/a) - x*y/(1 + x); y' = 2*x*y/(1 + x) - y; x in [0, 6]; y in [0, 6]; a is [0.5, 5]",
			"01 011 112", []point{transcritical(1), {claim.Hopf, 3, super, 1 / math.Sqrt(3)}},
		},
		"Goodwin": {
			"x' = a/(1 + z^10) - x; y' = x - y; z' = y - z; x in [0, 4]; y in [0, 4]; z in [0, 4]; a is [1, 10]",
			"0 2", []point{{claim.Hopf, 5 * math.Pow(4, 0.1), super, math.Sqrt(3)}},
		},
		"fold within an invariant face": {
			"x' = a - x^2; y' = y*(x - 3); x in [-2, 2]; y in [0, 1]; a is [-1, 1]", "- 01", []point{fold(0)},
		},
		"pendulum": {
			`periodic = ["x"]; x' = y; y' = a - sin(x) - y/2; x in [0, "2*pi"]; y in [-2, 2]; a is [-1.5, 1.5]`,
			"- 01 -", []point{fold(-1), fold(1)},
		},
		"circle map": {
			isMap + `periodic = ["x"]; x' = x + a + 0.8*sin(x); x in [0, "2*pi"]; a is [-1, 7]`,
			"- 01 - 01", []point{fold(-0.8), fold(0.8), fold(2*math.Pi - 0.8)},
		},
		"two folds 1e-6 apart": {
			"x' = a + 3*0.0063^2*x - x^3; x in [-2, 2]; a is [-1, 1]",
			"0 001 0", []point{fold(-2 * 0.0063 * 0.0063 * 0.0063), fold(2 * 0.0063 * 0.0063 * 0.0063)},
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { checkDiagram(t, c.text, c.patterns, c.points...) })
	}
}

func TestWhatIsNoGenericBifurcationHasNoName(t *testing.T) {
	const line, plane = "; x in [-2, 2]; a is [-1, 0.9]", "; x in [-2, 2]; y in [-2, 2]; a is [-1, 0.9]"
	cases := map[string][2]string{
		"neutral saddle":         {"x' = a*x + 2*y; y' = x" + plane, "1"},
		"neutral saddle of maps": {isMap + "x' = (2 + a/2)*x; y' = y/2" + plane, "1"},
		"pitchfork":              {"x' = a*x - x^3" + line, "0 001"},
		"inflection":             {"x' = a + x^3" + line, "1"},
		"flat fold":              {"x' = a - x^4" + line, "- 01"},
		"crossing off any face":  {"x' = (x - 0.3)*(a - x)" + line, "01"},
		"tangent eigenvalues":    {"x' = a^2*x - y; y' = x + a^2*y" + plane, "2"},
		"double zero":            {"x' = y; y' = x^2 - a + x*y" + plane, "- 01"},
		"kink":                   {"x' = a - abs(x)" + line, "- 01"},
		"quarter turn":           {isMap + "x' = -(1 + a/2)*y; y' = (1 + a/2)*x" + plane, "0 2"},
		"two multipliers at -1":  {isMap + "x' = (a/2 - 1)*x; y' = (a/2 - 1)*y" + plane, "2 0"},
		"fold with a Hopf point": {
			"x' = a - x^2; y' = x*y - z; z' = y + x*z; z in [-1, 1]" + plane, "- 12",
		},
		"two pairs at once": {
			"x' = a*x - y; y' = x + a*y; z' = a*z - 3*w; w' = 3*z + a*w; z in [-1, 1]; w in [-1, 1]" + plane, "0 4",
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			p := proverOf(t, c[0])
			found := proveAll(p)
			got, gaps := patterns(found), uncounted(t, p, found)
			if got != c[1] || gaps > 1e-4 || found.Bifurcations != nil {
				t.Errorf("got %q, gaps of %g and %+v; want %q", got, gaps, found.Bifurcations, c[1])
			}
		})
	}
}

func TestGapsSayWhy(t *testing.T) {
	const conserved = "x' = z - a*x*y; y' = a*x*y - y; z' = y - z; x in [0, 1]; y in [0, 1]; z in [0, 1]; a is [1, 2]"
	for text, want := range map[string]claim.GapCause{
		"x' = a - x; x in [0, 1]; a is [0.5, 2]":                                  claim.AtFace,
		"x' = a - sqrt(x); x in [0, 2]; a is [1, 2]":                              claim.AtFace,
		"x' = a - 1/x; x in [-1, 1]; a is [2, 3]":                                 claim.Undefined,
		"x' = y; y' = -a*x; x in [-1, 1]; y in [-1, 1]; a is [1, 2]":              claim.Singular,
		"x' = a*(y - x^2); y' = x^2 - y; x in [-2, 2]; y in [-2, 2]; a is [1, 2]": claim.Singular,
		conserved: claim.Singular,
	} {
		p, work := proverOf(t, text), budget.New(10*budget.Second)
		found := p.Prove(p.ranges, work)
		if len(found.Gaps) != 1 || found.Gaps[0].Cause != want || found.Bifurcations != nil {
			t.Errorf("%s: got %+v and %+v, want one gap of cause %d", text, found.Gaps, found.Bifurcations, want)
		}
		if work.Spent() > budget.Second/10 {
			t.Errorf("%s: it took the work %d", text, work.Spent())
		}
	}
}

func TestNoBudgetLeavesOneGap(t *testing.T) {
	p := proverOf(t, "x' = a - x^2; x in [-2, 2]; a is [-1, 1]")
	found := p.Prove(p.ranges, budget.New(0))
	if found.Tallies != nil || len(found.Gaps) != 1 || found.Gaps[0].Cause != claim.Unfinished {
		t.Errorf("got %+v", found)
	}
}

func TestAKinkThatKeepsTheStabilityLeavesNoGap(t *testing.T) {
	found := proveAll(proverOf(t, "x' = a - 2*x - abs(x); x in [-2, 2]; a is [-1, 0.9]"))
	if len(found.Tallies) != 1 || patterns(found) != "0" || found.Gaps != nil {
		t.Errorf("got %+v", found)
	}
}

// The Brusselator has its Hopf point at a = 1 + b².
func TestClaimsHoldForAllValuesOfAnotherRange(t *testing.T) {
	const brusselator = "x' = b - (a + 1)*x + x^2*y; y' = a*x - x^2*y; " +
		"x in [0, 5]; y in [0, 8]; a is [1, 4]; b is [%v, %v]"
	for _, b := range []interval.Interval{{Lo: 0.999, Hi: 1.001}, {Lo: 0.8, Hi: 1.2}} {
		found := proveAll(proverOf(t, fmt.Sprintf(brusselator, b.Lo, b.Hi)))
		hopf := b.Square().Add(interval.Point(1))
		gap := found.Gaps[0].Parameters[0].Join(found.Gaps[len(found.Gaps)-1].Parameters[0])
		if patterns(found) != "0 2" || !hopf.Within(gap) || gap.Width() > 2*hopf.Width() {
			t.Errorf("b in %v: got %q with gaps in %v", b, patterns(found), gap)
		}
		if hull := found.Tallies[0].Equilibria[0].Hull; !b.Within(hull[0]) {
			t.Errorf("b in %v: the hull is %v", b, hull)
		}
		if b.Width() < 0.01 && (len(found.Bifurcations) != 1 || !hopf.Within(found.Bifurcations[0].Parameters[0])) {
			t.Errorf("b in %v: got %+v", b, found.Bifurcations)
		}
	}
}

// The solution 0 has the multiplier exp(a), and for a > 0 there is one positive periodic solution, which attracts.
func TestAForcedSystemIsCounted(t *testing.T) {
	p := proverOf(t, "x' = x*(a + sin(2*pi*t) - x); x in [0, 2]; a is [-0.5, 0.7]")
	found := proveAll(p)
	got, gaps := patterns(found), uncounted(t, p, found)
	if got != "0 01" || gaps > 1e-5 || !holds(found.Gaps[0].Parameters[0], 0) {
		t.Errorf("got %q and %+v", got, found.Gaps)
	}
}

func TestPathsFollowTheirArcsCloselyToAFold(t *testing.T) {
	found := proveAll(proverOf(t, "x' = a - x^2; x in [-2, 2]; a is [-1, 1]"))
	last := found.Tallies[len(found.Tallies)-1]
	if len(found.Tallies) > 3 || last.Parameters[0].Lo > 1e-6 {
		t.Fatalf("got %d tallies, the last over %v", len(found.Tallies), last.Parameters)
	}
	for k, arc := range last.Equilibria {
		ends := interval.Interval{Lo: arc.Path[0].Parameter, Hi: arc.Path[len(arc.Path)-1].Parameter}
		if ends != last.Parameters[0] || len(arc.Path) > 1024 {
			t.Errorf("arc %d has %d samples over %v", k, len(arc.Path), ends)
		}
		for i, s := range arc.Path {
			want, before := float64(2*k-1)*math.Sqrt(s.Parameter), arc.Path[max(i-1, 0)]
			dense := math.Abs(s.Least[0]-before.Least[0]) < 0.02 && s.Parameter >= before.Parameter
			if math.Abs(s.Least[0]-want) > 1e-9 || !holds(arc.Hull[0], want) || !dense {
				t.Fatalf("arc %d in %v has %+v after %+v", k, arc.Hull, s, before)
			}
		}
	}
}

func TestBothCellsFindABifurcationOnTheirBorder(t *testing.T) {
	p := proverOf(t, "s' = 0.05*(1 - s) - a*s*i; i' = a*s*i - i/4; s in [0, 1.2]; i in [0, 1]; a is [0.125, 1]")
	cells := []interval.Box{{{Lo: 0.125, Hi: 0.25}}, {{Lo: 0.25, Hi: 1}}}
	together := make([]*claim.Branches, len(cells))
	var threads sync.WaitGroup
	for k, cell := range cells {
		threads.Go(func() { together[k] = p.Prove(cell, budget.New(budget.Second)) })
	}
	threads.Wait()
	for k, found := range together {
		if len(found.Bifurcations) != 1 || !holds(found.Bifurcations[0].Parameters[0], 0.25) {
			t.Errorf("cell %d has %+v", k, found.Bifurcations)
		}
		if alone := p.Prove(cells[k], budget.New(budget.Second)); !reflect.DeepEqual(found, alone) {
			t.Errorf("cell %d differs when it is proved alone", k)
		}
	}
}

// x' = a + bx - x³ has three equilibria where 27a² < 4b³, and folds on the edge of that.
func TestTheCuspInTwoParameters(t *testing.T) {
	p := proverOf(t, "x' = a + b*x - x^3; x in [-2, 2]; a is [-1, 1]; b is [-1, 1.5]", "a", "b")
	found := proveAll(p)
	if gaps := uncounted(t, p, found); gaps > 0.02 {
		t.Errorf("the gaps have %g of the plane", gaps)
	}
	excess := func(x interval.Box) interval.Interval {
		return x[1].Square().Mul(x[1]).Scale(4).Sub(x[0].Square().Scale(27))
	}
	for _, tally := range found.Tallies {
		middle := excess(interval.At(tally.Parameters.Mid()))
		if want := map[bool]string{true: "001", false: "0"}[middle.Lo > 0]; pattern(tally) != want {
			t.Fatalf("got %q in %v", pattern(tally), tally.Parameters)
		}
	}
	for _, b := range found.Bifurcations {
		width := max(b.Parameters[0].Width(), b.Parameters[1].Width())
		if b.Kind != claim.Fold || nonzero(excess(b.Parameters)) || width > 0.04 {
			t.Fatalf("got %+v", b)
		}
	}
	for x := -0.7; x < 0.7; x += 0.003 {
		site := interval.At([]float64{-2 * x * x * x, 3 * x * x})
		covers := func(b claim.Bifurcation) bool { return site.Within(b.Parameters) && holds(b.Hull[0], x) }
		if math.Abs(x) > 0.06 && !slices.ContainsFunc(found.Bifurcations, covers) {
			t.Errorf("no piece holds the fold at %v", site)
		}
	}
}

// Whatever a search says, each claim that is made must be true.
func TestASearchThatLiesProvesNothingFalse(t *testing.T) {
	shifted := func(by float64) search {
		return func(start, units []float64, step func([]float64) []float64) []float64 {
			x := newton(start, units, step)
			for i := range x {
				x[i] += by
			}
			return x
		}
	}
	always := func(values ...float64) search {
		return func(start, _ []float64, step func([]float64) []float64) []float64 {
			step(values)
			return values[:min(len(start), len(values))]
		}
	}
	lies := []search{
		shifted(1e-9), shifted(1e-3), shifted(0.5), always(), always(0, 0), always(1, 0), always(0.5),
		always(math.NaN(), 0), always(math.Inf(1), 0), always(1e300, 1e300),
		func(start, _ []float64, _ func([]float64) []float64) []float64 { return start },
	}
	p, tip, claims := proverOf(t, "x' = a + x - x^3; x in [-2, 2]; a is [-1, 1]"), 2/math.Sqrt(27), 0
	for k, lie := range lies {
		p.search = lie
		found := p.Prove(p.ranges, budget.New(budget.Second/20))
		for _, tally := range found.Tallies {
			size := tally.Parameters[0].Abs()
			if got := pattern(tally); !(got == "001" && size.Hi < tip || got == "0" && size.Lo > tip) {
				t.Errorf("lie %d: got %q in %v", k, got, tally.Parameters)
			}
		}
		for _, b := range found.Bifurcations {
			if b.Kind != claim.Fold || !holds(b.Parameters[0].Abs(), tip) || !holds(b.Hull[0].Abs(), 1/math.Sqrt(3)) {
				t.Errorf("lie %d: got %+v", k, b)
			}
		}
		claims += len(found.Tallies) + len(found.Bifurcations)
	}
	if claims == 0 {
		t.Error("no lie was near enough for a claim, so nothing was tested")
	}
}
