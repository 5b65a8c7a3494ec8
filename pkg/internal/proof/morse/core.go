package morse

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
)

// relate returns the reduced Morse graph of some recurrent components, which are in rising order, and marks the
// components on paths from one of them to one of them.
func relate(g *graph, c *condensation, morse []int32) (edges []order.Edge, between []bool) {
	if g.boxes <= largeMap || len(morse) > 2*setsPerWord {
		between = c.between(g, morse)
		return newCore(g, c, morse, between).reduce(sweepBytes), between
	}
	// A large map is narrowed or refined, so most of it is between. With few sets, the order need not wait to know.
	whole := &core{g: g.twin(), node: c.of, order: c.order, set: c.setOf(morse), sets: len(morse)}
	wait := parallel.Aside(func() { edges = whole.reduce(sweepBytes) })
	between = c.between(g, morse)
	wait()
	return edges, between
}

// setOf returns for each component its position among the given ones, or -1.
func (c *condensation) setOf(components []int32) []int32 {
	set := slices.Repeat([]int32{-1}, int(c.count))
	for p, k := range components {
		set[k] = int32(p)
	}
	return set
}

// between sweeps down the order for what the Morse sets reach, and if need be up again for what reaches them.
func (c *condensation) between(g *graph, morse []int32) []bool {
	reached := make([]bool, c.count)
	for _, k := range morse {
		reached[k] = true
	}
	leads := slices.Clone(reached)
	for end := len(c.order); end > 0; end -= batch {
		vertices := c.order[max(end-batch, 0):end]
		g.fetchAll(vertices, c.of)
		for _, v := range slices.Backward(vertices) {
			if !reached[c.of[v]] {
				continue
			}
			for _, s := range g.successors(v) {
				for _, k := range c.of[s.From:s.To] {
					reached[k] = true
				}
			}
		}
	}
	reached[drain] = false
	if len(morse) == len(c.recurrent) { // all but the drain lead to a cycle
		return reached
	}
	for vertices := range slices.Chunk(c.order, batch) {
		g.fetchAll(vertices, c.of)
		for _, v := range vertices {
			if own := c.of[v]; reached[own] && !leads[own] {
				leads[own] = slices.ContainsFunc(g.successors(v), func(s grid.Span) bool {
					return slices.ContainsFunc(c.of[s.From:s.To], func(k int32) bool { return leads[k] })
				})
			}
		}
	}
	return leads
}

// A core is a part of a condensation with all that lies on paths from a Morse set to a Morse set. Its components
// are numbered as nodes, in the same order.
type core struct {
	g     *graph
	node  []int32 // of each vertex; for one that is left out, below all nodes in the order
	order []int32 // by rising node, as in a condensation
	set   []int32 // the Morse set of each node, or -1
	sets  int
}

// newCore keeps only the components between. It takes over the order of c.
func newCore(g *graph, c *condensation, morse []int32, between []bool) *core {
	d := &core{g: g, node: make([]int32, len(c.of)), sets: len(morse)}
	nodeOf := c.setOf(morse)
	for k, set := range nodeOf {
		nodeOf[k] = -1
		if between[k] {
			nodeOf[k], d.set = int32(len(d.set)), append(d.set, set)
		}
	}
	for v, k := range c.of {
		d.node[v] = nodeOf[k]
	}
	d.order, c.order = slices.DeleteFunc(c.order, func(v int32) bool { return d.node[v] < 0 }), nil
	return d
}
