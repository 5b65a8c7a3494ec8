package zeros

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// Ranged reports whether the right sides use a parameter that has a range.
func (p *Prover) Ranged() bool { return len(p.ranges) > 0 }

// Over returns the prover of p's field for the ranges of another, which is of the same system.
func (p *Prover) Over(other *Prover) *Prover { return p.over(other.parameters) }

func (p *Prover) over(parameters interval.Box) *Prover {
	narrow := &Prover{programs: p.programs, search: p.search, parameters: parameters}
	for _, input := range p.inputs[p.dim:] {
		narrow.ranges = append(narrow.ranges, parameters[input-p.dim])
	}
	return narrow
}

// Halves returns the provers for the two halves of the parameter ranges, or false if there is nothing to halve.
func (p *Prover) Halves() (lower, upper *Prover, ok bool) {
	k := widest(p.ranges, p.whole[p.dim:])
	if k < 0 {
		return nil, nil, false
	}
	low, high := p.parameters.Halves(p.inputs[p.dim+k] - p.dim)
	return p.over(low), p.over(high), true
}

// A part is a census over a part of the ranges, which its halves replace if it has any.
type part struct {
	prover *Prover
	census Census
	halves []*part
}

func (c *Census) settled() bool {
	return c.Doubt == nil && !slices.ContainsFunc(c.Zeros, func(z Zero) bool { return z.Unstable == Unknown })
}

// overRanges halves the ranges, breadth first, wherever something is left open.
func (p *Prover) overRanges(pieces []piece, region Region, b *budget.Budget) Census {
	const (
		leastCost = 256 // evaluations, for what a part does besides its bisection
		deepest   = 10  // halvings of each range
	)
	if !p.Ranged() {
		return p.count(pieces, region, b)
	}
	share := b.Limit()/16 + p.Evaluations(len(pieces))
	take := func(narrow *Prover) *part {
		own := budget.New(share) // in full, since one half is of no use without the other
		census := narrow.count(pieces, region, own)
		b.Spend(max(own.Spent(), p.Evaluations(leastCost)))
		return &part{prover: narrow, census: census}
	}
	root := take(p)
	level := []*part{root}
	for range deepest * len(p.ranges) {
		var next []*part
		for _, open := range level {
			lower, upper, ok := open.prover.Halves()
			if ok && !open.census.settled() && !b.Exhausted() {
				open.halves = []*part{take(lower), take(upper)}
				next = append(next, open.halves...)
			}
		}
		level = next
	}
	return root.total()
}

// total returns the better of a part's own census and that of its halves together.
func (p *part) total() Census {
	if p.halves == nil {
		return p.census
	}
	both := p.prover.merge(p.halves[0].total(), p.halves[1].total())
	if both.Doubt != nil && (p.census.Doubt == nil || len(p.census.Zeros) > len(both.Zeros)) {
		return p.census
	}
	return both
}

// merge joins the censuses of two halves. Any pairing of their zeros gives a true statement, since each value
// of the parameters is in one half. As the halves share values, the hulls of one branch meet.
func (p *Prover) merge(a, b Census) Census {
	c := Census{Doubt: cmp.Or(a.Doubt, b.Doubt)}
	rest := slices.Clone(b.Zeros)
	for _, z := range a.Zeros {
		meets := func(y Zero) bool { return !p.Apart(z.Hull, y.Hull) }
		k := slices.IndexFunc(rest, func(y Zero) bool { return meets(y) && y.Unstable == z.Unstable })
		if k < 0 {
			k = slices.IndexFunc(rest, meets)
		}
		if k < 0 {
			c.Doubt = cmp.Or(c.Doubt, &Doubt{Varies, z.Hull})
			continue
		}
		z.Hull = z.Hull.Join(p.beside(rest[k].Hull, z.Hull))
		if z.Unstable != rest[k].Unstable {
			z.Unstable = Unknown
		}
		c.Zeros = append(c.Zeros, z)
		rest = slices.Delete(rest, k, k+1)
	}
	if len(rest) > 0 {
		c.Doubt = cmp.Or(c.Doubt, &Doubt{Varies, rest[0].Hull})
	}
	return c
}
