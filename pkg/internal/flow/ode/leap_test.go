package ode

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// The steps run from those that every box leaps to those that none does, so some are at the limit of what is kept.
func TestLeapsHoldClosedFormSolutions(t *testing.T) {
	for _, step := range []string{"1e-9", "0.003", "0.01", "0.03", "0.1", "0.02*(2 + x)"} {
		checkSolution(t, oracle.Cube("-1", "1", 300, step, "x^2"), []string{"x/(1 - x*t)"}).require(t, 1, 1)
		checkSolution(t, oracle.Cube("-1", "1", 40, step, "-y", "x"), []string{"x*cos(t) - y*sin(t)", "x*sin(t) + y*cos(t)"}).require(t, 1, 1)
		checkSolution(t, oracle.Cube("-1", "1", 9, step, "1", "abs(x)"), []string{"x + t", "y + ((x + t)*abs(x + t) - x*abs(x))/2"}).require(t, 1, 0.9)
	}
}

// The first program alone shows which pieces leap, and Sweep takes the same pieces in ordinary steps.
func TestLeapsTouchHardlyAnyBoxThatStepsDoNot(t *testing.T) {
	const radial = "*(x^2 + y^2 - 2)*(x^2 + y^2 - 1)"
	s := oracle.Cube("-3", "3", 1000, "0.0006", "x"+radial+" - y", "y"+radial+" + x")
	cells, g := randomCells(rand.New(rand.NewPCG(1, 8)), s, 20*batchLanes), integrator(s, kernel.Available()[0])
	pieces := make([]Piece, len(cells))
	for i, c := range cells {
		pieces[i] = Whole(c)
	}
	solver, stepped := g.NewSolver(), make([]Cover, len(pieces))
	solver.Sweep(pieces, func(int, *Cover) {}, func(i int, r *Result) { stepped[i] = r.Cover })
	leapt, wider := 0, 0
	for first := 0; first < len(pieces); first += batchLanes {
		n := solver.load(pieces, first)
		g.leap().Run(solver.batch, n)
		solver.retire(n, func(i int, r *Result) {
			leapt++
			for a := range g.dim {
				if math.Floor(r.Lo[a]) < math.Floor(stepped[i].Lo[a]) || math.Floor(r.Hi[a]) > math.Floor(stepped[i].Hi[a]) {
					wider++
				}
			}
		})
	}
	if 2*leapt < len(pieces) || leapt == len(pieces) || 500*wider > leapt {
		t.Errorf("%d of %d pieces leap, and %d of those touch more boxes", leapt, len(pieces), wider)
	}
}
