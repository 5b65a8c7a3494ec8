// Orbits that depart from a Morse set.
//
// Let R be boxes that hold M(p) and meet no other Morse set, and call the boxes of F(R) outside R its exits.
// Suppose that no exit which touches R maps to a box of R. Put two exits in one gate if they touch, or if one
// touches R and maps to the other. Then the points of R whose orbits first leave it by a given gate form an
// open part U of R, which holds every point that R shares with that gate.
//
// If a connected part of R has points both in U and not in U, it has one on the boundary of U. That one leaves by
// no gate, so the points of U near it stay in R for ever longer. Their last points in R gather at a point whose
// whole past is in R and whose image is in the gate. So if the gate has the fate q, an orbit joins p to q.

package connections

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

// The effort for departures.
const (
	departureBudget = 1 << 22 // Taylor steps and boxes, for all of them; each may take a quarter of what is left
	leastGrant      = 1 << 12 // which is also what one costs at least
	largestHome     = 1 << 16 // boxes
	mostGrowths     = 32
	mostGates       = 16
)

// followDepartures tries, for the pairs that are not proved, the orbits that leave the upper set and then, for a
// flow, those that reach the lower one.
func (c *prover) followDepartures() {
	budget, basins := int64(departureBudget), c.basins()
	for _, back := range []bool{false, true} {
		tried := map[int]bool{}
		for _, p := range c.pairs {
			id := p.From
			if back {
				id, basins = p.To, nil
			}
			step := reach.Step{Level: c.Sets[id].Level, Back: back}
			possible := c.scout.Knows(step) && len(c.Sets[id].Holes) == 0 && (!back || p.adjacent && c.scout.Flow)
			if c.proved[p.Edge] || tried[id] || !possible {
				continue
			}
			tried[id] = true
			for _, space := range c.spaces(id) {
				if c.scout.Budget = budget / 4; c.scout.Budget < leastGrant {
					return
				}
				c.depart(id, step, space, basins)
				budget -= max(leastGrant, budget/4-c.scout.Budget)
			}
		}
	}
}

// basins returns those of the report, grid by grid.
func (c *prover) basins() (regions []*reach.Region) {
	var shapes []grid.Shape
	parts := map[grid.Shape]map[reach.Fate]*grid.Set{}
	for id, set := range c.report.Sets {
		for k := 0; set.Basin != nil && k < len(set.Basin.Layers); k++ {
			shape := set.Basin.Layers[k].Shape()
			if parts[shape] == nil {
				shapes, parts[shape] = append(shapes, shape), map[reach.Fate]*grid.Set{}
			}
			parts[shape][reach.Fate(id)] = set.Basin.Layers[k]
		}
	}
	for _, shape := range shapes {
		regions = append(regions, reach.NewRegion(shape, parts[shape]))
	}
	return regions
}

// spaces lists the domain, and each invariant face or edge that a set touches.
func (c *prover) spaces(id int) []reach.Space {
	boxes := c.Sets[id].Boxes
	shape := boxes.Shape()
	spaces := []reach.Space{reach.Space(shape.Bounds())}
	for _, layer := range boundary.Of(field.Of(c.System)).InvariantLayers(boxes) {
		if shape.Volume(layer) > 1 {
			spaces = append(spaces, reach.Space(layer))
		}
	}
	return spaces
}

// depart records the connections that the gates of a set show within a space.
func (c *prover) depart(id int, step reach.Step, space reach.Space, basins []*reach.Region) {
	h := c.home(id, step, space)
	if h == nil {
		return
	}
	gates, rooms := h.gates(), components(h.boxes)
	if len(gates) == 0 || len(gates) > mostGates {
		return
	}
	anchors := c.anchors(id, h.boxes, space)
	fates, used := make([]reach.Fate, len(gates)), make([]bool, len(gates))
	for k, gate := range gates {
		fates[k], _ = c.scout.Follow(step, space, gate, basins)
		gates[k] = gate.Widen(1)
	}
	for _, room := range rooms {
		var doors []int
		for k, near := range gates {
			if room.Intersect(near).Len() > 0 {
				doors = append(doors, k)
			}
		}
		for _, k := range doors {
			used[k] = used[k] || len(doors) > 1 || slices.ContainsFunc(anchors, room.Holds)
		}
	}
	// By elimination: some orbit departs, and all gates lead to one set.
	if whole := reach.Space(h.boxes.Shape().Bounds()); space == whole && c.unstable(id, step.Back) && slices.Min(fates) == slices.Max(fates) {
		used[0] = true
	}
	for k, fate := range fates {
		switch q := int(fate); {
		case !used[k] || fate < 0 || q == id:
		case step.Back:
			c.proved[order.Edge{From: q, To: id}] = true
		default:
			c.proved[order.Edge{From: id, To: q}] = true
		}
	}
}

// unstable reports whether the index of an occupied set shows that it is no attractor or, back in time, no repeller.
func (c *prover) unstable(id int, back bool) bool {
	set := c.Sets[id]
	if set.Index == nil {
		return false
	}
	if back {
		return !set.Relative && set.Index.Betti[len(set.Index.Betti)-1] == 0
	}
	return set.Index.Betti[0] == 0
}

// anchors returns sets of boxes of a home that each hold a point of the space which never leaves it.
func (c *prover) anchors(id int, home *grid.Set, space reach.Space) (anchors []*grid.Set) {
	shape, found := home.Shape(), c.report.Sets[id]
	var places []grid.Rect
	if space == reach.Space(shape.Bounds()) {
		f := coords.New(c.System, shape)
		for _, e := range found.Equilibria {
			places = append(places, f.Touching(e.Hull))
		}
		if found.Orbit != nil {
			places = append(places, f.Touching(found.Orbit.Points[0]))
		}
	}
	for _, layer := range boundary.Of(field.Of(c.System)).InvariantLayers(home) {
		if shape.Volume(layer) == 1 && slices.Min(shape.Cells[:shape.Dim]) > 1 { // a corner that is fixed
			places = append(places, layer)
		}
	}
	for _, r := range places {
		if boxes := grid.FromRect(shape, r).Intersect(home); boxes.Len() > 0 {
			anchors = append(anchors, boxes)
		}
	}
	return anchors
}

// A home is the set R with its exits.
type home struct {
	boxes, exits *grid.Set
	doors        *boxmap.Map // on the exits that touch it
}

// home grows the boxes of a set in a space until no exit that touches them leads back. It is nil if they come to
// meet another set, or if their orbits may leave the domain within a step.
func (c *prover) home(id int, step reach.Step, space reach.Space) *home {
	boxes := boundary.Within(c.Sets[id].Boxes, grid.Rect(space))
	shape := boxes.Shape()
	var have []*boxmap.Map
	for range mostGrowths {
		if boxes.Len() > largestHome {
			break
		}
		inner := c.scout.Enclose(step, boxes, have...)
		if inner == nil {
			break
		}
		space.Confine(inner)
		reached := reach.Reached(inner)
		if reached == nil {
			break
		}
		exits := reached.Minus(boxes)
		doors := c.scout.Enclose(step, exits.Intersect(boxes.Widen(1)))
		if doors == nil {
			break
		}
		doors = boxmap.Collect(doors.Boxes, doors, c.scout.Encloser(step, shape).LeftOut(doors, doors.Boxes))
		if space.Confine(doors); doors.With(boxmap.Failed).Len() > 0 {
			break
		}
		returning := doors.Boxes.Filter(func(i int) bool { return boxes.Meets(doors.Image(i)) })
		if returning.Len() > 0 {
			boxes, have = grid.Union(shape, boxes, returning), []*boxmap.Map{inner, doors}
			continue
		}
		if c.atlas.Foreign(boxes, func(other int) bool { return other == id }) || !c.scout.Stays(step, inner) {
			break
		}
		return &home{boxes, exits, doors}
	}
	return nil
}

// gates sorts the exits.
func (h *home) gates() []*grid.Set {
	p := touching(h.exits)
	var spans []grid.Span
	door := 0
	for exit := range h.exits.Numbers(h.doors.Boxes) {
		image := h.doors.Image(door)
		spans = h.exits.Spans(spans[:0], &image)
		p.join(exit, spans)
		door++
	}
	return p.parts()
}
