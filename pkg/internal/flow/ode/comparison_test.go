package ode

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// The orbits of x' = -x/(K + x) keep x + K·ln x + t constant, and y' = x/(K + x) keeps x + y so.
func TestComparisonsHoldAClosedForm(t *testing.T) {
	const k, cells, time = 1e-6, 64, 0.3
	flow := func(x float64) float64 {
		lo, hi := 0.0, x
		for range 200 {
			if mid := lo/2 + hi/2; mid+k*math.Log(mid)+time > x+k*math.Log(x) {
				hi = mid
			} else {
				lo = mid
			}
		}
		return hi
	}
	g := integrator(oracle.Cube("0", "1", cells, "0.3", "-x/(1e-6 + x)", "x/(1e-6 + x)"), kernel.Available()[0])
	pieces := make([]Piece, cells)
	for i := range pieces {
		pieces[i] = Piece{Centre: [MaxAxes]float64{float64(i) + 0.5, 3.5}, Half: 0.5}
	}
	g.NewSolver().run(g.startComparison, g.comparisonStep, pieces, false, nil, func(i int, r *Result) {
		if r.Outcome != Arrived || r.Hi[0]-r.Lo[0] > 1.5 || r.Hi[1]-r.Lo[1] > 6 {
			t.Errorf("box %d: %+v", i, *r)
		}
		for corner := range 4 {
			x, y := float64(i+corner/2), float64(3+corner%2)
			end := cells * flow(x/cells)
			if y += x - end; !(r.Lo[0] < end && end < r.Hi[0] && r.Lo[1] < y && y < r.Hi[1]) {
				t.Errorf("box %d goes to %v, which misses (%v, %v)", i, r.Cover, end, y)
			}
		}
	})
}

func compared(s *Solver, p []Piece, visit func(int, *Cover), r Report) {
	s.run(s.g.startComparison, s.g.comparisonStep, p, false, visit, r)
}

func TestComparisonsOfRandomFlowsHoldSampledOrbits(t *testing.T) {
	boxes, arrived := 0, 0
	for seed := range oracle.Trials(15) {
		rng := rand.New(rand.NewPCG(uint64(seed), 11))
		var s oracle.System
		for s.Step == "" {
			s = oracle.RandomSystem(rng, 1+seed%3)
		}
		cells, model, dim := randomCells(rng, s, 4), s.Model(), len(s.Axes)
		for i, f := range follow(t, s, cells, compared) {
			if boxes++; f.Outcome != Arrived {
				continue
			}
			arrived++
			inTube := func(q []float64) bool {
				return slices.ContainsFunc(f.tube, func(c Cover) bool { return c.holds(q, dim) })
			}
			for _, p := range s.Samples(rng, cells[i], 8) {
				if !f.holds(model.Follow(p, model.Time(p), 0.3, inTube), dim) {
					t.Fatalf("%v: the orbit of %v leaves its tube, or ends outside %v", s, p, f.Cover)
				}
			}
		}
	}
	if 10*arrived < 9*boxes {
		t.Errorf("only %d of %d boxes arrived", arrived, boxes)
	}
}

func TestNoComparisonWhereSolutionsAreNotUnique(t *testing.T) {
	for _, equation := range []string{"cbrt(x)", "sqrt(abs(x))", "-x/abs(x)"} {
		if f := follow(t, oracle.Cube("-1", "1", 8, "0.1", equation), []grid.Cell{{4}}, compared)[0]; f.Outcome != Lost {
			t.Errorf("x' = %s takes a box at 0 to %v", equation, f.Result)
		}
	}
}
