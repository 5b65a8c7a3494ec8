package wording

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
)

// Span prints the cells lo to hi of an axis as an interval, rounded outward.
func Span(r *rounding.Axis, lo, hi int32) string {
	return "[" + r.Brief(lo, rounding.Lower) + ", " + r.Brief(hi+1, rounding.Upper) + "]"
}

// Place names a rectangle of a grid for a message, such as "x in [0, 0.5], y in [1, 2]".
func Place(sys *system.System, shape grid.Shape, r grid.Rect) string {
	sides := make([]string, shape.Dim)
	for a, axis := range sys.Axes {
		line, err := rounding.NewAxis(axis, shape.Cells[a])
		if err != nil {
			return fmt.Sprintf("the cells %v to %v", r.Lo[:shape.Dim], r.Hi[:shape.Dim])
		}
		sides[a] = axis.Name + " in " + Span(line, r.Lo[a], r.Hi[a])
	}
	return strings.Join(sides, ", ")
}
