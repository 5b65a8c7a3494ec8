package connections

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// rank is that over Z/2 of some rows of bits.
func rank(rows []uint) (n int) {
	for rows = slices.Clone(rows); len(rows) > 0; rows = rows[1:] {
		if pivot := rows[0]; pivot != 0 {
			n++
			for i, row := range rows {
				if row>>bits.TrailingZeros(pivot)&1 == 1 {
					rows[i] ^= pivot
				}
			}
		}
	}
	return n
}

// Sets in a row have generators in degrees 0 and 1, and a random matrix between them. Whichever intervals are
// learnt, the bounds must hold its ranks, and a pair of neighbours must give theirs.
func TestRanksOfRandomMatrices(t *testing.T) {
	const sets, most = 5, 2
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		indices, rows := make([]*claim.Index, sets), make([][]uint, sets)
		var pairs []pair
		var below [sets + 1]uint // the bits of the generators of degree 0 in the sets before each
		for p := range indices {
			indices[p] = &claim.Index{Betti: []int{rng.IntN(most + 1), rng.IntN(most + 1)}}
			below[p+1] = below[p] | (1<<indices[p].Betti[0]-1)<<(most*p)
			for range indices[p].Betti[1] {
				rows[p] = append(rows[p], rng.Uint()&below[p])
			}
			for q := range p {
				pairs = append(pairs, pair{order.Edge{From: p, To: q}, q == p-1})
			}
		}
		between := func(from []int, first, last int) int {
			var cut []uint
			for _, p := range from {
				for _, row := range rows[p] {
					cut = append(cut, row&below[last+1]&^below[first])
				}
			}
			return rank(cut)
		}
		r, learnt := newRanks("Z/2", indices, pairs), map[order.Edge]bool{}
		r.shared = true
		for range 1 + rng.IntN(8) {
			first := rng.IntN(sets - 1)
			last := first + 1 + rng.IntN(sets-1-first)
			var ids []int
			index := &claim.Index{Betti: make([]int, 2)}
			for p := first; p <= last; p++ {
				ids, index.Betti[0], index.Betti[1] = append(ids, p), index.Betti[0]+indices[p].Betti[0],
					index.Betti[1]+indices[p].Betti[1]
			}
			n := between(ids, first, last)
			index.Betti[0], index.Betti[1] = index.Betti[0]-n, index.Betti[1]-n
			r.learn(ids, index)
			learnt[order.Edge{From: last, To: first}] = true
		}
		for _, b := range r.blocks {
			if n := between([]int{b.From}, b.To, b.To); r.contradictory || n < b.least || n > b.most || b.adjacent &&
				learnt[b.Edge] && b.least < b.most {
				t.Fatalf("block %+v has rank %d; contradictory: %v", *b, n, r.contradictory)
			}
		}
	}
}

func TestTorsionAndContradiction(t *testing.T) {
	twisted := &claim.Index{Betti: []int{0, 0, 0, 0}, Torsion: [][]string{nil, {"2"}, nil, nil}}
	cycle := &claim.Index{Betti: []int{1, 1, 0, 0}}
	start := func() *ranks {
		return newRanks("Z", []*claim.Index{cycle, twisted}, []pair{{order.Edge{From: 1}, true}})
	}
	// After a period doubling, the two cycles together have the index of one that attracts.
	r := start()
	if r.learn([]int{0, 1}, cycle); r.field != "Z/2" || r.contradictory || len(r.blocks) != 2 ||
		r.blocks[0].most != 0 || r.blocks[1].least != 1 {
		t.Errorf("over %s, the blocks %+v and %+v", r.field, *r.blocks[0], *r.blocks[1])
	}
	r = start()
	if r.learn([]int{0, 1}, &claim.Index{Betti: []int{2, 1, 0, 0}}); !r.contradictory {
		t.Error("an index with the wrong Euler characteristic is accepted")
	}
}
