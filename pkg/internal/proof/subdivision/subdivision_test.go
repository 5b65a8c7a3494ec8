package subdivision

import (
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

var line = grid.Shape{Dim: 1, Cells: grid.Cell{16}}

// logistic has the fixed points 0 and 11/16, and a cycle of period 2.
func logistic(t *testing.T) *enclose.Encloser {
	t.Helper()
	sys, err := system.Parse("test", []byte("kind = \"map\"\nequations = [\"x' = 3.2*x*(1 - x)\"]\ndomain.x = [0, 1]"))
	if err != nil {
		t.Fatal(err)
	}
	return enclose.New(field.Of(sys), line, nil, enclose.Machine{Threads: 1})
}

func cells(from, to int32) *grid.Set {
	return grid.FromRect(line, grid.Rect{Lo: grid.Cell{from}, Hi: grid.Cell{to}})
}

func holds(e *enclose.Encloser, boxes *grid.Set, x float64) bool {
	return boxes.Meets(coords.New(e.Field().System(), boxes.Shape()).Touching(interval.At([]float64{x})))
}

func owned(c *Covering, owner int) *grid.Set {
	own := *c
	own.Parts = slices.Clone(c.Parts)
	own.Drop(func(p Part) bool { return p.Owner != owner })
	return own.Boxes()
}

func TestThePartsCloseInOnThePeriodicPoints(t *testing.T) {
	e, root := logistic(t), math.Sqrt(0.2*4.2)
	// The cycle runs between the last two owners.
	points := [][]float64{{0}, nil, {(4.2 - root) / 6.4}, {11.0 / 16, (4.2 + root) / 6.4}}
	c := Cover(e, cells(0, 1), cells(2, 5), cells(6, 9), cells(10, 15))
	for _, halvings := range []int{0, 1, 3, 8} {
		if !c.Step(halvings, budget.New(budget.Second)) {
			t.Fatal("a step is given up")
		}
		for owner, own := range points {
			if slices.ContainsFunc(own, func(x float64) bool { return !holds(e, owned(c, owner), x) }) {
				t.Fatalf("on %v, owner %d has lost one of %v", c.Boxes().Shape(), owner, own)
			}
		}
	}
	if boxes := c.Boxes(); boxes.Shape().Cells[0] != 1<<16 || boxes.Len() > 64 || !slices.Equal(c.Owners(), []int{0, 2, 3}) {
		t.Errorf("%d boxes of %v are left to %v", boxes.Len(), boxes.Shape(), c.Owners())
	}
}

func TestAStepThatCannotBeTakenLosesNothing(t *testing.T) {
	c := Cover(logistic(t), cells(0, 15))
	if c.Step(1, budget.New(CompileWork)) || c.Step(26, budget.New(budget.Second)) || !c.Boxes().Equal(cells(0, 15)) {
		t.Errorf("%v is left", c.Boxes().Runs())
	}
	if kept := Invariant(logistic(t), cells(0, 15), budget.New(0)); !kept.Equal(cells(0, 15)) {
		t.Errorf("%v is called invariant", kept.Runs())
	}
}

func TestInvariantKeepsTheConnections(t *testing.T) {
	e, b := logistic(t), budget.New(budget.Second)
	boxes := cells(0, 15).Outer(grid.Shape{Dim: 1, Cells: grid.Cell{256}})
	// The invariant set is [0, 0.8].
	if kept := Invariant(e, boxes, b); !holds(e, kept, 0.25) || !holds(e, kept, 0.8) || holds(e, kept, 0.82) {
		t.Errorf("%v is kept", kept.Runs())
	}
	if b.Spent() < CompileWork+256*BoxWork {
		t.Errorf("only %d is charged", b.Spent())
	}
	c := Cover(e, boxes)
	c.Select(e.On(boxes.Shape()).Map(boxes, enclose.WithEscapes), b)
	if holds(e, c.Boxes(), 0.25) || !holds(e, c.Boxes(), 11.0/16) {
		t.Errorf("%v recurs", c.Boxes().Runs())
	}
}
