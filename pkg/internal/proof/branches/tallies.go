package branches

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
)

// inOrder sorts slabs by their one varied parameter, and joins neighbours that are both in doubt.
func (p *Prover) inOrder(slabs []*slab) (joined []*slab) {
	j := p.varied[0]
	slices.SortFunc(slabs, func(r, s *slab) int { return cmp.Compare(r.parameters[j].Lo, s.parameters[j].Lo) })
	for _, s := range slabs {
		if k := len(joined) - 1; k >= 0 && joined[k].doubt != nil && s.doubt != nil {
			joined[k] = &slab{parameters: joined[k].parameters.Join(s.parameters), doubt: joined[k].doubt.and(s.doubt)}
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// An arc is a hyperbolic zero that moves continuously over a box of parameters, which those of its tubes tile.
type arc struct {
	tubes    []tube
	unstable int
}

// at encloses the zero for one value of the parameters in its box.
func (a arc) at(point []float64) interval.Box {
	t := a.tubes[slices.IndexFunc(a.tubes, func(t tube) bool { return interval.At(point).Within(t.parameters) })]
	x, dim := t.core(), len(t.sides)
	for j, side := range t.parameters[:min(len(point), interval.MaxSymbols-dim)] {
		offset := interval.Point(point[j]).Sub(interval.Point(side.Mid()))
		symbol := offset.Mul(interval.Point(lohner.Radius(side)).Recip())
		for i := range x {
			x[i] = x[i].Add(symbol.Scale(t.sides[i].slope[dim+j]))
		}
	}
	return x
}

// continues puts the arcs of a slab in the order of those that they continue in another that it touches, and reports
// whether that is proved. Both counts are complete at a value that the slabs share. So a zero of one is a zero of the
// other, and it is known which if its box meets only one. Arcs that meet only across a seam are not joined.
func (p *Prover) continues(before, s *slab) bool {
	if len(before.arcs) != len(s.arcs) {
		return false
	}
	shared := before.parameters.Meet(s.parameters).Mid()
	boxes := make([]interval.Box, len(s.arcs))
	for k, a := range s.arcs {
		boxes[k] = a.at(shared)
	}
	var ordered []arc
	for _, a := range before.arcs {
		x := a.at(shared)
		meets := func(y interval.Box) bool { return !p.field.Apart(x, y) }
		k := slices.IndexFunc(boxes, meets)
		if k < 0 || slices.ContainsFunc(boxes[k+1:], meets) || x.Apart(boxes[k]) {
			return false
		}
		ordered = append(ordered, s.arcs[k])
	}
	s.arcs = ordered
	return true
}

// tallies returns one for each slab that has a count. With one parameter the slabs are in order, and a run of them
// whose arcs continue one another makes one tally, with paths.
func (t task) tallies(slabs []*slab) (tallies []claim.Tally) {
	line := len(t.varied) == 1
	for len(slabs) > 0 {
		n := 1
		if first := slabs[0]; first.doubt == nil {
			middle := first.parameters.Mid()
			rising := func(a, b arc) int { return slices.Compare(a.at(middle).Mid(), b.at(middle).Mid()) }
			slices.SortFunc(first.arcs, rising)
			for line && n < len(slabs) && slabs[n].doubt == nil && t.continues(slabs[n-1], slabs[n]) {
				n++
			}
			tallies = append(tallies, t.tally(slabs[:n]))
		}
		slabs = slabs[n:]
	}
	return tallies
}

// tally returns that of a run of slabs.
func (t task) tally(slabs []*slab) claim.Tally {
	tally := claim.Tally{Parameters: t.project(slabs[0].parameters.Join(slabs[len(slabs)-1].parameters))}
	for k, first := range slabs[0].arcs {
		var hulls []interval.Box
		for _, s := range slabs {
			for _, x := range s.arcs[k].tubes {
				hulls = append(hulls, x.hull())
			}
		}
		whole := claim.Arc{Equilibrium: claim.Equilibrium{Hull: hullOf(hulls), Unstable: first.unstable}}
		if len(t.varied) == 1 {
			whole.Path = t.path(slabs, k)
		}
		tally.Equilibria = append(tally.Equilibria, whole)
	}
	return tally
}

// path samples arc k of a run of slabs, in the middle of the other ranges. Neighbouring samples are a small share of
// the range, and of the domain, apart.
func (t task) path(slabs []*slab, k int) []claim.Sample {
	const spacing = 0x1p-9
	j := t.varied[0]
	point := func(value float64) []float64 {
		parameters := t.ranges.Mid()
		parameters[j] = value
		return parameters
	}
	path := []claim.Sample{t.sample(slabs[0].arcs[k], point(slabs[0].parameters[j].Lo))}
	behind := 0.0 // the length since the last sample, in spacings
	for n, s := range slabs {
		a, side := s.arcs[k], s.parameters[j]
		moved := t.distance(a.at(point(side.Lo)).Mid(), a.at(point(side.Hi)).Mid())
		length := max(side.Width()/t.ranges[j].Width(), moved) / spacing
		steps := math.Ceil(min(length, 1/spacing))
		for i := 1.0; i < steps; i++ {
			path = append(path, t.sample(a, point(min(side.Lo+float64(side.Width()*i/steps), side.Hi))))
		}
		behind += length
		if behind > 0.5 || n == len(slabs)-1 {
			path = append(path, t.sample(a, point(side.Hi)))
			behind = 0
		}
	}
	return path
}

// sample returns the middle of the enclosure of an arc at some parameters, or what the search finds in it while the
// budget lasts.
func (t task) sample(a arc, parameters []float64) claim.Sample {
	box := a.at(parameters)
	x := box.Mid()
	if !t.work.Exhausted() {
		if better := t.zeroNear(x, interval.At(parameters)); better != nil {
			for i, side := range box {
				x[i] = min(max(better[i], side.Lo), side.Hi)
			}
		}
	}
	sample := claim.Sample{Parameter: parameters[t.varied[0]]}
	copy(sample.Least[:], x)
	sample.Greatest = sample.Least
	return sample
}
