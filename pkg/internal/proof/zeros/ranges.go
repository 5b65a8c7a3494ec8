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

// A tally is a census of zeros or of orbits.
type tally[C tally[C]] interface {
	settled() bool // nothing is left open
	extent() (found int, complete bool)
	merge(p *Prover, other C) C // with that of the other half of the ranges
}

var (
	_ tally[Census]      = Census{}
	_ tally[OrbitCensus] = OrbitCensus{}
)

// A part is a census over a part of the ranges, which its halves replace if it has any.
type part[C tally[C]] struct {
	prover *Prover
	census C
	halves []*part[C]
}

func (c Census) settled() bool {
	return c.Doubt == nil && !slices.ContainsFunc(c.Zeros, func(z Zero) bool { return z.Unstable == Unknown })
}

func (c Census) extent() (found int, complete bool) { return len(c.Zeros), c.Doubt == nil }

// overRanges halves the ranges, breadth first, wherever something is left open. Each part gets some work beyond its
// share of the budget.
func overRanges[C tally[C]](p *Prover, b *budget.Budget, extra budget.Work, count func(*Prover, *budget.Budget) C) C {
	const (
		leastCost = 256 // evaluations, for what a part does besides its bisection
		deepest   = 10  // halvings of each range
	)
	if !p.Ranged() {
		return count(p, b)
	}
	share := b.Limit()/16 + extra
	take := func(narrow *Prover) *part[C] {
		own := budget.New(share) // in full, since one half is of no use without the other
		census := count(narrow, own)
		b.Spend(max(own.Spent(), p.Evaluations(leastCost)))
		return &part[C]{prover: narrow, census: census}
	}
	root := take(p)
	level := []*part[C]{root}
	for range deepest * len(p.ranges) {
		var next []*part[C]
		for _, open := range level {
			lower, upper, ok := open.prover.Halves()
			if ok && !open.census.settled() && !b.Exhausted() {
				open.halves = []*part[C]{take(lower), take(upper)}
				next = append(next, open.halves...)
			}
		}
		level = next
	}
	return root.total()
}

// total returns the better of a part's own census and that of its halves together.
func (p *part[C]) total() C {
	if p.halves == nil {
		return p.census
	}
	both := p.halves[0].total().merge(p.prover, p.halves[1].total())
	ownFound, ownComplete := p.census.extent()
	found, complete := both.extent()
	if !complete && (ownComplete || ownFound > found) {
		return p.census
	}
	return both
}

// merge joins the censuses of two halves. Any pairing of their zeros gives a true statement, since each value
// of the parameters is in one half. As the halves share values, the hulls of one branch meet.
func (c Census) merge(p *Prover, other Census) Census {
	both := Census{Doubt: cmp.Or(c.Doubt, other.Doubt)}
	rest := slices.Clone(other.Zeros)
	for _, z := range c.Zeros {
		meets := func(y Zero) bool { return !p.Apart(z.Hull, y.Hull) }
		k := slices.IndexFunc(rest, func(y Zero) bool { return meets(y) && y.Unstable == z.Unstable })
		if k < 0 {
			k = slices.IndexFunc(rest, meets)
		}
		if k < 0 {
			both.Doubt = cmp.Or(both.Doubt, &Doubt{Varies, z.Hull})
			continue
		}
		z.Hull = z.Hull.Join(p.beside(rest[k].Hull, z.Hull))
		if z.Unstable != rest[k].Unstable {
			z.Unstable = Unknown
		}
		both.Zeros = append(both.Zeros, z)
		rest = slices.Delete(rest, k, k+1)
	}
	if len(rest) > 0 {
		both.Doubt = cmp.Or(both.Doubt, &Doubt{Varies, rest[0].Hull})
	}
	return both
}
