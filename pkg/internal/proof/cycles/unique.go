package cycles

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// That every periodic orbit of a plane set has one stability. claim.Set.StabilityOfOne draws uniqueness from it.
//
// An orbit attracts if the divergence has a negative integral round it. Let each box move its points for a time
// of its own. A point of the orbit then follows a path of the box map, and in the end stays in one component. The
// integral is negative if the weights of the boxes, which bound it for one move, have a negative sum along every
// cycle of that component. The boxes swept by the other components cover all the orbits that are still in doubt,
// and are halved. Repelling orbits are alike.

// A sieve removes the boxes in which all periodic orbits are proved to have one stability.
type sieve struct {
	region    *morsetree.Neighbourhood
	stability claim.Stability
	machine   enclose.Machine
	steps     ladder.Ladder
	budget    *budget.Budget
}

// allAre reports whether every periodic orbit in a set is proved to have a stability. The period is a guess.
func (p *prover) allAre(stability claim.Stability, r *morsetree.Neighbourhood, period float64, b *budget.Budget) bool {
	const (
		firstBoxes, fewestCells = 1500, 32
		firstStep, longestStep  = 1.0 / 14, 4 // in periods
	)
	if !(period > 0x1p-200 && period < 0x1p200) {
		return false
	}
	s := &sieve{r, stability, p.machine, ladder.Ladder{Ratio: 2, Longest: longestStep * period}, b}
	return s.clears(p.field, r.Overlapping(r.Boxes.Coarsen(firstBoxes, fewestCells)), firstStep*period, 0)
}

// clears reports whether no periodic orbit of N that lies in the boxes is left in doubt, for all the parameters of
// a field.
func (s *sieve) clears(f *field.Field, boxes *grid.Set, step float64, round int) bool {
	const (
		maxRounds = 20
		maxBoxes  = 1 << 18
	)
	if round == maxRounds || boxes.Len() > maxBoxes || s.budget.Exhausted() {
		return false
	}
	flights := newFlights(enclose.New(f, boxes.Shape(), expr.Float(step), s.machine), s.stability, s.budget)
	m, weights := flights.weigh(boxes)
	if m == nil {
		return false
	}
	doubtful := doubts(m, weights, s.budget)
	if doubtful.Len() == 0 {
		return true
	}
	finer, err := boxes.Intersect(flights.swept(doubtful)).Refine()
	if err != nil {
		return false
	}
	finer = s.region.Overlapping(finer)
	stalled := 5*doubtful.Len() > 4*boxes.Len()
	if stalled {
		step, _ = s.steps.Longer(step)
	}
	if ranges := f.Parameters(); stalled && round > 0 && len(ranges) > 0 {
		lower, upper := ranges.Halves(round % len(ranges))
		return s.clears(f.Over(lower), finer, step, round+1) && s.clears(f.Over(upper), finer, step, round+1)
	}
	return s.clears(f, finer, step, round+1)
}

// doubts returns the components of a box map that are not proved to have negative cycles only.
func doubts(m *boxmap.Map, weights []float64, b *budget.Budget) *grid.Set {
	kept := subdivision.Cover(nil, m.Boxes)
	kept.Select(m, b)
	kept.Drop(func(component subdivision.Part) bool { return sinks(m, component.Boxes, weights) })
	return kept.Boxes()
}

// sinks reports whether the weights are proved to have a negative sum along every cycle of a component of a
// box map. They have if each box has a potential above its weight plus the potential of any box that it maps
// to. The least such potential that is not negative is found by raising one, in whole units.
func sinks(m *boxmap.Map, component *grid.Set, all []float64) bool {
	const (
		maxSweeps = 64
		maxVisits = 1 << 27
	)
	var spans []grid.Span
	var weights []float64
	starts := []int{0}
	for i := range m.Boxes.Numbers(component) {
		if m.Status(i) != boxmap.OK {
			return false
		}
		image := m.Image(i)
		spans = component.Spans(spans, &image)
		starts = append(starts, len(spans))
		weights = append(weights, all[i])
	}
	// The unit is a power of two, so the quotients are exact but for underflow.
	_, exponent := math.Frexp(max(slices.Max(weights), -slices.Min(weights), 0x1p-900))
	unit, potential := math.Ldexp(1, exponent-40), make([]int64, len(weights))
	for range min(maxSweeps, maxVisits/(grid.Count(spans)+1)) {
		raised := false
		for i, w := range weights {
			var next int64
			for _, span := range spans[starts[i]:starts[i+1]] {
				next = max(next, slices.Max(potential[span.From:span.To]))
			}
			if need := next + int64(math.Ceil(w/unit)) + 2; need > potential[i] {
				potential[i], raised = need, true
			}
		}
		if !raised {
			return true
		}
	}
	return false
}
