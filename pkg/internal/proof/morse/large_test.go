package morse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// wells has a lattice of sinks, saddles and sources in the middle of a grid that is too large for the closure.
func wells(rng *rand.Rand) *boxmap.Map {
	const side = 420
	boxes, _ := grid.Full(grid.Shape{Dim: 2, Cells: grid.Cell{side, side + 3}})
	m, reach := boxmap.New(boxes), 60+75*rng.Float64()
	periods := [2]float64{reach / float64(1+rng.IntN(2)), reach / float64(1+rng.IntN(3))}
	for i, c := range boxes.All() {
		var r grid.Rect
		for a, period := range periods {
			x := float64(c[a] - side/2)
			move := -period / 8 * math.Sin(2*math.Pi*x/period)
			if math.Abs(x) > reach {
				move = (math.Copysign(reach, x) - x) / 2
			}
			r.Lo[a] = c[a] + int32(math.Floor(move)) - 1
			r.Hi[a] = r.Lo[a] + 2
		}
		m.Set(i, boxmap.OK, &r)
	}
	return m
}

// flood is the oracle: it marks where paths of at least one edge lead from some boxes.
func flood(next [][]int, from []int) []bool {
	reached := make([]bool, len(next))
	for from = slices.Clone(from); len(from) > 0; from = from[1:] {
		for _, j := range next[from[0]] {
			if !reached[j] {
				reached[j], from = true, append(from, j)
			}
		}
	}
	return reached
}

// checkByFlooding makes sure that the sets are components, and that the edges and the invariant part are theirs.
func checkByFlooding(t *testing.T, m *boxmap.Map, d *Decomposition) {
	t.Helper()
	next, previous := make([][]int, m.Boxes.Len()), make([][]int, m.Boxes.Len())
	for i := range next {
		for c := range m.Boxes.Shape().Each(m.Image(i)) {
			j := m.Boxes.Index(c)
			next[i], previous[j] = append(next[i], j), append(previous[j], i)
		}
	}
	var members []int
	for _, s := range d.Sets {
		members = append(members, m.Boxes.Index(s.Cell(0)))
	}
	isBetween := func(s *grid.Set, from []int) bool {
		fed, feeds := flood(next, from), flood(previous, from)
		return slices.Equal(s.Runs(), m.Boxes.Filter(func(i int) bool { return fed[i] && feeds[i] }).Runs())
	}
	if !isBetween(d.Invariant, members) {
		t.Error("the invariant part is wrong")
	}
	closed := closure(len(d.Sets), d.Edges)
	for p := 0; p < len(members); p += 1 + len(members)/4 {
		if !isBetween(d.Sets[p], members[p:p+1]) {
			t.Errorf("set %d is no component", p)
		}
		fed := flood(next, members[p:p+1])
		for q, j := range members {
			if p != q && fed[j] != (closed[p].Bit(q) == 1) {
				t.Errorf("the order is wrong from set %d to set %d", p, q)
			}
		}
	}
}

func TestLargeMapsAgreeWithFlooding(t *testing.T) {
	for seed := range uint64(2) {
		m := wells(rand.New(rand.NewPCG(seed, 6)))
		d, whole := Decompose(m, func(int) {}), condense(newGraph(m), func(int) {})
		if len(d.Sets) != len(whole.recurrent) || narrowIfLarge(m) == m || Around(m, d) == m {
			t.Fatalf("seed %d: %d sets of %d are found, or the map is not narrowed", seed, len(d.Sets), len(whole.recurrent))
		}
		checkByFlooding(t, m, d)
		some := []*grid.Set{d.Sets[0], d.Sets[len(d.Sets)/2], d.Sets[len(d.Sets)-1]}
		checkByFlooding(t, m, Regroup(Around(m, d), some))
		checkByFlooding(t, m, Regroup(m, some))
		if _, err := Audit(m, d); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
