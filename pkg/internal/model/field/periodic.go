package field

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// Winding returns the multiple of the period that a displacement along an axis is nearest to, and whether it is
// proved to hold no other. On an axis that is not periodic, that is 0.
func (f *Field) Winding(axis int, displacement interval.Interval) (multiple interval.Interval, one bool) {
	if !f.sys.Axes[axis].Periodic {
		return interval.Point(0), true
	}
	period := f.Period(axis)
	multiple = period.Scale(math.Round(displacement.Mid() / period.Mid()))
	return multiple, displacement.Sub(multiple).Magnitude() < period.Lo
}

// Apart reports whether two boxes are proved to share no point, with periodic axes glued.
func (f *Field) Apart(x, y interval.Box) bool {
	for a := range x {
		gap := x[a].Sub(y[a])
		if multiple, one := f.Winding(a, gap); one && gap.Apart(multiple) {
			return true
		}
	}
	return false
}
