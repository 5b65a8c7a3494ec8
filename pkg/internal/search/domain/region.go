package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

// Formulas have recurrent sets that their model lacks: at negative amounts, or behind a pole. A region is the part
// of the space that the model seems to be about, with the finds in it.
type region struct {
	chamber chamber
	walls   interval.Box // the levels that orbits do not cross outward; infinite where there is none
	anchor  *find        // the most important of the finds
	finds   []*find
	omitted int // finds in the region that a domain need not hold: far out, round a pole, or repeated without end
}

const (
	farOut     = 1000 // times the size of the attractors
	crowd      = 8    // more equilibria than this, under a sine, are taken to go on for ever
	keptOfMany = 5
)

// settle returns the region of an exploration. If inside is not nil, the region is the one round that box.
func (e *explorer) settle(inside interval.Box) region {
	r := region{walls: slices.Repeat(interval.Box{interval.Entire()}, e.dim)}
	finds := where(e.finds, e.meetsGiven)
	if inside != nil {
		finds = e.finds
	}
	r.chamber = e.homeChamber(finds, inside)
	r.finds = where(finds, func(f *find) bool { return r.chamber.holds(f.chamber) && e.hasAmounts(f.points[0]) })
	if slices.ContainsFunc(r.finds, func(f *find) bool { return f.attracts }) {
		// Then an orbit that has not settled was most likely on its way there.
		r.finds = where(r.finds, func(f *find) bool { return f.started || !f.unsettled })
	}
	if !slices.ContainsFunc(r.finds, func(f *find) bool { return f.attracts || f.started }) {
		r.finds = append(r.finds, e.standIn(r)...)
	}
	r.anchor = slices.MinFunc(r.finds, e.byImportance)
	e.raiseWalls(&r, inside)
	all := len(r.finds)
	r.finds = near(r.finds, where(r.finds, func(f *find) bool { return f.attracts }))
	if e.repeats && len(r.finds) > crowd*len(e.settings) {
		r.finds = e.nearest(r.finds, inside)
		r.anchor = slices.MinFunc(r.finds, e.byImportance)
	}
	r.finds = e.clearOfPoles(r)
	r.omitted = all - len(r.finds)
	return r
}

// standIn returns the initial values as a find, for a region in which nothing attracts. Without those it returns
// the origin, or a point beside it, if there is no other find.
func (e *explorer) standIn(r region) []*find {
	x, started := e.start()
	if !started && len(r.finds) > 0 {
		return nil
	}
	for a := range e.dim {
		if !e.open[a] {
			x[a] = e.given[a].Mid()
		}
	}
	if !started && !e.regular(e.pointBox(x), r.chamber) {
		for a := range e.dim {
			x[a] += float64(count(e.open[a]))
		}
	}
	return []*find{{form: survey.Point, points: []vector{x}, hull: e.pointBox(x), started: started, unsettled: true}}
}

// clearOfPoles returns the finds, from the most important on, that one box can hold without meeting a pole.
func (e *explorer) clearOfPoles(r region) []*find {
	regular := func(finds []*find) bool { return e.regular(hullOf(finds).Meet(r.walls), r.chamber) }
	kept := []*find{r.anchor}
	if regular(r.finds) || !regular(kept) {
		return r.finds
	}
	for _, f := range slices.SortedStableFunc(slices.Values(r.finds), e.byImportance) {
		if f != r.anchor && regular(append(kept, f)) {
			kept = append(kept, f)
		}
	}
	return kept
}

// meetsGiven reports whether a find meets the ranges that are given.
func (m *model) meetsGiven(f *find) bool {
	for a, side := range f.hull {
		if !m.open[a] && side.Apart(m.given[a]) {
			return false
		}
	}
	return true
}

// hasAmounts reports whether no amount that a conserved sum determines is negative at x.
func (m *model) hasAmounts(x vector) bool {
	return !slices.ContainsFunc(m.Totals, func(t survey.Total) bool { return exceeds(x, t) })
}

func exceeds(x vector, t survey.Total) bool {
	sum := 0.0
	for a, weight := range t.Weights {
		sum += weight * x[a]
	}
	return sum > t.Most+1e-6*math.Abs(t.Most)
}

// byImportance puts first the limit of the initial values, then attractors, then what is positive.
func (m *model) byImportance(f, g *find) int {
	first := func(p, q bool) int { return cmp.Compare(count(q), count(p)) }
	return cmp.Or(first(f.started, g.started), first(f.attracts, g.attracts), m.negatives(f)-m.negatives(g))
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// homeChamber returns that of a box if there is one. Else it is that of the initial values, or of small positive
// values, unless nothing attracts there and something does elsewhere.
func (e *explorer) homeChamber(finds []*find, inside interval.Box) chamber {
	x, started := e.start()
	for a := range e.dim {
		switch {
		case inside != nil:
			x[a] = inside[a].Lo + 0.51*inside[a].Width()
		case !e.open[a]:
			x[a] = e.given[a].Lo + 0.51*e.given[a].Width()
		case !started || x[a] == 0:
			x[a] = 1e-12 * (1 + spread(1, a))
		}
	}
	home := e.chamberOf(x)
	if inside != nil || len(finds) == 0 {
		return home
	}
	best := slices.MinFunc(finds, e.byImportance)
	atHome := where(finds, func(f *find) bool { return home.holds(f.chamber) && e.negatives(f) <= e.negatives(best) })
	attracts := func(f *find) bool { return f.attracts }
	if best.started || len(atHome) == 0 || best.attracts && !slices.ContainsFunc(atHome, attracts) {
		return best.chamber
	}
	return home
}

// near leaves out the finds that do not attract and lie so far from some others that a grid would lose those.
func near(finds, others []*find) []*find {
	size := 0.0
	for _, f := range others {
		size = max(size, f.size())
	}
	return where(finds, func(f *find) bool { return f.attracts || f.started || size == 0 || f.size() <= farOut*size })
}

func (f *find) size() float64 { return sizeOf(f.hull) }

// nearest keeps, of a crowd, the limit of the initial values and the few that are nearest to them or to the origin.
// Round a box it keeps what lies inside, if anything attracts there.
func (e *explorer) nearest(finds []*find, inside interval.Box) []*find {
	centre, _ := e.start()
	if inside != nil {
		within := where(finds, func(f *find) bool { return !f.hull.Apart(inside) })
		if slices.ContainsFunc(within, func(f *find) bool { return f.attracts }) {
			return within
		}
		copy(centre[:], inside.Mid())
	}
	distance := func(f *find) float64 { return largest(e.offset(centre, f.points[0])) }
	sorted := slices.SortedFunc(slices.Values(finds), func(f, g *find) int {
		return cmp.Compare(distance(f), distance(g))
	})
	reach := 1.001 * distance(sorted[keptOfMany*len(e.settings)-1])
	return where(finds, func(f *find) bool { return f.started || distance(f) <= reach })
}

// A wall is a face that orbits do not cross outward, at a level that means something: 0, 1 or a total.
type wall struct {
	survey.Face
	level float64
}

// excludes reports whether a hull reaches beyond the wall.
func (w wall) excludes(hull interval.Box) bool {
	side := hull[w.Axis]
	slack := 10*tolerance*side.Width() + 1e-9*math.Abs(w.level)
	if w.Upper {
		return side.Hi > w.level+slack
	}
	return side.Lo < w.level-slack
}

// raiseWalls finds the walls of a region, and drops the finds beyond them. One wall may hold only within others, so it
// begins with all that the anchor allows, and takes down one at a time until the rest stand.
func (e *explorer) raiseWalls(r *region, inside interval.Box) {
	walls := slices.DeleteFunc(e.candidateWalls(), func(w wall) bool {
		return w.excludes(r.anchor.hull) || inside != nil && w.excludes(inside) && !e.Amounts ||
			e.Start != nil && w.excludes(interval.At(e.Start))
	})
	all := r.finds
	if e.Amounts { // even where the formulas let orbits cross 0
		all = where(all, func(f *find) bool { return f.attracts || e.negatives(f) <= e.negatives(r.anchor) })
	}
	for {
		r.walls = slices.Repeat(interval.Box{interval.Entire()}, e.dim)
		for _, w := range walls {
			if w.Upper {
				r.walls[w.Axis].Hi = min(r.walls[w.Axis].Hi, w.level)
			} else {
				r.walls[w.Axis].Lo = w.level
			}
		}
		beyond := func(f *find) (crossed []wall) {
			return slices.DeleteFunc(slices.Clone(walls), func(w wall) bool { return !w.excludes(f.hull) })
		}
		r.finds = where(all, func(f *find) bool { return len(beyond(f)) == 0 })
		box := e.padded(*r, hullOf(near(r.finds, []*find{r.anchor})))
		k := slices.IndexFunc(walls, func(w wall) bool { return !e.stands(w, *r, box) })
		if k < 0 {
			k = slices.IndexFunc(walls, func(w wall) bool { return e.yields(w, *r, box, all, inside) })
		}
		if k < 0 {
			return
		}
		walls = slices.Delete(walls, k, k+1)
	}
}

func (e *explorer) candidateWalls() (walls []wall) {
	for a := range e.dim {
		if e.periods[a] > 0 {
			continue
		}
		upper := survey.Face{Axis: a, Upper: true}
		walls = append(walls, wall{upper, 1}, wall{survey.Face{Axis: a}, 0})
		for _, t := range e.Totals {
			if t.Most > 0 && t.Weights[a] > 0 && slices.Min(t.Weights) >= 0 {
				walls = append(walls, wall{upper, t.Most / t.Weights[a]})
			}
		}
	}
	return walls
}

// across returns the least and the greatest motion outward across a wall, at the probes of a box where it is defined.
func (e *explorer) across(w wall, box interval.Box) interval.Interval {
	face := slices.Clone(box)
	face[w.Axis] = interval.Point(w.level)
	outward := interval.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}
	e.everywhere(face, func(x vector) bool {
		speed := e.motion(x)[w.Axis] * float64(2*count(w.Upper)-1)
		if !math.IsNaN(speed) && e.hasAmounts(x) {
			outward = outward.Join(interval.Point(speed))
		}
		return true
	})
	return outward
}

// stands reports whether no orbit in a box seems to cross a wall outward. An upper wall needs a lower one, and must be
// invariant if a find touches it; otherwise a margin is better.
func (e *explorer) stands(w wall, r region, box interval.Box) bool {
	if w.Upper && r.walls[w.Axis].Lo != 0 {
		return false
	}
	if w.level == 0 && e.isAmount(w.Axis) { // what the formulas do far from the finds does not speak against that
		box = hullOf(r.finds).Meet(box)
	}
	outward := e.across(w, box)
	touched := w.Upper && hullOf(r.finds)[w.Axis].Hi >= w.level*(1-1e-12)
	invariant := outward == interval.Interval{}
	return invariant || !touched && !e.leaks(w, box)
}

// isAmount reports whether the file suggests that a variable is never negative.
func (m *model) isAmount(a int) bool { return m.Start != nil && m.Start[a] > 0 }

// leaks reports whether an orbit seems to leave a box across a wall.
func (e *explorer) leaks(w wall, box interval.Box) bool {
	if !e.isMap {
		return e.across(w, box).Hi > 0
	}
	return !e.everywhere(box, func(x vector) bool { return !w.excludes(e.pointBox(e.at(x))) })
}

// yields reports whether a wall that stands should give way to what lies beyond. It never does for a file of amounts,
// or at the end of a given range. It does for an attractor that is clear of poles. Unless the variable begins
// positive, it does for a mirror image; and for any find, if orbits flow in and some other variable has no floor.
func (e *explorer) yields(w wall, r region, box interval.Box, all []*find, inside interval.Box) bool {
	isEnd := inside != nil && end(inside, w.Face) == w.level
	if isEnd || e.Amounts && w.level != 1 {
		return false
	}
	floored := true
	for a, side := range r.walls {
		floored = floored && (side.Lo == 0 || e.periods[a] > 0)
	}
	signed := !w.Upper && !e.isAmount(w.Axis)
	weak := e.across(w, box).Lo < 0 && (w.Upper || signed && !floored)
	others := withSide(r.walls, w.Axis, interval.Entire())
	wanted := func(f *find) bool {
		if !w.excludes(f.hull) || w.Upper && f.hull.Apart(others) {
			return false
		}
		further := withSide(f.hull, w.Axis, f.hull[w.Axis].Scale(1.05))
		matters := f.attracts || weak && len(near([]*find{f}, r.finds)) > 0
		return matters && e.regular(further, r.chamber)
	}
	return slices.ContainsFunc(all, wanted) || signed && e.mirrors(w.Axis, box)
}

func withSide(box interval.Box, a int, side interval.Interval) interval.Box {
	box = slices.Clone(box)
	box[a] = side
	return box
}

// mirrors reports whether changing the sign of a variable is a symmetry.
func (e *explorer) mirrors(a int, box interval.Box) bool {
	return e.everywhere(box, func(x vector) bool {
		v := e.at(x)
		x[a], v[a] = -x[a], -v[a]
		return largest(e.offset(v, e.at(x))) <= 1e-12*largest(v)
	})
}
