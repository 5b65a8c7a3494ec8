package paramgrid

import (
	"math/big"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func TestAPartHoldsTheValueThatIsSharedWithEachNeighbour(t *testing.T) {
	axis := func(name string, lo, hi int64, cells int) Axis {
		return Axis{system.Axis{Name: name, Lo: expr.Int(lo), Hi: expr.Int(hi)}, cells}
	}
	number := func(text string) *big.Rat {
		q, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is no number", text)
		}
		return q
	}
	space := Space{axis("a", 0, 3, 3), axis("b", 1, 61, 3), axis("c", 2, 6, 2)}
	for _, cuts := range [][]int{{1, 1, 1}, {2, 4, 2}, {5, 3, 4}} {
		for later := range space.Len() {
			for _, earlier := range space.Earlier(later) {
				for cell, other := range map[int]int{later: earlier, earlier: later} {
					parts, _ := space.Cut(cell, cuts)
					ranges := parts.Ranges(space.Toward(cell, other).Part(cuts))
					for k, p := range space.Shared(later, earlier) {
						if v := number(p.Value); v.Cmp(number(ranges[k].Lo)) < 0 || v.Cmp(number(ranges[k].Hi)) > 0 {
							t.Fatalf("cell %d, cut by %v, faces %d at %+v with %+v", cell, cuts, other, p, ranges[k])
						}
					}
				}
			}
		}
	}
	for _, cuts := range [][]int{nil, {2, 2}, {0, 1, 1}, {-2, -2, 1}, {8, 8, 2}, {1 << 32, 1 << 32, 1}} {
		if _, ok := space.Cut(0, cuts); ok {
			t.Errorf("%v is taken for cuts", cuts)
		}
	}
}
