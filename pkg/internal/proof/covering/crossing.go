package covering

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// Links returns the number of steps in which the orbit was proved.
func (o *Orbit) Links() int { return len(o.links) }

// Misses reports whether the orbit is proved to have no point in a box.
func (o *Orbit) Misses(b interval.Box) bool {
	const arcs = 1 << 10
	return o.Within(func(place interval.Box) bool { return o.flow.field.Apart(place, b) }, arcs)
}

// Crossings returns boxes of which each holds a point of the orbit at which a variable is at a level. There may be
// more such points.
//
// There is one between any two links that lie on opposite sides of the level. On a periodic axis the orbit must keep
// within a quarter of the period from one to the other.
func (o *Orbit) Crossings(axis int, level float64) (boxes []interval.Box) {
	period := o.flow.field.Period(axis)
	height := func(b interval.Box) interval.Interval {
		h := b[axis].Sub(interval.Point(level))
		if period.Hi == 0 {
			return h
		}
		return h.Sub(period.Scale(math.Round(h.Mid() / period.Mid())))
	}
	n, all := len(o.links), o.spans()
	for first := range n {
		before := height(o.Point(first))
		var spans []span
		for k := first; k < first+n && before.Apart(interval.Point(0)); k++ {
			if period.Hi > 0 && !(height(o.steps[k%n].place[:]).Magnitude() < period.Lo/4) {
				break
			}
			spans = append(spans, all[k%n])
			after := height(o.Point((k + 1) % n))
			if before.Mul(after).Hi < 0 {
				boxes = append(boxes, o.narrow(spans, height))
			}
			if after.Apart(interval.Point(0)) {
				break
			}
		}
	}
	return boxes
}

// narrow encloses the points of some spans at which a height may be 0.
func (o *Orbit) narrow(spans []span, height func(interval.Box) interval.Interval) (hull interval.Box) {
	const halvings, mostSpans = 32, 16
	for range halvings {
		var halves []span
		hull = nil
		o.flow.follow(o.links, spans, func(i int, a *arc) {
			place := interval.Box(a.place[:o.flow.Dim()])
			if height(place).Apart(interval.Point(0)) {
				return
			}
			if hull == nil {
				hull = slices.Clone(place)
			}
			hull = hull.Join(place)
			first, second := spans[i].halves()
			halves = append(halves, first, second)
		})
		if len(halves) > mostSpans {
			break
		}
		spans = halves
	}
	return hull
}
