package enclose

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func cellsOnFirstAxis(set *grid.Set) (cells []int32) {
	for _, c := range set.All() {
		cells = append(cells, c[0])
	}
	return cells
}

func TestStraysOfKnownSystems(t *testing.T) {
	cube := oracle.Cube
	for _, c := range []struct {
		system   oracle.System
		reversed bool
		want     []int32
	}{
		{cube("0", "1", 10, "0.25", "1"), false, []int32{7, 8, 9}},
		{cube("0", "1", 10, "0.25", "1"), true, []int32{0, 1, 2}},
		// Forwards both faces are inward. Backwards only the invariant one is, and x = 1 is reached from e^-0.3.
		{cube("0", "1", 10, "0.3", "-x"), false, nil},
		{cube("0", "1", 10, "0.3", "-x"), true, []int32{7, 8, 9}},
		{cube("0", "1", 10, "0.3", "x"), true, nil},
		{cube("0", "1", 10, "", "x^2"), false, nil},
		{cube("0", "1", 10, "", "1.3*x"), false, []int32{7, 8, 9}},
	} {
		got := agreed(t, c.system, func(e *Encloser) []int32 {
			if c.reversed {
				e = e.Reversed()
			}
			return cellsOnFirstAxis(e.Strays(allBoxes(c.system), budget.Unlimited()))
		})
		if !slices.Equal(got, c.want) {
			t.Errorf("%v, reversed %v: the strays are %v, want %v", c.system, c.reversed, got, c.want)
		}
	}
}

// The face y = 0 is inward just where x ≥ 0.505, which is inside a cell of the coarse grid.
func TestAFaceThatIsInwardInPart(t *testing.T) {
	s := oracle.Cube("0", "1", 400, "0.001", "0", "x - 0.505")
	e := enclosers(t, s)[0]
	for x, want := range map[int32]bool{100: false, 201: false, 205: true, 300: true} {
		set := setOf(s, grid.Cell{x, 0})
		if tube := e.Tubes([]*grid.Set{set})[0]; staysInside(e, set) != want || tube.Leaves == want {
			t.Errorf("box %d: staying inside is not %v, or its tube is %+v", x, want, tube)
		}
	}
}

// Beyond a corner, the part of a rectangle on either face is outside the domain.
func TestOrbitsThatPassACorner(t *testing.T) {
	for _, velocity := range []string{"1", "-1"} {
		s := oracle.Cube("0", "1", 8, "2", velocity, velocity, velocity)
		e, boxes := enclosers(t, s)[0], setOf(s, grid.Cell{4, 4, 4})
		if staysInside(e, boxes) || !e.Tubes([]*grid.Set{boxes})[0].Leaves {
			t.Errorf("%v: the orbits stay", s)
		}
	}
}

func TestNoSampledOrbitLeavesButFromAStray(t *testing.T) {
	cleared, leaving := 0, 0
	for seed := range oracle.Trials(72) {
		rng := rand.New(rand.NewPCG(uint64(seed), 8))
		s := randomSystem(rng, 1+seed%2)
		e, model := enclosers(t, s)[0], s.Model()
		boxes := e.Map(randomBoxes(rng, s, 12), ImagesOnly).With(boxmap.OK)
		strays := e.Strays(boxes, budget.Unlimited())
		leaving += strays.Len()
		for _, c := range boxes.Minus(strays).All() {
			cleared++
			for _, p := range s.Samples(rng, c, 4) {
				stays := !model.Outside(model.Image(p))
				if e.Flow() {
					stays = model.Follow(p, model.Time(p), 0.2,
						func(q []float64) bool { return !model.Outside(q) }) != nil
				}
				if !stays {
					t.Fatalf("%v: the orbit of %v leaves", s, p)
				}
			}
		}
	}
	if cleared == 0 || leaving == 0 {
		t.Errorf("%d boxes were cleared and %d were not", cleared, leaving)
	}
}

func TestWithoutBudgetEveryDoubtedBoxStrays(t *testing.T) {
	s := oracle.Cube("-1", "1", 20, "2*pi", "-y", "x")
	boxes, e := allBoxes(s), enclosers(t, s)[0]
	b, doubted := within(e, 100), e.Screen([]*grid.Set{boxes}, nil)[0]
	if !e.Strays(boxes, b).Equal(doubted) || b.Spent() != b.Limit() {
		t.Errorf("it cleared a box, or spent %d of %d", b.Spent(), b.Limit())
	}
	if e.Strays(boxes, budget.Unlimited()).Len() >= doubted.Len() {
		t.Error("short steps clear no box")
	}
}

func TestLeftOutEnclosesWhatAMapLacks(t *testing.T) {
	s := oracle.Cube("0", "1", 10, "0.25", "1")
	e := enclosers(t, s)[0]
	m := e.Map(setOf(s, grid.Cell{3}, grid.Cell{4}, grid.Cell{9}), WithEscapes)
	got := e.LeftOut(m, setOf(s, grid.Cell{2}, grid.Cell{3}, grid.Cell{9}))
	if !slices.Equal(cellsOnFirstAxis(got.With(boxmap.OK)), []int32{2, 9}) || got.Boxes.Len() != 2 {
		t.Errorf("got %v on %v", verdicts(got), got.Boxes.Runs())
	}
}
