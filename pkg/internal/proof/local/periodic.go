package local

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/search/linear"
)

func (f *formulas) isMap() bool { return f.time == linear.Discrete }

func (f *formulas) period(axis int) span { return minus(f.ends[axis][1], f.ends[axis][0]) }

// winding returns the multiple of the period that a displacement along an axis is nearest to, and whether it
// is proved to hold no other. On an axis that is not periodic, that is 0.
func (f *formulas) winding(axis int, displacement span) (multiple span, one bool) {
	if !f.sys.Axes[axis].Periodic {
		return span{}, true
	}
	period := f.period(axis)
	multiple = scaled(math.Round(displacement.Mid()/period.Mid()), period)
	return multiple, size(minus(displacement, multiple)) < period.Lo
}

// Beside returns a box that holds x moved by whole periods, as near to y as that brings it.
func (f *Field) Beside(x, y interval.Box) interval.Box {
	for a := range x {
		if !f.sys.Axes[a].Periodic {
			continue
		}
		if turns := math.Round((y[a].Mid() - x[a].Mid()) / f.period(a).Mid()); turns != 0 {
			x = slices.Clone(x)
			x[a] = plus(x[a], scaled(turns, f.period(a)))
		}
	}
	return x
}

// Apart reports whether two boxes are proved to share no point, with periodic axes glued.
func (f *Field) Apart(x, y interval.Box) bool {
	for a := range x {
		gap := minus(x[a], y[a])
		if multiple, one := f.winding(a, gap); one && apart(gap, multiple) {
			return true
		}
	}
	return false
}

// Home moves a box by whole periods into the domain. One on a seam goes to the end that is nearer to 0, or to
// the upper one if they are equally near.
func (f *Field) Home(x interval.Box) interval.Box {
	x = f.Beside(x, f.whole)
	target := slices.Clone(x)
	for a := range x {
		lo, hi := f.ends[a][0], f.ends[a][1]
		if f.sys.Axes[a].Periodic && (x[a].Lo <= lo.Hi || x[a].Hi >= hi.Lo) {
			if target[a] = hi; size(lo) < size(hi) {
				target[a] = lo
			}
		}
	}
	return f.Beside(x, target)
}
