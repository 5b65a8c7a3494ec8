package orbits

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A piece is an arc with one proof.
type piece struct {
	claim.OrbitArc
	branch  int
	through []interval.Box // each holds a point of the orbit
}

// A candidate is a piece that has yet to be told from the others.
type candidate struct {
	piece
	misses func(interval.Box) bool // true proves that the orbit has no point there
	near   covering.Loop           // to begin from for the pieces beside it, or nil
}

// mayRepeat reports whether the orbit may be that of another piece, at some value inside both ranges.
func (c *candidate) mayRepeat(other *piece) bool {
	return max(c.Range.Lo, other.Range.Lo) < min(c.Range.Hi, other.Range.Hi) &&
		c.Stability == other.Stability &&
		!c.Period.Apart(other.Period) &&
		!slices.ContainsFunc(other.through, c.misses)
}

// prove returns a hyperbolic orbit in the domain for all of some values, or nil. Unless near is nil, it takes the
// place of the loop of the branch.
func (p *prover) prove(branch Branch, near covering.Loop, values interval.Interval, b *budget.Budget) *candidate {
	var c *candidate
	switch {
	case p.flow == nil:
		c = p.provePoints(branch, values, b)
	case near == nil:
		c = p.proveCycle(branch.Loop(values.Mid()), values, b)
	default:
		c = p.proveCycle(near, values, b)
	}
	if c == nil || c.Stability == claim.Undecided {
		return nil
	}
	c.Range = values
	for a, whole := range p.field.Domain() {
		if p.field.Axes()[a].Periodic && !c.Hull[a].Within(whole) {
			c.Hull[a] = whole
		}
		c.Hull[a] = c.Hull[a].Meet(whole)
	}
	return c
}

// proveCycle is prove for a flow.
func (p *prover) proveCycle(loop covering.Loop, values interval.Interval, b *budget.Budget) *candidate {
	const arcs, witnesses = 1 << 10, 4
	flow := p.flow.With(p.varied, values).Charging(b)
	fit := loop.Fit(new(*flow))
	o := flow.Prove(fit.Chain)
	if o == nil || !o.Simple() || !o.Within(p.inDomain, arcs) {
		return nil
	}
	c := &candidate{misses: o.Misses, near: fit.Near}
	c.Stability = covering.Stability(o.Multipliers(), o.Kinked())
	c.Period = o.Period()
	c.Hull = o.Hull()
	for _, value := range []float64{values.Lo, values.Hi} {
		c.Path = append(c.Path, o.Sample(p.varied, value))
	}
	for k := range witnesses {
		c.through = append(c.through, o.Point(k*o.Links()/witnesses))
	}
	return c
}

// inDomain reports whether a box is proved to lie in the domain.
func (p *prover) inDomain(x interval.Box) bool {
	for a := range p.field.Dim() {
		if !p.field.Admits(a, x[a]) {
			return false
		}
	}
	return true
}

// provePoints is prove for a map.
func (p *prover) provePoints(branch Branch, values interval.Interval, b *budget.Budget) *candidate {
	var guess []interval.Box
	for _, x := range branch.Points(values.Mid()) {
		guess = append(guess, interval.At(x[:p.field.Dim()]))
	}
	parameters := p.field.Parameters()
	parameters[p.varied] = values
	o := p.zeros.OrbitNear(guess, parameters, b)
	if o == nil || o.Unstable == zeros.Unknown {
		return nil
	}
	c := &candidate{}
	c.misses = func(x interval.Box) bool {
		return !slices.ContainsFunc(o.Points, func(y interval.Box) bool { return !p.field.Apart(x, y) })
	}
	c.Stability = claim.Space{Dim: p.field.Dim()}.Stability(o.Unstable)
	c.Period = interval.Point(float64(len(o.Points)))
	c.through = o.Points
	c.Hull = slices.Clone(o.Points[0])
	for _, x := range o.Points {
		c.Hull = c.Hull.Join(x)
	}
	for _, value := range []float64{values.Lo, values.Hi} {
		sample := claim.Sample{Parameter: value, Period: c.Period.Lo}
		points := branch.Points(value)
		for a, side := range c.Hull {
			sample.Least[a], sample.Greatest[a] = side.Hi, side.Lo
			for _, x := range points {
				sample.Least[a] = max(min(sample.Least[a], x[a]), side.Lo)
				sample.Greatest[a] = min(max(sample.Greatest[a], x[a]), side.Hi)
			}
		}
		c.Path = append(c.Path, sample)
	}
	return c
}
