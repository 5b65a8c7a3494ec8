package simulate

import (
	"cmp"
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Strobe is the map of a forced system over its period. It belongs to one goroutine.
type Strobe struct {
	*Integrator
	// Parameters has a value for each range, at first its middle.
	Parameters []float64
	point      []float64 // with the time
}

// NewStrobe returns the map of a forced field.
func NewStrobe(f *field.Field, tolerance float64) *Strobe {
	dim, evaluate := f.Dim(), f.Drive().Tape().Float()
	inputs := append(append(make([]float64, dim), f.Parameters().Mid()...), 0)
	velocity := func(x, v []float64) {
		copy(inputs[:dim], x)
		inputs[len(inputs)-1] = x[dim]
		evaluate(inputs, v[:dim])
		v[dim] = 1
	}
	return &Strobe{New(velocity, append(floors(f), 1), tolerance), inputs[dim : len(inputs)-1], make([]float64, dim+1)}
}

// floors returns the size of each variable that its axis suggests.
func floors(f *field.Field) []float64 {
	floor := f.Scales()
	for a, side := range f.Domain() {
		floor[a] = cmp.Or(floor[a], side.Width())
	}
	return floor
}

// Next sets y to the image of x. That is not a number if the orbit could not be followed, or if there are so many
// variables that they leave no room for the time.
func (s *Strobe) Next(x, y []float64) { s.move(x, y, 1) }

// Previous is like Next for the inverse map.
func (s *Strobe) Previous(x, y []float64) { s.move(x, y, -1) }

func (s *Strobe) move(x, y []float64, periods float64) {
	const mostSteps = 5000
	dim, end := len(s.point)-1, Stuck
	if dim < grid.MaxDim {
		copy(s.point, x)
		s.point[dim] = 0
		_, end = s.Follow(s.point, periods, mostSteps, nil)
	}
	for a := range dim {
		y[a] = s.point[a]
		if end != Arrived {
			y[a] = math.NaN()
		}
	}
}
