package paramgrid

import (
	"slices"
	"testing"
)

func TestEarlierCellsAreThoseThatTouch(t *testing.T) {
	for _, space := range []Space{{{Cells: 4}}, {{Cells: 3}, {Cells: 1}}, {{Cells: 3}, {Cells: 2}, {Cells: 4}}} {
		for cell := range space.Len() {
			var want []int
			for other := range cell {
				p, q := space.Position(cell), space.Position(other)
				if max(p[0]-q[0], q[0]-p[0], p[1]-q[1], q[1]-p[1], p[2]-q[2], q[2]-p[2]) == 1 {
					want = append(want, other)
				}
			}
			got := slices.Sorted(slices.Values(space.Earlier(cell)))
			if !slices.Equal(got, want) || len(got) > 0 && cell-got[0] > space.Reach() {
				t.Errorf("cell %d of %v: got %v, want %v within %d", cell, space, got, want, space.Reach())
			}
		}
	}
}
