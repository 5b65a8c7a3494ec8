package basin

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
	"github.com/morseflow/morseflow/pkg/internal/testkit/specimen"
)

type result struct {
	*morsetree.Tree
	report *claim.Report
}

func prove(s *specimen.Specimen) result {
	p, report := s.Problem()
	Prove(p, report, lyapunov.Search{}, budget.New(2*budget.Second))
	return result{p, report}
}

// basin returns that of the set round a point, once it has checked that the layers are disjoint.
func (r result) basin(t *testing.T, point ...float64) *claim.Basin {
	t.Helper()
	id := specimen.Find(r.Tree, point...)
	if id < 0 || r.report.Sets[id].Basin == nil {
		t.Fatalf("the set %d at %v has no basin", id, point)
	}
	b := r.report.Sets[id].Basin
	for k, layer := range b.Layers {
		for _, other := range b.Layers[:k] {
			if layer.Minus(other).Len() < layer.Len() {
				t.Errorf("layer %d overlaps an earlier one", k)
			}
		}
	}
	return b
}

// confined checks that a basin lies in the true one, and has the given share of its volume.
func (r result) confined(t *testing.T, b *claim.Basin, truth func(interval.Box) bool, volume, share float64) {
	t.Helper()
	for _, layer := range b.Layers {
		f := coords.New(r.System, layer.Shape())
		for _, c := range layer.All() {
			if box := f.Inner(grid.Rect{Lo: c, Hi: c}); !truth(box) {
				t.Fatalf("the basin holds %v", box)
			}
		}
	}
	if b.Volume > volume || b.Volume < share*volume {
		t.Errorf("volume %v, want %v to %v", b.Volume, share*volume, volume)
	}
}

// ring is the test for the open annulus between two radii, or the disc if the first is negative. It allows
// for the rounding of Frame.Inner, so a box that touches the inner circle fails.
func ring(inner, outer float64) func(interval.Box) bool {
	return func(b interval.Box) bool {
		near := math.Hypot(max(b[0].Lo, -b[0].Hi, 0), max(b[1].Lo, -b[1].Hi, 0))
		return near > inner+1e-12 && math.Hypot(max(-b[0].Lo, b[0].Hi), max(-b[1].Lo, b[1].Hi)) < outer
	}
}

func segment(lo, hi float64) func(interval.Box) bool {
	return func(b interval.Box) bool { return b[0].Lo >= lo && b[0].Hi <= hi }
}

// simulate follows orbits from corners and other points of the basins, mostly from their edges. Each must stay in
// the domain and end in the Morse set. It returns how many basins there are.
func (r result) simulate(t *testing.T, s oracle.System, rng *rand.Rand, orbits int, time float64) (basins int) {
	t.Helper()
	model := s.Model()
	for id, set := range r.report.Sets {
		if set.Basin == nil {
			continue
		}
		basins++
		for k := range orbits {
			layer := set.Basin.Layers[k%len(set.Basin.Layers)]
			run := layer.Runs()[rng.IntN(len(layer.Runs()))]
			run.Start[len(s.Axes)-1] += []int32{0, run.Len - 1, rng.Int32N(run.Len)}[k%3]
			start := rescale(s.Samples(rng, run.Start, 3)[rng.IntN(3)], layer.Shape(), s.Shape())
			end := start
			if s.Step != "" {
				end = model.Follow(start, time, float64(s.Axes[0].Cells)/32,
					func(p []float64) bool { return !leaves(model, p) })
			}
			for n := 0.0; s.Step == "" && end != nil && n < time; n++ {
				end = model.Image(end)
				if end != nil && leaves(model, end) {
					end = nil
				}
			}
			if end == nil || !reaches(r.Sets[id].Boxes, rescale(end, s.Shape(), r.Sets[id].Boxes.Shape())) {
				t.Fatalf("%v: the orbit from %v in the basin of set %d ends at %v", s, start, id, end)
			}
		}
	}
	return basins
}

func leaves(m *oracle.Model, point []float64) bool {
	for i, a := range m.Axes {
		if !a.Periodic && (point[i] < -oracle.Accuracy || point[i] > float64(a.Cells)+oracle.Accuracy) {
			return true
		}
	}
	return false
}

func rescale(point []float64, from, to grid.Shape) []float64 {
	point = slices.Clone(point)
	for a := range from.Dim {
		point[a] *= float64(to.Cells[a]) / float64(from.Cells[a])
	}
	return point
}

func reaches(set *grid.Set, point []float64) bool {
	var c grid.Cell
	for a := range set.Shape().Dim {
		c[a] = int32(math.Floor(point[a]))
	}
	return set.Meets(set.Shape().Around(grid.Rect{Lo: c, Hi: c}))
}

func TestSegments(t *testing.T) {
	for _, c := range []struct {
		name, equation, step string
		lo, hi               float64 // of the basin of 0
	}{
		{"a source on each side", "-x*(x + 0.3)*(0.45 - x)", "4", -0.3, 0.45},
		{"an equilibrium that lets the box map through", "-x*(x - 0.3)^2", "16", -0.5, 0.3},
		{"a map that throws points out", "-0.9*x", "", -0.5, 0.5 / 0.9},
		{"a formula that ends", "-x*sqrt(0.7 - x)", "1", -0.5, 0.7},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := prove(specimen.New(t, oracle.Cube("-0.5", "1", 500, c.step, c.equation)))
			b := r.basin(t, 0)
			if r.confined(t, b, segment(c.lo, c.hi), c.hi-c.lo, 0.85); b.Global {
				t.Error("the basin is global")
			}
		})
	}
}

func TestGlobal(t *testing.T) {
	for name, s := range map[string]oracle.System{
		"inward faces":        oracle.Cube("-1", "2", 24, "1", "-x + y/4", "-y"),
		"a sink in a corner":  oracle.Cube("0", "3", 24, "1", "-x*(1 + y)", "-y"),
		"a map with its sink": oracle.Cube("0", "3", 24, "", "x*y/4", "y/2"),
	} {
		if b := prove(specimen.New(t, s)).basin(t, 0, 0); !b.Global || b.Volume > 9 || b.Volume < 9-1e-9 {
			t.Errorf("%s: global %v, volume %v", name, b.Global, b.Volume)
		}
	}
}

func TestLogarithmicVolume(t *testing.T) {
	spec := system.Spec{Kind: "flow", Axes: []system.AxisSpec{{Name: "x", Equation: "x*(x - 1)*(10 - x)/(1 + x^2)",
		Lo: "0", Hi: "100", Scale: "1/10"}}}
	r := prove(specimen.Of(t, spec, grid.Shape{Dim: 1, Cells: grid.Cell{512}}, "0.5"))
	r.confined(t, r.basin(t, 0), segment(0, 1), 1, 0.95)
	r.confined(t, r.basin(t, 10), segment(1, 100), 99, 0.999)
}

// A step of one whole turn never sees the orbits that cut the sides of the square.
func TestOrbitsThatLeaveBetweenSteps(t *testing.T) {
	for _, step := range []string{"2*pi", "2*pi + x/20"} {
		s := specimen.Radial("-0.05", "1", 64, step)
		r := prove(specimen.New(t, s))
		// An orbit from radius r needs at most a quarter turn to face a side.
		r.confined(t, r.basin(t, 0, 0), ring(-1, math.Exp(0.05*math.Pi/2)), 3.45, 0.85)
		r.simulate(t, s, rand.New(rand.NewPCG(1, 1)), 60, 120)
	}
}

func TestCycleRoundASource(t *testing.T) {
	r := prove(specimen.New(t, specimen.Radial("(s - 1)*(s - 2)", "1.75", 128, "0.25")))
	r.confined(t, r.basin(t, 1, 0), ring(0, math.Sqrt2), 2*math.Pi, 0.93)
	for id, set := range r.report.Sets {
		if id != specimen.Find(r.Tree, 1, 0) && set.Basin != nil {
			t.Errorf("set %d repels, and has a basin", id)
		}
	}
}

func TestReversedVanDerPol(t *testing.T) {
	const area = 13.72222
	s := oracle.Cube("-2.5", "2.5", 256, "0.53", "-y", "x - (1 - x^2)*y")
	s.Axes[1].Lo, s.Axes[1].Hi = "-3.5", "3.5"
	plain := prove(specimen.New(t, s))
	if v := plain.basin(t, 0, 0).Volume; v < 0.96*area || v > area {
		t.Errorf("the basin has %v of the true area", v/area)
	}
	plain.simulate(t, s, rand.New(rand.NewPCG(2, 2)), 30, 40)
}

func TestRefinementLosesNothing(t *testing.T) {
	for name, s := range map[string]oracle.System{
		"flow": oracle.Cube("-2", "2", 48, "1", "y", "x - x^3 - y"),
		"map":  oracle.Cube("-2", "2", 48, "", "1 - 0.2*x^2 + y", "0.3*x - y*y/4"),
	} {
		total := func(r result) (sum float64) {
			r.simulate(t, s, rand.New(rand.NewPCG(3, 3)), 45, 60)
			for _, set := range r.report.Sets {
				if set.Basin != nil {
					sum += set.Basin.Volume
				}
			}
			return sum
		}
		plain, refined := total(prove(specimen.New(t, s))),
			total(prove(specimen.New(t, s).Refine(s.Step).Refine(s.Step)))
		if plain < 2 || refined < plain {
			t.Errorf("%s: the basins have the volume %v, and %v after refinement", name, plain, refined)
		}
	}
}

// Level 0 sees one attracting set. In it a cycle of radius 0.3 repels, and one of radius 0.6 attracts.
func TestDeeperLevels(t *testing.T) {
	s := specimen.Radial("-(s - 0.09)*(s - 0.36)/(s + 0.1)", "2", 16, "0.5")
	for name, deep := range map[string]*specimen.Specimen{
		"one":  specimen.New(t, s).Deepen([]float64{0, 0}, "3", 8, 8),
		"two":  specimen.New(t, s).Deepen([]float64{0, 0}, "0.5", 1, 2).Deepen([]float64{0, 0}, "3", 8, 8),
		"step": specimen.New(t, s).Deepen([]float64{0, 0}, "3 + x/20", 8, 8),
	} {
		t.Run(name, func(t *testing.T) {
			r := prove(deep)
			if len(r.Levels[0].Members) != 1 || len(r.Sets) != 3 {
				t.Fatalf("%d sets under %d", len(r.Sets), len(r.Levels[0].Members))
			}
			r.confined(t, r.basin(t, 0, 0), ring(-1, 0.3), 0.09*math.Pi, 0.6)
			r.confined(t, r.basin(t, 0.6, 0), ring(0.3, 3), 16-0.09*math.Pi, 0.95)
		})
	}
}

func TestSplitSets(t *testing.T) {
	sink := prove(specimen.New(t, specimen.Radial("s - 0.04", "1", 32, "1")).Split([]float64{0, 0}, []int{1, 0, 0},
		[]int{0, 1, 1}))
	sink.confined(t, sink.basin(t, 0, 0), ring(-1, 0.2), 0.04*math.Pi, 0.7)
	source := prove(specimen.New(t, specimen.Radial("0.04 - s", "2", 32, "2")).Split([]float64{0, 0}, []int{0, 0, 1},
		[]int{1, 1, 0}))
	source.confined(t, source.basin(t, 0.2, 0), ring(0, 3), 16, 0.9)
}

// The boxes near the sink tend to the set, but it also holds a saddle that leads out of the domain.
func TestSetThatDoesNotAttract(t *testing.T) {
	s := specimen.New(t, oracle.Cube("-1", "2", 128, "2", "x*(x - 1)/4")).Regroup(func(sets []*grid.Set) []*grid.Set {
		return []*grid.Set{grid.Union(sets[0].Shape(), sets...)}
	})
	p, report := s.Problem()
	p.Sets[0].Index = nil // which would give it away
	if Prove(p, report, lyapunov.Search{}, budget.New(2*budget.Second)); !p.Verified || report.Sets[0].Basin != nil {
		t.Errorf("verified %v, basin %+v", p.Verified, report.Sets[0].Basin)
	}
}

// Damped oscillators in random wells, on domains that cut their orbits, under steps of all kinds.
func TestRandomWells(t *testing.T) {
	rng, basins := rand.New(rand.NewPCG(4, 4)), 0
	trials := oracle.Trials(12)
	for trial := range trials {
		force := fmt.Sprintf("-(x + %.2f)*(x - %.2f)*(x - %.2f) - %.2f*y", 0.7+rng.Float64()/2, rng.Float64()/4,
			0.9+rng.Float64()/3, 0.5+rng.Float64()/2)
		side := fmt.Sprintf("%.2f", 1.5+rng.Float64()/2)
		s := oracle.Cube("-"+side, side, 40+rng.IntN(30), []string{"1.5", "3", "2 + x/2", ""}[trial%4], "y", force)
		if s.Step == "" {
			s.Axes[0].Equation, s.Axes[1].Equation = "x + y/2", "y/4 + ("+force+")/2"
		}
		if trial%3 == 1 {
			s = s.With("tilt", "-0.005", "0.005")
			s.Axes[1].Equation += " + tilt"
		}
		made := specimen.New(t, s)
		if trial%5 == 2 {
			made.Refine(s.Step)
		}
		basins += prove(made).simulate(t, s, rng, 24, 100)
	}
	if basins < trials/2 {
		t.Errorf("only %d basins in %d systems", basins, trials)
	}
}
