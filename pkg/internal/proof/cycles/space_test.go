package cycles

import (
	"fmt"
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// torus is a solid one round the unit circle, with the flow r' = r·g, θ' = w and z' = h, for formulas in q = r² - 1.
func torus(t *testing.T, g, w, h string) *plant {
	t.Helper()
	text := fmt.Sprintf(`equations = ["q = x^2 + y^2 - 1", "x' = x*(%s) - y*(%s)", "y' = y*(%[1]s) + x*(%[2]s)", "z' = %[3]s"]
domain = {x = [-2, 2], y = [-2, 2], z = [-1, 1]}`, g, w, h)
	inside := func(x []float64) bool { return annulus(0.7, 1.3)(x) && math.Abs(x[2]) < 0.6 }
	return planted(t, text, 32, inside, 1, 1).restless()
}

func TestEveryCycleInSpaceIsListed(t *testing.T) {
	const turn, in, saddle = 2 * math.Pi, claim.Attracting, claim.Saddle
	for name, c := range map[string]struct {
		*plant
		cycles map[float64]claim.Stability
	}{
		"attracting": {torus(t, "-q", "1", "-z"), map[float64]claim.Stability{turn: in}},
		"repelling":  {torus(t, "q", "1", "z"), map[float64]claim.Stability{turn: claim.Repelling}},
		"a saddle":   {torus(t, "-q", "1", "z/5"), map[float64]claim.Stability{turn: saddle}},
		"a focus":    {torus(t, "-q/10 - z/3", "1", "q/2 - z/5"), map[float64]claim.Stability{turn: in}},
		"three":      {torus(t, "-q", "2 + z", "z*(0.16 - z^2)"), map[float64]claim.Stability{turn / 1.6: in, turn / 2: saddle, turn / 2.4: in}},
	} {
		t.Run(name, func(t *testing.T) {
			got := c.prove()
			wantAll(t, got, c.cycles)
			if got.Unique != (len(c.cycles) == 1) {
				t.Errorf("unique is %v", got.Unique)
			}
		})
	}
}

func TestNoListInSpaceIsFalselyComplete(t *testing.T) {
	// A second cycle, small and far from the axis, crosses no section through the middle of the first.
	aside := planted(t, `equations = [
  "u = x - 3", "v = y - 3", "w = z - 3", "q = x^2 + y^2 - 1", "p = u^2 + v^2 - 0.25",
  "s = min(max(z - 1, 0), 1)",
  "x' = (1 - s)*(-x*q - y) + s*(-u*p - v)", "y' = (1 - s)*(-y*q + x) + s*(-v*p + u)", "z' = -(1 - s)*z - s*w"]
domain = {x = [-2, 4], y = [-2, 4], z = [-1, 4]}`, 48, func(x []float64) bool {
		return annulus(0.7, 1.3)(x) && math.Abs(x[2]) < 0.3 || annulus(0.3, 0.7)([]float64{x[0] - 3, x[1] - 3}) && math.Abs(x[2]-3) < 0.3
	}, 2, 2).restless()
	for name, p := range map[string]*plant{
		"a half-stable cycle": torus(t, "-q", "1", "-z*(z - 0.3)^2"),
		"two, 1e-6 apart":     torus(t, "-q", "1", "-z*(z - 0.3)*(z - 0.300001)"),
		"a band":              torus(t, "-q", "1", "-z*max(0.2 - z, 0)"),
		"a torus round it":    torus(t, "(q*(q^2 + z^2 - 0.09) - z*sqrt(2)/4)/2", "1", "z*(q^2 + z^2 - 0.09) + q*sqrt(2)/4"),
		"one off the section": aside,
	} {
		got := p.proveWithin(shooting.Search, budget.Second)
		if got.Cycle == nil || got.Exhaustive || got.Unique {
			t.Errorf("%s: %d cycles, exhaustive %v", name, len(got.AllCycles()), got.Exhaustive)
		}
	}
}
