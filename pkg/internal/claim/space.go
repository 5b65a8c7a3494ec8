package claim

import "github.com/morseflow/morseflow/pkg/internal/base/grid"

// A Space is what deduction needs to know of a system.
type Space struct {
	Flow    bool // else a map
	Dim     int
	Circles int // the number of periodic axes
}

// SpaceOf returns the space of a flow or a map on a grid.
func SpaceOf(shape grid.Shape, flow bool) Space {
	space := Space{Flow: flow, Dim: shape.Dim}
	for _, periodic := range shape.Periodic[:shape.Dim] {
		if periodic {
			space.Circles++
		}
	}
	return space
}

// PlaneFlow reports whether the theorem of Poincaré and Bendixson holds: the system is a flow on a line, a circle,
// the plane or a cylinder. It fails on the torus.
func (s Space) PlaneFlow() bool { return s.Flow && s.Dim <= 2 && s.Circles < 2 }

// A Stability is how the orbits near an equilibrium or a periodic orbit behave.
type Stability int

// The stabilities.
const (
	Undecided Stability = iota
	Attracting
	Saddle
	Repelling
)

// Stability returns that of an equilibrium, or of an orbit of a map, with so many unstable directions.
func (s Space) Stability(unstable int) Stability {
	switch unstable {
	case NotHyperbolic:
		return Undecided
	case 0:
		return Attracting
	case s.Dim:
		return Repelling
	}
	return Saddle
}
