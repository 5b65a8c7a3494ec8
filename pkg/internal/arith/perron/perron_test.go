package perron

import (
	"math"
	"slices"
	"testing"
)

func TestRatesOfKnownGraphs(t *testing.T) {
	golden := math.Log(math.Phi)
	for name, c := range map[string]struct {
		edges []Edge
		want  float64
	}{
		"three loops":       {[]Edge{{0, 0, 3, 1}}, math.Log(3)},
		"Fibonacci":         {[]Edge{{0, 0, 1, 1}, {0, 1, 1, 1}, {1, 0, 1, 1}}, golden},
		"times 1 and 2":     {[]Edge{{0, 0, 1, 1}, {0, 0, 1, 2}}, golden},
		"times 10 and 20":   {[]Edge{{0, 0, 1, 10}, {0, 0, 1, 20}}, golden / 10},
		"period two":        {[]Edge{{0, 1, 2, 1}, {1, 0, 1, 1}}, math.Ln2 / 2},
		"one cycle":         {[]Edge{{0, 1, 1, 1}, {1, 0, 1, 3}}, 0},
		"less than a cycle": {[]Edge{{0, 0, 0.5, 1}}, -math.Ln2},
	} {
		for _, edges := range [][]Edge{c.edges, Reversed(c.edges)} {
			if got, _ := Solve(edges, []float64{1, 1}, 0, 1e-12, 200); math.Abs(got-c.want) > 1e-9 {
				t.Errorf("%s: got %v, want %v", name, got, c.want)
			}
		}
	}
}

func TestAComponentHasThePathsBothWays(t *testing.T) {
	edges := []Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 1}, {From: 2, To: 3}}
	if got, want := Component(4, edges, 2), []bool{false, true, true, false}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
