package local

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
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
			corner[a] = point([2]float64{side.Lo, side.Hi}[bits>>a&1])
		}
		if !(-t.cone.Level(corner, t.sink).Lo <= t.depth) {
			return false
		}
	}
	return true
}

// Trap returns as large a trap as is cheap round a sink, with Outer inside a limit, or nil. The limit also sets
// the proportions of the boxes that are tried.
func (f *Field) Trap(sink Zero, limit interval.Box) *Trap {
	const (
		effort    = 2048
		halvings  = 48
		stretches = 3
	)
	if sink.Hull == nil || sink.Unstable != 0 || !inside(sink.Hull, limit) {
		return nil
	}
	try := func(reach func(a int) float64) *Trap {
		x := make(interval.Box, f.dim)
		for a := range x {
			x[a] = meet(limit[a], plus(sink.Hull[a], ball(reach(a))))
		}
		return newTrap(f.Cone(x, effort), sink.Hull)
	}
	var best *Trap
	for k := 1; best == nil && k <= halvings; k++ {
		best = try(func(a int) float64 { return math.Ldexp(width(limit[a]), -k) })
	}
	for k, gain := 0, 1.0; best != nil && k < stretches; {
		wider := try(func(a int) float64 { return (1 + gain) * (width(best.Outer[a]) - width(sink.Hull[a])) / 2 })
		if wider != nil && wider.volume() > 1.1*best.volume() {
			best = wider
		} else {
			k, gain = k+1, gain/2
		}
	}
	return best
}

// volume is roughly that of the ellipsoid, up to a constant.
func (t *Trap) volume() float64 {
	return math.Pow(t.depth, float64(len(t.sink))/2) / math.Abs(t.cone.Rows.Determinant())
}

// newTrap returns the largest ellipsoid of a cone that fits its box wherever the sink is, or nil.
//
// With y = Rows·d and E = I - Rows·P, d = P·(I - E)⁻¹·y. So |dₐ| ≤ |Pₐ|·|y|/(1 - |E|), in Euclidean norms.
func newTrap(c *Cone, sink interval.Box) *Trap {
	if c == nil || c.Positive > 0 {
		return nil
	}
	basis, _ := c.Rows.Inverse()
	var defect span
	lengths := make([]float64, len(sink))
	for i := range sink {
		var length span
		for j := range sink {
			entry := unit(i, j)
			for k := range sink {
				entry = minus(entry, scaled(c.Rows.At[i][k], point(basis.At[k][j])))
			}
			defect, length = plus(defect, square(entry)), plus(length, square(point(basis.At[i][j])))
		}
		lengths[i] = above(math.Sqrt(length.Hi))
	}
	slack, radius := below(1-above(math.Sqrt(defect.Hi))), math.Inf(1)
	for a, x := range sink {
		room := below(min(x.Lo-c.Box[a].Lo, c.Box[a].Hi-x.Hi))
		radius = min(radius, below(below(room*slack)/lengths[a]))
	}
	if !(slack > 0 && radius > 0) {
		return nil
	}
	t := &Trap{Outer: make(interval.Box, len(sink)), cone: c, sink: sink, depth: below(radius * radius)}
	for a, x := range sink {
		t.Outer[a] = meet(c.Box[a], plus(x, ball(above(above(radius*lengths[a])/slack))))
	}
	for share := 1.0; t.Inner == nil && share > 0x1p-30; share *= 0.9 {
		x := combine(t.Outer, sink, func(outer, s span) span { return plus(point(s.Mid()), ball(share*width(outer)/2)) })
		if t.Holds(x) {
			t.Inner = x
		}
	}
	return t
}
