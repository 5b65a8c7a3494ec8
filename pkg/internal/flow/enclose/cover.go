package enclose

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// toRect sets r to the boxes that a cover touches, in the conventions of a boxmap.Map. The bounds of
// a cover are strict, so a set that ends on a grid line gets the boxes on both sides.
func toRect(shape *grid.Shape, c *ode.Cover, r *grid.Rect) {
	for a := range shape.Dim {
		lo, hi, n := math.Floor(c.Lo[a]), math.Floor(c.Hi[a]), float64(shape.Cells[a])
		switch {
		case lo >= 0 && hi < n:
		case !shape.Periodic[a]:
			lo, hi = min(max(lo, -1), n), min(max(hi, -1), n)
		case hi-lo >= n || math.Abs(lo) > 1<<50:
			lo, hi = 0, n-1
		default:
			start := float64((int64(lo)%int64(n) + int64(n)) % int64(n))
			lo, hi = start, start+(hi-lo)
		}
		r.Lo[a], r.Hi[a] = int32(lo), int32(hi)
	}
}

// toPlainRect is a quick toRect for the usual image, which lies in the domain and is far from loose. It reports
// false for any other.
func toPlainRect(shape *grid.Shape, c *ode.Result, r *grid.Rect) bool {
	for a, n := range shape.Cells[:shape.Dim] {
		lo, hi := c.Lo[a], c.Hi[a]
		if !(lo >= 0 && hi < float64(n) && c.Slack[a] <= looseCells) {
			return false
		}
		r.Lo[a], r.Hi[a] = int32(lo), int32(hi)
	}
	return true
}

// outside reports whether a cover misses the domain.
func outside(shape *grid.Shape, c *ode.Cover) bool {
	for a := range shape.Dim {
		if (c.Hi[a] < 0 || c.Lo[a] > float64(shape.Cells[a])) && !shape.Periodic[a] {
			return true
		}
	}
	return false
}

// inside reports whether a cover lies in the domain.
func inside(shape *grid.Shape, c *ode.Cover) bool {
	for a := range shape.Dim {
		if (c.Lo[a] < 0 || c.Hi[a] > float64(shape.Cells[a])) && !shape.Periodic[a] {
			return false
		}
	}
	return true
}

// widen makes hull hold c too.
func widen(hull, c *ode.Cover, dim int) {
	for a := range dim {
		hull.Lo[a], hull.Hi[a] = min(hull.Lo[a], c.Lo[a]), max(hull.Hi[a], c.Hi[a])
	}
}

// An image is loose if, on some axis, its slack exceeds looseCells plus looseShare of its width,
// and shedding most of that slack would save a layer of boxes.
const (
	looseCells  = 0.2
	looseShare  = 0.08
	sloppyCells = 1.5
	sloppyShare = 0.15
)

func loose(r *ode.Result, dim int) bool {
	for a := range dim {
		// The conversions keep processors from fusing, so that all of them decide alike.
		lo, hi := r.Lo[a], r.Hi[a]
		if r.Slack[a] > looseCells+float64(looseShare*(hi-lo)) {
			gain := float64(0.7 * r.Slack[a])
			if math.Floor(lo+gain) > lo || math.Floor(hi) > hi-gain {
				return true
			}
		}
	}
	return false
}

// sloppy reports whether an image is so far from linear that its hull may be mostly error.
func sloppy(r *ode.Result, dim int) bool {
	for a := range dim {
		if r.Slack[a] > sloppyCells && r.Slack[a] > sloppyShare*(r.Hi[a]-r.Lo[a]) {
			return true
		}
	}
	return false
}
