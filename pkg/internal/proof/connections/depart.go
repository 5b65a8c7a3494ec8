// Orbits that depart from a Morse set.
//
// Let R be boxes that hold M(p) and meet no other Morse set, and call the boxes of F(R) outside R its exit boxes.
// Suppose that none which touches R maps to a box of R. Put two of them in one exit class if they touch, or if one
// touches R and maps to the other. Then the points of R whose orbits first leave it for a given class form an
// open part U of R, which holds every point that R shares with that class.
//
// If a component of R has points both in U and not in U, it has one on the boundary of U. That one never leaves R,
// so the points of U near it stay in R for ever longer. Their last points in R gather at a point whose
// whole past is in R and whose image is in the class. So if the class tends to M(q), an orbit joins p to q.

package connections

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

const (
	// departureCost is the work of one attempt, apart from that on its boxes.
	departureCost = budget.Second / 4000
	// A neighbourhood that is still growing after mostGrowths is following an orbit. One with more than mostClasses
	// exit classes has a ragged boundary, and no few branches.
	mostGrowths = 32
	mostClasses = 16
)

// followDepartures tries, for the pairs that are not proved, the orbits that leave the upper set and then, for a
// flow, those that reach the lower one. Each attempt may take a quarter of the work that is left.
func (c *prover) followDepartures(work *budget.Budget) {
	basins := c.basins()
	for _, back := range []bool{false, true} {
		tried := map[int]bool{}
		for _, p := range c.pairs {
			id := p.From
			if back {
				id, basins = p.To, nil
			}
			step := reach.Step{Level: c.Sets[id].Level, Factor: 1, Back: back}
			possible := c.reach.Decomposes(step) && len(c.Sets[id].Holes) == 0
			if back {
				possible = possible && p.adjacent && c.reach.Flow()
			}
			if c.proved[p.Edge] || tried[id] || !possible {
				continue
			}
			tried[id] = true
			for _, stratum := range c.strata(id) {
				part := work.Share(4)
				if !part.Spend(departureCost) {
					return
				}
				d := departure{c, c.spending(part), id, step, stratum}
				d.follow(basins)
			}
		}
	}
}

// basins returns those of the report, grid by grid.
func (c *prover) basins() (all []*reach.Basins) {
	var shapes []grid.Shape
	parts := map[grid.Shape]map[reach.Limit]*grid.Set{}
	for id, set := range c.report.Sets {
		if set.Basin == nil {
			continue
		}
		for _, layer := range set.Basin.Layers {
			shape := layer.Shape()
			if parts[shape] == nil {
				shapes = append(shapes, shape)
				parts[shape] = map[reach.Limit]*grid.Set{}
			}
			parts[shape][reach.Limit(id)] = layer
		}
	}
	for _, shape := range shapes {
		all = append(all, reach.NewBasins(shape, parts[shape]))
	}
	return all
}

// strata lists the domain, and each invariant face or edge that a set touches.
func (c *prover) strata(id int) []reach.Stratum {
	boxes := c.Sets[id].Boxes
	shape := boxes.Shape()
	strata := []reach.Stratum{reach.Stratum(shape.Bounds())}
	for _, layer := range c.Levels[0].Encloser.InvariantLayers(boxes) {
		if shape.Volume(layer) > 1 {
			strata = append(strata, reach.Stratum(layer))
		}
	}
	return strata
}

// A departure is the question of where the orbits go that leave one set, under one step and within one stratum.
type departure struct {
	*prover
	orbits  *reach.Prover
	id      int
	step    reach.Step
	stratum reach.Stratum
}

// follow records the connections that the exit classes show.
func (d *departure) follow(basins []*reach.Basins) {
	n := d.neighbourhood()
	if n == nil {
		return
	}
	classes := n.exitClasses()
	if len(classes) == 0 || len(classes) > mostClasses {
		return
	}
	limits := make([]reach.Limit, len(classes))
	for k, class := range classes {
		limits[k], _ = d.orbits.Follow(d.step, d.stratum, class, basins)
	}
	taken := d.taken(n.boxes, classes)
	// By elimination: some orbit departs, and all classes lead to one set.
	if d.inWholeDomain() && d.unstable() && slices.Min(limits) == slices.Max(limits) {
		taken[0] = true
	}
	for k, limit := range limits {
		switch q := int(limit); {
		case !taken[k] || limit < 0 || q == d.id:
		case d.step.Back:
			d.proved[order.Edge{From: q, To: d.id}] = true
		default:
			d.proved[order.Edge{From: d.id, To: q}] = true
		}
	}
}

// taken tells the classes that an orbit from the set is proved to reach: those that touch a component of its
// neighbourhood in which some point does not leave that way.
func (d *departure) taken(boxes *grid.Set, classes []*grid.Set) []bool {
	taken, near := make([]bool, len(classes)), make([]*grid.Set, len(classes))
	for k, class := range classes {
		near[k] = class.Widen(1)
	}
	staying := d.invariantPoints(boxes)
	for _, component := range components(boxes) {
		var touched []int
		for k := range classes {
			if component.Overlaps(near[k]) {
				touched = append(touched, k)
			}
		}
		for _, k := range touched {
			taken[k] = taken[k] || len(touched) > 1 || slices.ContainsFunc(staying, component.Holds)
		}
	}
	return taken
}

func (d *departure) inWholeDomain() bool {
	return d.stratum == reach.Stratum(d.Sets[d.id].Boxes.Shape().Bounds())
}

// unstable reports whether the index of the set, which is not empty, shows that it is no attractor or, back in time,
// no repeller.
func (d *departure) unstable() bool {
	set := d.Sets[d.id]
	if set.Index == nil {
		return false
	}
	if d.step.Back {
		return !set.Relative && set.Index.Betti[len(set.Index.Betti)-1] == 0
	}
	return set.Index.Betti[0] == 0
}

// invariantPoints returns sets of boxes of a neighbourhood that each hold a point of the stratum which never leaves it.
func (d *departure) invariantPoints(boxes *grid.Set) (holders []*grid.Set) {
	shape, found := boxes.Shape(), d.report.Sets[d.id]
	var places []grid.Rect
	if d.inWholeDomain() {
		f := coords.New(d.System, shape)
		for _, e := range found.Equilibria {
			places = append(places, f.Touching(e.Hull))
		}
		if found.Orbit != nil {
			places = append(places, f.Touching(found.Orbit.Points[0]))
		}
	}
	for _, layer := range d.Levels[0].Encloser.InvariantLayers(boxes) {
		if shape.Volume(layer) == 1 && slices.Min(shape.Cells[:shape.Dim]) > 1 { // a corner that is fixed
			places = append(places, layer)
		}
	}
	for _, r := range places {
		if holder := grid.FromRect(shape, r).Intersect(boxes); holder.Len() > 0 {
			holders = append(holders, holder)
		}
	}
	return holders
}

// A neighbourhood is the set R with its exit boxes.
type neighbourhood struct {
	boxes, exits *grid.Set
	adjacent     *reach.Map // on the exit boxes that touch it
}

// neighbourhood grows the boxes of the set in the stratum until no exit box that touches them leads back. It is nil if
// they come to meet another set, or if their orbits may leave the domain within a step.
func (d *departure) neighbourhood() *neighbourhood {
	boxes := boundary.Within(d.Sets[d.id].Boxes, grid.Rect(d.stratum))
	var inner, adjacent *reach.Map
	for range mostGrowths {
		work := reach.BoxCost * budget.Work(boxes.Len())
		if work > d.orbits.Budget().Left() {
			return nil
		}
		d.orbits.Budget().Spend(work)
		inner = d.orbits.Enclose(d.step, boxes, inner, adjacent)
		if inner == nil {
			return nil
		}
		d.stratum.Confine(inner)
		reached := inner.Reached()
		if reached == nil {
			return nil
		}
		exits := reached.Minus(boxes)
		adjacent = d.images(exits.Intersect(boxes.Widen(1)))
		if adjacent == nil {
			return nil
		}
		returning := adjacent.Boxes.Filter(func(i int) bool { return boxes.Meets(adjacent.Image(i)) })
		if returning.Len() > 0 {
			boxes = grid.Union(boxes.Shape(), boxes, returning)
			continue
		}
		if d.locator.Foreign(boxes, func(other int) bool { return other == d.id }) || !d.orbits.Stays(inner) {
			return nil
		}
		return &neighbourhood{boxes, exits, adjacent}
	}
	return nil
}

// images returns a map in which every box has an image in the stratum, or nil.
func (d *departure) images(boxes *grid.Set) *reach.Map {
	m := d.orbits.Enclose(d.step, boxes)
	if m == nil {
		return nil
	}
	m = d.orbits.WithoutEscapes(m)
	if m.With(boxmap.Failed).Len() > 0 {
		return nil
	}
	d.stratum.Confine(m)
	return m
}

// exitClasses sorts the exit boxes.
func (n *neighbourhood) exitClasses() []*grid.Set {
	p := touching(n.exits)
	var spans []grid.Span
	k := 0
	for exit := range n.exits.Numbers(n.adjacent.Boxes) {
		image := n.adjacent.Image(k)
		spans = n.exits.Spans(spans[:0], &image)
		p.join(exit, spans)
		k++
	}
	return p.parts()
}
