package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A Trap is an ellipsoid round a sink. Every orbit from it stays in it, and so in Outer, and tends to the sink.
// Outer may reach beyond the domain if the sink is near a face; it is for the caller to know that orbits
// do not leave there.
type Trap struct {
	Inner interval.Box // lies in the ellipsoid; nil if the sink moves too much with the parameters
	Outer interval.Box

	cone  *Cone
	sink  interval.Box
	depth float64 // the ellipsoid is where -Q(x - sink) is at most this
}

// Holds reports whether a box is proved to lie in the ellipsoid.
func (t *Trap) Holds(x interval.Box) bool {
	corner := make(interval.Box, len(x))
	for bits := range 1 << len(x) { // the ellipsoid is convex
		for a, side := range x {
			corner[a] = interval.Point(side.Lo)
			if bits>>a&1 == 1 {
				corner[a] = interval.Point(side.Hi)
			}
		}
		if !(-t.cone.Level(corner, t.sink).Lo <= t.depth) {
			return false
		}
	}
	return true
}

// Trap returns as large a trap as is cheap round a zero, with Outer inside a limit; or nil. The limit also sets the
// proportions of the boxes that are tried.
//
// The caller must have proved that the hull holds a zero, for each value of the parameters. That it is the only one,
// and a sink, is proved here.
func (p *Prover) Trap(hull, limit interval.Box, b *budget.Budget) *Trap {
	const (
		halvings  = 48
		stretches = 3
	)
	if !p.fits(hull) || !p.fits(limit) || !hull.Within(limit) {
		return nil
	}
	try := func(reach func(a int) float64) *Trap {
		cone := p.Cone(widened(hull, reach).Meet(limit), b.AtMost(p.Evaluations(coneEvaluations/2)))
		if cone == nil || cone.Unstable() > 0 {
			return nil
		}
		return newTrap(cone, hull)
	}
	var best *Trap
	for k := 1; best == nil && k <= halvings && !b.Exhausted(); k++ {
		best = try(func(a int) float64 { return math.Ldexp(limit[a].Width(), -k) })
	}
	if best == nil {
		return nil
	}
	gain := 1.0
	for failures := 0; failures < stretches && !b.Exhausted(); {
		wider := try(func(a int) float64 { return (1 + gain) * (best.Outer[a].Width() - hull[a].Width()) / 2 })
		if wider != nil && wider.volume() > 1.1*best.volume() {
			best = wider
		} else {
			failures++
			gain /= 2
		}
	}
	return best
}

// volume is roughly that of the ellipsoid, up to a constant.
func (t *Trap) volume() float64 {
	return math.Pow(t.depth, float64(len(t.sink))/2) / math.Abs(t.cone.form.Rows.Determinant())
}

// newTrap returns the largest ellipsoid of a negative definite cone that fits its box wherever the sink is, or nil.
func newTrap(c *Cone, sink interval.Box) *Trap {
	extents, ok := c.extents()
	if !ok {
		return nil
	}
	radius := math.Inf(1)
	for a, x := range sink {
		room := interval.Down(min(x.Lo-c.box[a].Lo, c.box[a].Hi-x.Hi))
		radius = min(radius, interval.Down(room/extents[a]))
	}
	if !(radius > 0) {
		return nil
	}
	t := &Trap{cone: c, sink: slices.Clone(sink), depth: interval.Down(radius * radius)}
	t.Outer = widened(sink, func(a int) float64 { return interval.Up(radius * extents[a]) }).Meet(c.box)
	for share := 1.0; t.Inner == nil && share > 0x1p-30; share *= 0.9 {
		x := widened(middle(sink), func(a int) float64 { return share * t.Outer[a].Width() / 2 })
		if t.Holds(x) {
			t.Inner = x
		}
	}
	return t
}

// extents bounds each coordinate of a vector d with |Rows·d| ≤ 1.
//
// With y = Rows·d and E = I - Rows·P, d = P·(I - E)⁻¹·y. So |dₐ| ≤ |Pₐ|·|y|/(1 - |E|), in Euclidean norms.
func (c *Cone) extents() ([]float64, bool) {
	rows := c.form.Rows
	basis, _ := rows.Inverse() // any P will do, and a poor one leaves no slack
	var defect interval.Interval
	for i := range rows.N {
		for j := range rows.N {
			entry := identity(i, j)
			for k := range rows.N {
				entry = entry.Sub(interval.Point(basis.At[k][j]).Scale(rows.At[i][k]))
			}
			defect = defect.Add(entry.Square())
		}
	}
	slack := interval.Down(1 - defect.Sqrt().Hi)
	extents := make([]float64, rows.N)
	for a := range extents {
		var squares interval.Interval
		for j := range rows.N {
			squares = squares.Add(interval.Point(basis.At[a][j]).Square())
		}
		extents[a] = interval.Up(squares.Sqrt().Hi / slack)
	}
	return extents, slack > 0
}
