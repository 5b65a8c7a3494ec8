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

// The search against the definition: the join over all boxes that a box reaches, if none of those has an empty join.
func TestSearch(t *testing.T) {
	rng, decided := rand.New(rand.NewPCG(2, 2)), 0
	for range 1500 {
		shape := randomShape(rng)
		all := everyBox(shape)
		n := all.Len()
		m := boxmap.New(all.Filter(func(int) bool { return rng.IntN(8) > 0 }))
		known, met := make([]Limit, n), make([]Limit, n)
		for i := range n {
			known[i], met[i] = max(Limit(rng.IntN(12)-10), noOrbits), max(Limit(rng.IntN(5)-3), noOrbits)
		}
		for i := range m.Boxes.Len() {
			r := grid.Rect{Lo: all.Cell(rng.IntN(n))}
			for a := range shape.Dim {
				r.Hi[a] = r.Lo[a] + min(rng.Int32N(4)/3, shape.Cells[a]-1)
			}
			m.Set(i, boxmap.Status(max(0, rng.IntN(60)-57)), &r)
		}
		parts := map[Limit]*grid.Set{}
		for limit := range Limit(2) {
			parts[limit] = all.Filter(func(i int) bool { return known[i] == limit })
		}
		s := newSearch(m, NewBasins(shape, parts))
		s.exits = func(box int, _ *grid.Rect) bool { return box%2 == 0 }
		s.overlapped = func(r grid.Rect) Limit { return met[all.Index(r.Lo)] }

		own, reach := slices.Clone(known), make([][]bool, n)
		for i, c := range all.All() {
			reach[i] = make([]bool, n)
			box := m.Boxes.Index(c)
			if known[i] != noOrbits {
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
		joins := slices.Clone(own)
		for i := range n {
			for j := range n {
				if reach[i][j] && reach[j][j] {
					joins[i] = joins[i].join(met[j])
				}
				if reach[i][j] {
					joins[i] = joins[i].join(own[j])
				}
			}
		}
		for _, box := range rng.Perm(m.Boxes.Len()) {
			i := all.Index(m.Boxes.Cell(box))
			want := joins[i]
			for j := range n {
				if (j == i || reach[i][j]) && joins[j] == noOrbits {
					want = Unknown
				}
			}
			if got := s.limit(box); got != want {
				t.Fatalf("box %d of %v has the limit %d, want %d", box, shape, got, want)
			}
			if want >= 0 && known[i] == noOrbits {
				decided++
			}
		}
	}
	if decided < 1000 {
		t.Errorf("only %d boxes had a limit", decided)
	}
}
