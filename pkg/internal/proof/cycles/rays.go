package cycles

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// Rays that every limit set in the plane must meet, unless it is an equilibrium.
//
// An orbit that tends to such a set L crosses a short transversal again and again. One lap and a piece of the
// transversal make a closed curve, and these curves tend to L. Each has the index 1, so it surrounds an equilibrium
// that is no saddle, and meets any ray from there. On a cylinder it may go round instead, and then meets any line along
// the cylinder. The ray may as well begin anywhere in a connected set that holds the equilibrium and misses L. So
// the equilibria and the poles in a box that misses N need no count: one ray from that box serves for all.

// A ray is a side along one axis, at a level of the other.
type ray struct {
	axis  int // that of the level
	level float64
	side  interval.Interval
}

// A segment is a part of a ray, as the window of a section. If the field is not proved to cross it, its sense is 0.
type segment struct{ poincare.Section }

func (r ray) box(side interval.Interval) interval.Box {
	b := interval.Box{side, side}
	b[r.axis] = interval.Point(r.level)
	return b
}

// A plane is an inquiry on the plane or a cylinder.
type plane struct {
	*inquiry
	traps []*zeros.Trap // of the sinks and the sources that may lie in N
}

// clear reports whether no limit set in N but an equilibrium meets a box.
func (p *plane) clear(b interval.Box) bool {
	trapped := func(t *zeros.Trap) bool { return b.Within(t.Outer) && t.Holds(b) }
	return p.outside(b) || slices.ContainsFunc(p.traps, trapped)
}

// choices returns groups of rays such that one from each will do, or false.
func (p *plane) choices() ([][]ray, bool) {
	listed, voids, ok := p.equilibria()
	if !ok {
		return nil, false
	}
	var groups [][]ray
	for _, void := range voids {
		groups = append(groups, p.raysFrom(void))
	}
	for _, z := range listed {
		if z.Unstable == 1 {
			continue
		}
		origin := z.Hull
		if !p.outside(origin) {
			trap := p.trap(z)
			if trap == nil || trap.Inner == nil {
				return nil, false
			}
			p.traps = append(p.traps, trap)
			origin = trap.Inner
		}
		groups = append(groups, p.raysFrom(origin))
	}
	for a, axis := range p.field.Axes() {
		if axis.Periodic {
			groups = append(groups, p.lines(a))
		}
	}
	return groups, true
}

// equilibria lists those in the hull of N, but for any in some voids. These are boxes that miss N, round the places
// where no count is proved.
func (p *plane) equilibria() (listed []zeros.Zero, voids []interval.Box, ok bool) {
	const mostVoids = 8
	rest := []interval.Box{p.hull}
	for len(voids) <= mostVoids {
		census := p.zeros.Census(rest, nil, p.budget.Share(8))
		if census.Doubt == nil {
			return census.Zeros, voids, true
		}
		void := p.void(census.Doubt.Where)
		if void == nil {
			break
		}
		voids, rest = append(voids, void), without(rest, void)
	}
	return nil, nil, false
}

// void returns a wide box round a place that misses N, or nil.
func (p *plane) void(place interval.Box) interval.Box {
	for share := 0.25; share > 0x1p-40; share /= 2 {
		widen := func(side, hull interval.Interval) interval.Interval {
			return side.Add(interval.Ball(share * hull.Width()))
		}
		if b := place.Combine(p.hull, widen); p.outside(b) {
			return b
		}
	}
	return nil
}

// without covers what some boxes have outside another.
func without(boxes []interval.Box, hole interval.Box) (rest []interval.Box) {
	for _, b := range boxes {
		if b.Apart(hole) {
			rest = append(rest, b)
			continue
		}
		b = slices.Clone(b)
		for a, side := range hole {
			below, above := slices.Clone(b), slices.Clone(b)
			below[a].Hi, above[a].Lo = side.Lo, side.Hi
			if b[a].Lo < side.Lo {
				rest = append(rest, below)
			}
			if b[a].Hi > side.Hi {
				rest = append(rest, above)
			}
			b[a] = b[a].Meet(side)
		}
	}
	return rest
}

// trap returns that of a sink, or of a source when time is reversed; or nil.
func (p *plane) trap(z zeros.Zero) *zeros.Trap {
	limit := make(interval.Box, len(p.hull))
	for a, side := range p.hull {
		limit[a] = z.Hull[a].Add(interval.Ball(side.Width()))
	}
	switch z.Unstable {
	case 0:
		return p.zeros.Trap(z.Hull, limit, p.budget.Share(8))
	case 2:
		return p.reversedZeros().Trap(z.Hull, limit, p.budget.Share(8))
	}
	return nil
}

// raysFrom returns those from the edges of a box to the edges of the hull, but for any along a periodic axis.
func (p *plane) raysFrom(origin interval.Box) (rays []ray) {
	for along, side := range origin {
		if p.field.Axes()[along].Periodic {
			continue
		}
		axis, hull := 1-along, p.hull[along]
		rays = append(rays,
			ray{axis, origin[axis].Mid(), interval.Interval{Lo: side.Hi, Hi: max(side.Hi, hull.Hi)}},
			ray{axis, origin[axis].Mid(), interval.Interval{Lo: min(side.Lo, hull.Lo), Hi: side.Lo}})
	}
	return rays
}

// lines returns a few that run along a cylinder.
func (p *plane) lines(periodic int) (rays []ray) {
	circle := p.field.Domain()[periodic]
	for _, share := range []float64{0.13, 0.38, 0.63, 0.88} {
		rays = append(rays, ray{periodic, circle.Lo + float64(share*circle.Width()), p.hull[1-periodic]})
	}
	return rays
}

// segments cuts a ray where the field may be tangent to it. What it leaves out is clear.
func (p *plane) segments(r ray) []segment {
	const halvings, mostAtOnce = 36, 256
	type part struct {
		interval.Interval
		sense float64
	}
	var parts []part
	open := []interval.Box{r.box(r.side)}
	for round := 0; len(open) > 0; round++ {
		var next []interval.Box
		for i, speed := range p.speeds(open, r.axis) {
			switch side := open[i][1-r.axis]; {
			case speed.Lo > 0:
				parts = append(parts, part{side, 1})
			case speed.Hi < 0:
				parts = append(parts, part{side, -1})
			case p.clear(open[i]):
			case round == halvings || len(open) > mostAtOnce:
				parts = append(parts, part{side, 0})
			default:
				lower, upper := open[i].Halves(1 - r.axis)
				next = append(next, lower, upper)
			}
		}
		open = next
	}
	slices.SortFunc(parts, func(a, b part) int { return cmp.Compare(a.Lo, b.Lo) })
	var all []segment
	for i, x := range parts {
		if i > 0 && parts[i-1].Hi == x.Lo && parts[i-1].sense == x.sense {
			all[len(all)-1].Window[1-r.axis].Hi = x.Hi
			continue
		}
		all = append(all, segment{poincare.Section{Axis: r.axis, Level: r.level, Sense: x.sense, Window: r.box(x.Interval)}})
	}
	return slices.DeleteFunc(all, func(s segment) bool { return p.clear(s.Window) })
}

// ranked returns the segments of each of some rays: first those with the fewest tangencies, and the least of N.
func (p *plane) ranked(rays []ray) [][]segment {
	all, costs := make([][]segment, len(rays)), make([]float64, len(rays))
	order := make([]int, len(rays))
	for i, r := range rays {
		all[i], order[i] = p.segments(r), i
		for _, s := range all[i] {
			if s.Sense == 0 {
				costs[i]++
			}
			for _, x := range p.firstPieces(s) {
				costs[i] += x.site[1-r.axis].Width() / p.hull[1-r.axis].Width()
			}
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(costs[i], costs[j]) })
	ranked := make([][]segment, len(rays))
	for k, i := range order {
		ranked[k] = all[i]
	}
	return ranked
}
