package zeros

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

func (p *programs) periodic(axis int) bool { return p.field.Axes()[axis].Periodic }

// beside returns a box that holds x moved by whole periods, as near to y as that brings it.
func (p *programs) beside(x, y interval.Box) interval.Box {
	for a := range x {
		if !p.periodic(a) {
			continue
		}
		period := p.field.Period(a)
		if turns := math.Round((y[a].Mid() - x[a].Mid()) / period.Mid()); turns != 0 {
			x = slices.Clone(x)
			x[a] = x[a].Add(period.Scale(turns))
		}
	}
	return x
}

// Apart reports whether two boxes are proved to share no point, with periodic axes glued.
func (p *Prover) Apart(x, y interval.Box) bool { return p.field.Apart(x, y) }

// home moves a box by whole periods into the domain. One on a seam goes to the end that is nearer to 0, or to
// the upper one if they are equally near.
func (p *programs) home(x interval.Box) interval.Box {
	x = p.beside(x, p.whole)
	target := slices.Clone(x)
	for a := range x {
		lo, hi := p.field.Ends(a)
		onSeam := p.periodic(a) && (x[a].Lo <= lo.Hi || x[a].Hi >= hi.Lo)
		switch {
		case onSeam && lo.Magnitude() < hi.Magnitude():
			target[a] = lo
		case onSeam:
			target[a] = hi
		}
	}
	return p.beside(x, target)
}

// unrolls reports whether the orbits that stay in a box, with periodic axes glued, stay in it unrolled: for a
// map, after taking the same multiple of the period from every image.
func (p *Prover) unrolls(x interval.Box) bool {
	for a, side := range x {
		if !p.periodic(a) {
			continue
		}
		if !(side.Sub(side).Magnitude() < p.field.Period(a).Lo) {
			return false
		}
		if !p.field.IsMap() {
			continue
		}
		if _, one := p.field.Winding(a, p.model(x).value[a].Sub(side)); !one {
			return false
		}
	}
	return true
}
