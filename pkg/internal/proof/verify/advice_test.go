package verify

import (
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// bistable has its equilibria in the boxes 0, 16 and 32. Its short step adds empty sets beside them.
var bistable = oracle.Cube("0", "1", 33, "0.5", "4*x*(1 - x)*(x - 0.5)")

func holdsEquilibria(d *morse.Decomposition) bool {
	all := grid.Union(bistable.Shape(), d.Sets...)
	return !slices.ContainsFunc([]int32{0, 16, 32}, func(i int32) bool { return all.Index(grid.Cell{i}) < 0 })
}

// spoil changes some sets in each way that Go allows.
func spoil(sets []*grid.Set) {
	for p, set := range sets {
		set.Runs()[0].Start[0] = 7
		*set = *grid.Empty(set.Shape())
		sets[p] = set
	}
}

func TestLyingAdviceLosesNoSet(t *testing.T) {
	occupied := func(answer func(sets []*grid.Set, ids []int) []bool) Advice { return Advice{Occupied: answer} }
	merging := func(mergers ...Merger) Advice {
		return Advice{Mergers: func([]*grid.Set) []Merger { return mergers }}
	}
	_, found := decompose(t, bistable)
	for name, c := range map[string]struct {
		advice Advice
		sets   int
	}{
		"none":      {Advice{}, 3},
		"no answer": {occupied(func([]*grid.Set, []int) []bool { return nil }), 3},
		"too many":  {occupied(func([]*grid.Set, []int) []bool { return make([]bool, 99) }), 3},
		"other ids": {occupied(func(_ []*grid.Set, ids []int) []bool {
			for k := range ids {
				ids[k] = k // among them the sinks, which map into themselves
			}
			return make([]bool, len(ids))
		}), 3},
		"spoilt sets when asked": {occupied(func(sets []*grid.Set, _ []int) []bool { spoil(sets); return nil }), 3},
		"spoilt sets to merge":   {Advice{Mergers: func(sets []*grid.Set) []Merger { spoil(sets); return nil }}, 3},
		"no such sets":           {merging(Merger{-1, 0}, Merger{1, 3}, Merger{1, 1}), 3},
		"always the first two":   {merging(Merger{0, 1}), 1},
	} {
		checker, d := decompose(t, bistable)
		d, v := checker.Repair(d, c.advice, ample())
		if _, err := checker.Audit(d); err != nil || !v.Verified || !holdsEquilibria(d) || len(d.Sets) != c.sets {
			t.Errorf("%s: %d sets, want %d; verified: %v; the audit says %v", name, len(d.Sets), c.sets, v.Verified, err)
		}
		if r := v.Repair; r.Dropped != len(found.Sets)-3 || r.Merged != 3-len(d.Sets) {
			t.Errorf("%s: %+v leaves %d sets", name, *r, len(d.Sets))
		}
	}
}

func TestAViewCannotBringInAnotherSystem(t *testing.T) {
	checker, d := decompose(t, bistable)
	other, _ := decompose(t, oracle.Cube("0", "1", 33, "0.5", "1")) // which has no invariant point
	m, e := checker.View()
	for name, set := range map[string]func(){
		"Set":       func() { m.Set(16, boxmap.Escaped, &grid.Rect{}) },
		"SetStatus": func() { m.SetStatus(16, boxmap.Escaped) },
		"SetSide":   func() { m.SetSide(16, 0, 0, 0) },
		"Put":       func() { m.Put(other.Map.Chunk(0, 33)) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("a view allows %s", name)
				}
			}()
			set()
		}()
	}
	m.Chunk(0, 33).Status[16] = boxmap.Escaped
	spoil([]*grid.Set{m.Boxes})
	*m, *e = *other.Map, *other.Encloser
	if d, v := checker.Repair(d, Advice{}, ample()); !v.Verified || len(d.Sets) != 3 || !holdsEquilibria(d) {
		t.Errorf("%d sets; verified: %v", len(d.Sets), v.Verified)
	}
}

func TestTheAuditAffordsWhatAnyBudgetDropped(t *testing.T) {
	// Orbits crawl past the origin, so sets there need from one to many halvings.
	checker, found := decompose(t, oracle.Cube("-1", "1", 256, "", "x + (x^2 + 0.001)/4"))
	var left []int
	for _, limit := range []budget.Work{0, 3e6, 7e6, 1000 * budget.Second} {
		b := budget.New(limit)
		d, _ := checker.Repair(found, Advice{}, b)
		if _, err := checker.Audit(d); err != nil || b.Spent() > limit {
			t.Errorf("on a budget of %d, %d is spent, and the audit says %v", limit, b.Spent(), err)
		}
		left = append(left, len(d.Sets))
	}
	if left[0] != len(found.Sets) || left[3] != 0 || !slices.IsSortedFunc(left, func(p, q int) int { return q - p }) {
		t.Errorf("of %d sets, rising budgets leave %v", len(found.Sets), left)
	}
}
