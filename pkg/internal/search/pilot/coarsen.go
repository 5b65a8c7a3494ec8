package pilot

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// leastCoarse is the number of cells at which an axis is coarsened no further.
const leastCoarse = 4

// pilotBoxes bounds the grid that the pilot works on, by dimension.
var pilotBoxes = [grid.MaxDim + 1]int{1: 1 << 14, 2: 1 << 16, 3: 1 << 18, 4: 1 << 18, 5: 1 << 18, 6: 1 << 18}

// scatter returns about n of some boxes, spread evenly and in step with no row.
func scatter(boxes *grid.Set, n int) *grid.Set {
	if boxes.Len() <= n {
		return boxes
	}
	const golden = 0x9e3779b9 // of 2^32
	b := grid.NewBuilder(boxes.Shape())
	for k := range uint64(n) {
		b.Add(boxes.Cell(int((k + 1) * golden & math.MaxUint32 * uint64(boxes.Len()) >> 32)))
	}
	return b.Set()
}
