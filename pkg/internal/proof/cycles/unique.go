package cycles

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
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
	*prover
	region    *region
	stability claim.Stability
	period    float64
	limit     int64 // of the steps spent on boxes
}

// allAre reports whether every periodic orbit in a set is proved to have a stability. The period is a guess.
func (p *prover) allAre(stability claim.Stability, set *contents.Set, period float64) bool {
	const firstBoxes, fewestCells = 1500, 32
	s := &sieve{p, newRegion(p.System, set), stability, period, min(p.spent.boxes+boxSteps, allSets*boxSteps)}
	return s.clears(s.region.cover(set.Boxes.Coarsen(firstBoxes, fewestCells)), p.ranges, period/14, 0)
}

// clears reports whether no periodic orbit of N that lies in the boxes is left in doubt, for all the values of
// some ranges.
func (s *sieve) clears(boxes *grid.Set, ranges interval.Box, step float64, round int) bool {
	const (
		maxRounds = 20
		maxBoxes  = 1 << 18
	)
	if round == maxRounds || boxes.Len() > maxBoxes || s.spent.boxes >= s.limit {
		return false
	}
	scales := newScales(enclose.New(field.Of(s.System).Over(ranges), boxes.Shape(), number(step), s.Machine).Coordinates(), s.stability)
	m, weights := scales.weigh(boxes, s.limit-s.spent.boxes)
	if s.spent.boxes += scales.steps(); m == nil {
		return false
	}
	doubtful := doubts(m, weights)
	if doubtful.Len() == 0 {
		return true
	}
	stalled, swept := 5*doubtful.Len() > 4*boxes.Len(), scales.swept(doubtful)
	s.spent.boxes += scales.steps()
	finer, err := boxes.Intersect(swept).Refine()
	if err != nil {
		return false
	}
	if stalled && step < 2*s.period {
		step *= 2
	}
	if finer = s.region.cover(finer); stalled && round > 0 && len(ranges) > 0 {
		lower, upper := halves(ranges, round%len(ranges))
		return s.clears(finer, lower, step, round+1) && s.clears(finer, upper, step, round+1)
	}
	return s.clears(finer, ranges, step, round+1)
}

// doubts returns the components of a box map that are not proved to have negative cycles only.
func doubts(m *boxmap.Map, weights []float64) *grid.Set {
	return grid.Union(m.Boxes.Shape(), slices.DeleteFunc(morse.Recurrent(m), func(c *grid.Set) bool { return sinks(m, c, weights) })...)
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
		starts, weights = append(starts, len(spans)), append(weights, all[i])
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

func number(x float64) *expr.Node {
	return &expr.Node{Op: expr.Number, Value: new(big.Rat).SetFloat64(x)}
}
