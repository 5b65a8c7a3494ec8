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

// at encloses the box of a tube for some of its parameters.
func (t tube) at(parameters interval.Box) interval.Box {
	x, dim := t.core(), len(t.sides)
	for j, side := range t.parameters[:min(len(parameters), interval.MaxSymbols-dim)] {
		offset := parameters[j].Sub(interval.Point(side.Mid()))
		symbol := offset.Mul(interval.Point(lohner.Radius(side)).Recip())
		for i := range x {
			x[i] = x[i].Add(symbol.Scale(t.sides[i].slope[dim+j]))
		}
	}
	return x
}

// continues puts the branches of a slab in the order of those that they continue in another, and reports whether that
// is proved. Both counts are complete at the values that the slabs share. So a zero of one is a zero of the other, and
// it is known which if its box meets only one. Branches that meet only across a seam are not joined.
func (p *Prover) continues(before, s *slab) bool {
	if len(before.branches) != len(s.branches) {
		return false
	}
	shared := before.parameters.Meet(s.parameters)
	boxes := make([]interval.Box, len(s.branches))
	for k, b := range s.branches {
		boxes[k] = b.at(shared)
	}
	var ordered []branch
	for _, b := range before.branches {
		x := b.at(shared)
		meets := func(y interval.Box) bool { return !p.field.Apart(x, y) }
		k := slices.IndexFunc(boxes, meets)
		if k < 0 || slices.ContainsFunc(boxes[k+1:], meets) || x.Apart(boxes[k]) {
			return false
		}
		ordered = append(ordered, s.branches[k])
	}
	s.branches = ordered
	return true
}

// arcs returns a tally for each run of slabs, in order, whose branches continue one another.
func (t task) arcs(slabs []*slab) (tallies []claim.Tally) {
	for len(slabs) > 0 {
		if slabs[0].doubt != nil {
			slabs = slabs[1:]
			continue
		}
		slabs[0].sort()
		n := 1
		for n < len(slabs) && slabs[n].doubt == nil && t.continues(slabs[n-1], slabs[n]) {
			n++
		}
		tally := t.tally(slabs[:n])
		for k := range tally.Equilibria {
			tally.Equilibria[k].Path = t.path(slabs[:n], k)
		}
		tallies = append(tallies, tally)
		slabs = slabs[n:]
	}
	return tallies
}

// patches returns a tally for each slab that has a count.
func (p *Prover) patches(slabs []*slab) (tallies []claim.Tally) {
	for _, s := range slabs {
		if s.doubt == nil {
			s.sort()
			tallies = append(tallies, p.tally([]*slab{s}))
		}
	}
	return tallies
}

func (s *slab) sort() {
	slices.SortFunc(s.branches, func(a, b branch) int { return slices.Compare(a.core().Mid(), b.core().Mid()) })
}

// tally returns that of slabs which tile a box, and whose branches continue one another in order.
func (p *Prover) tally(slabs []*slab) claim.Tally {
	parameters := slabs[0].parameters
	for _, s := range slabs {
		parameters = parameters.Join(s.parameters)
	}
	tally := claim.Tally{Parameters: p.project(parameters)}
	for k, b := range slabs[0].branches {
		hull := b.hull()
		for _, s := range slabs[1:] {
			hull = hull.Join(s.branches[k].hull())
		}
		tally.Equilibria = append(tally.Equilibria, claim.Arc{Equilibrium: claim.Equilibrium{Hull: hull, Unstable: b.unstable}})
	}
	return tally
}

// path samples branch k of some slabs. Neighbouring samples are a small share of the range, and of the domain, apart.
func (t task) path(slabs []*slab, k int) (path []claim.Sample) {
	const spacing = 0x1p-9
	j := t.varied[0]
	add := func(b branch, value float64) {
		parameters := interval.At(b.parameters.Mid())
		parameters[j] = interval.Point(value)
		box := b.at(parameters)
		x := box.Mid()
		if t.share(box) > 0x1p-36 {
			if better := t.zeroNear(x, parameters); better != nil && !interval.At(better).Apart(box) {
				x = better
			}
		}
		sample := claim.Sample{Parameter: value}
		copy(sample.Least[:], x)
		sample.Greatest = sample.Least
		path = append(path, sample)
	}
	add(slabs[0].branches[k], slabs[0].parameters[j].Lo)
	behind := 0.0 // the length since the last sample, in spacings
	for n, s := range slabs {
		b, side := s.branches[k], s.parameters[j]
		first, last := interval.At(s.parameters.Mid()), interval.At(s.parameters.Mid())
		first[j], last[j] = interval.Point(side.Lo), interval.Point(side.Hi)
		length := max(side.Width()/t.ranges[j].Width(), t.distance(b.at(first).Mid(), b.at(last).Mid())) / spacing
		steps := math.Ceil(min(length, 1/spacing))
		for i := 1.0; i < steps; i++ {
			add(b, side.Lo+float64(side.Width()*i/steps))
		}
		behind += length
		if behind > 0.5 || n == len(slabs)-1 {
			add(b, side.Hi)
			behind = 0
		}
	}
	return path
}
