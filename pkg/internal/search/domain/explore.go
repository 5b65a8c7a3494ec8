package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
)

// A find is a recurrent set, as far as floating point shows.
type find struct {
	setting  int // of the parameters
	form     survey.Form
	period   float64
	points   []vector // on it
	hull     interval.Box
	chamber  chamber // the signs that all its points share
	attracts bool
	started  bool // the orbit of the initial values tends to it
	// unsettled: it is no recurrent set, but an orbit that stays bounded and is not seen to tend to one.
	unsettled bool
}

// A path is an orbit that leads to a find, from beside another or from the initial values.
type path struct {
	from, to *find // from is nil for the initial values
	hull     interval.Box
}

// An explorer gathers the recurrent sets of a model.
type explorer struct {
	*model
	setting int
	finds   []*find
	paths   []path
	runsOff bool // the orbit of the initial values does so
}

const (
	mostFinds   = 200 // for one setting
	decades     = 8   // starts range in size from 10^-decades to 10^decades
	mostPeriod  = 4   // of the orbits of a map that Newton's method looks for
	shortOrbit  = 2000
	longOrbit   = 30_000
	longestPath = 400_000
)

// explore searches at each setting of the parameters. Thoroughness multiplies the number of starts.
func explore(m *model, thoroughness int, work *budget.Budget) *explorer {
	e := &explorer{model: m}
	for setting := range m.settings {
		e.setting = setting
		m.use(setting)
		e.search(thoroughness, work.Share(len(m.settings)-setting))
	}
	// A sum that the orbit of the initial values exceeds has a mere source or sink among its terms.
	for _, f := range where(e.finds, func(f *find) bool { return f.started }) {
		m.Totals = slices.DeleteFunc(slices.Clone(m.Totals), func(t survey.Total) bool { return exceeds(f.points[0], t) })
	}
	m.use(0)
	e.setting, e.work = 0, budget.Unlimited()
	return e
}

// search begins at all scales, and goes on at the scale of what that finds. Each phase has a share of the work,
// and within it each start, so that no slow orbit starves the others.
func (e *explorer) search(thoroughness int, work *budget.Budget) {
	phase := func(share, starts int, try func(k int)) {
		part := work.Share(share)
		for k := 0; k < starts && !part.Exhausted(); k++ {
			e.work = part.Share(min(starts-k, 3))
			try(k)
		}
	}
	earlier := slices.Clone(e.finds)
	phase(8, len(earlier), func(k int) { e.seekPoint(earlier[len(earlier)-1-k].points[0], 1) })
	phase(6, 34*thoroughness, func(k int) { e.seekPoint(e.anywhere(k), 1) })
	phase(2, 1, func(int) { e.fromStart() })
	unstable := e.unstablePoints()
	phase(2, 2*len(unstable), func(k int) { e.fromBeside(unstable[k%len(unstable)], k/len(unstable)) })
	phase(3, 6*thoroughness, func(k int) { e.from(e.anywhere(k), shortOrbit) })
	box := e.surroundings()
	phase(4, 12*thoroughness, func(k int) { e.seekPoint(e.within(box, k), 1) })
	if e.isMap {
		phase(4, 24*thoroughness, func(k int) { e.seekPoint(e.within(box, k), 2+k%(mostPeriod-1)) })
	}
	phase(2, 6*thoroughness, func(k int) { e.from(e.within(box, k), longOrbit) })
	if !e.isMap && e.dim == 2 && slices.Contains(e.open, true) {
		sinks := e.here(func(f *find) bool { return f.attracts && f.form == survey.Point })
		phase(1, len(sinks), func(k int) {
			o := e.beside(sinks[k], 0)
			o.backward = true
			e.follow(o, longOrbit)
		})
	}
}

// here returns the finds of the setting at hand that pass a test.
func (e *explorer) here(test func(*find) bool) []*find {
	return where(e.finds, func(f *find) bool { return f.setting == e.setting && test(f) })
}

func where(finds []*find, test func(*find) bool) []*find {
	return slices.DeleteFunc(slices.Clone(finds), func(f *find) bool { return !test(f) })
}

// anywhere returns start k of a sequence that visits every decade, those nearest to the scale of the hints first.
// Most starts have the signs of the initial values, or are positive, and later ones mix decades.
func (e *explorer) anywhere(k int) (x vector) {
	const round = 2*decades + 1
	decade := float64((k%round + 1) / 2 * (1 - k%round%2*2))
	for a := range e.dim {
		power := decade + spread(k, a) - 0.5
		if k >= round && k%2 == 1 {
			power = decades * (2*spread(k, a) - 1) * spread(k, 2*e.dim)
		}
		x[a] = e.hinted(a) * math.Pow(10, power)
		opposite := !e.Amounts && spread(k, e.dim+a) < 0.5 && (k >= round || k%4 == 3)
		if opposite != (e.Start != nil && e.Start[a] < 0) {
			x[a] = -x[a]
		}
		if e.periods[a] > 0 || !e.open[a] && k%2 == 0 {
			x[a] = sample(e.given, k)[a]
		}
	}
	return x
}

// hint returns the size that the file suggests for a variable, or 0.
func (m *model) hint(a int) float64 {
	switch {
	case !m.open[a]:
		return m.given[a].Magnitude() / 2
	case m.Start != nil && m.Start[a] != 0:
		return math.Abs(m.Start[a])
	case m.Window != nil:
		return max(m.Window[a].Hi, -m.Window[a].Lo) / 2
	}
	return 0
}

// hinted returns that size, or else 1.
func (m *model) hinted(a int) float64 { return cmp.Or(m.hint(a), 1) }

// surroundings returns a box well round the finds that are not far out, with the ranges that are given.
func (e *explorer) surroundings() interval.Box {
	finds := e.here(func(f *find) bool { return f.attracts })
	finds = near(e.here(func(*find) bool { return true }), finds)
	box := slices.Clone(e.given)
	for a := range box {
		if !e.open[a] {
			continue
		}
		side := interval.Point(0)
		if len(finds) > 0 {
			side = hullOf(finds)[a]
		}
		reach := max(side.Width(), side.Magnitude())
		if reach == 0 {
			reach = 2 * e.hinted(a)
		}
		box[a] = side.Add(interval.Ball(reach))
		if e.Amounts && side.Lo >= 0 {
			box[a].Lo = 0
		}
	}
	return box
}

func hullOf(finds []*find) interval.Box {
	hull := finds[0].hull
	for _, f := range finds {
		hull = hull.Join(f.hull)
	}
	return hull
}

// within returns start k in a box. One in three is drawn towards 0, where amounts have structure at small scales.
func (e *explorer) within(box interval.Box, k int) vector {
	x := sample(box, k+1)
	for a, side := range box {
		if k%3 == 2 && side.Lo <= 0 && side.Hi > 0 {
			x[a] = side.Hi * math.Pow(10, -4*spread(k, a))
		}
	}
	return x
}

// scaleAt returns a positive size for each coordinate of x. For one that is 0 it is the least other size at a find,
// or else what the other coordinates suggest.
func (e *explorer) scaleAt(x vector) (scale vector) {
	var known vector
	for a := range e.dim {
		known[a] = cmp.Or(math.Abs(x[a]), e.leastSize(a))
	}
	for a := range e.dim {
		scale[a] = known[a]
		if known[a] == 0 {
			scale[a] = cmp.Or(e.coupled(x, known, a), e.hinted(a))
		}
	}
	return scale
}

// leastSize returns the least size other than 0 that a variable has at a find, or 0.
func (e *explorer) leastSize(a int) (least float64) {
	for _, f := range e.finds {
		if size := f.hull[a].Magnitude(); size > 0 && (least == 0 || size < least) {
			least = size
		}
	}
	return least
}

func (e *explorer) from(x vector, steps int) fate {
	if !finite(e.at(x)) {
		return fate{}
	}
	return e.follow(newOrbit(x, e.scaleAt(x)), steps)
}

func (e *explorer) fromStart() {
	x, ok := e.start()
	if !ok {
		return
	}
	e.seekPoint(x, 1)
	switch end := e.from(x, longestPath); {
	case end.limit != nil:
		end.limit.started = true
		e.paths = append(e.paths, path{nil, end.limit, end.path})
	case end.runsOff:
		e.runsOff = true
	case end.stays:
		e.add(end.unsettled()).started = true
	}
}

// unstablePoints returns equilibria that do not attract, the positive ones first.
func (e *explorer) unstablePoints() []*find {
	const most = 12
	points := e.here(func(f *find) bool { return f.form == survey.Point && !f.attracts })
	slices.SortStableFunc(points, func(f, g *find) int { return e.negatives(f) - e.negatives(g) })
	return points[:min(len(points), most)]
}

// negatives counts the variables that are negative on a find, though their initial values are not.
func (m *model) negatives(f *find) (count int) {
	for a, side := range f.hull {
		if side.Lo < 0 && m.periods[a] == 0 && (m.Start == nil || m.Start[a] >= 0) {
			count++
		}
	}
	return count
}

// beside returns an orbit that begins next to an equilibrium, on side 0 or on the opposite side 1.
func (e *explorer) beside(f *find, side int) orbit {
	x := f.points[0]
	scale := e.scaleAt(x)
	for a := range e.dim {
		x[a] += float64(1-2*side) * 0.01 * (0.2 + spread(1, a)) * scale[a]
	}
	return newOrbit(x, scale)
}

// fromBeside traces the unstable manifold of an equilibrium, which leads to attractors of any scale.
func (e *explorer) fromBeside(f *find, side int) {
	o := e.beside(f, side)
	end := e.follow(o, longestPath)
	if end.stays {
		e.add(end.unsettled())
	}
	if end.limit == nil || !end.limit.attracts {
		return
	}
	for a, side := range end.path {
		if side.Magnitude() <= 2*math.Abs(o.x[a]) && f.points[0][a] == 0 { // it shows only the push
			end.path[a] = end.limit.hull[a]
		}
	}
	e.paths = append(e.paths, path{f, end.limit, end.path})
}

// seekPoint notes the equilibrium, or the periodic orbit of a map, that Newton's method finds from x.
func (e *explorer) seekPoint(x vector, iterates int) *find {
	x, found := e.solve(x, iterates)
	if !found || largest(x) > infinity {
		return nil
	}
	isHere := func(y vector) bool {
		d := e.offset(x, y)
		for a := range e.dim {
			if math.Abs(d[a]) > 1e-6*(math.Abs(x[a])+e.periods[a])+1e-14*largest(x) {
				return false
			}
		}
		return true
	}
	for _, f := range e.finds {
		if f.setting == e.setting && !f.unsettled && slices.ContainsFunc(f.points, isHere) {
			return f
		}
	}
	f := &find{form: survey.Point, points: []vector{x}, hull: e.pointBox(x)}
	for y := e.wrap(e.at(x)); len(f.points) < iterates && !isHere(y); y = e.wrap(e.at(y)) {
		f.points, f.hull = append(f.points, y), f.hull.Join(e.pointBox(y))
		f.form, f.period = survey.Cycle, float64(len(f.points))
	}
	stable, simple := e.stability(x, iterates)
	if !simple && x != (vector{}) {
		return nil
	}
	f.attracts = stable
	return e.add(f)
}

func (e *explorer) add(f *find) *find {
	f.setting, f.chamber = e.setting, e.chamberOf(f.points[0])
	for _, x := range f.points {
		f.chamber = f.chamber.shared(e.chamberOf(x))
	}
	if len(e.finds) < mostFinds*(e.setting+1) || f.form != survey.Point {
		e.finds = append(e.finds, f)
	}
	return f
}
