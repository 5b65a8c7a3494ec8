package order

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomEdges(rng *rand.Rand, n, count int) (edges []Edge) {
	for range count {
		if p, q := rng.IntN(n), rng.IntN(n); p != q {
			edges = append(edges, Edge{max(p, q), min(p, q)})
		}
	}
	return edges
}

// paths is the oracle: it searches from each element.
func paths(n int, edges []Edge) [][]bool {
	path := make([][]bool, n)
	for p := range path {
		path[p] = make([]bool, n)
		for waiting := []int{p}; len(waiting) > 0; waiting = waiting[1:] {
			for _, e := range edges {
				if e.From == waiting[0] && !path[p][e.To] {
					path[p][e.To], waiting = true, append(waiting, e.To)
				}
			}
		}
	}
	return path
}

// covers returns the pairs of some rising elements with a path, and none of the others between them.
func covers(path [][]bool, elements []int) (edges []Edge) {
	for _, p := range elements {
		for _, q := range elements {
			if path[p][q] && !slices.ContainsFunc(elements, func(k int) bool { return path[p][k] && path[k][q] }) {
				edges = append(edges, Edge{p, q})
			}
		}
	}
	return edges
}

func where(n int, keep func(p int) bool) (elements []int) {
	for p := range n {
		if keep(p) {
			elements = append(elements, p)
		}
	}
	return elements
}

func TestAgainstSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		n := 1 + rng.IntN(1+rng.IntN(200))
		edges, further := randomEdges(rng, n, rng.IntN(3*n)), randomEdges(rng, n, n)
		path := paths(n, edges)
		reduced, missing := ReduceImplying(n, edges, further)
		if want := covers(path, where(n, func(int) bool { return true })); !slices.Equal(reduced, want) {
			t.Fatalf("%v reduces to %v, want %v", edges, reduced, want)
		}
		further = slices.DeleteFunc(further, func(e Edge) bool { return path[e.From][e.To] })
		if !slices.Equal(Sorted(missing), Sorted(further)) {
			t.Fatalf("%v misses %v, want %v", edges, missing, further)
		}
		few := where(n, func(int) bool { return rng.IntN(4) == 0 })
		if got, want := Among(edges, few), covers(path, few); !slices.Equal(got, want) {
			t.Fatalf("%v among %v is %v, want %v", edges, few, got, want)
		}
		top, bottom := rng.IntN(n), rng.IntN(n)
		leads := func(p, q int) bool { return p == q || path[p][q] }
		if got := Below(edges, top); !slices.Equal(got, where(n, func(p int) bool { return leads(top, p) })) {
			t.Fatalf("%v has %v below %d", edges, got, top)
		}
		want := where(n, func(p int) bool { return leads(top, p) && leads(p, bottom) })
		if got := Between(edges, top, bottom); !slices.Equal(got, want) {
			t.Fatalf("%v has %v between %d and %d, want %v", edges, got, top, bottom, want)
		}
	}
}

func TestGraphsThatMayHaveCycles(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		n := 1 + rng.IntN(12)
		edges := Renamed(randomEdges(rng, n, 2*n), rng.Perm(n))
		edges = append(edges, Edge{rng.IntN(n), rng.IntN(n)})
		path, closure, cyclic := paths(n, edges), Close(n, edges), false
		for p := range n {
			cyclic = cyclic || path[p][p]
			for q := range n {
				if closure.Has(p, q) != path[p][q] {
					t.Fatalf("%v: the closure is wrong from %d to %d", edges, p, q)
				}
			}
		}
		rank := Ranks(n, edges)
		if cyclic != (rank == nil) {
			t.Fatalf("%v has the ranks %v", edges, rank)
		}
		if !cyclic && slices.ContainsFunc(edges, func(e Edge) bool { return rank[e.From] <= rank[e.To] }) {
			t.Fatalf("%v does not descend under the ranks %v", edges, rank)
		}
	}
}
