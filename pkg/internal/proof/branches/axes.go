package branches

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// unit returns the length of an axis. On a logarithmic one it is the length by which to measure near a value.
func (p *Prover) unit(axis int, near float64) float64 {
	side := p.domain[axis]
	if p.scales[axis] == 0 {
		return side.Width()
	}
	return min(side.Width(), 4*(p.scales[axis]+math.Abs(near-side.Lo)))
}

// widest returns the axis of which a box takes the greatest share, and that share.
func (p *Prover) widest(x interval.Box) (axis int, share float64) {
	for a, side := range x {
		if own := side.Width() / p.unit(a, side.Mid()); own > share {
			axis, share = a, own
		}
	}
	return axis, share
}

func (p *Prover) share(x interval.Box) float64 {
	_, share := p.widest(x)
	return share
}

// distance returns the greatest share of an axis that lies between two points.
func (p *Prover) distance(x, y []float64) float64 {
	return p.share(interval.At(x[:p.dim]).Join(interval.At(y[:p.dim])))
}

func (p *Prover) periodic(axis int) bool { return p.field.Axes()[axis].Periodic }

// home moves a point by whole periods into the domain. One on a seam goes to the lower end.
func (p *Prover) home(x []float64) {
	for a, side := range p.domain {
		if p.periodic(a) {
			x[a] -= side.Width() * math.Floor((x[a]-side.Lo)/side.Width()+0x1p-20)
		}
	}
}

// nearHome reports whether a box lies within half a period of the domain along each periodic axis.
func (p *Prover) nearHome(x interval.Box) bool {
	for a, side := range p.domain {
		if p.periodic(a) && !x[a].Within(side.Add(interval.Ball(side.Width()/2))) {
			return false
		}
	}
	return true
}

// beside returns a tube moved by whole periods to where it is nearest to a box.
func (p *Prover) beside(t tube, x interval.Box) tube {
	t.sides = slices.Clone(t.sides)
	for a := range t.sides {
		multiple, _ := p.field.Winding(a, x[a].Sub(t.sides[a].rest))
		t.sides[a].rest = t.sides[a].rest.Add(multiple)
	}
	return t
}

// apart reports whether two tubes over the same parameters share no point for any value of them.
func (p *Prover) apart(s, t tube) bool {
	difference := make(interval.Box, p.dim)
	for a := range difference {
		side := s.sides[a].minus(&t.sides[a])
		difference[a] = side.hull()
	}
	return p.field.Apart(difference, make(interval.Box, p.dim))
}

// inDomain covers the points of the domain that a box holds. Along a periodic axis, it must be near home.
func (p *Prover) inDomain(x interval.Box) []interval.Box {
	copies := []interval.Box{x}
	for a := range x {
		if !p.periodic(a) {
			continue
		}
		for _, y := range copies {
			for _, turns := range []float64{-1, 1} {
				moved := slices.Clone(y)
				moved[a] = y[a].Add(p.field.Period(a).Scale(turns))
				copies = append(copies, moved)
			}
		}
	}
	copies = slices.DeleteFunc(copies, p.domain.Apart)
	for k, y := range copies {
		copies[k] = y.Meet(p.domain)
	}
	return copies
}
