package morse

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/grid"
)

// Decompose finds the strongly connected components that hold a cycle, and their order. Progress
// gets counts of boxes that add up to at most their number.
func Decompose(m *boxmap.Map, progress func(boxes int)) *Decomposition {
	g := newGraph(m)
	c := condense(g, progress)
	return assemble(g, c, c.recurrent)
}

// Recurrent returns the Morse sets alone.
func Recurrent(m *boxmap.Map) []*grid.Set {
	c := condense(newGraph(m), func(int) {})
	return collect(m.Boxes, len(c.recurrent), func(box int) int32 {
		if id, found := slices.BinarySearch(c.recurrent, c.of[box]); found {
			return int32(id)
		}
		return -1
	})
}

// Regroup makes one Morse set of each group of boxes, together with every box on a path from the
// group to itself. Groups that paths then join in a cycle become one. A recurrent component that no
// group takes in is no Morse set, but paths through it still count. The groups must be disjoint
// subsets of the boxes.
func Regroup(m *boxmap.Map, groups []*grid.Set) *Decomposition {
	g := newGraph(m)
	g.ring = slices.Repeat([]int32{-1}, int(g.boxes))
	members := make([]int32, len(groups)) // one box of each
	for p, group := range groups {
		members[p] = int32(m.Boxes.Index(group.Cell(0)))
		previous := members[p]
		for i := range m.Boxes.Numbers(group) {
			g.ring[previous], previous = int32(i), int32(i)
		}
		g.ring[previous] = members[p]
	}
	c := condense(g, func(int) {})
	g.ring = nil // its edges stay within components
	for p, box := range members {
		members[p] = c.of[box]
	}
	slices.Sort(members)
	return assemble(g, c, slices.Compact(members))
}

func assemble(g *graph, c *condensation, morse []int32) *Decomposition {
	d := newCore(g, c, morse)
	var result Decomposition
	var ordering sync.WaitGroup
	ordering.Go(func() { result.Edges = d.reduce(sweepBytes) })
	result.Invariant = g.m.Boxes.Filter(func(box int) bool { return d.node[box] >= 0 })
	result.Sets = collect(g.m.Boxes, len(morse), func(box int) int32 {
		if k := d.node[box]; k >= 0 {
			return d.set[k]
		}
		return -1
	})
	ordering.Wait()
	return &result
}

// collect sorts boxes into sets by a label, which is -1 for none.
func collect(boxes *grid.Set, count int, label func(box int) int32) []*grid.Set {
	builders, sets := make([]*grid.Builder, count), make([]*grid.Set, count)
	for p := range builders {
		builders[p] = grid.NewBuilder(boxes.Shape())
	}
	for i, c := range boxes.All() {
		if p := label(i); p >= 0 {
			builders[p].Add(c)
		}
	}
	for p, b := range builders {
		sets[p] = b.Set()
	}
	return sets
}
