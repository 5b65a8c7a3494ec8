package morse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// contraction draws each axis towards a point, which may be at a seam. A few boxes jump, escape, fail or are missing.
func contraction(rng *rand.Rand) *boxmap.Map {
	shape := grid.Shape{Dim: 1 + rng.IntN(3)}
	var centre grid.Cell
	for a := range shape.Dim {
		shape.Cells[a] = []int32{1: 512, 2: 80, 3: 20}[shape.Dim] + rng.Int32N(5)
		shape.Periodic[a], centre[a] = rng.IntN(4) == 0, rng.Int32N(2)*rng.Int32N(shape.Cells[a])
	}
	boxes, _ := grid.Full(shape)
	if rng.IntN(2) == 0 {
		boxes = boxes.Filter(func(int) bool { return rng.IntN(20) > 0 })
	}
	m := boxmap.New(boxes)
	for i, c := range boxes.All() {
		var r grid.Rect
		jump := rng.IntN(boxes.Len()) < 3
		for a, n := range shape.Cells[:shape.Dim] {
			offset := float64(c[a] - centre[a])
			if shape.Periodic[a] {
				offset = math.Remainder(offset, float64(n))
			}
			r.Lo[a] = centre[a] + int32(offset/4) - 1
			if jump {
				r.Lo[a] = c[a] - 1
			}
			r.Hi[a] = min(r.Lo[a]+2, n)
			if shape.Periodic[a] {
				r.Lo[a] = (r.Lo[a] + n) % n
				r.Hi[a] = r.Lo[a] + 2
			}
		}
		switch {
		case rng.IntN(30) == 0:
			m.Set(i, boxmap.Escaped, &r)
		case rng.IntN(8*boxes.Len()) > 0:
			m.Set(i, boxmap.OK, &r)
		}
	}
	return m
}

func TestNarrowingLosesNoPathBetweenSets(t *testing.T) {
	narrowed := 0
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := contraction(rng)
		d := Decompose(m, func(int) {})
		part := narrow(m, nil)
		if part != m {
			narrowed++
		}
		if got := Decompose(part, func(int) {}); !slices.Equal(got.Invariant.Runs(), d.Invariant.Runs()) || len(got.Sets) != len(d.Sets) {
			t.Fatalf("seed %d: %d sets and %d invariant boxes are left of %d and %d", seed, len(got.Sets), got.Invariant.Len(), len(d.Sets), d.Invariant.Len())
		}
		if audited, err := Audit(m, &Decomposition{Invariant: grid.Union(m.Boxes.Shape())}); err != nil || len(audited.Omitted) != len(d.Sets) {
			t.Fatalf("seed %d: with no set given, the audit finds %+v, %v", seed, audited, err)
		}
		// A set of transient boxes may lie anywhere.
		k := rng.IntN(m.Boxes.Len())
		if box := m.Boxes.Filter(func(i int) bool { return i == k }); !narrow(m, []*grid.Set{box}).Boxes.Holds(box) {
			t.Fatalf("seed %d: the set of box %d is lost", seed, k)
		}
	}
	if narrowed < 40 {
		t.Errorf("only %d maps were narrowed", narrowed)
	}
}
