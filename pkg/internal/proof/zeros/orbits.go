package zeros

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// An Orbit is a periodic orbit of a map that lies in the domain. Its least period is the number of its points.
type Orbit struct {
	Points   []interval.Box // in the order of the map
	Unstable int            // directions, if it is proved hyperbolic; else Unknown
	Place    int            // what the Scope says, for every value of the parameters; else Unplaced
}

// What a Scope may say of an orbit, besides a number of its own that is not negative.
const (
	Unplaced  = -1
	Elsewhere = -2 // it is not wanted
)

// A Scope says which periodic orbits are wanted.
type Scope struct {
	Meets func(x interval.Box) bool       // false proves that the box holds no point of one
	Place func(points []interval.Box) int // is given the hulls of the points of an orbit in the domain
}

// An OrbitCensus lists distinct orbits of one least period.
type OrbitCensus struct {
	Orbits []Orbit
	Doubt  *Doubt // nil if the scope has no others in the domain
}

// OrbitWork returns what a plain case of a period needs.
func (p *Prover) OrbitWork(period int) budget.Work { return p.Evaluations(period << 12) }

// Orbits finds the orbits of a map that have a least period, of at least 2. Whatever the budget, it may take OrbitWork.
func (p *Prover) Orbits(period int, scope Scope, threads int, b *budget.Budget) OrbitCensus {
	if !p.field.IsMap() || period < 2 {
		panic("zeros: the orbits of a flow, or of a period below 2")
	}
	allowed := budget.New(max(b.Left(), p.OrbitWork(period)))
	c := overRanges(p, allowed, p.OrbitWork(period)/4, func(narrow *Prover, own *budget.Budget) OrbitCensus {
		h := hunt{shooting: shooting{Prover: narrow, period: period, budget: own}, scope: scope, threads: threads}
		h.run()
		return h.census()
	})
	b.Spend(allowed.Spent())
	slices.SortStableFunc(c.Orbits, func(x, y Orbit) int { return compareMiddles(x.Points[0], y.Points[0]) })
	return c
}

func compareMiddles(x, y interval.Box) int { return slices.Compare(x.Mid(), y.Mid()) }

func (c OrbitCensus) settled() bool {
	open := func(o Orbit) bool { return o.Unstable == Unknown || o.Place == Unplaced }
	return c.Doubt == nil && !slices.ContainsFunc(c.Orbits, open)
}

func (c OrbitCensus) extent() (found int, complete bool) { return len(c.Orbits), c.Doubt == nil }

// merge pairs orbits as that of a Census pairs zeros.
func (c OrbitCensus) merge(p *Prover, other OrbitCensus) OrbitCensus {
	both := OrbitCensus{Doubt: cmp.Or(c.Doubt, other.Doubt)}
	rest := slices.Clone(other.Orbits)
	for _, o := range c.Orbits {
		k := slices.IndexFunc(rest, func(twin Orbit) bool { return p.aligned(o.Points, twin.Points) != nil })
		if k < 0 {
			both.Doubt = cmp.Or(both.Doubt, &Doubt{Varies, o.Points[0]})
			continue
		}
		o.Points = p.joined(o.Points, p.aligned(o.Points, rest[k].Points))
		if o.Unstable != rest[k].Unstable {
			o.Unstable = Unknown
		}
		if o.Place != rest[k].Place {
			o.Place = Unplaced
		}
		both.Orbits = append(both.Orbits, o)
		rest = slices.Delete(rest, k, k+1)
	}
	if len(rest) > 0 {
		both.Doubt = cmp.Or(both.Doubt, &Doubt{Varies, rest[0].Points[0]})
	}
	return both
}
