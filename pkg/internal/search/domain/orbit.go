package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// An orbit is followed in legs, each with half as many steps again as the last. Time plays no part, since its scale
// is unknown. The orbit has settled when it is next to an equilibrium, or when two legs in a row have the same hull.

const (
	firstLeg  = 48   // steps
	tolerance = 1e-4 // of a step
	infinity  = 1e30
	alike     = 0.02 // hulls that differ by this share of their widths are the same
)

// An orbit is a point on the move.
type orbit struct {
	x         vector
	scale     vector // positive: the size of each coordinate at the start
	floor     vector // the size below which a coordinate is not resolved
	tolerance float64
	backward  bool
}

func newOrbit(x, scale vector) orbit {
	o := orbit{x: x, scale: scale, tolerance: tolerance}
	for a := range scale {
		o.floor[a] = 1e-4 * scale[a]
	}
	return o
}

// advance moves an orbit by some steps, or until visit returns false. It reports false if no step succeeds.
func (e *explorer) advance(o *orbit, steps int, visit func(t float64, x vector) bool) bool {
	if e.isMap {
		for k := range steps {
			e.work.Spend(e.stepCost / 4)
			next := e.at(o.x)
			if !finite(next) {
				return false
			}
			o.x = e.wrap(next)
			if !visit(float64(k+1), o.x) || e.forced && e.work.Exhausted() {
				break
			}
		}
		return true
	}
	g := simulate.New(e.evaluate, o.floor[:e.dim], o.tolerance)
	for _, period := range e.periods[:e.dim] {
		stride := math.Inf(1)
		if period > 0 {
			stride = period / 16
		}
		g.Stride = append(g.Stride, stride)
	}
	time := math.Inf(1)
	if o.backward {
		time = -time
	}
	_, end := g.Follow(o.x[:e.dim], time, steps, func(t float64, _ []float64) bool { return visit(t, e.wrap(o.x)) })
	e.work.Spend(e.stepCost * budget.Work(g.Steps))
	o.x = e.wrap(o.x)
	return end != simulate.Stuck
}

// leg advances an orbit, and returns the hull of its points. It reports false if the orbit cannot go on.
func (e *explorer) leg(o *orbit, steps int) (interval.Box, bool) {
	hull := e.pointBox(o.x)
	alive := e.advance(o, steps, func(_ float64, x vector) bool {
		for a := range hull {
			hull[a] = hull[a].Join(interval.Point(x[a]))
		}
		return largest(x) < infinity
	})
	for a, side := range hull {
		o.floor[a] = max(1e-5*side.Magnitude(), 1e-8*o.scale[a])
	}
	return hull, alive && largest(o.x) < infinity
}

// A fate is what became of an orbit.
type fate struct {
	limit   *find        // where it settled, or nil
	path    interval.Box // the hull of all of it
	last    vector
	runsOff bool
	stays   bool // it has not settled, but seems to stay bounded
}

// unsettled returns an orbit that stays as a find.
func (f fate) unsettled() *find {
	return &find{form: survey.Irregular, points: []vector{f.last}, hull: f.path, unsettled: true}
}

// follow finds the fate of an orbit in about so many steps, and notes any new recurrent set.
func (e *explorer) follow(o orbit, steps int) fate {
	path := e.pointBox(o.x)
	var before interval.Box
	outward := 0 // legs in a row that went much further out than all before
	for length := firstLeg; steps > 0 && !e.work.Exhausted(); length += length / 2 {
		steps -= length
		hull, alive := e.leg(&o, length)
		outward = (outward + 1) * count(sizeOf(hull) > 1.2*sizeOf(path))
		path = path.Join(hull)
		if !alive {
			return fate{runsOff: e.blowsUp(o)}
		}
		limit := cmp.Or(e.nearPoint(o, hull), e.known(o, hull))
		if limit == nil && e.seekPoint(o.x, 1) != nil {
			limit = e.nearPoint(o, hull)
		}
		if limit == nil && e.still(o, hull) {
			break
		}
		if limit == nil && before != nil && e.same(o, before, hull, alike) {
			limit = e.confirm(o, before.Join(hull), length)
			steps -= 2 * length
		}
		if limit != nil {
			return fate{limit: limit, path: path}
		}
		before = hull
	}
	const manyLegs = 5
	return fate{path: path, last: o.x, runsOff: outward >= manyLegs, stays: outward < manyLegs}
}

func sizeOf(box interval.Box) (size float64) {
	for _, side := range box {
		size = max(size, side.Magnitude())
	}
	return size
}

// blowsUp reports whether an orbit that cannot go on runs off, and is not at a pole or the end of its formulas.
func (e *explorer) blowsUp(o orbit) bool {
	size := largest(o.scale)
	return largest(o.x) > 1e6*size || len(e.guarded) == 0 && largest(e.at(o.x)) > 1e9*size
}

// nearPoint returns the equilibrium at which an orbit has arrived, or nil.
func (e *explorer) nearPoint(o orbit, hull interval.Box) *find {
	for _, f := range e.finds {
		if f.setting != e.setting || f.form != survey.Point {
			continue
		}
		near := true
		for a, d := range e.offset(f.points[0], o.x) {
			if a < e.dim {
				reach := 1e-6*math.Abs(o.x[a]) + 1e-3*o.floor[a]
				if f.attracts && !o.backward {
					reach += 3e-3 * hull[a].Width()
				}
				near = near && math.Abs(d) <= reach
			}
		}
		if near {
			return f
		}
	}
	return nil
}

// known returns a set that was found before and has the hull of a leg, or nil.
func (e *explorer) known(o orbit, hull interval.Box) *find {
	for _, f := range e.finds {
		share := alike
		if f.form == survey.Irregular {
			share = 5 * alike
		}
		if f.setting == e.setting && f.form != survey.Point && !f.unsettled && e.same(o, f.hull, hull, share) {
			return f
		}
	}
	return nil
}

// same compares two hulls. Along a periodic axis they may be anything.
func (e *explorer) same(o orbit, p, q interval.Box, share float64) bool {
	for a := range p {
		slack := share*max(p[a].Width(), q[a].Width()) + 10*tolerance*tolerance*p[a].Magnitude() + 1e-2*o.floor[a]
		if e.periods[a] == 0 && (math.Abs(p[a].Lo-q[a].Lo) > slack || math.Abs(p[a].Hi-q[a].Hi) > slack) {
			return false
		}
	}
	return true
}

// still reports whether a leg has not moved by anything that is resolved.
func (e *explorer) still(o orbit, hull interval.Box) bool {
	for a, side := range hull {
		if side.Width() > o.floor[a] {
			return false
		}
	}
	return true
}

// confirm notes the set that an orbit keeps to, if an orbit beside it returns to it. That tells it from one of a
// family of closed orbits, and from a slow spiral.
func (e *explorer) confirm(o orbit, hull interval.Box, length int) *find {
	const push = 0.15
	length = max(length, 2*firstLeg)
	for _, direction := range []float64{push, -push} {
		beside := o
		for a, side := range hull {
			if e.periods[a] == 0 {
				beside.x[a] += direction * (o.x[a] - side.Mid())
			}
		}
		if _, alive := e.leg(&beside, length); !alive {
			continue
		}
		again, alive := e.leg(&beside, length)
		if alive && e.same(o, hull, again, alike) && e.steady(o, hull, length) {
			return e.addOrbit(o, hull.Join(again), length)
		}
	}
	return nil
}

// steady reports whether a smaller tolerance leaves the hull as it is. The errors of the method can make a cycle
// of their own.
func (e *explorer) steady(o orbit, hull interval.Box, length int) bool {
	if e.isMap {
		return true
	}
	o.tolerance /= 16
	e.leg(&o, 2*length)
	again, alive := e.leg(&o, 2*length)
	return alive && e.same(o, hull, again, 2*alike)
}

// addOrbit notes a set that is no point, with its form.
func (e *explorer) addOrbit(o orbit, hull interval.Box, length int) *find {
	const kept = 128
	f := &find{hull: hull, form: survey.Irregular, attracts: !o.backward}
	var times []float64
	var points []vector
	o.tolerance /= 256
	if !e.isMap {
		length *= 6
	}
	e.advance(&o, length, func(t float64, x vector) bool {
		times, points = append(times, math.Abs(t)), append(points, x)
		return true
	})
	if len(points) == 0 {
		return nil
	}
	if period := e.period(hull, times, points); period > 0 {
		f.form, f.period = survey.Cycle, period
	}
	for k := range min(kept, len(points)) {
		f.points = append(f.points, points[int(spread(k, 0)*float64(len(points)))])
	}
	return e.add(f)
}

// period returns the time after which an orbit comes back to its last point, or 0. A flow is looked at where it
// crosses the middle of one axis upward.
func (e *explorer) period(hull interval.Box, times []float64, points []vector) float64 {
	closeness := 1e-6
	if !e.isMap {
		times, points = e.crossings(hull, times, points)
		closeness = 2e-3
	}
	returns := func(from, to int) bool {
		d := e.offset(points[from], points[to])
		for a, side := range hull {
			if math.Abs(d[a]) > closeness*side.Width()+1e-6*largest(points[to]) {
				return false
			}
		}
		return true
	}
	last := len(points) - 1
	for k := 1; k <= last; k++ {
		if returns(last-k, last) && (2*k > last && k == 1 || 2*k <= last && returns(last-2*k, last)) {
			return times[last] - times[last-k]
		}
	}
	return 0
}

func (e *explorer) crossings(hull interval.Box, times []float64, points []vector) (when []float64, where []vector) {
	swing := func(a int) float64 { return hull[a].Width() / (hull[a].Magnitude() + 1e-3*largest(points[0])) }
	axis := 0
	for a := range hull {
		if swing(a) > swing(axis) {
			axis = a
		}
	}
	var middle vector
	copy(middle[:], hull.Mid())
	// Round a periodic axis an orbit may run either way, and it jumps opposite the middle.
	for _, sign := range []float64{1, -1} {
		for k := 1; k < len(points); k++ {
			step := e.offset(points[k-1], points[k])
			share := e.offset(points[k-1], middle)[axis] / step[axis]
			if sign*step[axis] <= 0 || !(0 < share && share <= 1) {
				continue
			}
			x := points[k-1]
			for a := range hull {
				x[a] += share * step[a]
			}
			when, where = append(when, times[k-1]+share*(times[k]-times[k-1])), append(where, x)
		}
		if where != nil {
			break
		}
	}
	return when, where
}

// noteExits follows orbits from all over a box, and notes in a survey whether and how they leave.
func (e *explorer) noteExits(s *survey.Survey, box interval.Box) {
	const orbits, followed = 24, 3
	brief, long := 100, 5000
	if e.forced {
		brief, long = 2, 50
	}
	var scale vector
	for a, side := range box {
		scale[a] = side.Width()
	}
	left := 0
	for k := range orbits {
		steps := long
		if s.Lingers || s.AttractsInside() {
			steps = brief
		}
		o := newOrbit(sample(box, k+1), scale)
		from, out := o.x, false
		alive := e.advance(&o, steps, func(_ float64, x vector) bool {
			var face survey.Face
			face, out = e.crossed(box, from, x)
			if out && !slices.Contains(s.Exits, face) {
				s.Exits = append(s.Exits, face)
			}
			from = x
			return !out
		})
		s.Lingers = s.Lingers || alive && !out && steps == long
		if out && left < followed && !s.Unbounded {
			left++
			_, alive := e.leg(&o, 8*brief)
			s.Unbounded = !alive && e.blowsUp(o)
		}
	}
	slices.SortFunc(s.Exits, byRank)
}

func byRank(f, g survey.Face) int { return cmp.Or(f.Axis-g.Axis, count(f.Upper)-count(g.Upper)) }

// crossed returns the face by which the segment from x to y leaves a box, by more than the error of a step.
func (m *model) crossed(box interval.Box, x, y vector) (face survey.Face, found bool) {
	earliest := math.Inf(1)
	for a, side := range box {
		beyond := max(side.Lo-y[a], y[a]-side.Hi)
		if m.periods[a] > 0 || beyond <= tolerance*side.Width() {
			continue
		}
		if when := 1 - beyond/math.Abs(y[a]-x[a]); when < earliest {
			face, found, earliest = survey.Face{Axis: a, Upper: y[a] > side.Hi}, true, when
		}
	}
	return face, found
}
