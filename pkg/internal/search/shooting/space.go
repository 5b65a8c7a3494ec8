package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// A space is where loops are looked for, with the parameters in the middle of the ranges of its flow. It belongs to
// one goroutine.
type space struct {
	flow   *covering.Flow
	frame  *coords.Frame
	boxes  *grid.Set
	budget *budget.Budget

	dim      int
	hull     interval.Box // of the boxes
	extent   vector       // of the hull, or of a few dozen cells where that is thin
	periods  vector       // 0 on an axis that is not periodic
	velocity func(x vector) vector
	orbits   *simulate.Integrator
	slanted  bool // the sections of a loop lean to suit its shape
}

func newSpace(q covering.Query) *space {
	f, shape, cells := q.Flow.Field(), q.Boxes.Shape(), q.Boxes.Hull()
	s := &space{frame: coords.New(f.System(), shape), boxes: q.Boxes, budget: q.Budget, dim: f.Dim()}
	s.hull = s.frame.Outer(cells)
	for a, side := range s.hull {
		thinness := float64(min(64, shape.Cells[a])) / float64(cells.Hi[a]-cells.Lo[a]+1)
		s.extent[a] = side.Width() * max(1, thinness)
		s.periods[a] = f.Period(a).Mid()
	}
	return s.over(q.Flow)
}

// over returns the space for the parameters of another flow.
func (s *space) over(flow *covering.Flow) *space {
	other, sides := *s, flow.Float()
	other.flow = flow
	other.velocity = func(x vector) (v vector) {
		sides(x[:s.dim], v[:s.dim])
		return v
	}
	floor, stride := make([]float64, s.dim), make([]float64, s.dim)
	for a := range s.dim {
		floor[a], stride[a] = 1e-2*s.extent[a], s.extent[a]/16
		if s.nonNegative(a) {
			floor[a] = 1e-40 * s.extent[a]
		}
	}
	other.orbits = simulate.New(sides, floor, 1e-5)
	other.orbits.Stride = stride
	return &other
}

// follow is that of the integrator, and charges its steps, which it returns.
func (s *space) follow(x *vector, time float64, steps int, visit func(t float64, x []float64) bool) int {
	s.orbits.Steps = 0
	s.orbits.Follow(x[:s.dim], time, steps, visit)
	s.budget.Spend(budget.Work(s.orbits.Steps) * s.flow.StepCost())
	return s.orbits.Steps
}

// nonNegative reports whether a variable is not negative in the domain. Such a one may come very close to 0, and is
// measured against itself there.
func (s *space) nonNegative(a int) bool { return s.frame.Value(a, 0) > -1e-100 && s.periods[a] == 0 }

// after returns the point a short time after x.
func (s *space) after(x vector, time float64) vector {
	s.follow(&x, time, 20, nil)
	return x
}

// turns returns the whole periods in a length along an axis, which are none unless that is periodic.
func (s *space) turns(a int, length float64) float64 {
	if s.periods[a] == 0 {
		return 0
	}
	return math.Round(length / s.periods[a])
}

// between returns the shortest way from x to y.
func (s *space) between(x, y vector) (d vector) {
	for a := range s.dim {
		d[a] = y[a] - x[a]
		d[a] -= s.turns(a, d[a]) * s.periods[a]
	}
	return d
}

// wrapped returns x with its periodic coordinates inside the domain.
func (s *space) wrapped(x vector) vector {
	for a := range s.dim {
		middle := s.frame.Value(a, float64(s.frame.Shape.Cells[a])/2)
		x[a] -= s.turns(a, x[a]-middle) * s.periods[a]
	}
	return x
}
