package zeros_test

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// The map fixes 2b, and so does its square. The ranges of a and c play no part.
func TestHalvesCutOnlyARangeThatIsUsed(t *testing.T) {
	p := fieldOf(t, isMap+"x' = x/2 + b; x in [0, 9]; a is [5, 6]; b is [1, 3]; c is [7, 8]")
	lower, upper, ok := p.Halves()
	if !ok {
		t.Fatal("got no halves")
	}
	got := upper.Field().Parameters()
	if got[0].Width() != 1 || got[1].Lo != 2 || got[1].Hi != 3 || got[2].Width() != 1 {
		t.Errorf("the upper half has the ranges %v", got)
	}
	low := census(p.Iterate(2).Over(lower)).Zeros[0].Hull
	high := census(upper.Iterate(2)).Zeros[0].Hull
	if !holds(low, 2) || !holds(low, 4) || holds(low, 4.1) || !holds(high, 4) || !holds(high, 6) || holds(high, 3.9) {
		t.Errorf("got the hulls %v and %v, want [2, 4] and [4, 6]", low, high)
	}
	if fieldOf(t, "x' = -x; x in [0, 1]; a is [0, 1]").Ranged() {
		t.Error("a range that is not used counts")
	}
}

func TestACensusKeepsToItsBudget(t *testing.T) {
	curve := fieldOf(t, "x' = y - x^2; y' = x*(y - x^2)"+square)
	for _, n := range []int{1 << 11, 1 << 14} {
		b := evaluations(curve, n)
		c := curve.Census([]interval.Box{cube(2, 1)}, nil, b)
		if c.Doubt == nil || b.Spent() < b.Limit()/4 || b.Spent() > 2*b.Limit() {
			t.Errorf("a curve of zeros took %d of %d, with doubt %v", b.Spent(), b.Limit(), c.Doubt)
		}
	}
	plain := fieldOf(t, "x' = y - x^2; y' = x - 1/2"+square)
	if c := plain.Census([]interval.Box{cube(2, 1)}, nil, budget.New(0)); c.Doubt != nil || len(c.Zeros) != 1 {
		t.Errorf("with no budget, a plain case gives %+v", c)
	}
}
