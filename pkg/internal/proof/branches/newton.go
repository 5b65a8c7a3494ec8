package branches

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// A search guesses a zero near a start, or returns nil. It is given the length of each coordinate, and a function that
// returns Newton's step at a point, or nil. Nothing rests on its answer.
type search func(start, units []float64, step func(at []float64) []float64) []float64

// newton is Newton's method, with no step longer than a part of the units.
func newton(x, units []float64, step func([]float64) []float64) []float64 {
	const (
		rounds  = 24
		longest = 0.25
		settled = 0x1p-40 // a step so short is the last
		noise   = 0x1p-26 // and so is one of this length that is no shorter than the one before
	)
	last := math.Inf(1)
	for range rounds {
		move := step(x)
		if move == nil {
			return nil
		}
		length := 0.0
		for i := range move {
			length = max(length, math.Abs(move[i])/units[i])
		}
		for i := range move {
			x[i] -= float64(move[i] * min(1, longest/length))
		}
		if length < settled || length < noise && length >= last {
			return x
		}
		last = length
	}
	return nil
}

// guess runs the search for a point whose first coordinates are the variables. It returns a finite one, or nil.
func (p *Prover) guess(start, units []float64, step func([]float64) []float64) []float64 {
	valid := func(x []float64) bool { return len(x) == len(start) && interval.At(x).Bounded() }
	x := slices.Clone(p.search(slices.Clone(start), units, func(at []float64) []float64 {
		if !valid(at) {
			return nil
		}
		return step(at)
	}))
	if !valid(x) {
		return nil
	}
	return x
}

func (p *Prover) units(x []float64) []float64 {
	units := make([]float64, p.dim)
	for a := range units {
		units[a] = p.unit(a, x[a])
	}
	return units
}

// zeroNear guesses a zero for the middle of some parameters, or returns nil.
func (t task) zeroNear(start []float64, parameters interval.Box) []float64 {
	middle := interval.At(parameters.Mid())
	return t.guess(start, t.units(start), func(x []float64) []float64 {
		m := t.linearise(straight(interval.At(x), middle))
		if m == nil {
			return nil
		}
		factors, ok := matrix.Build(t.dim, func(i, j int) float64 { return m.jacobian[i][j].rest.Mid() }).Factor()
		if !ok {
			return nil
		}
		var g matrix.Vector
		for i := range m.residual {
			g[i] = m.residual[i].rest.Mid()
		}
		move := factors.Solve(g)
		return move[:t.dim]
	})
}
