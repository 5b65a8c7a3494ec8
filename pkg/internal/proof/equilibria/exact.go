package equilibria

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/local"
)

// The effort of one attempt, in evaluations.
const (
	coneEffort       = 1 << 12
	polynomialEffort = 1 << 18
)

// A conjecture is that the invariant set of some boxes is no more than an orbit that lies in them. An equilibrium
// is an orbit of one point.
type conjecture struct {
	*account
	step, period *local.Field // the system, and the iterate that fixes the points, over the same ranges
	orbit        []interval.Box
}

// An account has the work that is left for one set.
type account struct {
	*prover
	work int64
}

// settle tries to prove that a set is no more than an orbit in it, whose points are zeros of f.
func (p *prover) settle(set *contents.Set, f *local.Field, orbit []local.Zero, found *claim.Points) {
	// Unless a set of a flow is verified, orbits that leave it between steps may belong to it.
	if orbit[0].Unstable == local.Unknown || len(set.Holes) > 0 || !set.Verified && !p.isMap() {
		return
	}
	// Nor is it worth trying if the index differs from that of the orbit, which is known away from the faces.
	shape := set.Boxes.Shape()
	onFace := func(z local.Zero) bool { return !shape.Interior(shape.Around(p.frame(shape).Touching(z.Hull))) }
	if set.Index != nil && (!set.Relative || !slices.ContainsFunc(orbit, onFace)) {
		if degree, rank, ok := sphere(set); !ok || degree != orbit[0].Unstable || rank != len(orbit) {
			return
		}
	}
	allowed := min(setWork, p.work/2)
	c := &conjecture{account: &account{p, allowed}, step: p.field, period: f, orbit: hulls(orbit)}
	if found.Exact = c.holds(set.Boxes, 0); !found.Exact {
		found.Undecided = p.notExact(len(orbit))
	}
	p.work -= allowed - c.work
}

// holds proves the conjecture, given boxes that hold the invariant set. The ranges have been halved so many times.
func (c *conjecture) holds(boxes *grid.Set, halvings int) bool {
	const mostHalvings = 8
	lower, upper, divisible := c.step.Halves()
	patience := 3 // grids in a row on which the boxes hardly draw in
	if divisible = divisible && halvings < mostHalvings; divisible {
		patience = 2
	}
	s, roams := c.newShrinker(), divisible && c.roams()
	for stalls, before := 0, math.Inf(1); ; {
		clusters := c.clusters(boxes)
		if size := c.size(boxes.Shape(), clusters); size < 0.85*before {
			stalls, before = 0, size
		} else {
			stalls++
		}
		// In many dimensions a polynomial costs more than shrinking, as long as that goes well.
		if c.confined(boxes, clusters, !roams && (boxes.Shape().Dim <= 3 || stalls > 0)) {
			return true
		}
		if roams || stalls == patience {
			break
		}
		if boxes = s.shrink(boxes); boxes == nil {
			return false
		}
	}
	return divisible && c.work > 0 && c.over(lower).holds(boxes, halvings+1) && c.over(upper).holds(boxes, halvings+1)
}

// over returns the conjecture for a part of the ranges. Its orbit only guides the proof, so it need not be the same.
func (c *conjecture) over(step *local.Field) *conjecture {
	part := &conjecture{account: c.account, step: step, period: c.period.Over(step)}
	for _, x := range c.orbit {
		census := part.period.Zeros([]interval.Box{x}, nil, coneEffort)
		if c.work -= evaluationWork * int64(census.Effort); len(census.Zeros) == 1 {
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
		wide[a] = interval.Interval{Lo: x.Lo - (x.Hi-x.Lo)/2, Hi: x.Hi + (x.Hi-x.Lo)/2}
	}
	c.work -= coneWork
	return c.period.Cone(wide, coneEffort) == nil
}

// confined reports whether the invariant set of the boxes is proved to be no more than one orbit: the map takes
// each cluster to no other than the next, and in one of them the iterate has no whole orbit but a fixed point.
// A cone may show that or, if it is to try hard, a polynomial.
func (c *conjecture) confined(boxes *grid.Set, clusters []cluster, hard bool) bool {
	if slices.ContainsFunc(clusters, func(c cluster) bool { return c.cells == nil }) {
		return false
	}
	f, outlines := c.frame(boxes.Shape()), make([]interval.Box, len(clusters))
	for k, cl := range clusters {
		outlines[k] = f.Outer(cl.hull)
	}
	for k := 0; len(clusters) > 1 && k < len(clusters); k++ {
		for _, image := range c.step.Values(clusters[k].boxes(f)) {
			for j, other := range outlines {
				if image == nil || j != (k+1)%len(clusters) && !c.step.Apart(image, other) {
					return false
				}
			}
		}
	}
	for _, x := range outlines {
		if c.work -= coneWork; c.period.Cone(x, coneEffort) != nil {
			return true
		}
	}
	allowed := int(min(polynomialEffort, c.work/2/evaluationWork))
	if !hard || len(clusters[0].cells) > allowed/2 {
		return false
	}
	left := allowed
	proved := c.period.Isolates(clusters[0].boxes(f), c.orbit[0], &left)
	c.work -= evaluationWork * int64(allowed-left)
	return proved
}
