package timestep

import (
	"slices"
	"strconv"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

const (
	unitSquare = "x = [0, 1], y = [0, 1]"
	doubleWell = `"x' = y", "y' = x - x^3 - y/4"`
	vanDerPol  = `"x' = y", "y' = (1 - x^2)*y - x"`
)

func plane(t *testing.T, equations, domain string, cells grid.Cell) (*system.System, *grid.Set) {
	t.Helper()
	sys, err := system.Parse("test", []byte("equations = ["+equations+"]\ndomain = {"+domain+"}"))
	if err != nil {
		t.Fatal(err)
	}
	boxes, err := grid.Full(grid.Shape{Dim: 2, Cells: cells})
	if err != nil {
		t.Fatal(err)
	}
	return sys, boxes
}

func machine(t *testing.T, threads int) enclose.Machine {
	t.Helper()
	backend, err := kernel.Choose()
	if err != nil {
		t.Fatal(err)
	}
	return enclose.Machine{Backend: backend, Threads: threads}
}

func storeOf(t *testing.T, sys *system.System, boxes *grid.Set, threads int) *enclose.Store {
	t.Helper()
	return enclose.NewStore(field.Of(sys), boxes, machine(t, threads))
}

func ample() *budget.Budget { return budget.New(10 * budget.Second) }

// afresh makes the map of a formula as enclose would.
func afresh(t *testing.T, sys *system.System, boxes *grid.Set, formula string) *boxmap.Map {
	t.Helper()
	step, err := sys.ParseStep(formula)
	if err != nil {
		t.Fatal(err)
	}
	return enclose.New(field.Of(sys), boxes.Shape(), step, machine(t, 2)).Map(boxes, enclose.WithEscapes)
}

func sameMap(m, n *boxmap.Map) bool {
	for i := range m.Boxes.Len() {
		if m.Status(i) != n.Status(i) || m.Status(i) == boxmap.OK && m.Image(i) != n.Image(i) {
			return false
		}
	}
	return m.Boxes.Len() == n.Boxes.Len()
}

func TestATrialCountsTheSetsOnTheBoundary(t *testing.T) {
	for _, c := range []struct {
		equations string
		time      float64
		separated int
	}{
		{`"x' = x*(1 - x)", "y' = y*(1 - y)"`, 1, 4},       // three corners have a trivial relative index
		{`"x' = y - x/2", "y' = x - y/2 - 2*y^2"`, 0.5, 1}, // a corner that is on no invariant face
		{`"x' = x", "y' = -y"`, 1, 1},
		{`"x' = x", "y' = -y"`, 5, 0}, // its tube leaves through x = 1
	} {
		sys, boxes := plane(t, c.equations, unitSquare, grid.Cell{32, 32})
		got := newChooser(storeOf(t, sys, boxes, 1), ample()).Try(Step{Time: c.time}, nil)
		if got.Separated != c.separated {
			t.Errorf("%s with the step %v separates %d sets, want %d", c.equations, c.time, got.Separated, c.separated)
		}
	}
}

// Each choice must come with the map that its formula gives, whatever the threads, and separate what the system has.
func TestChoices(t *testing.T) {
	for _, c := range []struct {
		name, equations, domain string
		cells                   grid.Cell
		apart                   []grid.Cell // in different Morse sets
		failed                  int         // boxes, at most
	}{
		{"double well", doubleWell, "x = [-2, 2], y = [-2, 2]", grid.Cell{128, 128}, []grid.Cell{{32, 64}, {64, 64}, {96, 64}}, 0},
		{"odd grid", doubleWell, "x = [-2, 2], y = [-2, 2]", grid.Cell{131, 101}, []grid.Cell{{32, 50}, {65, 50}, {98, 50}}, 0},
		{"cycle", vanDerPol, "x = [-4, 4], y = [-4, 4]", grid.Cell{128, 128}, []grid.Cell{{64, 64}, {96, 64}}, 0},
		{"blow-up", `"x' = x^3 - x", "y' = -y"`, "x = [-4, 4], y = [-1, 1]", grid.Cell{128, 64}, []grid.Cell{{48, 32}, {64, 32}, {80, 32}}, 0},
		{"nothing recurs", `"x' = 1", "y' = 0"`, unitSquare, grid.Cell{128, 128}, nil, 0},
		{"nothing moves", `"x' = 0", "y' = 0"`, unitSquare, grid.Cell{80, 80}, nil, 0},
		{"a pole that the sample misses", `"x' = -x + 1e-9/(x^2 + y^2)", "y' = -y"`, "x = [-1, 1], y = [-1, 1]", grid.Cell{81, 81}, nil, 9},
	} {
		sys, boxes := plane(t, c.equations, c.domain, c.cells)
		for kind, choose := range map[string]func(*enclose.Store, *budget.Budget) string{"Choose": Choose, "Rough": Rough} {
			t.Run(c.name+"/"+kind, func(t *testing.T) {
				store := storeOf(t, sys, boxes, 1)
				formula := choose(store, ample())
				if other := choose(storeOf(t, sys, boxes, 3), ample()); other != formula {
					t.Errorf("one thread chooses %s, and three %s", formula, other)
				}
				m := store.Map(formula)
				if m == nil || !sameMap(m, afresh(t, sys, boxes, formula)) {
					t.Fatalf("the map is not that of %s", formula)
				}
				if failed := m.Tally().Failed; failed > c.failed {
					t.Errorf("%d boxes fail under %s", failed, formula)
				}
				sets, taken := morse.Recurrent(m), map[int]bool{-1: true}
				for _, cell := range c.apart {
					p := slices.IndexFunc(sets, func(s *grid.Set) bool { return s.Index(cell) >= 0 })
					if taken[p] {
						t.Errorf("under %s the box %v has no set of its own", formula, cell[:2])
					}
					taken[p] = true
				}
			})
		}
	}
}

func TestOnlyTheChosenStepGetsAWholeMap(t *testing.T) {
	sys, boxes := plane(t, doubleWell, "x = [-2, 2], y = [-2, 2]", grid.Cell{256, 256})
	store := storeOf(t, sys, boxes, 2)
	c := newChooser(store, ample())
	chosen := c.choose().Formula()
	for formula := range c.probes {
		if whole := store.Map(formula) != nil; whole != (formula == chosen) {
			t.Errorf("%s is chosen, and the map of %s is whole: %v", chosen, formula, whole)
		}
	}
}

// On the boxes round its three equilibria alone, a short step seems to part the double well.
func TestAFlatteredTrialIsFoundOut(t *testing.T) {
	sys, boxes := plane(t, doubleWell, "x = [-2, 2], y = [-2, 2]", grid.Cell{128, 128})
	b := grid.NewBuilder(boxes.Shape())
	for _, x := range []int32{32, 64, 96} {
		b.AddRect(grid.Rect{Lo: grid.Cell{x - 4, 60}, Hi: grid.Cell{x + 3, 67}})
	}
	region := b.Set()
	for time, want := range map[float64]bool{0.1: false, 3: true} {
		store := storeOf(t, sys, boxes, 2)
		c := newChooser(store, ample())
		c.region, c.narrowed = region, true
		trial := c.Try(Step{Time: time}, nil)
		if c.confirm(trial) != want || store.Map(trial.Formula()) == nil {
			t.Errorf("the step %v is borne out: %v, want %v", time, !want, want)
		}
	}
}

func TestALargeGridGetsAStepButNoMap(t *testing.T) {
	sys, boxes := plane(t, `"x' = -x", "y' = -2*y"`, "x = [-1, 1], y = [-1, 1]", grid.Cell{4096, 4096})
	store := storeOf(t, sys, boxes, 2)
	got := Choose(store, ample())
	if time, err := strconv.ParseFloat(got, 64); err != nil || time < 0.1 || store.Map(got) != nil {
		t.Errorf("the choice is %s", got)
	}
}

func TestAChoiceKeepsToItsBudget(t *testing.T) {
	sys, boxes := plane(t, vanDerPol, "x = [-4, 4], y = [-4, 4]", grid.Cell{256, 256})
	const slack = budget.Second / 50 // the trial that is under way
	for _, limit := range []budget.Work{0, budget.Second / 100, budget.Second / 30} {
		b := budget.New(limit)
		formula := Choose(storeOf(t, sys, boxes, 2), b)
		if time, err := strconv.ParseFloat(formula, 64); err != nil || time <= 0 || b.Spent() > limit+slack {
			t.Errorf("with a budget of %d it spends %d, and chooses %q", limit, b.Spent(), formula)
		}
	}
}

// x' = a(x³ − x) blows up from x = 4 within the time 0.033/a.
func TestTheStepOfACellSuitsItAndDependsOnNoOtherCell(t *testing.T) {
	text := `equations = ["x' = a*(x^3 - x)"]` + "\ndomain = {x = [-4, 4]}\nparameters = {a = [1, 15]}"
	sys, err := system.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	space, err := paramgrid.Space{}.With(sys, "a", 7)
	if err != nil {
		t.Fatal(err)
	}
	boxes, _ := grid.Full(grid.Shape{Dim: 1, Cells: grid.Cell{256}})
	fresh := func() *Cells { return &Cells{Space: space, Spec: sys.Spec(), BlockWork: budget.Second} }
	shared := fresh()
	for _, cell := range []int{6, 0, 3} {
		there, err := system.FromSpec(paramgrid.Replace(sys.Spec(), space.Ranges(cell)))
		if err != nil {
			t.Fatal(err)
		}
		formula := shared.Choose(cell, storeOf(t, there, boxes, 1), ample())
		if alone := fresh().Choose(cell, storeOf(t, there, boxes, 1), ample()); alone != formula {
			t.Errorf("cell %d gets %s among others, and %s alone", cell, formula, alone)
		}
		if m := afresh(t, there, boxes, formula); m.Tally().Failed > 0 || len(morse.Recurrent(m)) < 3 {
			t.Errorf("in cell %d, %s gives %+v and %d sets", cell, formula, m.Tally(), len(morse.Recurrent(m)))
		}
	}
}

func TestRetreatShortensAStepUntilNoBoxFails(t *testing.T) {
	sys, boxes := plane(t, `"x' = 1", "y' = 0"`, unitSquare, grid.Cell{8, 8})
	store := storeOf(t, sys, boxes, 1)
	s := &Search{Budget: ample(), Ratio: 2}
	s.Make = func(step Step, _ *Trial, limit Limit) *Trial {
		if step.Time > 16 { // too dear
			return nil
		}
		m, e, cost := store.Try("0.1", boxes, s.Budget, limit.Failed)
		cost.Failed = int64(step.Time) / 2
		return NewTrial(step, m, e, cost)
	}
	s.Retreat(Step{Time: 64, Reach: 128})
	if want := (Step{Time: 1, Reach: 2}); s.Best == nil || s.Best.Step != want {
		t.Errorf("the best trial is %+v, want the step %v", s.Best, want)
	}
}

func TestBeats(t *testing.T) {
	made := func(steps float64, o outlook, separated, volume int) *Trial {
		return &Trial{Step: Step{Time: 1}, StepsPerBox: steps, outlook: o, Separated: separated, Volume: volume}
	}
	fringed, varying, failing := made(5, verifiable, 2, 500), made(5, verifiable, 1, 1000), made(5, unexamined, 3, 10)
	fringed.Sets, varying.Reach, failing.Failed = make([]*grid.Set, 300), 16, 1
	longer := made(10, unexamined, 1, 1000)
	longer.Time = 2
	for name, c := range map[string]struct{ winner, loser *Trial }{
		"no failures":                    {made(500, unexamined, 1, 9000), failing},
		"more sets at any cost":          {made(500, verifiable, 3, 9000), made(5, verifiable, 2, 10)},
		"no flaw":                        {made(50, verifiable, 2, 9000), made(5, flawed, 2, 10)},
		"thinning that is dear":          {made(10, verifiable, 2, 3000), made(80, verifiable, 2, 1000)},
		"thinning that is cheap":         {made(10, verifiable, 2, 1000), made(5, verifiable, 2, 3000)},
		"fewer sets to drop":             {made(6, verifiable, 2, 500), fringed},
		"a fixed step, if about as good": {made(5, verifiable, 1, 1200), varying},
		"fewer boxes for a refinement":   {made(80, adrift, 0, 5000), made(10, adrift, 0, 9000)},
		"the longer step in a tie":       {longer, made(5, unexamined, 1, 1000)},
	} {
		if s := (&Search{}); !s.beats(c.winner, c.loser) || s.beats(c.loser, c.winner) {
			t.Errorf("%s: the wrong trial wins", name)
		}
	}
}

func TestTheSampleReachesEveryPartOfACube(t *testing.T) {
	boxes, _ := grid.Full(grid.Shape{Dim: 3, Cells: grid.Cell{64, 64, 64}})
	if parts := Sample(boxes, sampleBoxes).Outer(grid.Shape{Dim: 3, Cells: grid.Cell{4, 4, 4}}); !parts.Full() {
		t.Errorf("it reaches %d of 64", parts.Len())
	}
}
