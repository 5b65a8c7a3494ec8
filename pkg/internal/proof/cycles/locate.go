package cycles

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/stiff"
)

// Why a cycle is not proved.
const (
	notSought = "no periodic orbit was looked for, since the effort allowed was spent on other sets"
	notFound  = "no periodic orbit was found by following sample orbits"
	notClosed = "sample orbits nearly close, but no periodic orbit is proved near them; " +
		"it may be too close to a bifurcation"
	notForAll = "a periodic orbit was found, but is not proved for every value of the parameters; " +
		"narrower ranges may help"
	tooLong   = "sample orbits nearly close, but the system is too stiff, or the period too long, for the effort allowed"
	notLeast  = "a periodic orbit was found, but it passes too close to itself for its least period to be proved"
	notInside = "a periodic orbit was found, but is not proved to lie in the set and the domain"
)

// An attempt is a cycle, or why there is none.
type attempt struct {
	cycle   *cycle
	failure string
	period  float64 // about that of the loop that was tried, or 0
}

// locate looks for a cycle in a set, and then in its parts on invariant faces, from some axis on.
func (p *prover) locate(r *morsetree.Neighbourhood, glance bool, axis int, b *budget.Budget) attempt {
	best := p.tryLoops(r, covering.Query{Glance: glance}, b.Most())
	if best.cycle == nil {
		if a := p.locateOnFaces(r, glance, axis, b); a.cycle != nil {
			return a
		}
	}
	return best
}

// tryLoops tries to prove the loops that the search proposes for a query, which it completes.
func (p *prover) tryLoops(r *morsetree.Neighbourhood, q covering.Query, b *budget.Budget) attempt {
	if b.Exhausted() {
		return attempt{failure: notSought}
	}
	flow := p.flow.Charging(b)
	q.Flow, q.Boxes, q.Budget = new(*flow), r.Boxes.Clone(), b // the search may write to what it is given
	if r.Index != nil {
		q.Betti = slices.Clone(r.Index.Betti)
	}
	best := attempt{failure: notFound}
	for loop := range p.search(q) {
		a := attempt{period: loop.Period()}
		a.cycle, a.failure = p.proveLoop(loop, flow, r, 0, b)
		if a.cycle != nil || !b.Spend(flow.StepCost()) {
			return a
		}
		if best.period == 0 || best.failure == notInside || a.failure == tooLong {
			best = a
		}
	}
	return best
}

// proveLoop proves a cycle near a loop, for all the parameters of a flow. Their ranges have been halved so many times.
func (p *prover) proveLoop(
	loop covering.Loop, flow *covering.Flow, r *morsetree.Neighbourhood, halvings int, b *budget.Budget,
) (*cycle, string) {
	const maxHalvings = 10
	fit := loop.Fit(new(*flow))
	found, failure := certify(flow.Prove(fit.Chain), r)
	switch {
	case found == nil && fit.TooLong && fit.Near == nil:
		if fit.Stiff == nil || flow.Ranges() > 0 {
			return nil, tooLong
		}
		return certifyStiff(stiff.Prove(p.field, p.machine.Backend, fit.Stiff(), b), r)
	case flow.Ranges() == 0:
		return found, failure
	}
	// Halving can also decide the stability, which is worth half the depth.
	wanting := found == nil && halvings < maxHalvings ||
		found != nil && found.Stability == claim.Undecided && flow.Dim() > 1 && halvings < maxHalvings/2
	if wanting && fit.Near != nil && 0 <= fit.Range && fit.Range < flow.Ranges() {
		lower, upper := flow.Halves(fit.Range)
		if first, _ := p.proveLoop(fit.Near, lower, r, halvings+1, b); first != nil {
			if second, _ := p.proveLoop(fit.Near, upper, r, halvings+1, b); second != nil {
				return either(first, second), ""
			}
		}
	}
	if found == nil {
		return nil, notForAll
	}
	return found, ""
}

// either returns what holds of both cycles.
func either(a, b *cycle) *cycle {
	c := claim.Cycle{Through: a.Through.Join(b.Through), Period: new(a.Period.Join(*b.Period)), Path: a.Path}
	if a.Multipliers != nil && b.Multipliers != nil {
		c.Multipliers = interval.Box(a.Multipliers).Join(b.Multipliers)
	}
	if a.Stability == b.Stability {
		c.Stability = a.Stability
	}
	return &cycle{Cycle: c}
}

// certify returns what is proved of an orbit, which may be nil, as a cycle in a region.
func certify(o *covering.Orbit, r *morsetree.Neighbourhood) (*cycle, string) {
	const arcs = 1 << 17
	switch {
	case o == nil:
		return nil, notClosed
	case !o.Simple():
		return nil, notLeast
	case !o.Within(r.Holds, arcs):
		return nil, notInside
	}
	c := claim.Cycle{Through: o.Point(0), Period: new(o.Period()), Path: o.Path()}
	moduli := o.Multipliers()
	c.Stability = covering.Stability(moduli, o.Kinked())
	if interval.Box(moduli).Bounded() {
		c.Multipliers = moduli
	}
	return &cycle{c, o}, ""
}

// certifyStiff is like certify, for an orbit that has no chain.
func certifyStiff(o *stiff.Orbit, r *morsetree.Neighbourhood) (*cycle, string) {
	const points = 512
	if o == nil {
		return nil, tooLong
	}
	c := claim.Cycle{Through: o.Through, Period: &o.Period, Stability: covering.Stability(o.Multipliers, false)}
	if interval.Box(o.Multipliers).Bounded() {
		c.Multipliers = o.Multipliers
	}
	for k, place := range o.Places {
		if !r.Holds(place) {
			return nil, notInside
		}
		if k%max(1, len(o.Places)/points) == 0 {
			var x matrix.Vector
			copy(x[:], place.Mid())
			c.Path = append(c.Path, x)
		}
	}
	return &cycle{Cycle: c}, ""
}
