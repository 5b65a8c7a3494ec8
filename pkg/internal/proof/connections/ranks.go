// The ranks of the blocks of a connection matrix.
//
// Over a field, a connection matrix Δ makes the sum of the indices of the sets of an interval I a complex
// whose homology is the index of I. So if R_k is the rank of Δ on I from degree k, then
//
//	Σ b_k(p) - b_k(I) = R_k + R_(k+1),   R_0 = 0,
//
// and each index gives all the R_k. No block has a higher rank than R_k, and together they have at least that.

package connections

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A block is a part of the matrix that the order and the degrees allow not to be zero.
type block struct {
	pair
	degree      int // in From
	least, most int // bounds of its rank
}

// A constraint is the rank of the matrix on some of its blocks.
type constraint struct {
	blocks []*block
	rank   int
}

// ranks is what is known of the blocks.
type ranks struct {
	field       string
	halves      bool    // the field is Z/2, and the indices are over Z
	betti       [][]int // of each set over the field, or nil
	blocks      []*block
	from        map[int][]*block
	constraints []constraint
	// shared: all constraints are about one matrix. Otherwise only the blocks of adjacent sets are the same in all.
	shared        bool
	whole         bool // the interval of all sets has an index
	contradictory bool
}

// newRanks takes the indices of the sets, nil where one is not proved, over the given coefficients. It works
// over Q in place of Z, unless that would hide even torsion.
func newRanks(coefficients string, indices []*claim.Index, pairs []pair) *ranks {
	r := &ranks{field: coefficients, betti: make([][]int, len(indices)), from: map[int][]*block{}}
	if coefficients == "Z" {
		r.field = "Q"
		r.halves = slices.ContainsFunc(indices, func(i *claim.Index) bool {
			return i != nil && evens(slices.Concat(i.Torsion...)) > 0
		})
	}
	if r.halves {
		r.field = "Z/2"
	}
	for id, index := range indices {
		if index != nil {
			r.betti[id] = r.over(index)
		}
	}
	for _, p := range pairs {
		upper, lower := r.betti[p.From], r.betti[p.To]
		for k := 1; k < len(upper) && lower != nil; k++ {
			if most := min(upper[k], lower[k-1]); most > 0 {
				b := &block{pair: p, degree: k, most: most}
				r.blocks = append(r.blocks, b)
				r.from[p.From] = append(r.from[p.From], b)
			}
		}
	}
	return r
}

func evens(orders []string) (n int) {
	for _, order := range orders {
		if strings.ContainsAny(order[len(order)-1:], "02468") {
			n++
		}
	}
	return n
}

// over returns the Betti numbers of an index over the field, by universal coefficients.
func (r *ranks) over(index *claim.Index) []int {
	betti := slices.Clone(index.Betti)
	for k := 0; r.halves && k < len(index.Torsion); k++ {
		n := evens(index.Torsion[k])
		betti[k] += n
		if k+1 < len(betti) {
			betti[k+1] += n
		}
	}
	return betti
}

// indexed reports whether all of some sets have an index.
func (r *ranks) indexed(ids []int) bool {
	return !slices.ContainsFunc(ids, func(id int) bool { return r.betti[id] == nil })
}

// learn takes in the index of an interval of indexed sets.
func (r *ranks) learn(ids []int, index *claim.Index) {
	r.whole = r.whole || len(ids) == len(r.betti)
	lost, member := r.over(index), map[int]bool{}
	for k := range lost {
		lost[k] = -lost[k]
		for _, id := range ids {
			lost[k] += r.betti[id][k]
			member[id] = true
		}
	}
	rank := 0
	for k := range lost {
		rank = lost[k] - rank
		f := constraint{rank: rank}
		for _, id := range ids {
			for _, b := range r.from[id] {
				if b.degree == k+1 && member[b.To] {
					f.blocks = append(f.blocks, b)
				}
			}
		}
		r.constraints = append(r.constraints, f)
	}
	r.narrow()
}

// narrow applies the constraints until they tell no more.
func (r *ranks) narrow() {
	for changed := true; changed && !r.contradictory; {
		changed = false
		for _, f := range r.constraints {
			total := 0
			for _, b := range f.blocks {
				total += b.most
			}
			r.contradictory = r.contradictory || f.rank < 0 || f.rank > total
			for _, b := range f.blocks {
				least, most := max(b.least, f.rank-(total-b.most)), min(b.most, f.rank)
				r.contradictory = r.contradictory || least > most
				if (b.adjacent || r.shared) && (least != b.least || most != b.most) {
					b.least, b.most, changed = least, most, true
				}
			}
		}
	}
}
