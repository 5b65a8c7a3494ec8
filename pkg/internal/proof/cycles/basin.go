package cycles

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
)

// A basin of an attracting cycle, as a box on a section.
//
// Let a return map P be defined on a box B, with its derivatives in an interval matrix D. Let the cycle meet B and the
// image of B in just one point c, of B. Then P(c) = c, and by the mean value theorem Pᵏ(x) - c is in Dᵏ·(x - c) as long
// as the earlier iterates are in B. Take a box E about 0 for which Dᵏ·E is in the interior of E, and c + Dʲ·E in B for
// all j < k. Then Pᵏ contracts c + E to c, in the norm whose ball is E. That is the core.
//
// A larger box is in the basin if it is cut into pieces of which each returns into a box that is known to be.

// A landing is a section near a point of a cycle, with the box on it that is known to be in the basin.
type landing struct {
	*inquiry
	poincare.Section
	cycle  *cycle
	point  interval.Box // holds c
	units  []float64    // about the extent of the cycle; 0 for the axis of the section
	caught interval.Box // nil until there is a core
	radius float64      // of that, in units
}

// rungs boxes are followed in the time of one.
const rungs = kernel.BlockLanes

// AddBasins gives one to each attracting cycle of a set that is not complete, where it can. All the budget may go on
// their cores, but only a small part on making them larger.
func (p Proof) AddBasins(report *claim.Report, b *budget.Budget) {
	const growthShare = 16
	growth := b.Share(growthShare)
	for _, id := range slices.Sorted(maps.Keys(p.inquiries)) {
		q, found := p.inquiries[id], &report.Sets[id]
		for k, c := range q.cycles {
			if found.Complete() || c.Stability != claim.Attracting || c.orbit == nil {
				continue
			}
			claimed := found.Cycle
			if k > 0 {
				claimed = &found.More[k-1]
			}
			claimed.Basin = q.basin(c, b, growth.Most())
		}
	}
}

// basin returns one of an attracting cycle, or nil.
func (q *inquiry) basin(c *cycle, core, growth *budget.Budget) *claim.SectionBasin {
	const widestRung = 0x1p-7
	var best *landing
	spent := core.Spent()
	for l := range q.landings(c) {
		l.climb(widestRung, core)
		if l.caught == nil {
			l.climb(widestRung/(1<<rungs), core)
		}
		if l.caught != nil && (best == nil || l.radius > best.radius) {
			best = l
		}
		if core.Spent()-spent > growth.Left()/4 {
			break
		}
	}
	if best == nil {
		return nil
	}
	if core.Spent()-spent < growth.Left() {
		best.grow(growth)
	}
	return &claim.SectionBasin{Axis: best.Axis, Box: best.caught}
}

// landings proposes a few sections round a cycle, each for the variable that is fastest there. The first is where the
// cycle has slowed down after its fastest point, so that a box has the longest time to shrink before that.
func (q *inquiry) landings(c *cycle) iter.Seq[*landing] {
	const (
		count     = 4
		leastUnit = 0.01 // of the hull of N
		calm      = 2    // units in a period, which is the least that the mean speed can be
	)
	return func(yield func(*landing) bool) {
		dim, sides, n := q.field.Dim(), q.field.Float(), len(c.Path)-1
		if n < count {
			return
		}
		units := make([]float64, dim)
		for a, side := range c.Path.Hull(dim) {
			units[a] = max(side.Width(), leastUnit*q.hull[a].Width())
		}
		sections, speeds, velocity := make([]poincare.Section, n), make([]float64, n), make([]float64, dim)
		for k := range n {
			sides(c.Path[k][:dim], velocity)
			for a, v := range velocity {
				if speed := math.Abs(v) / units[a] * c.Period.Mid(); speed > speeds[k] {
					speeds[k], sections[k] = speed, poincare.Section{Axis: a, Sense: math.Copysign(1, v)}
				}
			}
		}
		first, slow := max(slices.Index(speeds, slices.Max(speeds)), 0), max(calm, slices.Min(speeds))
		for speeds[first%n] > slow {
			first++
		}
		for i := range count {
			k := (first + i*n/count) % n
			s := sections[k]
			s.Level = plainest(c.Path[k][s.Axis], c.Path[k+1][s.Axis])
			if l := q.landingNear(c, s, c.Path[k][:dim], units); l != nil && !yield(l) {
				return
			}
		}
	}
}

// plainest returns a number with few binary digits that lies between two others.
func plainest(x, y float64) float64 {
	lo, hi := min(x, y), max(x, y)
	if lo <= 0 && 0 <= hi {
		return 0
	}
	for unit := math.Exp2(math.Ceil(math.Log2(hi - lo))); unit > 0; unit /= 2 {
		if z := math.Ceil(lo/unit) * unit; z <= hi {
			return z
		}
	}
	return lo
}

// landingNear returns that at the crossing which is nearest to a point, or nil. Its window stops short of the
// other crossings.
func (q *inquiry) landingNear(c *cycle, s poincare.Section, near, units []float64) *landing {
	l := &landing{inquiry: q, Section: s, cycle: c, units: slices.Clone(units)}
	l.units[s.Axis] = 0
	crossings := c.orbit.Crossings(s.Axis, s.Level)
	if len(crossings) == 0 {
		return nil
	}
	distance := func(b interval.Box) float64 { return l.size(b.Join(interval.At(near))) }
	slices.SortStableFunc(crossings, func(a, b interval.Box) int { return cmp.Compare(distance(a), distance(b)) })
	l.point = l.flat(crossings[0])
	reach := 2.0 // in units
	if len(crossings) > 1 {
		reach = 0.75 * distance(crossings[1])
	}
	l.Window = l.point.Combine(l.ball(reach), interval.Interval.Add)
	return l
}

// flat returns a box with its side along the axis of the section at the level.
func (l *landing) flat(b interval.Box) interval.Box {
	b = slices.Clone(b)
	b[l.Axis] = interval.Point(l.Level)
	return b
}

// size returns the greatest width of a box on the section, in units.
func (l *landing) size(b interval.Box) float64 {
	a := l.longest(b)
	return b[a].Width() / l.units[a]
}

// longest returns the axis of the section along which a box is widest, in units.
func (l *landing) longest(b interval.Box) int {
	axis := l.Across(0)
	for a, unit := range l.units {
		if a != l.Axis && b[a].Width()/unit > b[axis].Width()/l.units[axis] {
			axis = a
		}
	}
	return axis
}

func (l *landing) ball(radius float64) interval.Box {
	b := make(interval.Box, len(l.units))
	for a, unit := range l.units {
		b[a] = interval.Ball(radius * unit)
	}
	return b
}

// box returns the part in the domain of that with a radius round the point.
func (l *landing) box(radius float64) interval.Box {
	return l.flat(l.point.Combine(l.ball(radius), interval.Interval.Add).Meet(l.field.Inner()))
}

// follow returns those of some boxes. One whose orbits are not proved to stay in the domain is lost.
func (l *landing) follow(boxes []interval.Box, derivative bool, allowed *budget.Budget) []poincare.Return {
	t := l.task(l.Section, l.point, func(b interval.Box) bool { return b.Apart(l.field.Domain()) })
	t.Period = l.cycle.Period.Mid()
	returns := l.returnMap(false, derivative).Follow(t, l.sites(boxes), allowed)
	for i, r := range returns {
		switch {
		case r.Outcome != poincare.Returned:
		case r.Flown.Within(l.field.Inner()):
			returns[i].Image = l.flat(r.Image)
		default:
			returns[i].Outcome = poincare.Lost
		}
	}
	return returns
}

// climb follows a ladder of boxes, looks for a core in one, and adds each larger one that returns into what is caught.
func (l *landing) climb(top float64, allowed *budget.Budget) {
	boxes, radii := make([]interval.Box, rungs), make([]float64, rungs)
	for i := range boxes {
		radii[i] = math.Ldexp(top, i+1-rungs)
		boxes[i] = l.box(radii[i])
	}
	if !l.point.Within(boxes[0]) {
		return
	}
	for i, r := range l.follow(boxes, true, allowed) {
		switch {
		case r.Outcome != poincare.Returned:
		case l.caught != nil && r.Image.Within(l.caught):
			l.caught, l.radius = boxes[i], radii[i]
		default:
			for radius := radii[i]; radius > l.radius && radius > radii[i]/16; radius /= 2 {
				if l.isCore(l.box(radius), boxes[i], r) {
					l.caught, l.radius = l.box(radius), radius
				}
			}
		}
	}
}

// isCore reports whether the return of a box is proved to contract a part of it to the cycle.
func (l *landing) isCore(part, whole interval.Box, r poincare.Return) bool {
	const mostPowers = 64
	n := len(r.Derivative)
	offsets, room := make(interval.Box, n), make(interval.Box, n) // E, and where c + Dʲ·E must stay
	for j := range n {
		a := l.Across(j)
		offsets[j] = interval.Ball(part[a].Sub(l.point[a]).Magnitude())
		room[j] = whole[a]
	}
	power := spectrum.Matrix(r.Derivative)
	for range mostPowers {
		contracts, stays := true, true
		for j, row := range power {
			var moved interval.Interval
			for i, entry := range row {
				moved = moved.Add(entry.Mul(offsets[i]))
			}
			contracts = contracts && moved.Magnitude() < offsets[j].Hi
			stays = stays && l.point[l.Across(j)].Add(moved).Within(room[j])
		}
		if !stays {
			return false
		}
		if contracts {
			return l.cycle.orbit.CrossesOnce(whole.Join(r.Image), l.Axis)
		}
		power = spectrum.Matrix(r.Derivative).Times(power)
	}
	return false
}

// grow doubles the box that is caught while it can.
func (l *landing) grow(allowed *budget.Budget) {
	const widest = 0.5
	for l.radius < widest && l.catches(l.box(2*l.radius), allowed) {
		l.radius *= 2
		l.caught = l.box(l.radius)
	}
}

// catches reports whether every point of a box is proved to return, sooner or later, into that which is caught.
func (l *landing) catches(b interval.Box, allowed *budget.Budget) bool {
	const rounds, mostOpen = 24, 1 << 10
	open := []interval.Box{b}
	for range rounds {
		for len(open) <= rungs/2 {
			open = l.halves(open...)
		}
		var next []interval.Box
		for i, r := range l.follow(open, false, allowed) {
			returned := r.Outcome == poincare.Returned
			switch {
			case r.Outcome == poincare.Stopped:
				return false
			case open[i].Within(l.caught) || returned && r.Image.Within(l.caught):
			case returned && (r.Image.Apart(l.caught) || l.size(r.Image) < l.size(open[i])):
				next = append(next, r.Image)
			default:
				next = append(next, l.halves(open[i])...)
			}
		}
		open = next
		if len(open) == 0 || len(open) > mostOpen || allowed.Exhausted() {
			break
		}
	}
	return len(open) == 0
}

func (l *landing) halves(boxes ...interval.Box) (all []interval.Box) {
	for _, b := range boxes {
		lower, upper := b.Halves(l.longest(b))
		all = append(all, lower, upper)
	}
	return all
}
