package cycles

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// An inquiry tries to list all the limit sets in one neighbourhood N.
type inquiry struct {
	*prover
	region *morsetree.Neighbourhood
	hull   interval.Box // of N
	cycles []*cycle     // distinct, and in N
	budget *budget.Budget
	known  *boxmap.Map // one that has the boxes of N, or nil
	seeds  int         // that were tried
}

// A cycle is proved. It has no orbit if it was proved for parts of the ranges in turn, or on a face.
type cycle struct {
	claim.Cycle
	orbit *covering.Orbit
}

func (p *prover) newInquiry(r *morsetree.Neighbourhood, first *cycle) *inquiry {
	q := &inquiry{prover: p, region: r, hull: r.Frame.Outer(r.Boxes.Hull())}
	if first != nil {
		q.cycles = []*cycle{first}
	}
	return q
}

// backwards reports whether orbits are best followed that way, in which the first cycle attracts.
func (q *inquiry) backwards() bool {
	return len(q.cycles) > 0 && q.cycles[0].Stability == claim.Repelling
}

// distinct reports whether two cycles are proved not to be the same.
func distinct(a, b *cycle) bool {
	return a.Period.Apart(*b.Period) || a.orbit != nil && a.orbit.Misses(b.Through)
}

// seek looks for a new cycle through a box, and reports whether it found one.
func (q *inquiry) seek(through interval.Box, backwards bool) bool {
	const mostSeeds = 64
	q.seeds++
	if q.seeds > mostSeeds {
		return false
	}
	seed := &covering.Seed{Backwards: backwards}
	copy(seed.Point[:], through.Mid())
	c := q.tryLoops(q.region, covering.Query{Seed: seed}, q.budget.Share(2)).cycle
	if c == nil || slices.ContainsFunc(q.cycles, func(old *cycle) bool { return !distinct(old, c) }) {
		return false
	}
	q.cycles = append(q.cycles, c)
	return true
}

// crossings returns boxes of which each holds a point of a listed cycle on the hyperplane of a section.
func (q *inquiry) crossings(s poincare.Section) (boxes []interval.Box) {
	for _, c := range q.cycles {
		if c.orbit != nil {
			boxes = append(boxes, c.orbit.Crossings(s.Axis, s.Level)...)
		}
	}
	return boxes
}

// outside reports whether a box is proved to miss N.
func (q *inquiry) outside(b interval.Box) bool { return q.region.Share(b) == grid.None }

// sites returns each of some boxes with the ranges of the parameters.
func (p *prover) sites(boxes []interval.Box) []interval.Box {
	sites := make([]interval.Box, len(boxes))
	for i, b := range boxes {
		sites[i] = slices.Concat(b, p.field.Parameters())
	}
	return sites
}

// task returns one for a section, with steps to suit the field near a place.
func (q *inquiry) task(s poincare.Section, near interval.Box, stop func(interval.Box) bool) *poincare.Task {
	const leastSteps, laps = 2000, 3
	t := &poincare.Task{Section: s, Stop: stop, Steps: leastSteps}
	for a, side := range q.hull {
		t.Extent[a] = side.Width()
	}
	t.Period = 2 * math.Pi / q.pace(near, t.Extent)
	for _, c := range q.cycles {
		t.Period = c.Period.Mid()
		if c.orbit != nil {
			t.Steps = max(t.Steps, leastSteps+laps*c.orbit.Links())
		}
	}
	return t
}

// pace returns about the fastest rate of the field in the middle of a box.
func (q *inquiry) pace(near interval.Box, extent matrix.Vector) (rate float64) {
	dim := len(near)
	velocity, jacobian := q.field.Tape().FloatJacobian(dim)(slices.Concat(near, q.field.Parameters()).Mid())
	for i := range dim {
		rate = max(rate, math.Abs(velocity[i])/extent[i])
		for j := range dim {
			rate = max(rate, math.Abs(jacobian.At[i][j])*extent[j]/extent[i])
		}
	}
	return rate
}

// speeds encloses the velocity along an axis on each of some boxes.
func (q *inquiry) speeds(boxes []interval.Box, axis int) []interval.Interval {
	q.budget.Spend(q.zeros.Evaluations(len(boxes)))
	speeds := slices.Repeat([]interval.Interval{interval.Entire()}, len(boxes))
	for i, velocity := range q.zeros.Values(boxes) {
		if velocity != nil {
			speeds[i] = velocity[axis]
		}
	}
	return speeds
}
