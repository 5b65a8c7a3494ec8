package enclose

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func tubesOf(t *testing.T, s oracle.System, sets ...*grid.Set) (tubes []Tube) {
	t.Helper()
	agreed(t, s, func(e *Encloser) (texts []string) {
		tubes = e.Tubes(sets)
		for _, tube := range tubes {
			texts = append(texts, fmt.Sprint(tube.Boxes.Runs(), tube.Leaves, tube.Failed))
		}
		return texts
	})
	return tubes
}

func staysInside(e *Encloser, boxes *grid.Set) bool {
	return e.Strays(boxes, budget.Unlimited()).Len() == 0
}

// near returns the boxes that a computed point may lie in.
func near(point []float64, dim int) (r grid.Rect) {
	for a, x := range point[:dim] {
		r.Lo[a], r.Hi[a] = int32(math.Floor(x-oracle.Accuracy)), int32(math.Floor(x+oracle.Accuracy))
	}
	return r
}

func TestTubesHoldSampledOrbits(t *testing.T) {
	followed, failed := 0, 0
	for seed := range oracle.Trials(24) {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		var s oracle.System
		for s.Step == "" { // until it is a flow
			s = randomSystem(rng, 1+seed%3)
		}
		model, sets := s.Model(), []*grid.Set{randomBoxes(rng, s, 1), setOf(s), randomBoxes(rng, s, 3),
			randomBoxes(rng, s, 1)}
		for k, tube := range tubesOf(t, s, sets...) {
			if !tube.Boxes.Holds(sets[k]) {
				t.Fatalf("%v: a tube lacks its own boxes", s)
			}
			if tube.Failed {
				failed++
				continue
			}
			followed++
			for _, c := range sets[k].All() {
				for _, p := range s.Samples(rng, c, 4) {
					if model.Follow(p, model.Time(p), 0.2, func(q []float64) bool {
						if model.Outside(q) {
							return tube.Leaves
						}
						return tube.Boxes.Meets(near(q, len(s.Axes)))
					}) == nil {
						t.Fatalf("%v: the orbit of %v is not in its tube", s, p)
					}
				}
			}
		}
	}
	if 10*failed > followed {
		t.Errorf("%d tubes failed and %d did not", failed, followed)
	}
}

func TestTubesOfKnownFlows(t *testing.T) {
	cube := oracle.Cube
	for _, c := range []struct {
		system         oracle.System
		box            int32
		want           []int32
		leaves, failed bool
	}{
		{cube("0", "1", 10, "0.25", "1"), 3, []int32{2, 3, 4, 5, 6}, false, false},
		{cube("0", "1", 10, "0.2", "1"), 3, []int32{2, 3, 4, 5, 6}, false, false},
		{cube("0", "1", 10, "0.25", "1"), 7, []int32{6, 7, 8, 9}, true, false},
		{periodic(cube("0", "1", 10, "0.25", "1")), 7, []int32{0, 6, 7, 8, 9}, false, false},
		{cube("0", "1", 10, "0.25", "sqrt(x)"), 0, nil, false, true},
		{cube("0", "1", 10, "0.35 - x", "1"), 3, nil, false, true},
	} {
		boxes := setOf(c.system, grid.Cell{c.box})
		tube := tubesOf(t, c.system, boxes)[0]
		want := boxesWhere(c.system, func(cell grid.Cell) bool { return slices.Contains(c.want, cell[0]) })
		if tube.Failed != c.failed || !c.failed &&
			(tube.Leaves != c.leaves || !slices.Equal(tube.Boxes.Runs(), want.Runs())) {
			t.Errorf("%v: the tube of box %d is %+v with %v", c.system, c.box, tube, tube.Boxes.Runs())
		}
		if got := staysInside(enclosers(t, c.system)[0], boxes); got != (!c.leaves && !c.failed) {
			t.Errorf("%v: staying inside is %v for box %d", c.system, got, c.box)
		}
	}
}

func TestATubeLeavesEvenIfItComesBack(t *testing.T) {
	s := oracle.Cube("-1", "1", 40, "2*pi", "-y", "x")
	tubes := tubesOf(t, s, setOf(s, grid.Cell{36, 36}), setOf(s, grid.Cell{30, 20}))
	if !tubes[0].Leaves || tubes[1].Leaves || tubes[1].Failed {
		t.Errorf("got %+v", tubes)
	}
	// A ring of radius 10.5 and width 1.1 touches about 160 boxes.
	if n := tubes[1].Boxes.Len(); n > 300 {
		t.Errorf("the ring has %d boxes", n)
	}
}

// The sets fill several tasks, and some straddle two of them.
func TestTubesDoNotDependOnTheOtherSets(t *testing.T) {
	s, rng := oracle.Cube("-1", "1", 200, "0.05", "-y", "x"), rand.New(rand.NewPCG(1, 4))
	var sets []*grid.Set
	for _, n := range []int{0, 300, 1, taskBoxes - 301, 0, 700, 5, 0} {
		sets = append(sets, randomBoxes(rng, s, n))
	}
	e := enclosers(t, s)[0]
	for k, got := range tubesOf(t, s, sets...) {
		if want := e.Tubes(sets[k : k+1])[0]; got.Leaves != want.Leaves || got.Failed != want.Failed ||
			!slices.Equal(got.Boxes.Runs(), want.Boxes.Runs()) {
			t.Errorf("set %d has another tube on its own", k)
		}
	}
}

func TestQuickLooksNeverMissAnExit(t *testing.T) {
	s := oracle.Cube("-1", "1", 20, "2*pi", "-y", "x")
	var sets []*grid.Set
	for _, c := range allBoxes(s).All() {
		sets = append(sets, setOf(s, c))
	}
	well := agreed(t, s, func(e *Encloser) (well []bool) {
		for _, doubted := range e.Screen(sets, nil) {
			well = append(well, doubted.Len() == 0)
		}
		return well
	})
	e := enclosers(t, s)[0]
	for k, set := range sets {
		c := set.Cell(0)
		far := func(x int32) float64 { return math.Abs(float64(x)-9.5) + 0.5 }
		radius := math.Hypot(far(c[0]), far(c[1])) / 10 // of the widest circle through the box
		if stays := staysInside(e, set); radius > 1 && (well[k] || stays) || radius < 0.5 && !well[k] ||
			radius < 0.8 && !stays {
			t.Errorf("box %v reaches the radius %.2f, but well inside is %v and stays inside is %v", c, radius,
				well[k], stays)
		}
	}
}
