package covering

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// An Orbit is a solution γ with γ(t + T) = γ(t), which passes through every link of a chain.
type Orbit struct {
	flow  *Flow
	chain *Chain
	times []interval.Interval // t_k
	steps []Arc               // from each link until the next
}

// Prove returns the orbit of a chain, or nil if the chain is not proved to hold one. The chain must not change
// afterwards.
func (f *Flow) Prove(c *Chain, visit func(k int, s *Step)) *Orbit {
	o := &Orbit{flow: f, chain: c}
	if !f.closes(c, func(k int, s *Step) {
		o.times = append(o.times, s.Time)
		visit(k, s)
	}) {
		return nil
	}
	f.Arcs(c, o.spans(), func(_ int, a *Arc) { o.steps = append(o.steps, *a) })
	return o
}

// spans returns those that cover the orbit, one for each link.
func (o *Orbit) spans() []Span {
	spans := make([]Span, len(o.times))
	for k, t := range o.times {
		spans[k] = Span{k, interval.Interval{Hi: t.Hi}}
	}
	return spans
}

// Period encloses T. All links share the parameters, so their effects on the times may cancel.
func (o *Orbit) Period() interval.Interval {
	var sum Affine
	radius, size := 0.0, 0.0
	for k := range o.chain.Links {
		t := &o.chain.Links[k].Time
		sum.Centre, size = sum.Centre+t.Centre, size+o.times[k].Hi
		for j, g := range t.Slope[:o.flow.Symbols] {
			if j < o.flow.Dim {
				radius += math.Abs(g)
			} else {
				sum.Slope[j] += g
			}
		}
	}
	for _, g := range sum.Slope {
		radius += math.Abs(g)
	}
	radius += 0x1p-49 * float64(len(o.times)+len(sum.Slope)) * size // for all roundings
	return interval.Interval{Lo: sum.Centre - radius, Hi: sum.Centre + radius}
}

// Point encloses the point at which the orbit passes link k.
func (o *Orbit) Point(k int) (b interval.Box) {
	for _, x := range o.chain.Links[k].Point[:o.flow.Dim] {
		radius := 0x1p-50*math.Abs(x.Centre) + 0x1p-1000
		for _, g := range x.Slope[1:o.flow.Symbols] {
			radius += math.Abs(g)
		}
		b = append(b, interval.Interval{Lo: x.Centre - radius*up, Hi: x.Centre + radius*up})
	}
	return b
}

// Simple reports whether the orbit is proved to be no equilibrium, and T to be its least period.
func (o *Orbit) Simple() bool {
	const anchors = 8
	for i := range anchors {
		if o.passesOnce(i * len(o.steps) / anchors) {
			return true
		}
	}
	return false
}

// passesOnce reports whether the orbit is at its point of link k only once in the time T. It is if all the steps
// that may hold that point are consecutive, and one variable is strictly monotone during them, without going
// round a periodic axis.
func (o *Orbit) passesOnce(k int) bool {
	n, point := len(o.steps), o.Point(k)
	near := func(j int) bool { return !o.flow.apart(point, o.steps[j%n].Place[:]) }
	first, end := k+n, k+n // the run of such steps
	for end-first < n && near(first-1) {
		first--
	}
	for end-first < n && near(end) {
		end++
	}
	for j := end; j < first+n; j++ {
		if near(j) {
			return false
		}
	}
	for a, period := range o.flow.Periods {
		rises, falls, travel := true, true, 0.0
		for j := first; j < end; j++ {
			s := &o.steps[j%n]
			rises, falls = rises && s.Velocity[a].Lo > 0, falls && s.Velocity[a].Hi < 0
			travel += s.Place[a].Hi - s.Place[a].Lo
		}
		if (rises || falls) && (period == interval.Interval{} || travel < period.Lo/2) {
			return true
		}
	}
	return false
}

// apart reports whether two boxes are proved to have no point in common, with periodic axes glued.
func (f *Flow) apart(p, q interval.Box) bool {
	for a, period := range f.Periods {
		x, y := p[a], q[a]
		if period == (interval.Interval{}) {
			if x.Hi < y.Lo || y.Hi < x.Lo {
				return true
			}
			continue
		}
		gap, size := x.Mid()-y.Mid(), math.Abs(x.Lo)+math.Abs(x.Hi)+math.Abs(y.Lo)+math.Abs(y.Hi)
		doubt := 2*(size/period.Lo+1)*(period.Hi-period.Lo) + 0x1p-48*size
		if period.Lo > 0 && math.Abs(math.Remainder(gap, period.Lo)) > (x.Hi-x.Lo+y.Hi-y.Lo)/2+doubt {
			return true
		}
	}
	return false
}

// Within reports whether the orbit is covered by bounded boxes that holds accepts. It halves the steps that
// are refused, for so many arcs in all.
func (o *Orbit) Within(holds func(interval.Box) bool, arcs int) bool {
	const maxHalvings = 16
	var refused []Span
	judge := func(s Span, a *Arc) {
		b := interval.Box(a.Place[:o.flow.Dim])
		if slices.ContainsFunc(b, func(x interval.Interval) bool { return !(x.Lo <= x.Hi) }) || !holds(b) {
			first, second := s, s
			first.Hi, second.Lo = s.Mid(), s.Mid()
			refused = append(refused, first, second)
		}
	}
	for k, s := range o.spans() {
		judge(s, &o.steps[k])
	}
	for range maxHalvings {
		spans := refused
		if arcs -= len(spans); arcs < 0 {
			break
		}
		refused = nil
		o.flow.Arcs(o.chain, spans, func(i int, a *Arc) { judge(spans[i], a) })
	}
	return len(refused) == 0
}

// Exponent encloses the integral of the divergence round an orbit in the plane, cutting each step into so many
// parts. Its bounds are not numbers if it has none.
func (o *Orbit) Exponent(parts int) (sum interval.Interval) {
	// The last span of a link is the time for which the orbit may or may not have reached the next.
	var spans []Span
	for k, t := range o.times {
		from := 0.0
		for i := 1; i < parts; i++ {
			to := t.Lo * (float64(i) / float64(parts))
			spans, from = append(spans, Span{k, interval.Interval{Lo: from, Hi: to}}), to
		}
		spans = append(spans, Span{k, interval.Interval{Lo: from, Hi: t.Lo}}, Span{k, t})
	}
	size := 0.0
	o.flow.Arcs(o.chain, spans, func(i int, a *Arc) {
		rate, length := a.Mean, spans[i].Hi-spans[i].Lo
		if i%(parts+1) == parts {
			rate = interval.Interval{Lo: min(a.Divergence.Lo, 0), Hi: max(a.Divergence.Hi, 0)}
		}
		sum.Lo, sum.Hi = sum.Lo+length*rate.Lo, sum.Hi+length*rate.Hi
		size += spans[i].Hi * (math.Abs(a.Divergence.Lo) + math.Abs(a.Divergence.Hi))
	})
	doubt := 0x1p-50*float64(len(spans)+64)*size + 0x1p-1000
	return interval.Interval{Lo: sum.Lo - doubt, Hi: sum.Hi + doubt}
}
