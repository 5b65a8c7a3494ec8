package equilibria

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

const (
	isMap  = `kind = "map"; `
	square = "; x in [-1, 1]; y in [-1, 1]"
	// defaultWork is the least that the pipeline gives by default.
	defaultWork = 2 * budget.Second
)

// A bench makes up Morse sets. They have no index unless one is given, so that only the proofs decide.
type bench struct {
	*testing.T
	sys     *system.System
	shape   grid.Shape
	work    budget.Work
	search  Search
	threads int
}

func newBench(t *testing.T, text string, cells int) bench {
	t.Helper()
	sys, err := system.Parse("test", oracle.File(strings.Split(text, "; ")...))
	if err != nil {
		t.Fatal(text, err)
	}
	shape, err := grid.NewShape([]int{cells, cells, cells}[:len(sys.Axes)], sys.Periodic())
	if err != nil {
		t.Fatal(err)
	}
	return bench{t, sys, shape, budget.Second / 10, lyapunov.Search{}, 1}
}

// around returns the boxes within a distance of any of the points, on every axis.
func (b bench) around(distance float64, points ...[]float64) *grid.Set {
	builder := grid.NewBuilder(b.shape)
	for _, point := range points {
		var box interval.Box
		for _, x := range point {
			box = append(box, interval.Interval{Lo: x - distance, Hi: x + distance})
		}
		builder.AddRect(coords.New(b.sys, b.shape).Touching(box))
	}
	return builder.Set()
}

func (b bench) whole() morsetree.Set {
	boxes, _ := grid.Full(b.shape)
	return morsetree.Set{Boxes: boxes, Verified: true}
}

func (b bench) prove(set morsetree.Set) claim.Points {
	report := &claim.Report{Sets: make([]claim.Set, 1)}
	machine := enclose.Machine{Backend: kernel.Available()[0], Threads: 1}
	problem := &morsetree.Tree{System: b.sys, Machine: machine, Sets: []morsetree.Set{set}}
	Prove(problem, report, b.search, budget.New(b.work))
	return report.Sets[0].Points
}

func TestExact(t *testing.T) {
	const rings = "x' = -y + x*%[1]s; y' = x + y*%[1]s" + square
	for text, want := range map[string]bool{
		"x' = -x + 3*y^2; y' = y + 3*x^3*y" + square:                                                   true,
		"x' = y; y' = -x - x^2 - 0.002*y; x in [-0.4, 0.4]; y in [-0.4, 0.4]":                          true,
		"x' = -x + y^2; y' = -y*(1 + x); x in [0, 1]; y in [0, 1]":                                     true,
		"x' = -x*(1.2 + sin(9*x)); x in [-1, 1]":                                                       true,
		"x' = (a - x)*(1.2 + sin(9*(x - a))); x in [-1, 1]; a is [-0.5, 0.5]":                          true,
		"x' = 1e-14*y - x; y' = -y*(1.2 + sin(9e9*x)); x in [-1e-9, 1e-9]; y in [0, 1e5]":              true,
		`x' = 1e-3 - x*(1.2 + sin(y)/9); y' = x - y; logarithmic = ["x"]; x in [0, 100]; y in [-1, 1]`: true,
		isMap + "x' = x*(0.5 + 0.4*sin(9*x)); x in [-1, 1]":                                            true,
		// Two cycles, which leave the index that of a sink; and the same for the top of a range only.
		fmt.Sprintf(rings, "(1e-6 - (x^2 + y^2 - 0.4)^2)"):                     false,
		fmt.Sprintf(rings, "(a - (x^2 + y^2 - 0.4)^2)") + "; a is [-1, 0.001]": false,
		// Period 2 beside a fixed point.
		isMap + "x' = -1.0001*x + x^3; x in [-0.5, 0.5]":                 false,
		isMap + "x' = -x*(0.5 + a*x^2); x in [-1, 1]; a is [-0.6, 0.51]": false,
		isMap + "x' = -x*(0.5 - a*x^2); x in [-1, 1]; a is [-0.51, 0.6]": false,
		isMap + "x' = -0.9999*x - x^3; x in [-0.5, 0.5]":                 false,
	} {
		b := newBench(t, text, 32)
		if want {
			b.work = defaultWork
		}
		got := b.prove(b.whole())
		if got.Exact != want || want != (got.Undecided == "") || want && (!got.Counted || len(got.Equilibria) != 1) {
			t.Errorf("%s: got %+v, want exact %t", text, got, want)
		}
	}
}

// The map is x ↦ -x·q with q = 0.9 at 0 and q = 1.1 at ±0.01, so it has points of period 2 where q = 1.
func TestIteratesReachIntoDefinitions(t *testing.T) {
	sys, err := system.Parse("test", []byte(`kind = "map"
equations = ["h = -x*(0.4 + 0.4*(100*x)^2/(1 + (100*x)^4))", "x' = -x/2 + h"]
domain = {x = [-1, 1]}`))
	if err != nil {
		t.Fatal(err)
	}
	b := bench{t, sys, grid.Shape{Dim: 1, Cells: grid.Cell{64}}, defaultWork, lyapunov.Search{}, 1}
	if got := b.prove(b.whole()); got.Exact || len(got.Equilibria) != 1 {
		t.Errorf("got %+v, want one fixed point that is not the whole set", got)
	}
}

func TestATinyCycleRoundAFocusIsNotMissed(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 10))
	for trial := range oracle.Trials(6) {
		x, y := fmt.Sprintf("(x - %.2f)", random.Float64()/2), fmt.Sprintf("(y - %.2f)", random.Float64()/2)
		squared := fmt.Sprintf("1e%d*(%s^2 + %s^2)", 3+2*trial%12, x, y) // 1 on the cycle
		rate := fmt.Sprintf("(%d)*(1 - %[2]s)/(1 + %[2]s)", 1-2*(trial%2), squared)
		text := fmt.Sprintf("x' = -%[2]s + %[1]s*%[3]s; y' = %[1]s + %[2]s*%[3]s"+square, x, y, rate)
		b := newBench(t, text, 16)
		b.work = defaultWork
		got := b.prove(b.whole())
		if got.Exact || !got.Counted || len(got.Equilibria) != 1 || got.Equilibria[0].Unstable != 2-2*(trial%2) {
			t.Errorf("%s: got %+v", text, got)
		}
	}
}

// The curve y² = x² - x³ is a loop from the saddle to itself, and the set is a band round it.
func TestASaddleWithALoopIsNotExact(t *testing.T) {
	b := newBench(t, "x' = y; y' = x - 1.5*x^2 - y*(y^2 - x^2 + x^3); x in [-0.5, 1.5]; y in [-1, 1]", 64)
	var loop [][]float64
	for s := -1.0; s <= 1; s += 0.01 {
		loop = append(loop, []float64{1 - s*s, s * (1 - s*s)})
	}
	got := b.prove(morsetree.Set{Boxes: b.around(0.03, loop...), Verified: true})
	if got.Exact || !got.Counted || len(got.Equilibria) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestOnlyTheEquilibriaOfTheSetCount(t *testing.T) {
	b := newBench(t, "x' = x*(0.25 - x^2); y' = -y"+square, 64)
	left, origin := []float64{-0.5, 0}, []float64{0, 0}
	fine := newBench(t, "x' = 1; y' = 1"+square, 1024)
	holed := morsetree.Set{Boxes: b.around(0.6, left), Holes: []*grid.Set{fine.around(0.001, origin)}, Verified: true}
	for name, c := range map[string]struct {
		set            morsetree.Set
		count          int
		counted, exact bool
	}{
		"all":        {b.whole(), 3, true, false},
		"one":        {morsetree.Set{Boxes: b.around(0.1, left), Verified: true}, 1, true, true},
		"unverified": {morsetree.Set{Boxes: b.around(0.1, left)}, 1, true, false},
		"none":       {morsetree.Set{Boxes: b.around(0.1, []float64{0.25, 0})}, 0, true, false},
		"hole":       {holed, 1, true, false},
		"edge":       {morsetree.Set{Boxes: b.around(0.001, []float64{0.01, 0.01})}, 0, false, false},
	} {
		if got := b.prove(c.set); len(got.Equilibria) != c.count || got.Counted != c.counted || got.Exact != c.exact {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestASetAcrossASeamIsExact(t *testing.T) {
	b := newBench(t, `x' = y; y' = -sin(x) - y; periodic = ["x"]; x in ["-pi", "pi"]; y in [-2, 2]`, 64)
	got := b.prove(morsetree.Set{Boxes: b.around(0.3, []float64{math.Pi, 0}), Verified: true})
	if !got.Exact || got.Equilibria[0].Unstable != 1 || got.Equilibria[0].Hull[0].Lo != math.Pi {
		t.Errorf("got %+v", got)
	}
}

func TestALineOfEquilibriaIsPlaced(t *testing.T) {
	b := newBench(t, "x' = (y - 0.3)*(x - 0.5); y' = (y - 0.3)*(y + 0.5)"+square, 64)
	b.work = defaultWork
	got := b.prove(b.whole())
	placed := strings.Contains(got.Undecided, "near x = -1 to 1, y = 0.3")
	if got.Counted || got.Exact || len(got.Equilibria) != 1 || !placed {
		t.Errorf("got %+v", got)
	}
}

// The logistic map has the orbit (r + 1 ± √((r - 3)(r + 1)))/2r, which doubles at r = 1 + √6 = 3.4495.
func TestPeriodTwo(t *testing.T) {
	for _, c := range []struct {
		r        float64
		unstable int
		exact    bool
	}{{3.2, 0, true}, {3.44, 0, true}, {3.4496, 1, false}} {
		b := newBench(t, fmt.Sprintf(isMap+"x' = %g*x*(1 - x); x in [0, 1]", c.r), 256)
		root := math.Sqrt((c.r - 3) * (c.r + 1))
		orbit := [][]float64{{(c.r + 1 - root) / (2 * c.r)}, {(c.r + 1 + root) / (2 * c.r)}}
		index := &claim.Index{Betti: []int{2 - 2*c.unstable, 2 * c.unstable}}
		got := b.prove(morsetree.Set{Boxes: b.around(0.04, orbit...), Index: index})
		noFixedPoint := got.Counted && len(got.Equilibria) == 0
		if !noFixedPoint || got.Orbit == nil || got.Orbit.Unstable != c.unstable || got.Exact != c.exact {
			t.Fatalf("r = %g: got %+v", c.r, got)
		}
		for k, hull := range got.Orbit.Points {
			if math.Abs(hull[0].Lo-orbit[k][0]) > 1e-11 || math.Abs(hull[0].Hi-orbit[k][0]) > 1e-11 {
				t.Errorf("r = %g: point %d is in %v, want %v", c.r, k, hull, orbit[k])
			}
		}
		// An index that suggests period 4 must not make the orbit one of that period.
		index.Betti = []int{4, 0}
		if got := b.prove(morsetree.Set{Boxes: b.around(0.002, orbit...), Index: index}); got.Orbit != nil && c.exact {
			t.Errorf("r = %g: got the orbit %+v", c.r, got.Orbit)
		}
	}
}

// The map swaps ±1, and its square contracts all round -1. But 1.4 and 1.6 are swapped too.
func TestASecondOrbitInOneClusterIsNotMissed(t *testing.T) {
	const bump = "max(0, min(26*(x - 1.2), 2.6, max(2.4, 2.6 - 2*(x - 1.45))))"
	b := newBench(t, isMap+"x' = min(1, max(-1, -2*x)) + "+bump+"; x in [-2, 2]", 256)
	boxes := b.around(0.02, []float64{-1}, []float64{1}, []float64{1.4}, []float64{1.6})
	got := b.prove(morsetree.Set{Boxes: boxes, Index: &claim.Index{Betti: []int{2, 0}}})
	if got.Orbit == nil || got.Exact {
		t.Errorf("got %+v", got)
	}
}
