package morse

import "slices"

// A core is the part of a condensation that lies on paths from a Morse set to a Morse set. Its
// components are renumbered as nodes, in the same order.
type core struct {
	g     *graph
	node  []int32 // of each vertex, or -1
	order []int32 // its vertices by rising node
	set   []int32 // the Morse set of each node, or -1
	sets  int
}

// A standing is what is known of a component.
type standing uint8

const (
	unreached standing = iota
	reached            // from a Morse set
	between            // and it reaches one too
)

// newCore takes over the memory of c. The Morse sets are the given components, in rising order.
func newCore(g *graph, c *condensation, morse []int32) *core {
	standings, nodes := classify(g, c, morse)
	d := &core{g: g, node: c.of, order: c.order[:0], set: make([]int32, 0, nodes)}
	previous := int32(-1)
	for _, v := range c.order {
		k := c.of[v]
		if standings[k] != between {
			d.node[v] = -1
			continue
		}
		if k != previous {
			previous, d.set = k, append(d.set, -1)
			if d.sets < len(morse) && morse[d.sets] == k {
				d.set[len(d.set)-1] = int32(d.sets)
				d.sets++
			}
		}
		d.node[v], d.order = int32(len(d.set)-1), append(d.order, v)
	}
	return d
}

// classify sweeps down the order and up again, and counts the components that are between.
func classify(g *graph, c *condensation, morse []int32) (standings []standing, count int) {
	standings, count = make([]standing, c.count), len(morse)
	for _, k := range morse {
		standings[k] = between
	}
	for _, v := range slices.Backward(c.order) {
		if standings[c.of[v]] == unreached {
			continue
		}
		for _, s := range g.exits(v) {
			for _, k := range c.of[s.From:s.To] {
				standings[k] = max(standings[k], reached)
			}
		}
	}
	leadsOn := func(k int32) bool { return standings[k] == between }
	for _, v := range c.order {
		if standings[c.of[v]] != reached {
			continue
		}
		for _, s := range g.exits(v) {
			if slices.ContainsFunc(c.of[s.From:s.To], leadsOn) {
				standings[c.of[v]] = between
				count++
				break
			}
		}
	}
	return standings, count
}
