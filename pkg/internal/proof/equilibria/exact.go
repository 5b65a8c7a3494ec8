package equilibria

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A conjecture is that the invariant set of some boxes is no more than an orbit that lies in them. An equilibrium
// is an orbit of one point.
type conjecture struct {
	*prover
	// In place of the prover's own, it has the budget of one set, and the system over a part of the ranges.
	budget *budget.Budget
	step   *zeros.Prover
	period *zeros.Prover // for the iterate that fixes the points, over the same ranges
	orbit  []interval.Box
}

// settle tries to prove that a set is no more than an orbit in it, which has so many unstable directions.
func (p *prover) settle(set *morsetree.Set, orbit []interval.Box, unstable int, found *claim.Points) {
	// Unless a set of a flow is verified, orbits that leave it between steps may belong to it.
	if len(set.Holes) > 0 || !set.Verified && !p.isMap() {
		return
	}
	if unstable == zeros.Unknown || len(orbit) > mostIterate || p.indexDiffers(set, orbit, unstable) {
		return
	}
	c := &conjecture{prover: p, budget: p.share(exactShare), step: p.step, period: p.iterate(len(orbit)), orbit: orbit}
	found.Exact = c.holds(set.Boxes, 0)
	if !found.Exact {
		found.Undecided = p.notExact(len(orbit))
	}
}

// iterate returns the prover whose zeros are the points of the orbits of a period.
func (p *prover) iterate(period int) *zeros.Prover {
	if period == 1 {
		return p.step
	}
	if p.iterates[period] == nil {
		p.iterates[period] = p.step.Iterate(period)
	}
	return p.iterates[period]
}

// indexDiffers reports whether the index of a set is not that of the orbit, which is known away from the faces.
func (p *prover) indexDiffers(set *morsetree.Set, orbit []interval.Box, unstable int) bool {
	shape := set.Boxes.Shape()
	onFace := func(x interval.Box) bool { return !shape.Interior(shape.Around(p.frame(shape).Touching(x))) }
	if set.Index == nil || set.Relative && slices.ContainsFunc(orbit, onFace) {
		return false
	}
	degree, rank, ok := sphere(set)
	return !ok || degree != unstable || rank != len(orbit)
}

// holds proves the conjecture, given boxes that hold the invariant set. The ranges have been halved so many times.
func (c *conjecture) holds(boxes *grid.Set, halvings int) bool {
	const mostHalvings = 8
	lower, upper, divisible := c.step.Halves()
	divisible = divisible && halvings < mostHalvings
	patience := 3 // grids in a row on which the boxes hardly draw in
	if divisible {
		patience = 2
	}
	roams := divisible && c.roams()
	s := c.newShrinker()
	stalls, smallest := 0, math.Inf(1)
	for {
		clusters := c.clusters(boxes)
		if size := meanSide(boxes.Shape(), clusters); size < 0.85*smallest {
			stalls, smallest = 0, size
		} else {
			stalls++
		}
		// In many dimensions a polynomial costs more than shrinking, as long as that goes well.
		tryPolynomial := !roams && (boxes.Shape().Dim <= 3 || stalls > 0)
		if c.confined(boxes.Shape(), clusters, tryPolynomial) {
			return true
		}
		if roams || stalls == patience {
			break
		}
		boxes = s.shrink(boxes)
		if boxes == nil {
			return false
		}
	}
	if !divisible || c.budget.Exhausted() {
		return false
	}
	return c.over(lower).holds(boxes, halvings+1) && c.over(upper).holds(boxes, halvings+1)
}

// over returns the conjecture for a part of the ranges. Its orbit only guides the proof, so it need not be the same.
func (c *conjecture) over(step *zeros.Prover) *conjecture {
	const share = 128 // of the set's budget, to find one point again
	part := &conjecture{prover: c.prover, budget: c.budget, step: step, period: c.period.Over(step)}
	for _, x := range c.orbit {
		census := part.period.Census([]interval.Box{x}, nil, c.budget.AtMost(c.budget.Limit()/share))
		if len(census.Zeros) == 1 {
			x = census.Zeros[0].Hull
		}
		part.orbit = append(part.orbit, x)
	}
	return part
}

// roams reports whether the parameters move the orbit further than a cone reaches, so that shrinking is in vain.
func (c *conjecture) roams() bool {
	wide := slices.Clone(c.orbit[0])
	for a, x := range wide {
		wide[a] = x.Add(interval.Ball(x.Width() / 2))
	}
	return c.period.Cone(wide, c.budget) == nil
}

// confined reports whether the invariant set of the clusters is proved to be no more than one orbit: the map takes
// each to no other than the next, and in one of them the iterate has no whole orbit but a fixed point. The cone
// condition may show that, or else a polynomial Lyapunov function.
func (c *conjecture) confined(shape grid.Shape, clusters []cluster, tryPolynomial bool) bool {
	const polynomialShare = 4 // of the set's budget, for one attempt
	if slices.ContainsFunc(clusters, func(c cluster) bool { return c.cells == nil }) {
		return false
	}
	frame := c.frame(shape)
	outlines := make([]interval.Box, len(clusters))
	for k, cl := range clusters {
		outlines[k] = frame.Outer(cl.hull)
	}
	if len(clusters) > 1 {
		for k, cl := range clusters {
			if !c.meetsOnly(cl.boxes(frame), outlines, (k+1)%len(clusters)) {
				return false
			}
		}
	}
	for _, x := range outlines {
		if c.period.Cone(x, c.budget) != nil {
			return true
		}
	}
	allowed := c.budget.AtMost(min(c.budget.Limit()/polynomialShare, c.budget.Left()/2))
	if !tryPolynomial || c.period.Evaluations(2*len(clusters[0].cells)) > allowed.Left() {
		return false
	}
	return c.period.HasLyapunovFunction(clusters[0].boxes(frame), c.orbit[0], allowed)
}

// meetsOnly reports whether the images of some boxes are proved to miss all the outlines but one.
func (c *conjecture) meetsOnly(boxes, outlines []interval.Box, next int) bool {
	for _, image := range c.step.Values(boxes) {
		for k, outline := range outlines {
			if image == nil || k != next && !c.step.Apart(image, outline) {
				return false
			}
		}
	}
	return true
}
