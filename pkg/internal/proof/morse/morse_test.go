package morse

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// randomMap drifts along the first axis, so that there are many sets, with a few large images, escapes and failures.
func randomMap(rng *rand.Rand, side int32) *boxmap.Map {
	shape := grid.Shape{Dim: 1 + rng.IntN(3)}
	for a := range shape.Dim {
		shape.Cells[a] = []int32{1: side * side, 2: side, 3: side / 4}[shape.Dim] + rng.Int32N(3)
		shape.Periodic[a] = rng.IntN(4) == 0
	}
	boxes, _ := grid.Full(shape)
	if rng.IntN(2) == 0 {
		boxes = boxes.Filter(func(int) bool { return rng.IntN(5) > 0 })
	}
	m, mayFail := boxmap.New(boxes), rng.IntN(6) == 0
	for i, c := range boxes.All() {
		var r grid.Rect
		large := rng.IntN(boxes.Len()) < 3
		for a := range shape.Dim {
			n, width := shape.Cells[a], rng.Int32N(2)
			r.Lo[a] = c[a] - rng.Int32N(12)/11 + rng.Int32N(2)
			if large {
				r.Lo[a], width = c[a]/2+1, n-rng.Int32N(n/8+1)-1
			}
			r.Hi[a] = min(r.Lo[a]+width, n)
			if shape.Periodic[a] {
				r.Lo[a] = (r.Lo[a] + n) % n
				r.Hi[a] = r.Lo[a] + min(width, n-1)
			}
			r.Lo[a] = min(r.Lo[a], r.Hi[a])
		}
		switch {
		case rng.IntN(20) == 0:
			m.Set(i, boxmap.Escaped, &r)
		case mayFail && rng.IntN(boxes.Len()) == 0:
			m.Set(i, boxmap.Failed, &r)
		default:
			m.Set(i, boxmap.OK, &r)
		}
	}
	return m
}

// paths is the oracle: bit j of entry i says that a path of at least one edge runs from box i to box j.
// Each group is tied together by further edges.
func paths(m *boxmap.Map, groups []*grid.Set) []*big.Int {
	shape, reach := m.Boxes.Shape(), make([]*big.Int, m.Boxes.Len())
	for i := range reach {
		reach[i] = new(big.Int)
		image := m.Image(i)
		if m.Status(i) == boxmap.Failed {
			image = shape.Bounds()
		}
		for c := range shape.Each(image) {
			if j := m.Boxes.Index(c); j >= 0 && m.Status(i) != boxmap.Escaped {
				reach[i].SetBit(reach[i], j, 1)
			}
		}
	}
	for _, g := range groups {
		for i := range m.Boxes.Numbers(g) {
			for j := range m.Boxes.Numbers(g) {
				reach[i].SetBit(reach[i], j, 1)
			}
		}
	}
	for k := range reach {
		for i := range reach {
			if reach[i].Bit(k) == 1 {
				reach[i].Or(reach[i], reach[k])
			}
		}
	}
	return reach
}

// compare checks a decomposition whose sets are the components of the boxes that seeds accepts.
func compare(t *testing.T, m *boxmap.Map, d *Decomposition, reach []*big.Int, seeds func(box int) bool) {
	t.Helper()
	path := func(i, j int) bool { return reach[i].Bit(j) == 1 }
	setOf, member := slices.Repeat([]int{-1}, len(reach)), make([]int, len(d.Sets))
	for p, s := range d.Sets {
		for i := range m.Boxes.Numbers(s) {
			setOf[i], member[p] = p, i
		}
		if !slices.ContainsFunc(slices.Collect(m.Boxes.Numbers(s)), seeds) {
			t.Fatalf("set %d should not be one", p)
		}
	}
	for i := range reach {
		fed, feeds := false, false
		for p, j := range member {
			if (path(i, j) && path(j, i)) != (setOf[i] == p) {
				t.Fatalf("box %d is in set %d, which is wrong for set %d", i, setOf[i], p)
			}
			fed, feeds = fed || path(j, i), feeds || path(i, j)
		}
		if seeds(i) && setOf[i] < 0 || (fed && feeds) != (d.Invariant.Index(m.Boxes.Cell(i)) >= 0) {
			t.Fatalf("box %d is missing from the sets, or wrong in the invariant part", i)
		}
	}
	var want []order.Edge
	for p, i := range member {
		var below []int
		for q, j := range member {
			if p != q && path(i, j) {
				below = append(below, q)
			}
		}
		for _, q := range below {
			if !slices.ContainsFunc(below, func(r int) bool { return r != q && path(member[r], member[q]) }) {
				want = append(want, order.Edge{From: p, To: q})
			}
		}
	}
	if !slices.Equal(d.Edges, want) || slices.ContainsFunc(want, func(e order.Edge) bool { return e.From < e.To }) {
		t.Fatalf("the edges are %v, want %v, all running down", d.Edges, want)
	}
}

func TestDecomposeAgreesWithTheClosure(t *testing.T) {
	blocks := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := randomMap(rng, []int32{12, 24, 24, 24, 56}[seed%5])
		reach := paths(m, nil)
		d := Decompose(m, func(int) {})
		compare(t, m, d, reach, func(i int) bool { return reach[i].Bit(i) == 1 })
		if !slices.EqualFunc(Recurrent(m), d.Sets, func(a, b *grid.Set) bool { return slices.Equal(a.Runs(), b.Runs()) }) {
			t.Fatalf("seed %d: Recurrent finds other sets", seed)
		}

		// With no memory to spare, the order is found in many sweeps.
		g := newGraph(m)
		c := condense(g, func(int) {})
		if !slices.Equal(newCore(g, c, c.recurrent, c.between(g, c.recurrent)).reduce(0), d.Edges) {
			t.Fatalf("seed %d: sweeping %d sets in blocks changes the result", seed, len(d.Sets))
		}
		blocks += len(g.blocks)
	}
	if blocks == 0 {
		t.Error("no image was large enough for blocks")
	}
}

func TestRegroupAgreesWithTheClosure(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := randomMap(rng, 20)
		var groups []*grid.Set
		for _, s := range Recurrent(m) {
			switch n := len(groups); {
			case rng.IntN(3) == 0:
			case n > 0 && rng.IntN(10) == 0:
				k := rng.IntN(n)
				groups[k] = grid.Union(s.Shape(), groups[k], s)
			default:
				groups = append(groups, s)
			}
		}
		all := grid.Union(m.Boxes.Shape(), groups...)
		compare(t, m, Regroup(m, groups), paths(m, groups), func(i int) bool { return all.Index(m.Boxes.Cell(i)) >= 0 })
	}
}

// Images of all sizes, on a grid with few boxes, make more blocks than a search has room for at first.
func TestManyBlocksOnASparseGrid(t *testing.T) {
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 7))
		full, _ := grid.Full(grid.Shape{Dim: 2, Cells: grid.Cell{160, 160}})
		m := boxmap.New(full.Filter(func(int) bool { return rng.IntN(200) == 0 }))
		for i, c := range m.Boxes.All() {
			r := grid.Rect{Lo: grid.Cell{c[0] - rng.Int32N(4), rng.Int32N(80)}}
			r.Lo[0] = max(r.Lo[0], 0)
			r.Hi = grid.Cell{min(r.Lo[0]+40, 160), r.Lo[1] + 70}
			m.Set(i, boxmap.OK, &r)
		}
		reach, g := paths(m, nil), newGraph(m)
		compare(t, m, Decompose(m, func(int) {}), reach, func(i int) bool { return reach[i].Bit(i) == 1 })
		condense(g, func(int) {})
		if len(g.blocks) < 100 {
			t.Errorf("seed %d: only %d blocks for %d boxes", seed, len(g.blocks), m.Boxes.Len())
		}
	}
}

func TestHugeImagesCostFewEdges(t *testing.T) {
	const side = 256
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{side, side}}
	boxes, _ := grid.Full(shape)
	m := boxmap.New(boxes)
	for i, c := range boxes.All() {
		if i%7 != 0 { // the rest have failed
			m.Set(i, boxmap.OK, &grid.Rect{Lo: grid.Cell{c[0] / 2, c[1] / 3}, Hi: grid.Cell{c[1]/2 + 128, c[0]/3 + 150}})
		}
	}
	g, edges := newGraph(m), int64(0)
	for v := 0; v < g.vertices(); v++ {
		edges += grid.Count(g.successors(int32(v)))
	}
	if plain := m.Tally().Edges; edges > largeImage*side*side || edges > plain/8 {
		t.Errorf("the graph has %d edges, against %d written out", edges, plain)
	}
}
