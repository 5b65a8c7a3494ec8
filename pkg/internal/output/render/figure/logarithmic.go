package figure

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
)

// logarithmic reports whether any axis is.
func (f *figure) logarithmic() bool {
	return slices.ContainsFunc(f.view.gridAxes, func(r *rounding.Axis) bool { return r.Scale != 0 })
}

// growth returns the logarithm of the factor by which cells grow across the region shown, along axis a.
func (f *figure) growth(a int) float64 {
	if a >= f.Shape.Dim {
		return 0
	}
	r := f.view.gridAxes[a]
	return math.Log(r.Pitch(f.view.hi[a]) / r.Pitch(f.view.lo[a]))
}

// logarithmicTicks marks decades. Where those are too few it adds their doubles and fives, and failing that
// it takes equal steps.
func (f *figure) logarithmicTicks(a int, apart float64) []tick {
	const enough = 3
	lo, hi := f.ends(a)
	var ticks []tick
	add := func(x, step float64) {
		share := f.view.share(a, x)
		crowds := func(t tick) bool { return math.Abs(t.share-share) < apart }
		if share > -1e-9 && share < 1+1e-9 && !slices.ContainsFunc(ticks, crowds) {
			ticks = append(ticks, tick{max(0, min(share, 1)), numeral(x, step)})
		}
	}
	add(0, 1)
	top := int(math.Floor(math.Log10(max(-lo, hi)) + 1e-9))
	bottom := int(math.Floor(math.Log10(min(f.view.gridAxes[a].Scale, hi-lo)))) - 1
	for _, factors := range [][]float64{{1, -1}, {5, 2, -2, -5}} {
		for decade := top; decade >= bottom; decade-- {
			for _, factor := range factors {
				add(factor*math.Pow10(decade), math.Pow10(decade))
			}
		}
		if len(ticks) >= enough {
			return ticks
		}
	}
	ticks = nil
	step := roundStep((hi - lo) * apart)
	for i := 0.0; i <= 1/apart; i++ {
		add((math.Ceil(lo/step-1e-9)+i)*step, step)
	}
	return ticks
}
