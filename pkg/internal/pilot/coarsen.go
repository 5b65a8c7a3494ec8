package pilot

import "github.com/morseflow/morseflow/pkg/internal/grid"

// leastCoarse is the number of cells at which an axis is coarsened no further.
const leastCoarse = 4

// pilotBoxes bounds the grid that the pilot works on, by dimension.
var pilotBoxes = [grid.MaxDim + 1]int{1: 1 << 14, 2: 1 << 16, 3: 1 << 18, 4: 1 << 18, 5: 1 << 18, 6: 1 << 18}

// coarsen halves the resolution until few boxes are left.
func coarsen(boxes *grid.Set) *grid.Set {
	for shape := boxes.Shape(); boxes.Len() > pilotBoxes[shape.Dim]; {
		fine := shape
		for a, n := range shape.Cells {
			if n > leastCoarse {
				shape.Cells[a] = (n + 1) / 2
			}
		}
		if shape == fine {
			break
		}
		b := grid.NewBuilder(shape)
		for _, run := range boxes.Runs() {
			r := fine.Rect(run)
			for a := range shape.Dim {
				scale := func(x int32) int32 { return int32(int64(x) * int64(shape.Cells[a]) / int64(fine.Cells[a])) }
				r.Lo[a], r.Hi[a] = scale(r.Lo[a]), scale(r.Hi[a])
			}
			b.AddRect(r)
		}
		boxes = b.Set()
	}
	return boxes
}
