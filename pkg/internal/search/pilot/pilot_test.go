package pilot

import (
	"slices"
	"strconv"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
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
		parted    int
	}{
		{`"x' = x*(1 - x)", "y' = y*(1 - y)"`, 1, 4},       // three corners have a trivial relative index
		{`"x' = y - x/2", "y' = x - y/2 - 2*y^2"`, 0.5, 1}, // a corner that is on no invariant face
		{`"x' = x", "y' = -y"`, 1, 1},
		{`"x' = x", "y' = -y"`, 5, 0}, // its tube leaves through x = 1
	} {
		sys, boxes := plane(t, c.equations, unitSquare, grid.Cell{32, 32})
		got := newPilot(sys, boxes, machine(t, 1)).run(timestep.Step{Time: c.time}, boxes)
		if !got.examine(nil) || got.parted != c.parted {
			t.Errorf("%s with the step %v parts %d sets, want %d", c.equations, c.time, got.parted, c.parted)
		}
	}
}

// Each choice must come with the map that its formula gives, whatever the threads, and part what the system has.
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
		for kind, choose := range map[string]func(*system.System, *grid.Set, enclose.Machine) Choice{"Choose": Choose, "Rough": Rough} {
			t.Run(c.name+"/"+kind, func(t *testing.T) {
				got := choose(sys, boxes, machine(t, 1))
				if other := choose(sys, boxes, machine(t, 3)); other.Formula != got.Formula {
					t.Errorf("one thread chooses %s, and three %s", got.Formula, other.Formula)
				}
				if got.Map == nil || !sameMap(got.Map, afresh(t, sys, boxes, got.Formula)) {
					t.Fatalf("the map is not that of %s", got.Formula)
				}
				if failed := got.Map.Tally().Failed; failed > c.failed {
					t.Errorf("%d boxes fail under %s", failed, got.Formula)
				}
				sets, taken := morse.Recurrent(got.Map), map[int]bool{-1: true}
				for _, cell := range c.apart {
					p := slices.IndexFunc(sets, func(s *grid.Set) bool { return s.Index(cell) >= 0 })
					if taken[p] {
						t.Errorf("under %s the box %v has no set of its own", got.Formula, cell[:2])
					}
					taken[p] = true
				}
			})
		}
	}
}

func TestOnlyTheChosenStepGetsAWholeMap(t *testing.T) {
	sys, boxes := plane(t, doubleWell, "x = [-2, 2], y = [-2, 2]", grid.Cell{256, 256})
	p := newPilot(sys, boxes, machine(t, 2))
	chosen := p.choose(boxes)
	for _, trial := range p.trials {
		if p.whole(trial) != (trial.Formula() == chosen.Formula) {
			t.Errorf("%s is chosen, and the map of %s is whole: %v", chosen.Formula, trial.Formula(), p.whole(trial))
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
		p := newPilot(sys, boxes, machine(t, 2))
		trial := p.run(timestep.Step{Time: time}, region)
		if trial.examine(nil); p.confirm(trial) != want || !p.whole(trial) {
			t.Errorf("the step %v is borne out: %v, want %v", time, !want, want)
		}
	}
}

func TestALargeGridGetsAStepButNoMap(t *testing.T) {
	sys, boxes := plane(t, `"x' = -x", "y' = -2*y"`, "x = [-1, 1], y = [-1, 1]", grid.Cell{4096, 4096})
	got := Choose(sys, boxes, machine(t, 2))
	if time, err := strconv.ParseFloat(got.Formula, 64); err != nil || time < 0.1 || got.Varying || got.Map != nil {
		t.Errorf("the choice is %+v", got)
	}
}

func TestBeats(t *testing.T) {
	made := func(work, reach float64, o outcome) *trial {
		return &trial{Step: timestep.Step{Time: 1, Reach: reach}, m: &boxmap.Map{}, work: work, outcome: o}
	}
	for _, c := range []struct {
		name          string
		winner, loser *trial
	}{
		{"a map beats none", made(500, 0, outcome{volume: 9000, flawed: true}), &trial{}},
		{"more sets at any cost", made(500, 0, outcome{parted: 3, volume: 9000}), made(5, 0, outcome{parted: 2, volume: 10})},
		{"no flaw", made(50, 0, outcome{parted: 2, volume: 9000}), made(5, 0, outcome{parted: 2, volume: 10, flawed: true})},
		{"thin sets are thin enough", made(10, 0, outcome{parted: 2, volume: 3000}), made(20, 0, outcome{parted: 2, volume: 1000})},
		{"unless thinning is cheap", made(10, 0, outcome{parted: 2, volume: 1000}), made(5, 0, outcome{parted: 2, volume: 3000})},
		{"fewer sets to drop", made(6, 0, outcome{parted: 2, volume: 500, sets: 2}), made(5, 0, outcome{parted: 2, volume: 500, sets: 300})},
		{"a fixed step, if about as good", made(5, 0, outcome{parted: 1, volume: 1200}), made(5, 16, outcome{parted: 1, volume: 1000})},
		{"fewer boxes for a refinement", made(80, 0, outcome{volume: 5000, adrift: true}), made(10, 0, outcome{volume: 9000, adrift: true})},
	} {
		if !c.winner.beats(c.loser) || c.loser.beats(c.winner) {
			t.Errorf("%s: the wrong trial wins", c.name)
		}
	}
}

func TestTheSampleReachesEveryPartOfACube(t *testing.T) {
	boxes, _ := grid.Full(grid.Shape{Dim: 3, Cells: grid.Cell{64, 64, 64}})
	if parts := scatter(boxes, sampleBoxes).Outer(grid.Shape{Dim: 3, Cells: grid.Cell{4, 4, 4}}); !parts.Full() {
		t.Errorf("it reaches %d of 64", parts.Len())
	}
}
