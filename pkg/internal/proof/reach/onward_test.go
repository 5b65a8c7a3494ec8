package reach

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

func randomShape(rng *rand.Rand) grid.Shape {
	shape := grid.Shape{Dim: 1 + rng.IntN(3)}
	for a := range shape.Dim {
		shape.Cells[a], shape.Periodic[a] = 1+rng.Int32N(int32(18/shape.Dim/shape.Dim+1)), rng.IntN(4) == 0
	}
	return shape
}

func everyBox(shape grid.Shape) *grid.Set { return grid.FromRect(shape, shape.Bounds()) }

func randomSet(rng *rand.Rand, shape grid.Shape) *grid.Set {
	density := rng.Float64()
	return everyBox(shape).Filter(func(int) bool { return rng.Float64() > density*density })
}

func same(a, b *grid.Set) bool { return slices.Equal(a.Runs(), b.Runs()) }

// The search against the definition: the join over all boxes that a box reaches.
func TestSearch(t *testing.T) {
	rng, decided := rand.New(rand.NewPCG(2, 2)), 0
	for range 1500 {
		shape := randomShape(rng)
		all := everyBox(shape)
		n := all.Len()
		m, known, limit := boxmap.New(all.Filter(func(int) bool { return rng.IntN(8) > 0 })), make([]Fate, n), make([]Fate, n)
		for i := range n {
			known[i], limit[i] = max(Fate(rng.IntN(12)-10), unfated), max(Fate(rng.IntN(5)-3), unfated)
		}
		for i := range m.Boxes.Len() {
			r := grid.Rect{Lo: all.Cell(rng.IntN(n))}
			for a := range shape.Dim {
				r.Hi[a] = r.Lo[a] + min(rng.Int32N(4)/3, shape.Cells[a]-1)
			}
			m.Set(i, boxmap.Status(max(0, rng.IntN(60)-57)), &r)
		}
		parts := map[Fate]*grid.Set{}
		for fate := range Fate(2) {
			parts[fate] = all.Filter(func(i int) bool { return known[i] == fate })
		}
		s := newSearch(m, NewRegion(shape, parts))
		s.leaks = func(box int, _ *grid.Rect) bool { return box%2 == 0 }
		s.limits = func(r grid.Rect) Fate { return limit[all.Index(r.Lo)] }

		own, reach := slices.Clone(known), make([][]bool, n)
		for i, c := range all.All() {
			reach[i] = make([]bool, n)
			box := m.Boxes.Index(c)
			if known[i] != unfated {
				continue
			}
			if box < 0 || m.Status(box) != boxmap.OK {
				own[i] = Unknown
				continue
			}
			for d := range shape.Each(m.Image(box)) {
				if j := all.Index(d); j >= 0 {
					reach[i][j] = true
				} else if box%2 == 0 {
					own[i] = Unknown
				}
			}
		}
		for k := range n {
			for i := range n {
				for j := 0; reach[i][k] && j < n; j++ {
					reach[i][j] = reach[i][j] || reach[k][j]
				}
			}
		}
		for _, box := range rng.Perm(m.Boxes.Len()) {
			i := all.Index(m.Boxes.Cell(box))
			want := own[i]
			for j := range n {
				if reach[i][j] && reach[j][j] {
					want = want.join(limit[j])
				}
				if reach[i][j] {
					want = want.join(own[j])
				}
			}
			if got := s.fate(box); got != want {
				t.Fatalf("box %d of %v has the fate %d, want %d", box, shape, got, want)
			}
			if want >= 0 && known[i] == unfated {
				decided++
			}
		}
	}
	if decided < 1000 {
		t.Errorf("only %d boxes had a fate", decided)
	}
}
