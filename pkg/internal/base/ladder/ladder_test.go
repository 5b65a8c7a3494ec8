package ladder

import (
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// towards judges steps by their distance from a target, on a logarithmic scale.
func towards(from, target float64) func(float64) Judgement {
	best := math.Abs(math.Log(from / target))
	return func(step float64) Judgement {
		distance := math.Abs(math.Log(step / target))
		if distance >= best {
			return Worse
		}
		best = distance
		return Better
	}
}

func TestSearchFindsTheNearestStepWithinBounds(t *testing.T) {
	l := Ladder{Ratio: 2, Shortest: 1.0 / 64, Longest: 100}
	for target, want := range map[float64]float64{1.1: 1, 7: 8, 0.1: 0.125, 1e9: 64, 1e-9: 1.0 / 64} {
		if got := l.Search(1, towards(1, target)); got != want {
			t.Errorf("towards %g: got %g, want %g", target, got, want)
		}
	}
}

func TestClimbCrossesAPlateauAndStopsAtEnough(t *testing.T) {
	for _, c := range []struct {
		script []Judgement
		want   float64
	}{
		{[]Judgement{Level, Level, Better, Level, Worse}, 27},
		{[]Judgement{Level, Worse}, 1},
		{[]Judgement{Better, Enough}, 9},
	} {
		asked := 0
		got := Ladder{Ratio: 3}.Climb(1, func(float64) Judgement {
			asked++
			return c.script[asked-1]
		})
		if got != c.want || asked != len(c.script) {
			t.Errorf("%v: got %g after %d trials, want %g", c.script, got, asked, c.want)
		}
	}
}

func TestTheBudgetEndsASearch(t *testing.T) {
	l := Ladder{Ratio: 2, Budget: budget.New(25)}
	got := l.Search(1, func(float64) Judgement {
		l.Budget.Spend(10)
		return Better
	})
	if got != 8 {
		t.Errorf("got %g, want the third step", got)
	}
}

func TestEverySearchEnds(t *testing.T) {
	for _, from := range []float64{1, 0, -1, math.NaN(), math.Inf(1)} {
		for _, ratio := range []float64{2, 1, 0, math.NaN()} {
			if n := len(Ladder{Ratio: ratio}.Steps(from)); n > 401 {
				t.Errorf("from %g by %g: %d steps", from, ratio, n)
			}
		}
	}
}

func TestSteps(t *testing.T) {
	got := Ladder{Ratio: 4, Shortest: 0.25, Longest: 16}.Steps(1)
	if want := []float64{1, 0.25, 4, 16}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRetreat(t *testing.T) {
	for _, c := range []struct {
		failures []int64
		want     float64
		ok       bool
	}{
		{[]int64{0}, 8, true},
		{[]int64{GaveUp, 40, 0}, 2, true},
		{[]int64{40, 20, 11}, 4, true},
		{[]int64{40, GaveUp}, 8, true},
		{[]int64{GaveUp, GaveUp, GaveUp, GaveUp}, 1, false},
	} {
		asked := 0
		got, ok := Ladder{Ratio: 2, Shortest: 1}.Retreat(8, func(float64) int64 {
			asked++
			return c.failures[asked-1]
		})
		if got != c.want || ok != c.ok || asked != len(c.failures) {
			t.Errorf("%v: got %g, %t after %d trials", c.failures, got, ok, asked)
		}
	}
}
