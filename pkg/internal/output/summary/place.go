package summary

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// someOf names the neighbourhoods of the first few of some sets, and counts the rest.
func someOf(ids []int) string { return named(ids, "N(%d)") }

// someSets is like someOf, but reads "set 2" or "sets 0 and 1".
func someSets(ids []int) string {
	return wording.Conjugate(len(ids), "set ", "sets ") + named(ids, "%d")
}

func named(ids []int, format string) string {
	listed, rest := first(ids, mostListed)
	var names []string
	for _, id := range listed {
		names = append(names, fmt.Sprintf(format, id))
	}
	if rest > 0 {
		names = append(names, wording.Count(rest, "other"))
	}
	return wording.List(names)
}

// box prints one box as a product of intervals.
func (s *Summary) box(shape grid.Shape, c grid.Cell) string {
	sides := make([]string, s.Shape.Dim)
	for a, r := range s.GridAxes(shape) {
		sides[a] = wording.Span(r, c[a], c[a])
	}
	return strings.Join(sides, " × ")
}

// region prints a product that holds a set of boxes, which must not be empty. Across the seam of a
// periodic axis the factor is a union of two intervals.
func (s *Summary) region(boxes *grid.Set) string {
	hull, sides := boxes.Hull(), make([]string, s.Shape.Dim)
	for a, r := range s.GridAxes(boxes.Shape()) {
		lo, hi := hull.Lo[a], hull.Hi[a]
		sides[a] = wording.Span(r, lo, hi)
		if s.Shape.Periodic[a] && lo == 0 && hi == r.Cells-1 {
			if before, after := widestGap(boxes, a); after > before {
				sides[a] = "(" + wording.Span(r, lo, before) + " ∪ " + wording.Span(r, after, hi) + ")"
			}
		}
	}
	return strings.Join(sides, " × ")
}

// widestGap returns the cells on either side of the longest stretch of axis a that the boxes miss,
// or zeros if they leave no gap.
func widestGap(boxes *grid.Set, a int) (before, after int32) {
	shape := boxes.Shape()
	line := grid.NewBuilder(grid.Shape{Dim: 1, Cells: grid.Cell{shape.Cells[a]}})
	for _, run := range boxes.Runs() {
		r := shape.Rect(run)
		line.AddRun(grid.Run{Start: grid.Cell{r.Lo[a]}, Len: r.Hi[a] - r.Lo[a] + 1})
	}
	runs := line.Set().Runs()
	for k := 1; k < len(runs); k++ {
		if end, start := runs[k-1].Start[0]+runs[k-1].Len-1, runs[k].Start[0]; start-end > after-before {
			before, after = end, start
		}
	}
	return before, after
}
