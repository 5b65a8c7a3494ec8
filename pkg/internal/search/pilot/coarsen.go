package pilot

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// leastCoarse is the number of cells at which an axis is coarsened no further.
const leastCoarse = 4

// pilotBoxes bounds the grid that the pilot works on, by dimension.
var pilotBoxes = [grid.MaxDim + 1]int{1: 1 << 14, 2: 1 << 16, 3: 1 << 18, 4: 1 << 18, 5: 1 << 18, 6: 1 << 18}

// coarsen halves the resolution until at most so many boxes are left.
func coarsen(boxes *grid.Set, most int) *grid.Set {
	for shape := boxes.Shape(); boxes.Len() > most; {
		for a, n := range shape.Cells {
			if n > leastCoarse {
				shape.Cells[a] = (n + 1) / 2
			}
		}
		if shape == boxes.Shape() {
			break
		}
		boxes = cover(boxes, shape)
	}
	return boxes
}

// cover returns the boxes of another grid on the same domain that overlap some boxes.
func cover(boxes *grid.Set, shape grid.Shape) *grid.Set {
	own, b := boxes.Shape(), grid.NewBuilder(shape)
	for _, run := range boxes.Runs() {
		r := own.Rect(run)
		for a := range shape.Dim {
			from, to := int64(own.Cells[a]), int64(shape.Cells[a])
			r.Lo[a], r.Hi[a] = int32(int64(r.Lo[a])*to/from), int32(((int64(r.Hi[a])+1)*to-1)/from)
		}
		b.AddRect(r)
	}
	return b.Set()
}

// common returns the boxes of some that are also in all.
func common(some, all *grid.Set) *grid.Set {
	if all.Full() {
		return some
	}
	shared := make([]bool, some.Len())
	for i := range some.Numbers(all) {
		shared[i] = true
	}
	return some.Filter(func(i int) bool { return shared[i] })
}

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
