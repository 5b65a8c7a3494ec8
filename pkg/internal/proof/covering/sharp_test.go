package covering

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// The flow r' = r·(a - r²), θ' = 1 + a is known in closed form. The patches are large, so that the terms of the second
// order are most of each radius.
func TestSharpStepsHoldTheFlow(t *testing.T) {
	f := flowOf(t, `equations = ["g = a - x^2 - y^2", "x' = x*g - (1 + a)*y", "y' = y*g + (1 + a)*x"]
domain = {x = [-2, 2], y = [-2, 2]}
parameters = {a = [0.98, 1.02]}`).Sharpened(kernel.Available()[0])
	random := rand.New(rand.NewPCG(1, 2))
	links := ring(200, 2, 0.01, Block{}).Links
	for k := range links {
		links[k].Point[0].Slope[2] = 0.02 * (random.Float64() - 0.5)
		links[k].Point[1].Slope[2] = 0.02 * (random.Float64() - 0.5)
		links[k].Time.Slope[1] = 0.005 * (random.Float64() - 0.5)
		links[k].Time.Slope[2] = 0.005 * (random.Float64() - 0.5)
	}
	used := 0.0 // the most of a radius
	f.check(links, func(k int, s *Step) {
		from, to := &links[k], &links[(k+1)%len(links)]
		for range 64 {
			var symbols [3]float64
			for j := range symbols {
				symbols[j] = max(-1, min(1, 4*random.Float64()-2))
			}
			at := func(x *Affine, first int) float64 {
				value := x.Centre
				for j := first; j < len(symbols); j++ {
					value += x.Slope[j] * symbols[j]
				}
				return value
			}
			a, time := 1+0.02*symbols[2], at(&from.Time, 0)
			x, y := at(&from.Point[0], 1), at(&from.Point[1], 1)
			r := math.Sqrt(a / (1 + (a/(x*x+y*y)-1)*math.Exp(-2*a*time)))
			sin, cos := math.Sincos(math.Atan2(y, x) + (1+a)*time)
			for i, row := range to.Chart.At[:2] {
				end := row[0]*(r*cos-at(&to.Point[0], 2)) + row[1]*(r*sin-at(&to.Point[1], 2))
				used = max(used, math.Abs(end-at(&s.End[i], 0))/s.Radius[i])
			}
		}
	})
	if !(0.6 < used && used <= 1) {
		t.Errorf("the flow uses %v of a radius, want most of it", used)
	}
}
