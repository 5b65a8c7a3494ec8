package covering

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// An Orbit is a solution γ with γ(t + T) = γ(t), which passes through every link of a chain. There is one for each
// value of the parameters of its Flow.
type Orbit struct {
	flow  *Flow
	links []Link
	times []interval.Interval // t_k
	skews []float64           // η of each step
	steps []arc               // from each link until the next
}

// Prove returns the orbit of a chain, or nil if the chain is not proved to hold one.
func (f *Flow) Prove(guess Chain) *Orbit {
	c := Chain{Links: slices.Clone(guess.Links), Blocks: slices.Clone(guess.Blocks)}
	o := &Orbit{flow: f, links: c.Links}
	keep := func(_ int, s *Step) {
		o.times = append(o.times, s.Time)
		o.skews = append(o.skews, slices.Max(s.Skew[:]))
	}
	if !f.Closes(&c, keep) {
		return nil
	}
	f.follow(o.links, o.spans(), func(_ int, a *arc) { o.steps = append(o.steps, *a) })
	return o
}

// spans returns those that cover the orbit, one for each link.
func (o *Orbit) spans() []span {
	spans := make([]span, len(o.times))
	for k, t := range o.times {
		spans[k] = span{k, interval.Interval{Hi: t.Hi}}
	}
	return spans
}

// Period encloses T. All links share the parameters, so their effects on the times may cancel.
func (o *Orbit) Period() (sum interval.Interval) {
	dim := o.flow.Dim()
	drifts := make(interval.Box, o.flow.Symbols()-dim)
	for k := range o.links {
		t := &o.links[k].Time
		sum = sum.Add(t.bounds(0, dim))
		for j := range drifts {
			drifts[j] = drifts[j].Add(interval.Point(t.Slope[dim+j]))
		}
	}
	for _, drift := range drifts {
		sum = sum.Add(interval.Ball(drift.Magnitude()))
	}
	return sum
}

// Point encloses the point at which the orbit passes link k.
func (o *Orbit) Point(k int) interval.Box {
	b := make(interval.Box, o.flow.Dim())
	for a := range b {
		b[a] = o.links[k].Point[a].bounds(1, o.flow.Symbols())
	}
	return b
}

// Kinked reports whether the field may fail to be smooth.
func (o *Orbit) Kinked() bool { return o.flow.field.Tape().Kinked() }

// Simple reports whether the orbit is proved to be no equilibrium, and T to be its least period.
func (o *Orbit) Simple() bool {
	const tries = 8
	for i := range tries {
		if o.passesOnce(i * len(o.steps) / tries) {
			return true
		}
	}
	return false
}

// passesOnce reports whether the orbit is at its point of link k only once in the time T.
func (o *Orbit) passesOnce(k int) bool {
	run := o.stepsNear(o.Point(k))
	for a := range o.flow.Dim() {
		if o.monotone(run, a) {
			return true
		}
	}
	return false
}

// CrossesOnce reports whether the orbit is proved to meet a box, whose side along an axis is a point, at most once.
func (o *Orbit) CrossesOnce(flat interval.Box, axis int) bool {
	return o.monotone(o.stepsNear(flat), axis)
}

// stepsNear returns the steps that may meet a box, with periodic axes glued, if they are consecutive; or else nil.
func (o *Orbit) stepsNear(b interval.Box) (run []arc) {
	n, runs := len(o.steps), 0
	near := func(k int) bool { return !o.flow.field.Apart(b, o.steps[k%n].place[:]) }
	for k, step := range o.steps {
		if !near(k) {
			continue
		}
		run = append(run, step)
		if !near(k + 1) {
			runs++
		}
	}
	if runs != 1 {
		return nil
	}
	return run
}

// monotone reports whether there are steps, and a variable is strictly monotone during them, without going round a
// periodic axis.
func (o *Orbit) monotone(run []arc, axis int) bool {
	f := o.flow.field
	rises, falls, travel := true, true, 0.0
	for _, s := range run {
		rises = rises && s.velocity[axis].Lo > 0
		falls = falls && s.velocity[axis].Hi < 0
		travel += s.place[axis].Width()
	}
	return len(run) > 0 && (rises || falls) && (!f.Axes()[axis].Periodic || travel < f.Period(axis).Lo/2)
}

// Within reports whether the orbit is covered by bounded boxes that holds accepts. It halves the steps that
// are refused, for so many arcs in all.
func (o *Orbit) Within(holds func(interval.Box) bool, arcs int) bool {
	const maxHalvings = 16
	var refused []span
	judge := func(s span, a *arc) {
		b := interval.Box(a.place[:o.flow.Dim()])
		if !b.Bounded() || !holds(b) {
			first, second := s.halves()
			refused = append(refused, first, second)
		}
	}
	for k, s := range o.spans() {
		judge(s, &o.steps[k])
	}
	for range maxHalvings {
		spans := refused
		arcs -= len(spans)
		if arcs < 0 {
			break
		}
		refused = nil
		o.flow.follow(o.links, spans, func(i int, a *arc) { judge(spans[i], a) })
	}
	return len(refused) == 0
}
