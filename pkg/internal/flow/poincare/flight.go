package poincare

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// A flight is one piece on its way. Heights and speeds are along the axis of the section, in its sense.
type flight struct {
	*Task
	result        *Return
	fixed         []float64         // inputs of each step
	period, level interval.Interval // along the axis of the section; the level is the one nearest to the set

	first, set, next []float64 // the numbers of the first set, the present one, and the one that is tried
	box              interval.Box
	size             float64 // of the piece, in extents
	time, spread     float64 // of the next step; the spread is positive for a landing
	stride           float64 // the time of a step that is no landing
	passing          bool    // the set is at the hyperplane, and does not land this time
	departing        bool    // it has not moved yet
	steps, refusals  int     // in all, and in a row
}

// A report is what a step shows.
type report struct {
	box, swept        interval.Box
	time              interval.Interval
	speed, sweptSpeed interval.Interval
	// At the time ξ of the range -1 to 1, the height is within rest of height + rate·ξ.
	height, rate, rest float64
	truncation         float64 // in extents
}

// fly follows a group of pieces.
func (m *Map) fly(t *Task, pieces []Piece, returns []Return, b *budget.Budget) {
	all := m.launch(t, pieces, returns)
	active := slices.DeleteFunc(slices.Clone(all), func(f *flight) bool { return f.stopped() })
	r := &report{box: make(interval.Box, m.field.Dim()), swept: make(interval.Box, m.field.Dim())}
	for len(active) > 0 {
		lanes := (len(active) + kernel.BlockLanes - 1) / kernel.BlockLanes * kernel.BlockLanes
		if !b.Spend(budget.Work(lanes) * m.stepCost()) {
			break
		}
		going := make([]*flight, 0, len(active))
		m.step.Run(len(active), func(i int, row *batch.Row) { active[i].put(row) }, func(i int, row *batch.Row) {
			active[i].read(row, r)
			if active[i].judge(r) {
				going = append(going, active[i])
			}
		})
		active = going
	}
	m.finish(slices.DeleteFunc(all, func(f *flight) bool { return f.result.Outcome != Returned }))
}

func (m *Map) launch(t *Task, pieces []Piece, returns []Return) []*flight {
	dim, all := m.field.Dim(), make([]*flight, len(pieces))
	m.begin.Run(len(pieces), func(i int, row *batch.Row) {
		f := &flight{Task: t, result: &returns[i], period: m.field.Period(t.Axis), departing: true}
		f.fixed = fixedInputs(t, dim, pieces[i].Parameters)
		start := pieces[i].Affine
		start.Centre[t.Axis], start.Radius[t.Axis] = t.Level, 0
		clear(start.Slope[t.Axis][:])
		for a := range dim {
			f.box = append(f.box, start.Side(a))
			start.Put(row, a, m.symbols())
			row.Put(1 / t.Extent[a])
		}
		for a := range dim {
			for j := range m.columns {
				row.Put(indicator(a == t.Across(j)))
			}
		}
		f.result.First = m.tellsFirst(t)
		f.result.Flown = slices.Clone(f.box)
		f.findLevel()
		f.size = f.measure(f.box)
		f.aim(t.Period / 64)
		all[i] = f
	}, func(i int, row *batch.Row) {
		f := all[i]
		f.first = make([]float64, m.numbers)
		row.Numbers(f.first)
		f.set, f.next = slices.Clone(f.first), slices.Clone(f.first)
	})
	return all
}

// tellsFirst reports whether a first return can be proved: the window must not end along a periodic axis.
func (m *Map) tellsFirst(t *Task) bool {
	for a, side := range t.Window {
		if a != t.Axis && m.field.Axes()[a].Periodic && side != interval.Entire() {
			return false
		}
	}
	return true
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// finish fills in the results of the flights that returned.
func (m *Map) finish(flights []*flight) {
	m.end.Run(len(flights), func(i int, row *batch.Row) {
		row.Put(flights[i].first...)
		row.Put(flights[i].set...)
	}, func(i int, row *batch.Row) {
		f := flights[i]
		f.result.Set = new(lohner.Enclosure)
		f.result.Set.Read(row, len(f.box), m.symbols())
		for a, side := range f.box {
			f.result.Image = append(f.result.Image, row.Interval().Meet(side))
			f.result.Shift = append(f.result.Shift, row.Interval())
			slopes := make(interval.Box, m.columns)
			for j := range slopes {
				slopes[j] = row.Interval()
			}
			if a != f.Axis && m.columns > 0 {
				f.result.Derivative = append(f.result.Derivative, slopes)
			}
		}
	})
}

func (f *flight) put(row *batch.Row) {
	row.Put(f.set...)
	row.Put(f.fixed...)
	row.Put(f.time, f.spread, f.level.Lo, f.level.Hi)
}

// fixedInputs returns those that are the same at every step: the parameters, the units, and the axis of the section.
func fixedInputs(t *Task, dim int, parameters interval.Box) []float64 {
	all := make([]float64, 0, 2*len(parameters)+2*dim)
	for _, p := range parameters {
		all = append(all, p.Lo, p.Hi)
	}
	for _, extent := range t.Extent[:dim] {
		all = append(all, 1/extent)
	}
	for a := range dim {
		all = append(all, indicator(a == t.Axis))
	}
	return all
}

func (f *flight) read(row *batch.Row, r *report) {
	row.Numbers(f.next)
	for a := range f.box {
		r.box[a] = row.Interval()
		r.swept[a] = row.Interval()
	}
	r.time = row.Interval()
	r.speed = f.inSense(row.Interval())
	r.sweptSpeed = f.inSense(row.Interval())
	r.height = f.Sense * row.Number()
	r.rate = f.Sense * row.Number()
	r.rest = row.Number()
	r.truncation = row.Number()
}

// findLevel moves that of the section by whole periods, to be near the set.
func (f *flight) findLevel() {
	f.level = interval.Point(f.Level)
	if f.period.Hi > 0 {
		f.level = f.period.Scale(math.Round((f.box[f.Axis].Mid() - f.Level) / f.period.Mid())).Add(f.level)
	}
}

func (f *flight) height(b interval.Box) interval.Interval {
	return f.inSense(b[f.Axis].Sub(f.level))
}

func (f *flight) inSense(x interval.Interval) interval.Interval {
	if f.Sense < 0 {
		return x.Neg()
	}
	return x
}

// wellBelow reports whether a box has room to land from.
func (f *flight) wellBelow(b interval.Box) bool {
	h := f.height(b)
	return h.Hi < -h.Width()
}

// window places a box with respect to the window, but for the axis of the section.
func (f *flight) window(b interval.Box) (inside, outside bool) {
	inside = true
	for a, side := range f.Window {
		if a != f.Axis {
			inside = inside && b[a].Within(side)
			outside = outside || b[a].Apart(side)
		}
	}
	return inside, outside
}

// measure returns the greatest radius of a box, in extents.
func (f *flight) measure(b interval.Box) (size float64) {
	for a, side := range b {
		size = max(size, side.Width()/2/f.Extent[a])
	}
	return size
}

func (f *flight) stopped() bool {
	if f.Stop != nil && f.box.Bounded() && f.Stop(f.box) {
		f.result.Outcome = Stopped
	}
	return f.result.Outcome == Stopped
}

// aim prepares a step that is no landing.
func (f *flight) aim(time float64) { f.time, f.stride, f.spread = time, time, 0 }

// judge takes or refuses the step that was tried, prepares the next, and reports whether the flight goes on.
func (f *flight) judge(r *report) bool {
	const mostRefusals = 12
	f.steps++
	f.refusals++
	switch {
	case f.steps > f.Steps || f.refusals > mostRefusals:
		return false
	case f.spread > 0:
		return f.land(r)
	case !r.box.Bounded() || !(r.time.Lo > 0):
		f.aim(f.time / 3)
		return true
	}
	return f.advance(r)
}

func (f *flight) advance(r *report) bool {
	const (
		torn         = 0.2 // extents
		mostHalvings = 3   // of a step, to prove that it does not meet the section
	)
	size := f.measure(r.box)
	// The errors of second order in the size are there anyway.
	tolerance := min(max(0.1*f.size*f.size, 0.01*size*size, 1e-13), 1e-4)
	factor := 0.9 * math.Sqrt(math.Sqrt(math.Sqrt(tolerance/r.truncation))) // the root of degree order + 2
	_, outside := f.window(r.swept)
	misses := outside || f.misses(r)
	switch {
	case !(factor > 0.7):
		f.aim(f.time * max(factor, 0.2))
		return true
	case !outside && !f.passing && r.speed.Lo > 0 && f.wellBelow(f.box) && !f.wellBelow(r.box):
		before, after := f.height(f.box).Mid(), f.height(r.box)
		f.time *= min(before/(before-after.Mid()), 2)
		f.spread = min(after.Width()/r.speed.Mid()+1e-9*f.time, f.time/2)
		f.refusals = 0
		return f.spread > 0
	case !misses && f.result.First && f.refusals <= mostHalvings && !f.passing:
		f.aim(f.time / 2)
		return true
	}
	f.result.First = f.result.First && misses && f.oneLevel(r)
	if f.refusals > 1 {
		factor = min(factor, 1)
	}
	f.aim(f.time * min(factor, 1.5))
	f.take(r)
	f.passing = f.passing && f.height(f.box).Lo <= 0 && r.speed.Hi > 0
	return !f.stopped() && size < torn
}

// misses reports whether no orbit meets the hyperplane during a step, but at its start or against the sense.
func (f *flight) misses(r *report) bool {
	if f.height(r.swept).Apart(interval.Point(0)) || r.sweptSpeed.Hi < 0 {
		return true
	}
	return r.sweptSpeed.Lo > 0 && (f.departing || f.height(f.box).Lo > 0 || f.height(r.box).Hi < 0)
}

// oneLevel reports whether a step keeps clear of all the other copies of the hyperplane, along a periodic axis.
func (f *flight) oneLevel(r *report) bool {
	return f.period.Hi == 0 || f.height(r.swept).Magnitude() < f.period.Lo
}

func (f *flight) take(r *report) {
	f.result.Time = interval.Up(f.result.Time + r.time.Hi)
	for a, side := range r.swept {
		f.result.Flown[a] = f.result.Flown[a].Join(side)
	}
	f.set, f.next = f.next, f.set
	copy(f.box, r.box)
	f.findLevel()
	f.departing, f.refusals = false, 0
}

// land ends the flight if the range of times holds the arrival, and else moves that range by Newton's method.
func (f *flight) land(r *report) bool {
	const room = 1.25
	if !r.box.Bounded() || !(r.speed.Lo > 0 && r.rate > 0) {
		return f.pass()
	}
	crosses := interval.Up(math.Abs(r.height)+r.rest) < r.rate && r.time.Lo > 0
	if crosses {
		if inside, _ := f.window(r.box); !inside {
			return f.pass()
		}
		f.result.Outcome = Returned
		f.result.First = f.result.First && r.sweptSpeed.Lo > 0 && f.oneLevel(r)
		f.take(r)
		return false
	}
	slowness := f.spread / r.rate
	f.time -= r.height * slowness
	f.spread = (room*r.rest + math.Abs(r.height)/64) * slowness
	if !(f.spread > 0 && f.spread < f.time) {
		return f.pass()
	}
	return true
}

// pass gives up a landing. The set goes on, and may be stopped or come round again.
func (f *flight) pass() bool {
	f.passing, f.refusals = true, 0
	f.aim(f.stride)
	return true
}
