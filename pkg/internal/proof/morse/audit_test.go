package morse

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// forge changes a decomposition in one way, which may leave it valid.
func forge(rng *rand.Rand, m *boxmap.Map, d *Decomposition) {
	shape, p, q := m.Boxes.Shape(), rng.IntN(len(d.Sets)), rng.IntN(len(d.Sets))
	without := func(s *grid.Set) *grid.Set {
		k := rng.IntN(s.Len())
		return s.Filter(func(i int) bool { return i != k })
	}
	remove := func(p int) {
		d.Sets = slices.Delete(d.Sets, p, p+1)
		d.Edges = slices.DeleteFunc(d.Edges, func(e order.Edge) bool { return e.From == p || e.To == p })
		for k, e := range d.Edges {
			d.Edges[k] = order.Edge{From: e.From - min(max(e.From-p, 0), 1), To: e.To - min(max(e.To-p, 0), 1)}
		}
	}
	switch kind := rng.IntN(10); {
	case kind == 0 && len(d.Edges) > 0:
		k := rng.IntN(len(d.Edges))
		d.Edges = slices.Delete(d.Edges, k, k+1)
	case kind == 1 && p != q:
		d.Edges = append(d.Edges, order.Edge{From: max(p, q), To: min(p, q)})
	case kind == 2: // a total order
		d.Edges = nil
		for p := 1; p < len(d.Sets); p++ {
			d.Edges = append(d.Edges, order.Edge{From: p, To: p - 1})
		}
	case kind == 3:
		d.Invariant = grid.Union(shape, append(slices.Clone(d.Sets), without(d.Invariant))...)
	case kind == 4 && d.Sets[p].Len() > 1:
		d.Sets[p] = without(d.Sets[p])
	case kind == 5 && len(d.Sets) > 1:
		remove(p)
	case kind == 6 && p != q:
		d.Sets[p] = grid.Union(shape, d.Sets[p], d.Sets[q])
		remove(q)
	case kind == 7 && p != q:
		d.Sets[p], d.Sets[q] = d.Sets[q], d.Sets[p]
	case kind == 8 && d.Sets[p].Len() > 1:
		whole := d.Sets[p]
		d.Sets[p] = whole.Filter(func(i int) bool { return i > 0 })
		d.Sets = append(d.Sets, whole.Filter(func(i int) bool { return i == 0 }))
	case kind == 9:
		k := rng.IntN(m.Boxes.Len())
		if box := m.Boxes.Filter(func(i int) bool { return i == k }); !grid.Union(shape, d.Sets...).Holds(box) {
			d.Sets[p] = grid.Union(shape, d.Sets[p], box)
		}
		d.Invariant = m.Boxes
	}
}

// closure has bit q of entry p if edges lead from p to q.
func closure(sets int, edges []order.Edge) []*big.Int {
	reach := make([]*big.Int, sets)
	for p := range reach {
		reach[p] = new(big.Int)
		for _, e := range edges {
			if e.From == p {
				reach[p].Or(reach[p], reach[e.To]).SetBit(reach[p], e.To, 1)
			}
		}
	}
	return reach
}

// faultOf returns words from the first kind of fault that the closure of the box map shows, or "".
func faultOf(m *boxmap.Map, d *Decomposition) (words string, omitted int) {
	reach, closed := paths(m, d.Sets), closure(len(d.Sets), d.Edges)
	path := func(i, j int) bool { return reach[i].Bit(j) == 1 }
	inSets, members, found := grid.Union(m.Boxes.Shape(), d.Sets...), []int{}, map[string]bool{}
	for _, s := range d.Sets {
		members = append(members, m.Boxes.Index(s.Cell(0)))
	}
	for p, i := range members {
		for q, j := range members {
			found["one set"] = found["one set"] || p != q && path(i, j) && path(j, i)
			found["has none"] = found["has none"] || p != q && path(i, j) && closed[p].Bit(q) == 0
		}
	}
	for i, c := range m.Boxes.All() {
		if inSets.Index(c) >= 0 {
			continue
		}
		fed, feeds := func(j int) bool { return path(j, i) }, func(j int) bool { return path(i, j) }
		if slices.ContainsFunc(members, func(j int) bool { return fed(j) && feeds(j) }) {
			found["back to that set"] = true
		}
		if slices.ContainsFunc(members, fed) && slices.ContainsFunc(members, feeds) && d.Invariant.Index(c) < 0 {
			found["invariant part"] = true
		}
		if path(i, i) {
			omitted++
		}
	}
	for _, words := range []string{"one set", "back to that set", "has none", "invariant part"} {
		if found[words] {
			return words, 0
		}
	}
	return "", omitted
}

func TestAuditAgreesWithTheClosure(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := randomMap(rng, []int32{8, 12, 12, 20}[seed%4])
		d := Decompose(m, func(int) {})
		if len(d.Sets) < 2 {
			continue
		}
		if rng.IntN(3) == 0 {
			d = Regroup(m, append(slices.Clone(d.Sets[2:]), grid.Union(m.Boxes.Shape(), d.Sets[:2]...)))
		}
		for range rng.IntN(3) {
			forge(rng, m, d)
		}
		want, omitted := faultOf(m, d)
		got, err := Audit(m, d)
		seen[want]++
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Fatalf("seed %d: the audit says %v, want %q", seed, err, want)
		}
		if err != nil {
			continue
		}
		if n := grid.Union(m.Boxes.Shape(), got.Omitted...).Len(); n != omitted {
			t.Fatalf("seed %d: %d recurrent boxes are omitted, want %d", seed, n, omitted)
		}
		closed, reduced := closure(len(d.Sets), d.Edges), []order.Edge(nil)
		for p, below := range closed {
			direct := new(big.Int).Set(below)
			for q := range p {
				if below.Bit(q) == 1 {
					direct.AndNot(direct, closed[q])
				}
			}
			for q := range p {
				if direct.Bit(q) == 1 {
					reduced = append(reduced, order.Edge{From: p, To: q})
				}
			}
		}
		if !slices.Equal(got.Edges, reduced) {
			t.Fatalf("seed %d: the edges are %v, want %v", seed, got.Edges, reduced)
		}
	}
	if len(seen) < 5 {
		t.Errorf("not every outcome occurred: %v", seen)
	}
}
