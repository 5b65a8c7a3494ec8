package shooting

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/search/arclength"
)

// Pseudo-arclength continuation of a loop, by Keller's bordering. Let z solve the periodic problem for the defects,
// and u for the push of the parameter. Newton's correction is (z + d·u, d), where d is the change of the parameter that
// keeps it orthogonal to the heading. The tangent is a multiple of (u, 1). At a fold z and u grow without bound, but
// those two do not. Lengths are relative to the size of the loop and to the range of the parameter, so a branch takes
// few steps from a Hopf point, and never steps across one.

// A Cycle is a loop at the end of a step along its branch. It is an arclength.Point.
type Cycle struct {
	family    *Family
	stops     []stop
	parameter float64
	heading   []stop    // the change of each stop, for a unit of length
	climb     float64   // that of the parameter, as a share of its range
	density   []float64 // of the stops in time, after each, that would give errors of meshTolerance; or nil

	origin []stop  // where each stop was before the step
	from   float64 // the parameter then

	hull     interval.Box // of the stops
	unstable int
	weakest  float64 // the least size of the logarithm of a multiplier
	twisted  bool    // that multiplier is negative
}

const (
	meshTolerance = 1e-7               // the usual error of a step between two stops
	errorOrder    = covering.Order + 2 // the power of its length that the error goes as
	handling      = 1200               // the work of one pass over a stop, besides its step
)

// Status implements arclength.Point.
func (c *Cycle) Status() arclength.Status {
	const collapsed, flat = 1e-4, 1e-9
	f := c.family
	s := arclength.Status{From: c.from, Parameter: c.parameter}
	s.Unstable, s.Rising, s.Inside = c.unstable, c.climb > 0, true
	var size vector
	for a, side := range c.hull {
		size[a] = side.Width()
		if f.periods[a] == 0 {
			s.Inside = s.Inside && f.hull[a].Lo < side.Lo && side.Hi < f.hull[a].Hi
			s.Lost = s.Lost || !side.Within(f.hull[a].Add(interval.Ball(f.extent[a])))
		}
	}
	centre := c.weakest < flat && math.Abs(c.climb) < flat // one of a continuum, at one value
	s.Lost = s.Lost || centre || f.spread(size) < collapsed
	return s
}

// Reversed implements arclength.Point.
func (c *Cycle) Reversed() *Cycle {
	back := *c
	back.heading, back.climb = scaled(c.heading, -1), -c.climb
	return &back
}

// Repeats implements arclength.Point. It compares the periods and the extents.
func (c *Cycle) Repeats(known *Cycle) bool {
	const alike = 0.02
	own, other := &loop{space: c.family.space, stops: c.stops}, known.at(c.family.space, c.parameter)
	if math.Abs(own.Period()/other.Period()-1) > alike {
		return false
	}
	for a, side := range other.bounds() {
		gap := max(math.Abs(side.Lo-c.hull[a].Lo), math.Abs(side.Hi-c.hull[a].Hi))
		if own.periods[a] == 0 && gap > alike*side.Width()+1e-6*own.extent[a] {
			return false
		}
	}
	return true
}

// at returns the loop for a value of the parameter, on the chord of the step to c.
func (c *Cycle) at(s *space, value float64) *loop {
	share := (value - c.from) / (c.parameter - c.from)
	l := &loop{space: s, stops: slices.Clone(c.origin)}
	for k, end := range c.stops {
		l.shift(k, stop{s.between(c.origin[k].x, end.x), end.h - c.origin[k].h}, share)
	}
	return l
}

// At returns a loop for a value of the parameter within the step to c.
func (c *Cycle) At(value float64) covering.Loop {
	near := *c
	near.stops, near.parameter = c.at(c.family.space, value).stops, value
	return &near
}

// Period implements covering.Loop.
func (c *Cycle) Period() float64 { return (&loop{stops: c.stops}).Period() }

// Fit implements covering.Loop, for a range of the parameter that is close to that of c.
func (c *Cycle) Fit(flow *covering.Flow) covering.Fit {
	const mostCorrections, noise = 6, 1e-9
	f, values := c.family, flow.Values(c.family.varied)
	l := &loop{space: f.over(flow), stops: slices.Clone(c.stops)}
	l.budget = flow.Budget()
	perLength := c.climb * f.values.Width()
	l.shiftAll(c.heading, (values.Mid()-c.parameter)/perLength)
	// The range adds errors of the second order in the drift. Those of the steps should be a little less.
	drift := values.Radius() / perLength
	tolerance := min(max(drift*drift*(1-c.climb*c.climb)/32, 1e-13), 10*meshTolerance)
	if !l.forwards() {
		return covering.Fit{}
	}
	if parts := c.parts(l.stops, tolerance); slices.Max(parts) > 1.2 || sum(parts) < 0.7*float64(len(parts)) {
		l.stops, _ = l.remeshed(parts, c.heading)
	}
	for range mostCorrections {
		z, u := l.corrections(f.varied)
		if z == nil {
			break
		}
		l.shiftAll(z, 1)
		if l.inner(z, z) < max(l.inner(u, u)/4, noise*noise) { // what is left is of the second order in z
			near := &Cycle{family: f, stops: l.stops, parameter: values.Mid()}
			near.measure(l, u, values.Radius()/f.values.Width())
			l.budget.Spend(budget.Work(len(l.stops)) * 4 * handling)
			return covering.Fit{Chain: l.closingChain(), Near: near}
		}
	}
	return covering.Fit{}
}

// Step implements arclength.Point.
func (c *Cycle) Step(length float64) (next *Cycle, corrections int) {
	const (
		mostCorrections = 7
		settled         = 1e-5
		astray          = 0.5
	)
	f := c.family
	origin, heading := c.stops, c.heading
	if c.density != nil {
		// A weak multiplier is on the right side of 1 only if the errors are small.
		parts := c.parts(origin, meshTolerance*min(max(10*c.weakest, 1e-4), 1))
		for k, s := range origin {
			parts[k] *= min(max(1+length*heading[k].h/s.h, 1), 2)
		}
		origin, heading = (&loop{space: f.at(c.parameter), stops: origin}).remeshed(parts, heading)
	}
	l := &loop{space: f.space, stops: slices.Clone(origin)}
	l.shiftAll(heading, length)
	value, allowed := c.parameter+length*c.climb*f.values.Width(), astray
	for corrections = 1; corrections <= mostCorrections; corrections++ {
		l.space = f.at(value)
		z, u := l.corrections(f.varied)
		if z == nil {
			break
		}
		slope := l.inner(heading, u) + c.climb
		d := -l.inner(heading, z) / slope
		for k := range z {
			z[k] = z[k].plus(d, u[k])
		}
		size := math.Sqrt(l.inner(z, z) + d*d)
		if !(size < allowed) {
			break
		}
		l.shiftAll(z, 1)
		value += d * f.values.Width()
		allowed = 0.7 * size
		if size < max(settled, l.noise()) && l.forwards() {
			next = &Cycle{family: f, stops: l.stops, parameter: value, origin: origin, from: c.parameter}
			next.measure(l, u, 1)
			if slope < 0 {
				next = next.Reversed()
			}
			return next, corrections
		}
	}
	return nil, 0
}

// measure takes in a loop that has been corrected, and how it moves when the parameter rises by a share of its range.
func (c *Cycle) measure(l *loop, push []stop, share float64) {
	length := math.Sqrt(l.inner(push, push) + share*share)
	c.heading, c.climb = scaled(push, 1/length), share/length
	c.hull = l.bounds()
	critical := 1
	for i := 1; i < l.dim; i++ {
		if l.growth[i] > 0 {
			c.unstable++
		}
		if math.Abs(l.growth[i]) < math.Abs(l.growth[critical]) {
			critical = i
		}
	}
	c.weakest = math.Abs(l.growth[critical])
	c.density = make([]float64, len(l.stops))
	for k := range l.nodes {
		n := &l.nodes[k]
		c.twisted = c.twisted != (n.step.At[critical][critical] < 0)
		c.density[k] = math.Pow(n.strain, 1.0/errorOrder) / l.stops[k].h
	}
}

// parts returns into how many to cut each step of a loop near c, for errors of some size. A step grows by stages.
func (c *Cycle) parts(stops []stop, tolerance float64) []float64 {
	parts, period := make([]float64, len(stops)), c.Period()
	finer := math.Pow(meshTolerance/tolerance, 1.0/errorOrder)
	for k, s := range stops {
		parts[k] = max(s.h*finer*c.density[k], s.h*c.family.fewest/period, 0.5)
	}
	return parts
}

func sum(terms []float64) (total float64) {
	for _, x := range terms {
		total += x
	}
	return total
}

// remeshed returns stops on the same loop that are about one part from each other, and carries a heading over to them.
// It returns none if they would be too many.
func (l *loop) remeshed(parts []float64, oldHeading []stop) (stops, heading []stop) {
	const mostStops = 1 << 12
	total := sum(parts)
	if !(total < mostStops) {
		return nil, nil
	}
	each := total / math.Ceil(total)
	wait := 0.0 // until the next new stop, in parts
	for k, old := range l.stops {
		for left := 1.0; left > 1e-9; { // the share of the old step
			if wait < 1e-6 {
				along := stop{}.plus(left, oldHeading[k]).plus(1-left, oldHeading[l.next(k)])
				stops = append(stops, stop{x: l.wrapped(l.after(old.x, (1-left)*old.h))})
				heading = append(heading, stop{x: along.x})
				wait += each
			}
			taken := min(left, wait/parts[k])
			stops[len(stops)-1].h += taken * old.h
			heading[len(stops)-1].h += taken * oldHeading[k].h
			left -= taken
			wait -= taken * parts[k]
		}
	}
	return stops, heading
}

// corrections returns the moves of the stops that make up for their defects, and for half of one of the ranges. They
// are nil if a step has no bound.
func (l *loop) corrections(varied int) (defect, push []stop) {
	if !l.forwards() {
		return nil, nil
	}
	l.budget.Spend(budget.Work(len(l.stops)) * handling)
	if _, bounded := l.linearise(meshTolerance); !bounded {
		return nil, nil
	}
	l.triangulate()
	defect = l.moves(l.solve(func(n *node) *vector { return &n.defect }))
	push = l.moves(l.solve(func(n *node) *vector { return &n.push[varied] }))
	return defect, push
}

// noise returns about how far the errors of the steps may move the stops. It is large across a kink.
func (l *loop) noise() (total float64) {
	for k := range l.nodes {
		total += l.nodes[k].strain * meshTolerance
	}
	return min(10*total, 1e-2)
}

// forwards reports whether there are steps, and each takes some time.
func (l *loop) forwards() bool {
	return len(l.stops) > 0 && !slices.ContainsFunc(l.stops, func(s stop) bool { return !(s.h > 0) })
}

// moves writes a solution of the periodic problem as a change of each stop.
func (l *loop) moves(z []vector) []stop {
	moves := make([]stop, len(z))
	for k := range z {
		moves[k] = stop{l.displacement(&l.nodes[k], &z[k]), z[k][0]}
	}
	return moves
}

// inner is the inner product of two changes of the loop, in the units of its nodes and of its period.
func (l *loop) inner(u, v []stop) float64 {
	var places, uTime, vTime, period float64
	for k := range u {
		for a, scale := range l.nodes[k].scale[:l.dim] {
			places += u[k].x[a] * v[k].x[a] / (scale * scale)
		}
		uTime += u[k].h
		vTime += v[k].h
		period += l.stops[k].h
	}
	return places/float64(len(u)) + uTime*vTime/(period*period)
}

// bounds returns the hull of the stops.
func (l *loop) bounds() interval.Box {
	hull := interval.At(l.stops[0].x[:l.dim])
	for _, s := range l.stops {
		for a := range hull {
			hull[a] = hull[a].Join(interval.Point(s.x[a]))
		}
	}
	return hull
}

// shift adds a multiple of a change to stop k.
func (l *loop) shift(k int, change stop, factor float64) {
	l.stops[k] = l.stops[k].plus(factor, change)
	l.stops[k].x = l.wrapped(l.stops[k].x)
}

func (l *loop) shiftAll(changes []stop, factor float64) {
	for k, change := range changes {
		l.shift(k, change, factor)
	}
}

// plus returns s + factor·change.
func (s stop) plus(factor float64, change stop) stop {
	for a, d := range change.x {
		s.x[a] += factor * d
	}
	s.h += factor * change.h
	return s
}

func scaled(changes []stop, factor float64) []stop {
	multiples := make([]stop, len(changes))
	for k, change := range changes {
		multiples[k] = stop{}.plus(factor, change)
	}
	return multiples
}
