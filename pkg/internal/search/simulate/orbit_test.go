package simulate

import (
	"math"
	"testing"
)

func TestRotationBothWays(t *testing.T) {
	for _, time := range []float64{7, -7, 0} {
		g := New(func(x, v []float64) { v[0], v[1] = -x[1], x[0] }, []float64{1, 1}, 1e-8)
		x := []float64{1, 0}
		passed, end := g.Follow(x, time, 1000, func(s float64, x []float64) bool {
			if math.Hypot(x[0]-math.Cos(s), x[1]-math.Sin(s)) > 1e-6 {
				t.Fatalf("at time %v the point is %v", s, x)
			}
			return true
		})
		if passed != time || end != Arrived || math.Abs(x[1]-math.Sin(time)) > 1e-6 {
			t.Errorf("time %v: got %v at %v, end %d", time, x, passed, end)
		}
	}
}

// An explicit method needs millions of steps for each turn of the Oregonator, whose period is 302.86.
func TestStiffCycle(t *testing.T) {
	g := New(func(x, v []float64) {
		v[0] = 77.27 * (x[1] - x[0]*x[1] + x[0] - 8.375e-6*x[0]*x[0])
		v[1] = (-x[1] - x[0]*x[1] + x[2]) / 77.27
		v[2] = 0.161 * (x[0] - x[2])
	}, []float64{1e-3, 1e-3, 1e-3}, 1e-6)
	var spikes []float64
	high := false
	_, end := g.Follow([]float64{1, 2, 3}, math.Inf(1), 10000, func(s float64, x []float64) bool {
		if x[0] > 1e4 && !high {
			spikes = append(spikes, s)
		}
		high = x[0] > 1e4
		return len(spikes) < 3
	})
	if end != Stopped || math.Abs(spikes[2]-spikes[1]-302.86) > 0.02 {
		t.Errorf("end %d after %d steps, spikes at %v", end, g.Steps, spikes)
	}
}

func TestEnds(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(float64) float64
		want End
	}{
		"blow-up":     {func(x float64) float64 { return x * x }, Stuck},
		"undefined":   {func(x float64) float64 { return math.Sqrt(-x) }, Stuck},
		"equilibrium": {func(x float64) float64 { return 2 - x }, Spent},
	} {
		g, x := New(func(x, v []float64) { v[0] = c.f(x[0]) }, []float64{1}, 1e-4), []float64{1}
		passed, end := g.Follow(x, math.Inf(1), 2000, nil)
		if end != c.want || g.Steps > 2000 || math.IsNaN(x[0]) || math.IsInf(passed, 0) {
			t.Errorf("%s: end %d at %v, time %v, after %d steps", name, end, x, passed, g.Steps)
		}
	}
}
