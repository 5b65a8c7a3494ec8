package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

const (
	sampleSteps = 2400
	leastScale  = 1e-60 // of an axis that begins at 0, the least that sample orbits resolve
)

// sample returns the points of the orbit from x, in plain floating point, until it is far outside the domain.
// Parameter ranges are at their midpoints.
func sample(sys *system.System, f *coords.Frame, x []float64, backwards bool) (points [][]float64) {
	var names []string
	floor := make([]float64, len(x))
	for a, axis := range sys.Axes {
		names, floor[a] = append(names, axis.Name), f.Line(a, f.Shape.Cells[a]).Mid()-f.Line(a, 0).Mid()
		if fromZero(axis) {
			floor[a] *= leastScale
		}
	}
	inputs := slices.Clone(x)
	for _, r := range sys.Ranges() {
		lo, hi := tape.Enclose(r.Lo).Lo, tape.Enclose(r.Hi).Hi
		names, inputs = append(names, r.Name), append(inputs, lo/2+hi/2)
	}
	sides := tape.Compile(names, field.Of(sys).Sides()...).Float()
	apply := func(x, v []float64) {
		copy(inputs, x)
		sides(inputs, v)
	}
	visit := func(_ float64, x []float64) bool {
		inside := true
		for a := range x {
			position := f.Position(a, x[a])
			inside = inside && (f.Shape.Periodic[a] || position > -1 && position < 4*float64(f.Shape.Cells[a]))
		}
		points = append(points, slices.Clone(x))
		return inside
	}
	if time := math.Inf(1); sys.Kind == system.Flow {
		if backwards {
			time = -time
		}
		simulate.New(apply, floor, 1e-3).Follow(x, time, sampleSteps, visit)
	} else {
		for apply(x, x); len(points) < sampleSteps && visit(0, x); {
			apply(x, x)
		}
	}
	return points
}

// span returns the range of some points on an axis.
func span(points [][]float64, a int) interval.Interval {
	r := interval.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for _, x := range points {
		r.Lo, r.Hi = min(r.Lo, x[a]), max(r.Hi, x[a])
	}
	return r
}
