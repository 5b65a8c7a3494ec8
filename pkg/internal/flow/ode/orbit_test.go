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

func randomFlow(rng *rand.Rand, dim int) oracle.System {
	for {
		if s := oracle.RandomSystem(rng, dim); s.Step != "" {
			return s
		}
	}
}

func TestTracesHoldOrbits(t *testing.T) {
	systems := []oracle.System{
		// Orbits that turn within a step, and so overshoot both of its ends.
		oracle.Cube("-0.3", "0.3", 4, "1", "1", "-10*x"),
		{Step: "2", Axes: []oracle.Axis{
			{Name: "x", Equation: "1", Lo: "-2", Hi: "0", Cells: 200},
			{Name: "y", Equation: "-x", Lo: "0", Hi: "1", Cells: 2},
			{Name: "z", Equation: "-y", Lo: "0", Hi: "1", Cells: 2},
		}},
		oracle.Cube("-1", "1", 3, "7", "-y", "x"),
		oracle.Cube("-1", "1", 30, "7", "-y", "x"),
		oracle.Cube("-1", "1", 20000, "100", "-y", "x"),
	}
	for seed := range oracle.Trials(16) {
		systems = append(systems, randomFlow(rand.New(rand.NewPCG(uint64(seed), 10)), 1+seed%4))
	}
	rng, sc := rand.New(rand.NewPCG(1, 11)), score{}
	for _, s := range systems {
		cells, model, dim := randomCells(rng, s, 4), s.Model(), len(s.Axes)
		for i, f := range follow(t, s, cells, (*Solver).Trace) {
			if sc.boxes++; f.Outcome != Arrived {
				continue
			}
			sc.proved++
			for _, p := range s.Samples(rng, cells[i], 6) {
				step := 0 // an orbit passes through the covers in order
				end := model.Follow(p, model.Time(p), 0.1+float64(s.Axes[0].Cells)/500, func(q []float64) bool {
					ahead := slices.IndexFunc(f.tube[step:], func(c Cover) bool { return c.holds(q, dim) })
					if step += ahead; ahead < 0 {
						t.Fatalf("%v: the orbit of %v leaves its tube at %v", s, p, q)
					}
					return true
				})
				if !f.holds(end, dim) {
					t.Fatalf("%v takes %v to %v, outside %v", s, p, end, f.Cover)
				}
			}
		}
	}
	sc.require(t, 0.95, 0)
}

func TestPiecesThatLeftReallyLeave(t *testing.T) {
	var sc score
	for seed := range oracle.Trials(24) {
		rng := rand.New(rand.NewPCG(uint64(seed), 12))
		s := randomFlow(rng, 1+seed%3)
		cells, model := randomCells(rng, s, 8), s.Model()
		for i, f := range follow(t, s, cells, []method{escape, escape, escape, imageOrLeave}[seed%4]) {
			if sc.boxes++; f.Outcome != Left {
				continue
			}
			sc.proved++
			for _, p := range s.Samples(rng, cells[i], 6) {
				if !model.Leaves(p) {
					t.Fatalf("%v: %v does not leave", s, p)
				}
			}
		}
	}
	sc.require(t, 0.3, 0)
}

func TestExactlyTheBoxesBeyondTheEquilibriaEscape(t *testing.T) {
	var cells []grid.Cell
	for i := range int32(40) {
		cells = append(cells, grid.Cell{i})
	}
	s := oracle.Cube("-2", "2", 40, "0.01", "x^3 - x") // ±1 are grid lines
	for i, f := range follow(t, s, cells, escape) {
		if stays, beyond := 9 <= i && i <= 30, i < 8 || i > 31; stays && f.Outcome == Left || beyond && f.Outcome != Left {
			t.Errorf("box %d has outcome %d", i, f.Outcome)
		}
	}
	// The domain is closed, and a periodic axis has no outside.
	onBoundary, round := oracle.Cube("0", "1", 40, "50", "-x"), oracle.Cube("0", "1", 40, "50", "1")
	round.Axes[0].Periodic = true
	for _, s := range []oracle.System{onBoundary, round} {
		for i, f := range append(follow(t, s, cells, escape), follow(t, s, cells, imageOrLeave)...) {
			if f.Outcome == Left {
				t.Errorf("%v: box %d has left", s, i%len(cells))
			}
		}
	}
}

func TestDriftRisesOnlyWhereEverySampleDoes(t *testing.T) {
	var sc score
	for seed := range oracle.Trials(40) {
		rng := rand.New(rand.NewPCG(uint64(seed), 13))
		s := randomFlow(rng, 1+seed%4)
		cells, model := randomCells(rng, s, 150), s.Model()
		pieces, directions := make([]Piece, len(cells)), make([]Vector, len(cells))
		for i, c := range cells {
			pieces[i] = Whole(c)
			for a := range s.Axes {
				directions[i][a] = rng.NormFloat64()
			}
		}
		type verdict struct {
			rises    bool
			velocity Vector
		}
		verdicts := make([]verdict, len(cells))
		for k, backend := range kernel.Available() {
			integrator(s, backend).NewSolver().Drift(pieces, func(i int) *Vector { return &directions[i] }, func(i int, rises bool, v *Vector) {
				if k > 0 && verdicts[i] != (verdict{rises, *v}) {
					t.Fatalf("%v: %s disagrees on box %v", s, backend, cells[i])
				}
				verdicts[i] = verdict{rises, *v}
			})
		}
		for i, v := range verdicts {
			least := math.Inf(1)
			for _, p := range s.Samples(rng, cells[i], 12) {
				rate := 0.0
				for a, x := range model.Velocity(p) {
					rate += directions[i][a] * x
				}
				least = min(least, rate)
			}
			if v.rises && !(least > 0) {
				t.Fatalf("%v: box %v moves along %v at the rate %v", s, cells[i], directions[i], least)
			}
			if least > 0 {
				sc.boxes++
			}
			if v.rises {
				sc.proved++
			}
		}
	}
	sc.require(t, 0.9, 0)
}
