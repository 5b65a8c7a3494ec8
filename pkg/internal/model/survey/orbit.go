package survey

import (
	"errors"
	"math"
	"slices"
)

// An Orbit is what one simulated orbit did, from a start where chaos is proved. The tags are the names in a stream.
type Orbit struct {
	Fate Fate `msgpack:"fate"`
	// Exponent estimates its largest Lyapunov exponent, for each iterate or unit of time, unless it Leaves.
	Exponent float64 `msgpack:"exponent"`
	// Points has the coordinates of its last points, one after another. Those of a flow are on the section.
	Points []float64 `msgpack:"points,omitempty"`
}

// A Fate is how an orbit ends.
type Fate string

// The fates.
const (
	Wanders Fate = "wanders" // nearby orbits keep parting from it
	Settles Fate = "settles" // they cease to
	Leaves  Fate = "leaves"  // it leaves the domain, or cannot be followed
)

// Check reports whether an orbit is malformed for so many variables.
func (o *Orbit) Check(dim int) error {
	infinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	switch {
	case o.Fate != Wanders && o.Fate != Settles && o.Fate != Leaves:
		return errors.New("the fate of the orbit is unknown")
	case infinite(o.Exponent) || len(o.Points)%dim != 0 || slices.ContainsFunc(o.Points, infinite):
		return errors.New("an orbit needs a finite exponent, and whole, finite points")
	}
	return nil
}
