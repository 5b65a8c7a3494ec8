package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// middle returns the box of one point near the centre of x.
func middle(x interval.Box) interval.Box { return interval.At(x.Mid()) }

func centreOf(x interval.Box) (centre matrix.Vector) {
	for a, side := range x {
		centre[a] = side.Mid()
	}
	return centre
}

// widened returns x with a margin on both ends of each axis.
func widened(x interval.Box, margin func(axis int) float64) interval.Box {
	wide := make(interval.Box, len(x))
	for a, side := range x {
		wide[a] = side.Add(interval.Ball(margin(a)))
	}
	return wide
}

// widest returns the axis on which x is the greatest share of whole, or -1 if rounding leaves none to halve.
func widest(x, whole interval.Box) int {
	axis, most := -1, 0x1p-64
	for a, side := range x {
		share := side.Width() / whole[a].Width()
		if share > most && side.Width() > 0x1p-44*side.Magnitude() {
			axis, most = a, share
		}
	}
	return axis
}

func cloned(boxes []interval.Box) []interval.Box {
	copies := make([]interval.Box, len(boxes))
	for k, x := range boxes {
		copies[k] = slices.Clone(x)
	}
	return copies
}

func holdsZero(x interval.Interval) bool { return !x.Apart(interval.Point(0)) }

// identity returns an entry of the identity matrix.
func identity(i, j int) interval.Interval {
	if i == j {
		return interval.Point(1)
	}
	return interval.Point(0)
}
