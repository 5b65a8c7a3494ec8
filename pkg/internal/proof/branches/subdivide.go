package branches

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// narrowest is the share of the whole range below which a side is not halved, by the number of varied parameters.
var narrowest = [...]float64{1: 0x1p-27, 2: 0x1.8p-8}

// subdivide halves a box of parameters, breadth first, wherever the count fails. It returns slabs that tile the box.
func (t task) subdivide(parameters interval.Box) (leaves []*slab) {
	const probeEvery = 6 // levels
	level := []*slab{t.count(parameters, []interval.Box{t.domain})}
	for depth := 0; len(level) > 0; depth++ {
		var next []*slab
		for _, s := range level {
			axis := t.axisToHalve(s.parameters)
			switch {
			case s.doubt == nil || axis < 0:
			case t.work.Exhausted() || s.doubt.cause == claim.Unfinished && len(s.pieces) > 1<<16:
				s.doubt.cause = claim.Unfinished
			case depth%probeEvery == 0 && t.hopeless(s):
			default:
				lower, upper := s.parameters.Halves(axis)
				next = append(next, t.count(lower, s.pieces), t.count(upper, s.pieces))
				continue
			}
			s.pieces = nil
			leaves = append(leaves, s)
		}
		level = next
	}
	return leaves
}

// axisToHalve returns the varied parameter that has the greatest share of its range, or -1 if all are narrow enough.
func (p *Prover) axisToHalve(parameters interval.Box) int {
	axis, most := -1, narrowest[len(p.varied)]
	for _, j := range p.varied {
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
		found = t.count(point, s.pieces).doubt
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
