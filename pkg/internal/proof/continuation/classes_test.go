package continuation

import (
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// The cells of these tests are made up, for a flow on [0, 64] with its equilibria at 10.5, 30.5 and 50.5.
var line = grid.Shape{Dim: 1, Cells: grid.Cell{64}}

// cellOf has a set for each two numbers, which are its first and last box.
func cellOf(edges []order.Edge, ends ...int32) *Cell {
	c := &Cell{Verified: true, Step: "0.002", Edges: edges}
	for pair := range slices.Chunk(ends, 2) {
		b := grid.NewBuilder(line)
		b.AddRect(grid.Rect{Lo: grid.Cell{pair[0]}, Hi: grid.Cell{pair[1]}})
		c.Sets = append(c.Sets, Set{Boxes: b.Set()})
	}
	return c
}

func problem(t *testing.T, cells int) *Problem {
	t.Helper()
	sys, err := system.FromSpec(system.Spec{
		Kind: "flow", Axes: []system.AxisSpec{{Name: "x", Equation: "-a*(x-10.5)*(x-30.5)*(x-50.5)", Lo: "0", Hi: "64"}},
		Parameters: []system.ParameterSpec{{Name: "a", Lo: "1", Hi: "2"}},
	})
	if err != nil {
		t.Fatal(err)
	}
	space, err := paramgrid.Space{}.With(sys, "a", cells)
	if err != nil {
		t.Fatal(err)
	}
	return &Problem{sys, space, line, enclose.Machine{Backend: kernel.Portable, Threads: 1}, budget.Second}
}

func classify(t *testing.T, cells ...*Cell) *Diagram {
	t.Helper()
	d, err := problem(t, len(cells)).Classify(cells)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestWhichCellsAreJoined(t *testing.T) {
	down := []order.Edge{{From: 1, To: 0}}
	for name, c := range map[string]struct {
		cells []*Cell
		want  []int
	}{
		"one to one":                   {[]*Cell{cellOf(nil, 9, 11, 29, 51), cellOf(nil, 28, 52, 10, 12)}, []int{0, 0}},
		"overlaps that hold no orbit":  {[]*Cell{cellOf(nil, 9, 24, 29, 51), cellOf(nil, 9, 11, 18, 51)}, []int{0, 0}},
		"an equilibrium changes sides": {[]*Cell{cellOf(nil, 9, 31, 49, 51), cellOf(nil, 9, 11, 29, 51)}, []int{0, 1}},
		"a set meets none":             {[]*Cell{cellOf(nil, 9, 51, 55, 56), cellOf(nil, 9, 51, 57, 58)}, []int{0, 1}},
		"one set more":                 {[]*Cell{cellOf(nil, 9, 51), cellOf(nil, 9, 51, 57, 58)}, []int{0, 1}},
		"not across a gap":             {[]*Cell{cellOf(nil, 9, 51), {}, cellOf(nil, 9, 51)}, []int{0, -1, 1}},
		"no cycle in the order": {
			[]*Cell{cellOf(down, 9, 11, 29, 51), cellOf(nil, 9, 11, 29, 51), cellOf(down, 29, 51, 9, 11)}, []int{0, 0, 1},
		},
	} {
		if got := classify(t, c.cells...).ClassOf; !slices.Equal(got, c.want) {
			t.Errorf("%s: the classes are %v, not %v", name, got, c.want)
		}
	}
}

func TestTheOrderOfAClassHoldsInEachCell(t *testing.T) {
	d := classify(t,
		cellOf([]order.Edge{{From: 1, To: 0}, {From: 2, To: 0}}, 9, 11, 49, 51, 29, 31),
		cellOf([]order.Edge{{From: 2, To: 0}}, 49, 51, 9, 11, 29, 31))
	if want := []order.Edge{{From: 1, To: 0}, {From: 2, To: 1}}; len(d.Classes) != 1 || !slices.Equal(d.Classes[0].Edges, want) {
		t.Fatalf("got %+v", d.Classes[0])
	}
	if !slices.Equal(d.Branch[0], []int{0, 1, 2}) || !slices.Equal(d.Branch[1], []int{1, 0, 2}) {
		t.Errorf("the sets are named %v", d.Branch)
	}
}

func TestCoarseningCoversASetAndKeepsClearOfOthers(t *testing.T) {
	fine := grid.Shape{Dim: 1, Cells: grid.Cell{64 << 8}}
	comb, point := grid.NewBuilder(fine), grid.NewBuilder(fine)
	for x := int32(0); x < 8000; x += 8 {
		comb.Add(grid.Cell{x})
	}
	point.Add(grid.Cell{8007})
	before := comb.Set()
	c := &Cell{Sets: []Set{{Boxes: before}, {Boxes: point.Set()}}}
	c.Coarsen(line)
	after, err := c.Sets[0].Boxes.On(fine)
	if err != nil || !after.Holds(before) || after.Holds(c.Sets[1].Boxes) || len(after.Runs()) > fewRuns {
		t.Errorf("got %v, %v", after.Runs(), err)
	}
}

func TestRecordedMatchesAreTakenAndNotProvedAgain(t *testing.T) {
	cells := []*Cell{cellOf(nil, 9, 24, 29, 51), cellOf(nil, 18, 51, 9, 11)}
	p := problem(t, 2)
	match := p.Match(1, cells[1], 0, cells[0])
	if !match.Proved || !slices.Equal(match.Partners, []int{1, 0}) {
		t.Fatalf("got %+v", match)
	}
	p.Work = 0
	if d, err := p.Classify(cells); err != nil || len(d.Classes) != 2 {
		t.Errorf("with no work and no record: %+v, %v", d, err)
	}
	p.System = nil // nothing can be enclosed
	for classes, m := range map[int]claim.Match{1: match, 2: {}} {
		cells[1].Matches = []claim.Match{m}
		if d, err := p.Classify(cells); err != nil || len(d.Classes) != classes {
			t.Errorf("with %+v: %+v, %v", m, d, err)
		}
	}
}

func TestAMatchMustBeABijection(t *testing.T) {
	for _, partners := range [][]int{nil, {0}, {0, 0}, {0, 2}, {-1, 0}, {0, 1, 2}} {
		cells := []*Cell{cellOf(nil, 9, 11, 29, 51), cellOf(nil, 9, 11, 29, 51)}
		cells[1].Matches = []claim.Match{{Proved: true, Partners: partners}}
		if _, err := problem(t, 2).Classify(cells); err == nil {
			t.Errorf("%v is taken", partners)
		}
	}
}
