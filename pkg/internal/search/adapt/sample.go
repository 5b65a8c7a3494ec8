package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

const (
	sampleSteps     = 2400 // of one orbit: some dozens of turns
	sampleTolerance = 1e-3
	slower          = 8 // is a step of simulation than a Taylor step in vector code
)

// A sampler follows orbits in plain floating point, with ranges of parameters at their midpoints.
type sampler struct {
	field     *field.Field
	frame     *coords.Frame
	budget    *budget.Budget
	tolerance float64
}

// orbit returns the points of the orbit from x for some time, which may be negative or infinite, and the time of the
// last. It ends after so many steps, or far outside the domain. A map takes no account of the time.
func (s sampler) orbit(x []float64, time float64, steps int) (points [][]float64, end float64) {
	// A flow is followed in the distances from the lower faces, so that the tolerance is relative to those.
	if s.field.Drive() != nil {
		return s.responses(x, steps), 0
	}
	domain, float := s.field.Domain(), s.field.Float()
	origin, floor := make([]float64, len(x)), make([]float64, len(x))
	for a, side := range domain {
		floor[a] = side.Hi - side.Lo
		if mayScale(s.field, a) {
			origin[a], floor[a] = side.Lo, leastScale(side)
		}
	}
	point, u := slices.Clone(x), slices.Clone(x)
	place := func(u []float64) []float64 {
		for a := range u {
			point[a] = origin[a] + u[a]
		}
		return point
	}
	if s.field.IsMap() {
		for len(points) < steps {
			float(point, point)
			points = append(points, slices.Clone(point))
			if s.lost(point) {
				break
			}
		}
	} else {
		for a := range u {
			u[a] -= origin[a]
		}
		velocity := func(u, v []float64) { float(place(u), v) }
		simulate.New(velocity, floor, s.tolerance).Follow(u, time, steps, func(t float64, u []float64) bool {
			points, end = append(points, slices.Clone(place(u))), t
			return !s.lost(point)
		})
	}
	s.budget.Spend(slower * s.field.StepCost() * budget.Work(len(points)))
	return points, end
}

// responses returns the orbit from x under the map of a forced system, for so many steps of its flow.
func (s sampler) responses(x []float64, steps int) (points [][]float64) {
	strobe, point := simulate.NewStrobe(s.field, s.tolerance), slices.Clone(x)
	for strobe.Steps < steps && (points == nil || !s.lost(point)) && len(points) < steps {
		strobe.Next(point, point)
		points = append(points, slices.Clone(point))
	}
	s.budget.Spend(slower * s.field.StepCost() * budget.Work(strobe.Steps))
	return points
}

// lost reports whether a point is far outside the domain.
func (s sampler) lost(x []float64) bool {
	for a := range x {
		position := s.frame.Position(a, x[a])
		near := position > -1 && position < 4*float64(s.frame.Shape.Cells[a])
		if !near && !s.frame.Shape.Periodic[a] {
			return true
		}
	}
	return false
}

// span returns the range of some points on an axis.
func span(points [][]float64, a int) interval.Interval {
	r := interval.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for _, x := range points {
		r.Lo, r.Hi = min(r.Lo, x[a]), max(r.Hi, x[a])
	}
	return r
}
