package morse

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// confined is the oracle: every cycle is inside, and so is every path that begins and ends inside.
func confined(m *boxmap.Map, reach []*big.Int, inside *grid.Set) bool {
	in, fed := new(big.Int), new(big.Int)
	for i := range m.Boxes.Numbers(inside) {
		in.SetBit(in, i, 1)
		fed.Or(fed, reach[i])
	}
	for i, ahead := range reach {
		if in.Bit(i) == 0 && (ahead.Bit(i) == 1 || fed.Bit(i) == 1 && new(big.Int).And(ahead, in).Sign() != 0) {
			return false
		}
	}
	return true
}

func TestConfinesAgreesWithTheClosure(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 4))
		m := randomMap(rng, []int32{8, 12, 12, 20, 20, 20, 20, 48}[seed%8])
		reach, d := paths(m, nil), Decompose(m, func(int) {})
		if !Confines(m, d.Invariant) {
			t.Fatalf("seed %d: the invariant part is refused", seed)
		}
		honest := m.Boxes.Marks(d.Invariant)
		for range 8 {
			changed := rng.IntN(len(honest))
			forged := m.Boxes.Filter(func(i int) bool { return honest[i] != (i == changed) })
			// Narrowing may hide a path that leaves a box which was not needed.
			got, want := Confines(m, forged), confined(m, reach, forged)
			seen[got]++
			if got && honest[changed] || want && !got {
				t.Fatalf("seed %d: with box %d changed, the answer is %v", seed, changed, got)
			}
		}
		if len(d.Sets) > 0 && Confines(m, grid.Union(m.Boxes.Shape(), d.Sets[1:]...)) {
			t.Fatalf("seed %d: a whole set may be left out", seed)
		}
	}
	if seen[true] < 50 || seen[false] < 50 {
		t.Errorf("the answers were %v", seen)
	}
}

func TestConfinesMissesNoBoxWhenItNarrows(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 5))
		m := contraction(rng)
		invariant := Decompose(m, func(int) {}).Invariant
		if invariant.Len() == 0 {
			continue
		}
		k := rng.IntN(invariant.Len())
		if !Confines(m, invariant) || Confines(m, invariant.Filter(func(i int) bool { return i != k })) {
			t.Fatalf("seed %d: the invariant part is refused, or its box %d is not missed", seed, k)
		}
	}
}
