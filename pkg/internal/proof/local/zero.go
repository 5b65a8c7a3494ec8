package local

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// Unknown stands for a number of unstable directions that is not proved.
const Unknown = -1

// A Zero is an equilibrium of a flow or a fixed point of a map.
type Zero struct {
	Hull     interval.Box
	Unstable int // directions, if it is proved hyperbolic; else Unknown
}

// Enclose proves that there is a zero near a guess, and no other in its hull. It need not lie in the domain.
func (f *Field) Enclose(guess []float64) (Zero, bool) {
	var x matrix.Vector
	copy(x[:], guess)
	hull := f.enclose(x)
	if hull == nil {
		return Zero{}, false
	}
	hull, _ = f.sharpen(f.polish(hull))
	return Zero{hull, f.unstable(hull)}, true
}

// enclose returns a box with exactly one zero, or nil.
func (f *Field) enclose(guess matrix.Vector) interval.Box {
	hull := f.exists(f.at(matrix.Newton(guess, f.approximate)), func(*model) {})
	if hull == nil || !f.atMostOne(hull) {
		return nil
	}
	return hull
}

func (f *Field) at(x matrix.Vector) interval.Box {
	b := make(interval.Box, f.dim)
	for i := range b {
		b[i] = point(x[i])
	}
	return b
}

// approximate returns about the residual and its Jacobian, at the middle of the ranges.
func (f *Field) approximate(x matrix.Vector) (g matrix.Vector, dg matrix.Matrix, ok bool) {
	value, j := f.linearise(middle(f.site(f.at(x))))
	if j == nil {
		return g, dg, false
	}
	dg = j.Mid()
	for i, v := range value {
		if g[i] = v.Mid(); f.isMap() {
			multiple, _ := f.winding(i, point(g[i]-x[i]))
			g[i] -= x[i] + multiple.Mid()
			dg.At[i][i]--
		}
	}
	return g, dg, true
}

// exists returns a narrow box near x that holds a zero, or nil. It may amend each model to another equation.
func (f *Field) exists(x interval.Box, amend func(*model)) interval.Box {
	const (
		widenings  = 12
		narrowings = 6
	)
	step := func(x interval.Box) (next interval.Box, proved bool) {
		m := f.model(x)
		amend(&m)
		t, ok := m.newton()
		if !ok {
			return nil, false
		}
		return m.box(&t), m.hasZero(&t)
	}
	for round, proved := 0, false; !proved; round++ {
		wider := combine(x, x, func(x, _ span) span { return plus(x, ball(width(x)/4+0x1p-40*size(x)+0x1p-200)) })
		if x, proved = step(wider); x == nil || round == widenings {
			return nil
		}
	}
	for range narrowings {
		next, _ := step(x)
		if next == nil {
			break
		}
		if next = combine(x, next, meet); slices.Equal(next, x) {
			break
		}
		x = next
	}
	return x
}

func (f *Field) unstable(hull interval.Box) int {
	const effort = 64
	if c := f.Cone(hull, effort); c != nil {
		return c.Positive
	}
	return Unknown
}
