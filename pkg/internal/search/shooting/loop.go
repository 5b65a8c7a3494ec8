// Package shooting guesses periodic orbits, and fits chains round them. It proves nothing.
//
// A loop is a closed list of nodes, each a Taylor step from the next. Every node has a basis: vector 0 lies
// along the flow, and the others span a section across it. In those bases a step is a small matrix, whose
// column 0 is the effect of a longer time. The sections are turned until the matrices are triangular. Each
// coordinate can then be solved for alone, forwards where it contracts and backwards where it expands, which is
// stable however large the multipliers. That gives Newton's correction, the drift with the parameters, and the
// radii of a chain.
package shooting

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

type (
	vector = covering.Vector
	matrix = covering.Matrix
)

// A Space is where loops are looked for. It belongs to one goroutine.
type Space struct {
	flow   *covering.Flow
	frame  *coords.Frame
	boxes  *grid.Set
	dim    int
	hull   interval.Box // of the boxes
	extent vector       // of the hull, or of a few dozen cells where that is thin
	point  []float64    // the argument of the equations: the variables, then the ranges
	sides  func(x, v []float64)
	orbits *simulate.Integrator
	links  []covering.Link // memory to use again
	// Effort is counted from this work of the flow on, and has a limit.
	first, limit int
}

// In returns the space of a set of boxes, in which about so many steps may be taken.
func In(flow *covering.Flow, f *coords.Frame, boxes *grid.Set, steps int) *Space {
	s := &Space{flow: flow, frame: f, boxes: boxes, dim: flow.Dim, point: make([]float64, len(flow.Names))}
	s.sides, s.first, s.limit = tape.Compile(flow.Names, flow.Sides...).Float(), flow.Work, steps
	floor, stride := make([]float64, s.dim), make([]float64, s.dim)
	cells := boxes.Hull()
	s.hull = f.Outer(cells)
	for a, side := range s.hull {
		s.extent[a] = (side.Hi - side.Lo) * max(1, float64(min(64, f.Shape.Cells[a]))/float64(cells.Hi[a]-cells.Lo[a]+1))
		floor[a], stride[a] = 1e-2*s.extent[a], s.extent[a]/16
		if s.population(a) {
			floor[a] = 1e-40 * s.extent[a]
		}
	}
	s.orbits = simulate.New(s.field, floor, 1e-5)
	s.orbits.Stride = stride
	return s
}

// Steps counts those of sample orbits and of chains.
func (s *Space) Steps() int { return s.orbits.Steps + s.flow.Work - s.first }

// Spent reports whether all steps have been taken.
func (s *Space) Spent() bool { return s.Steps() > s.limit }

// population reports whether a variable is not negative in the domain. Such a one may come very close to 0, and is
// measured against itself there.
func (s *Space) population(a int) bool {
	return s.frame.Value(a, 0) > -1e-100 && !s.frame.Shape.Periodic[a]
}

func (s *Space) field(x, v []float64) {
	copy(s.point, x)
	s.sides(s.point, v)
}

func (s *Space) velocity(x vector) (v vector) {
	s.field(x[:s.dim], v[:s.dim])
	return v
}

func (s *Space) setParameters(values interval.Box) {
	for j, p := range values {
		s.point[s.dim+j] = p.Mid()
	}
}

// after returns the point a short time after x.
func (s *Space) after(x vector, time float64) vector {
	s.orbits.Follow(x[:s.dim], time, 20, nil)
	return x
}

// turns returns the whole periods in a length along an axis, which are none unless that is periodic.
func (s *Space) turns(a int, length float64) float64 {
	if !s.frame.Shape.Periodic[a] {
		return 0
	}
	return math.Round(length / s.flow.Periods[a].Mid())
}

// between returns the shortest way from x to y.
func (s *Space) between(x, y vector) (d vector) {
	for a := range s.dim {
		d[a] = y[a] - x[a]
		d[a] -= s.turns(a, d[a]) * s.flow.Periods[a].Mid()
	}
	return d
}

// wrapped returns x with its periodic coordinates inside the domain.
func (s *Space) wrapped(x vector) vector {
	for a := range s.dim {
		x[a] -= s.turns(a, x[a]-s.frame.Value(a, float64(s.frame.Shape.Cells[a])/2)) * s.flow.Periods[a].Mid()
	}
	return x
}

// A stop is a point and the time until the next.
type stop struct {
	x vector
	h float64
}

// A Loop is about a periodic orbit, for the middle of some ranges of the parameters.
type Loop struct {
	*Space
	stops      []stop
	parameters interval.Box
	nodes      []node // one for each stop, as of the last linearisation
	growth     vector // the logarithm of the multiplier of each coordinate
}

// A node is what is known of a stop and its step.
type node struct {
	scale       vector // the unit of each variable
	basis, dual matrix // by vectors, in those units
	radius      vector // of its patch along each basis vector; for 0, of its time
	// drift is how far half of each range moves the node along each basis vector; for 0, its time.
	drift [interval.MaxSymbols - 1]vector

	// These are in the basis of the next node.
	step   matrix
	defect vector
	doubt  vector
	push   [interval.MaxSymbols - 1]vector // the effect of half of each range
}

// Period returns about its period.
func (l *Loop) Period() (sum float64) {
	for _, s := range l.stops {
		sum += s.h
	}
	return sum
}

// For returns a copy that is meant for other ranges, and is yet to be corrected.
func (l *Loop) For(parameters interval.Box) *Loop {
	return &Loop{Space: l.Space, stops: slices.Clone(l.stops), parameters: parameters}
}

func (l *Loop) next(k int) int { return (k + 1) % len(l.stops) }

func dot(x, y *vector, from, to int) (sum float64) {
	for i := from; i < to; i++ {
		sum += x[i] * y[i]
	}
	return sum
}

func largest(x []float64) (most float64) {
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}

// Keeps reports whether every stop is accepted.
func (l *Loop) Keeps(accept func(x []float64) bool) bool {
	return !slices.ContainsFunc(l.stops, func(s stop) bool { return !accept(s.x[:l.dim]) })
}
