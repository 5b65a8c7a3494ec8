package branches

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A resolution has some shares of whole ranges or axes.
type resolution struct {
	parameters float64 // below which a varied side is not halved
	suspects   float64 // within which two points are not worth two searches for a bifurcation
}

func (p *Prover) resolution() resolution {
	if len(p.varied) == 1 {
		return resolution{parameters: 0x1p-27, suspects: 0x1p-12}
	}
	return resolution{parameters: 0x1.8p-8, suspects: 0x1p-6}
}

// subdivide halves a box of parameters, breadth first, wherever the count fails. It returns slabs that tile the box.
func (t task) subdivide(parameters interval.Box) (leaves []*slab) {
	const (
		probeEvery = 4      // levels
		negligible = 0x1p-9 // a gap is, beside one that no halving closes
	)
	least := t.resolution().parameters
	level := []*slab{t.settle(parameters, []interval.Box{t.domain})}
	for depth := 0; len(level) > 0; depth++ {
		var next []*slab
		for _, s := range level {
			axis := t.axisToHalve(s.parameters, t.varied, least)
			switch {
			case s.doubt == nil || axis < 0:
			case t.work.Exhausted():
				s.doubt.cause = claim.Unfinished
			case depth%probeEvery == 0 && t.hopeless(s):
				least = max(least, negligible*s.parameters[axis].Width()/t.ranges[axis].Width())
			default:
				lower, upper := s.parameters.Halves(axis)
				next = append(next, t.settle(lower, s.pieces), t.settle(upper, s.pieces))
				continue
			}
			s.pieces = nil
			leaves = append(leaves, s)
		}
		level = next
	}
	return leaves
}

// settle counts the zeros for some parameters. If need be it halves those that have a range and are not varied.
func (t task) settle(parameters interval.Box, pieces []interval.Box) *slab {
	const mostParts = 32
	s := t.count(parameters, pieces)
	parts := 1.0
	for _, j := range t.others {
		parts *= t.ranges[j].Width() / parameters[j].Width()
	}
	axis := t.axisToHalve(parameters, t.others, 0)
	if s.doubt == nil || axis < 0 || !(parts < 0.75*mostParts) || t.work.Exhausted() {
		return s
	}
	low, high := parameters.Halves(axis)
	lower := t.settle(low, s.pieces)
	if lower.doubt != nil {
		return s
	}
	upper := t.settle(high, s.pieces)
	if upper.doubt != nil || !t.continues(lower, upper) {
		return s
	}
	for k := range lower.arcs {
		lower.arcs[k].tubes = append(lower.arcs[k].tubes, upper.arcs[k].tubes...)
	}
	return &slab{parameters: parameters, arcs: lower.arcs}
}

// axisToHalve returns that of some parameters which has the greatest share of its range, or -1 if none has more than
// the least.
func (p *Prover) axisToHalve(parameters interval.Box, among []int, least float64) int {
	axis, most := -1, least
	for _, j := range among {
		side := parameters[j]
		if share := side.Width() / p.ranges[j].Width(); share > most && side.Width() > 0x1p-46*side.Magnitude() {
			axis, most = j, share
		}
	}
	return axis
}

// hopeless reports whether the count fails even for single values all over a slab, as it does for a centre or a curve
// of equilibria. Then halving would only use up the budget.
func (t task) hopeless(s *slab) bool {
	samples := [][2]float64{{0.4142, 0.5773}, {0.0003, 0.0007}, {0.9997, 0.9993}, {0.2071, 0.9991}, {0.7887, 0.0009}}
	var found *doubt
	for _, sample := range samples[:1+2*len(t.varied)] {
		point := slices.Clone(s.parameters)
		for k, j := range t.varied {
			point[j] = interval.Point(point[j].Lo + float64(sample[k]*point[j].Width())).Meet(point[j])
		}
		found = t.settle(point, s.pieces).doubt
		if found == nil {
			return false
		}
	}
	s.doubt.cause = found.cause
	return true
}

func (p *Prover) gap(s *slab) claim.Gap {
	return claim.Gap{Parameters: p.project(s.parameters), Where: s.doubt.where, Cause: s.doubt.cause}
}
