package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A model gives g ∈ A·ξ + R for ξ in the cube [-1, 1]ⁿ. For any matrix Y, the map T(ξ) = ξ - Y·g fixes every zero, and
// has its values in Krawczyk's operator
//
//	K = (I - Y·A)·[-1, 1]ⁿ - Y·R.
//
// So K holds all the zeros of the site. If it lies strictly inside the cube, then T has a fixed point by Brouwer's
// theorem, and |I - Y·A| < 1 makes Y regular, so that point is a zero. K is small for a Y near the inverse of A.

// An image is a value of Krawczyk's operator.
type image struct {
	at    [grid.MaxDim]interval.Interval
	drift float64 // about how much of its greatest radius is due to the ranges
}

// krawczyk returns the image of the cube, or false if there is none.
func (m *model) krawczyk() (image, bool) {
	var t image
	if !interval.Box(m.rest[:m.dim]).Bounded() { // a zero in Y would hide that g has no bound
		return t, false
	}
	y, ok := matrix.Build(m.dim, func(i, j int) float64 { return m.slope[i][j] }).Inverse()
	if !ok {
		return t, false
	}
	for i := range m.dim {
		for k := range m.dim {
			t.at[i] = t.at[i].Sub(m.rest[k].Scale(y.At[i][k]))
		}
		for j := range m.symbols {
			entry := identity(i, j)
			for k := range m.dim {
				entry = entry.Sub(interval.Point(m.slope[k][j]).Scale(y.At[i][k]))
			}
			t.at[i] = t.at[i].Add(interval.Ball(entry.Magnitude()))
			if j >= m.dim {
				t.drift = max(t.drift, entry.Magnitude())
			}
		}
	}
	return t, interval.Box(t.at[:m.dim]).Bounded()
}

// box returns an image in the system's variables.
func (m *model) box(t *image) interval.Box {
	x := make(interval.Box, m.dim)
	for i := range x {
		x[i] = interval.Point(m.centre[i]).Add(t.at[i].Scale(m.radius[i]))
	}
	return x
}

// hasZero reports whether the image proves a zero.
func (m *model) hasZero(t *image) bool {
	reachesOut := func(x interval.Interval) bool { return !(x.Magnitude() < 1) }
	return !m.confined && !slices.ContainsFunc(t.at[:m.dim], reachesOut)
}

// examine reports whether the site is proved to hold no zero. If not, it returns the image or nil.
func (m *model) examine() (empty bool, t *image) {
	if slices.ContainsFunc(m.residual[:m.dim], func(g interval.Interval) bool { return !holdsZero(g) }) {
		return true, nil
	}
	found, ok := m.krawczyk()
	if !ok {
		return false, nil
	}
	missesCube := func(x interval.Interval) bool { return x.Apart(interval.Ball(1)) }
	return slices.ContainsFunc(found.at[:m.dim], missesCube), &found
}

// Empty reports for each box whether one look proves it to hold no zero.
func (p *Prover) Empty(boxes []interval.Box) []bool {
	empty := make([]bool, len(boxes))
	p.affine(p.sites(boxes), func(k int, m *model) { empty[k], _ = m.examine() })
	return empty
}

// Unknown stands for a number of unstable directions that is not proved.
const Unknown = -1

// A Zero is an equilibrium of a flow or a fixed point of a map. It is plain data, which no proof takes back.
type Zero struct {
	Hull     interval.Box
	Unstable int // directions, if it is proved hyperbolic; else Unknown
}

// Enclose proves that there is a zero near a guess, and no other in its hull. It need not lie in the domain.
func (p *Prover) Enclose(guess []float64) (Zero, bool) {
	start := interval.At(guess)
	if !p.fits(start) {
		return Zero{}, false
	}
	hull := p.enclose(start)
	if hull == nil {
		return Zero{}, false
	}
	hull, _ = p.sharpen(p.polish(hull))
	return Zero{hull, p.unstable(hull)}, true
}

// enclose returns a box with exactly one zero, which Newton's method reaches from the middle of another; or nil.
func (p *Prover) enclose(start interval.Box) interval.Box {
	near := p.newton(centreOf(start))
	hull := p.exists(interval.At(near[:p.dim]), func(*model) {})
	if hull == nil || !p.atMostOne(hull) {
		return nil
	}
	return hull
}

// newton runs Newton's method in the middle of the ranges. It proves nothing.
func (p *Prover) newton(start matrix.Vector) matrix.Vector {
	return matrix.Newton(start, func(x matrix.Vector) (g matrix.Vector, dg matrix.Matrix, ok bool) {
		value, j := p.linearise(middle(p.site(interval.At(x[:p.dim]))))
		if j == nil {
			return g, dg, false
		}
		g, dg = centreOf(value), j.Mid()
		if p.field.IsMap() {
			for i := range p.dim {
				multiple, _ := p.field.Winding(i, interval.Point(g[i]-x[i]))
				g[i] -= x[i] + multiple.Mid()
				dg.At[i][i]--
			}
		}
		return g, dg, true
	})
}

// exists returns a narrow box near x that holds a zero, or nil. It may amend each model to another equation.
func (p *Prover) exists(x interval.Box, amend func(*model)) interval.Box {
	const (
		inflations = 12
		narrowings = 6
	)
	step := func(x interval.Box) (next interval.Box, proved bool) {
		m := p.model(x)
		amend(&m)
		t, ok := m.krawczyk()
		if !ok {
			return nil, false
		}
		return m.box(&t), m.hasZero(&t)
	}
	margin := func(a int) float64 { return x[a].Width()/4 + 0x1p-40*x[a].Magnitude() + 0x1p-200 }
	for round, proved := 0, false; !proved; round++ {
		x, proved = step(widened(x, margin))
		if x == nil || round == inflations {
			return nil
		}
	}
	for range narrowings {
		next, _ := step(x)
		if next == nil || x.Within(next) {
			break
		}
		x = x.Meet(next)
	}
	return x
}

// stabilityEvaluations is what the cone on the hull of a zero may take.
const stabilityEvaluations = 64

// unstable returns the unstable directions of the zero in a hull. That is a part of enclosing it, at a fixed price.
func (p *Prover) unstable(hull interval.Box) int {
	if c := p.Cone(hull, budget.New(p.Evaluations(stabilityEvaluations))); c != nil {
		return c.Unstable()
	}
	return Unknown
}
