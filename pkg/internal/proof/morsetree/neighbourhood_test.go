package morsetree_test

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

func TestANeighbourhoodLacksItsHoles(t *testing.T) {
	const cylinder = `equations = ["x' = 1", "y' = 0"]
periodic = ["x"]
domain = {x = [0, 8], y = [0, 8]}`
	sys := must(system.Parse("test", []byte(cylinder)))
	coarse := must(grid.NewShape([]int{8, 8}, sys.Periodic()))
	fine, _ := coarse.Divided(2)
	set := morsetree.Set{ // [-2, 2] × [0, 4], less (-0.5, 0.5) × (1, 2.5)
		Boxes: grid.FromRect(coarse, grid.Rect{Lo: grid.Cell{-2, 0}, Hi: grid.Cell{1, 3}}),
		Holes: []*grid.Set{grid.FromRect(fine, grid.Rect{Lo: grid.Cell{-1, 2}, Hi: grid.Cell{0, 4}})},
	}
	n := set.Neighbourhood(sys)
	for _, c := range []struct {
		x0, x1, y0, y1 float64
		share          grid.Share
		holds          bool
	}{
		{-1.5, 1.5, 3, 3.5, grid.All, true},
		{7, 9, 3, 3.5, grid.All, true},
		{1, 1.5, -1, 0.5, grid.All, false},
		{1, 2, 3, 3.5, grid.Some, false},
		{0.5, 1, 1.2, 1.8, grid.Some, false},
		{7.9, 8.1, 1.2, 1.8, grid.None, false},
		{3, 4, 1, 2, grid.None, false},
		{1, 1.5, -2, -1, grid.None, false},
		{math.NaN(), 1, 3, 3.5, grid.Some, false},
	} {
		b := interval.Box{{Lo: c.x0, Hi: c.x1}, {Lo: c.y0, Hi: c.y1}}
		if n.Share(b) != c.share || n.Holds(b) != c.holds {
			t.Errorf("%v has the share %d, want %d; held: %v", b, n.Share(b), c.share, n.Holds(b))
		}
	}
	if got, want := set.Overlapping(must(grid.Full(fine))).Len(), 8*8-2*3; got != want {
		t.Errorf("%d fine boxes overlap it, want %d", got, want)
	}
}
