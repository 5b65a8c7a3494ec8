package equilibria

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/exact"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

const (
	unproved = -1
	circle   = `; periodic = ["x"]; x in [0, 1]`
	torus    = `; periodic = ["x", "y"]; x in [0, 1]; y in [0, 1]`
	angle    = `; periodic = ["x"]; x in ["-pi", "pi"]`
	logistic = "x' = 4*x*(1 - x); x in [0, 1]"
)

func newMap(t *testing.T, text string) bench {
	t.Helper()
	b := newBench(t, isMap+text, 8)
	b.work = 8 * budget.Second
	return b
}

// periods counts with the whole domain for the one Morse set.
func (b bench) periods(longest int) (counts []int, orbits []claim.Orbit) {
	report := &claim.Report{Sets: make([]claim.Set, 1)}
	machine := enclose.Machine{Backend: kernel.Available()[0], Threads: b.threads}
	tree := &morsetree.Tree{System: b.sys, Machine: machine, Sets: []morsetree.Set{b.whole()}}
	CountPeriods(tree, report, longest, b.search, budget.New(b.work))
	for n := 1; n <= longest; n++ {
		points, counted := report.Periods.FixedBy(n)
		if !counted {
			points = unproved
		}
		counts = append(counts, points)
	}
	orbits = report.Sets[0].AllOrbits()
	listed := make([]int, longest+1)
	for _, o := range orbits {
		listed[len(o.Points)]++
	}
	for k, p := range report.Periods {
		if k > 0 && p.Orbits != listed[k+1] || p.Counted != (p.Undecided == "") {
			b.Errorf("period %d has %+v, and %d orbits are listed", k+1, p, listed[k+1])
		}
	}
	return counts, orbits
}

// checkOrbits holds the orbits to the map in floating point, and to the domain.
func (b bench) checkOrbits(orbits []claim.Orbit) {
	f := field.Of(b.sys)
	step, image := f.Float(), make([]float64, f.Dim())
	for _, o := range orbits {
		for k, hull := range o.Points {
			step(hull.Mid(), image)
			for a, side := range o.Points[(k+1)%len(o.Points)] {
				gap := image[a] - side.Mid()
				if b.sys.Axes[a].Periodic {
					gap = math.Remainder(gap, f.Period(a).Mid())
				} else if !side.Within(f.Domain()[a]) {
					b.Errorf("%v leaves the domain", o.Points)
				}
				if !(math.Abs(gap) < 1e-9 && side.Width() < 1e-8) {
					b.Fatalf("%v is no narrow orbit", o.Points)
				}
			}
		}
	}
}

func TestPeriodsWithClosedForms(t *testing.T) {
	power := func(base, less int) func(int) int {
		return func(n int) int { return int(math.Pow(float64(base), float64(n))) - less }
	}
	lucas := func(n int) int {
		return int(math.Round(math.Pow(math.Phi, float64(n)) + math.Pow(1-math.Phi, float64(n))))
	}
	listed := func(counts ...int) func(int) int { return func(n int) int { return counts[(n-1)%len(counts)] } }
	const mixed = -2
	for _, c := range []struct {
		text              string
		longest, unstable int
		points            func(n int) int
	}{
		{logistic, 10, 1, power(2, 0)},
		{logistic + `; logarithmic = ["x"]`, 6, 1, power(2, 0)},
		{"x' = 2*x^2 - 1; x in [-1, 1]", 8, 1, power(2, 0)},
		{"x' = 4*x^3 - 3*x; x in [-1, 1]", 6, 1, power(3, 0)},
		{"x' = 3*x - 4*x^3; x in [-1, 1]", 5, 1, power(3, 0)}, // it swaps the two faces
		{"x' = 1 - abs(2*x - 1); x in [0, 1]", 8, 1, power(2, 0)},
		{"x' = 2*x" + circle, 9, 1, power(2, 1)},
		{"x' = 2*x + 1/3" + circle, 6, 1, power(2, 1)}, // an orbit of period 2 is on the seam
		{"x' = 3*x" + angle, 5, 1, power(3, 1)},
		{"x' = 2*x + y; y' = x + y" + torus, 5, 1, func(n int) int { return lucas(2*n) - 2 }},
		{"x' = 2*x; y' = 2*y" + torus, 4, 2, func(n int) int { return power(2, 1)(n) * power(2, 1)(n) }},
		{"x' = 6 - x^2 + 0.3*y; y' = x; x in [-4, 4]; y in [-4, 4]", 7, 1, power(2, 0)}, // a full horseshoe
		{"x' = 1 - 1.4*x^2 + y; y' = 0.3*x; x in [-2, 2]; y in [-2, 2]", 9, 1, listed(2, 4, 2, 8, 2, 16, 30, 64, 56)},
		// All orbits lie in an invariant face.
		{"x' = 4*x*(1 - x); y' = y*(1 + x)/3; x in [0, 1]; y in [0, 1]", 6, 1, power(2, 0)},
		{"x' = x^1.5/2; y' = 4*y*(1 - y); x in [0, 1]; y in [0, 1]", 4, 1, power(2, 0)},
		// The orbits that stay left of 0.91 are 0, 3/4 and that of period 2, which reaches 0.9045.
		{"x' = 4*x*(1 - x); x in [0, 0.91]", 5, 1, listed(2, 4)},
		{"x' = 4*x*(1 - x); x in [0, 0.9045]", 6, 1, listed(2)},
		// The tent's orbits that stay up to 6/7 have no two steps in a row on the left, but for 0.
		{"x' = 1 - abs(2*x - 1); x in [0, \"6/7\"]", 8, 1, func(n int) int { return lucas(n) + 1 }},
		{"x' = x + 1; x in [0, 5]", 6, 0, listed(0)},
		{"x' = x^2 - 1; x in [-1, 0]", 4, 0, listed(1, 3)},
		{"x' = x + sqrt(2)" + circle, 6, 0, listed(0)},
		// Continua, and orbits with a multiplier that is a root of unity.
		{"x' = -x; x in [-1, 1]", 5, 0, listed(1, unproved)},
		{"x' = x + 1/3" + circle, 7, 0, listed(0, 0, unproved)},
		{"x' = -y; y' = x" + square, 5, 0, listed(1, 1, 1, unproved)},
		{"x' = 3*x*(1 - x); x in [0, 1]", 4, 0, listed(2, unproved)},
		{"x' = x^2 - 1.75; x in [-2, 2]", 4, 1, listed(2, 4, unproved, 8)},
		// It preserves area, and its orbit of period 2 is elliptic.
		{"x' = 3.3 - x^2 - y; y' = x; x in [-4, 4]; y in [-4, 4]", 2, claim.NotHyperbolic, listed(2, 4)},
		// An attracting and a repelling orbit of period 23, and no others.
		{"x' = x + 1/23 + sin(46*pi*x)/400" + circle, 24, mixed, listed(append(make([]int, 22), 46)...)},
	} {
		t.Run(c.text, func(t *testing.T) {
			b := newMap(t, c.text)
			counts, orbits := b.periods(c.longest)
			for k, got := range counts {
				if want := c.points(k + 1); got != want {
					t.Errorf("iterate %d has %d fixed points, want %d", k+1, got, want)
				}
			}
			b.checkOrbits(orbits)
			for _, o := range orbits {
				if c.unstable != mixed && o.Unstable != c.unstable {
					t.Fatalf("%v has %d unstable directions, want %d", o.Points, o.Unstable, c.unstable)
				}
			}
		})
	}
}

// The points of the logistic map are sin²(πθ), where θ doubles. So each must be that for a fraction of its own.
func TestEachPointIsListedOnce(t *testing.T) {
	_, orbits := newMap(t, logistic).periods(9)
	var all []interval.Interval
	for _, o := range orbits {
		turns := math.Ldexp(1, len(o.Points))
		for _, hull := range o.Points {
			theta := math.Asin(math.Sqrt(hull[0].Mid())) / math.Pi
			near := func(q float64) bool {
				x := math.Pow(math.Sin(math.Pi*math.Round(theta*q)/q), 2)
				return hull[0].Lo <= x+1e-15 && x-1e-15 <= hull[0].Hi
			}
			if !near(turns-1) && !near(turns+1) {
				t.Fatalf("%v holds no point of period %d", hull, len(o.Points))
			}
			if slices.ContainsFunc(all, func(x interval.Interval) bool { return !x.Apart(hull[0]) }) {
				t.Fatalf("%v is listed twice", hull)
			}
			all = append(all, hull[0])
		}
	}
}

// Just after a flip, a fold or the crossing of a face, the count may be lost, but must not be that of the other side.
func TestNoCountIsFalseNearABifurcation(t *testing.T) {
	for _, small := range []string{"1e-3", "1e-7", "1e-11", "1e-15", "1e-30"} {
		for text, want := range map[string][]int{
			"x' = x^2 - 0.75 - %s; x in [-2, 2]":                     {2, 4},
			"x' = x^2 - 0.75 + %s; x in [-2, 2]":                     {2, 2},
			"x' = x^2 - 1.75 - %s; x in [-2, 2]":                     {2, 4, 8},
			"x' = x^2 - 1.75 + %s; x in [-2, 2]":                     {2, 4, 2},
			`x' = x^2 - 1; x in ["-1 + %s", 1]`:                      {1, 1},
			`x' = x^2 - 1; x in ["-1 - %s", 1]`:                      {1, 3},
			"x' = x^2 - 1; y' = y/2 - %s; x in [-1, 1]; y in [0, 1]": {0, 0},
		} {
			text = fmt.Sprintf(text, small)
			counts, _ := newMap(t, text).periods(len(want))
			for k, got := range counts {
				if got != want[k] && (got != unproved || small == "1e-3") {
					t.Errorf("%s: got %v, want %v", text, counts, want)
				}
			}
		}
	}
}

// The map is -x from -1 to 1, and beyond that has an orbit of period 2 that stands alone.
func TestOrbitsBesideAContinuumAreListed(t *testing.T) {
	b := newMap(t, "x' = -x - (max(x - 1, 0) + min(x + 1, 0))*(x^2 - 4)/10; x in [-3, 3]")
	counts, orbits := b.periods(2)
	if !slices.Equal(counts, []int{1, unproved}) || len(orbits) != 1 || orbits[0].Points[0][0] != interval.Point(-2) {
		t.Errorf("got %v and %+v", counts, orbits)
	}
}

func TestPeriodsOverRanges(t *testing.T) {
	for ranges, want := range map[string][]int{
		"[3.1, 3.4]":     {2, 4, 2, 4},
		"[3.4, 3.5]":     {2, 4, 2, unproved},
		"[2.9, 3.1]":     {2, unproved, 2, unproved},
		"[3.835, 3.845]": {2, 4, 8, 8},
		"[3.82, 3.84]":   {2, 4, unproved, 8},
	} {
		b := newMap(t, "x' = r*x*(1 - x); x in [0, 1]; r is "+ranges)
		counts, orbits := b.periods(len(want))
		if !slices.Equal(counts, want) {
			t.Errorf("r in %s: got %v, want %v", ranges, counts, want)
		}
		if want[1] == unproved {
			continue
		}
		values := field.Of(b.sys).Parameters()[0]
		for _, r := range []float64{values.Lo + 1e-9, values.Mid(), values.Hi - 1e-9} {
			lower := (r + 1 - math.Sqrt((r-3)*(r+1))) / (2 * r)
			unstable := 0
			if r > 1+math.Sqrt(6) {
				unstable = 1
			}
			o := orbits[0]
			wrong := o.Unstable != unstable && o.Unstable != claim.NotHyperbolic
			if wrong || !interval.Point(lower).Within(o.Points[0][0]) {
				t.Errorf("r = %g in %s: got %+v", r, ranges, o)
			}
		}
	}
}

func TestASmallBudgetLosesCountsAndNoTruth(t *testing.T) {
	for _, work := range []budget.Work{0, 1e7, 1e8} {
		b := newMap(t, logistic)
		b.work = work
		counts, orbits := b.periods(14)
		for k, got := range counts {
			if got != unproved && (got != 2<<k || k == 13) {
				t.Errorf("with the work %d: got %v", work, counts)
			}
		}
		b.checkOrbits(orbits)
	}
}

// A gambler proposes random forms.
type gambler struct {
	lyapunov.Search
	*rand.Rand
}

func (g gambler) LinearForm(a matrix.Matrix) (zeros.Form, bool) {
	rows := matrix.Build(a.N, func(int, int) float64 { return g.NormFloat64() })
	return zeros.Form{Rows: rows, Positive: g.IntN(a.N+3) - 1, Jacobian: a}, true
}

func TestALyingSearchGivesNoFalseStability(t *testing.T) {
	for text, want := range map[string]int{"x' = 2*x + y; y' = x + y": 1, "x' = 2*x; y' = 2*y": 2} {
		b := newMap(t, text+torus)
		b.search = gambler{Rand: rand.New(rand.NewPCG(1, 2))}
		_, orbits := b.periods(6)
		seen := map[int]bool{}
		for _, o := range orbits {
			seen[o.Unstable] = true
		}
		if len(seen) != 2 || !seen[want] || !seen[claim.NotHyperbolic] {
			t.Errorf("%s: got the unstable directions %v", text, seen)
		}
	}
}

func TestTheIndexMaySuggestALongPeriod(t *testing.T) {
	const period = 20
	b := newBench(t, isMap+strings.ReplaceAll("x' = x + 1/N - sin(2*N*pi*x)/400", "N", fmt.Sprint(period))+circle, 1024)
	b.work = defaultWork
	var points [][]float64
	for k := range period {
		points = append(points, []float64{float64(k) / period})
	}
	got := b.prove(morsetree.Set{Boxes: b.around(0.002, points...), Index: &claim.Index{Betti: []int{period, 0}}})
	if got.Orbit == nil || len(got.Orbit.Points) != period || got.Orbit.Unstable != 0 || !got.Exact {
		t.Fatalf("got %+v", got)
	}
	b.checkOrbits(got.AllOrbits())
}

// Newton's method on the iterate, from many starts, must find no periodic point in the domain that is not listed.
func TestNoOrbitOfARandomMapIsMissed(t *testing.T) {
	const longest = 5
	random := rand.New(rand.NewPCG(3, 4))
	between := func(lo, hi float64) float64 { return math.Round(1000*(lo+(hi-lo)*random.Float64())) / 1000 }
	margin := interval.Box{interval.Ball(1e-7), interval.Ball(1e-7)}
	trials, checked := 60, 0
	if testing.Short() {
		trials = 6
	}
	for trial := range trials {
		text := fmt.Sprintf("x' = %g - x^2 + %g*y; y' = x + %g*sin(3*y); x in [%g, 3]; y in [-3, %g]",
			between(1, 3), between(-0.9, 0.9), between(-0.3, 0.3), between(-3, -1), between(1, 3))
		if trial%2 == 1 {
			text = fmt.Sprintf("x' = x + y + %g; y' = %g*y + %g*sin(x + y); y in [-4, %g]"+angle,
				between(0, 6), between(-0.8, 0.8), between(2, 4), between(2, 5))
		}
		b := newMap(t, text)
		counts, orbits := b.periods(longest)
		if slices.Contains(counts, unproved) {
			t.Fatalf("%s: got %v", text, counts)
		}
		b.checkOrbits(orbits)
		f := field.Of(b.sys)
		for start := range 1000 {
			x, period := periodicPointNear(f, matrix.Vector{between(-3, 3), between(-4, 4)}, 2+start%(longest-1))
			if period < 2 {
				continue
			}
			checked++
			near := interval.At(x[:2]).Combine(margin, interval.Interval.Add)
			meets := func(hull interval.Box) bool { return !f.Apart(hull, near) }
			holds := func(o claim.Orbit) bool { return len(o.Points) == period && slices.ContainsFunc(o.Points, meets) }
			if !slices.ContainsFunc(orbits, holds) {
				t.Fatalf("%s: the orbit of period %d through %v is missed", text, period, x)
			}
		}
	}
	if checked < 20*trials {
		t.Errorf("only %d points were checked", checked)
	}
}

// periodicPointNear runs Newton's method on an iterate of a plane map. It returns the point with its least period, or
// with 0 if that is no periodic point of the domain.
func periodicPointNear(f *field.Field, x matrix.Vector, steps int) (matrix.Vector, int) {
	const h = 1e-7
	step := f.Float()
	gap := func(x matrix.Vector, steps int) (g matrix.Vector, inside bool) {
		y := x
		inside = true
		for range steps {
			step(y[:2], y[:2])
			for a, axis := range f.Axes() {
				inside = inside && (axis.Periodic || interval.Point(y[a]).Within(f.Domain()[a]))
			}
		}
		for a, axis := range f.Axes() {
			g[a] = y[a] - x[a]
			if axis.Periodic {
				g[a] = math.Remainder(g[a], f.Period(a).Mid())
			}
		}
		return g, inside
	}
	x = matrix.Newton(x, func(x matrix.Vector) (matrix.Vector, matrix.Matrix, bool) {
		g, _ := gap(x, steps)
		return g, matrix.Build(2, func(i, j int) float64 {
			moved := x
			moved[j] += h
			beside, _ := gap(moved, steps)
			return (beside[i] - g[i]) / h
		}), true
	})
	for period := 1; period <= steps; period++ {
		if g, inside := gap(x, period); inside && math.Hypot(g[0], g[1]) < 1e-10 && math.Abs(x[0]) < 100 {
			return x, period
		}
	}
	return x, 0
}

// All periodic points of the tent are rational, so each is put into the long formula for y.
func TestExactAlgebraIsCharged(t *testing.T) {
	const period, points = 6, 54
	var quotients []string
	for k := range 60 {
		quotients = append(quotients, fmt.Sprintf("1/(%d + y)", k+2))
	}
	b := newMap(t, "x' = 1 - abs(2*x - 1); y' = y*("+strings.Join(quotients, " + ")+")/20; x in [0, 1]; y in [0, 1]")
	f, work := field.Of(b.sys), budget.Unlimited()
	scope := zeros.Scope{Meets: func(interval.Box) bool { return true }, Place: func([]interval.Box) int { return 0 }}
	census := zeros.New(f, kernel.Available()[0], b.search).Orbits(period, scope, 1, work)
	once := exact.NewSimplifier(nil)
	once.At(f.Sides()[1], nil)
	if len(census.Orbits) != points/period || work.Spent() < 2*points*once.Work.Spent() {
		t.Errorf("%d orbits cost %d, and the formula alone %d", len(census.Orbits), work.Spent(), once.Work.Spent())
	}
}
