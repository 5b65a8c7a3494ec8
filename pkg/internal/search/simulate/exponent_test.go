package simulate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/search/simulate"
)

// typical follows an orbit from x in [0.1, 0.2], with the other variables at 0.
func typical(t *testing.T, file string, section *claim.Section) *survey.Orbit {
	t.Helper()
	sys, err := system.Parse("", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return simulate.Typical(field.Of(sys), &claim.Horseshoe{
		Section: section,
		Strips:  []claim.Strip{{Knots: []claim.Knot{{}, {Centre: matrix.Vector{1}}}}},
		Edges:   []claim.Covering{{Slice: interval.Interval{Lo: 0.1, Hi: 0.2}, Time: 1}},
	})
}

func TestExponentsAgreeWithClosedForms(t *testing.T) {
	const unit = "\nkind = 'map'\ndomain = {x = [0, 1]}"
	for file, want := range map[string]survey.Orbit{
		`equations = ["x' = 4*x*(1 - x)"]` + unit:                    {Fate: survey.Wanders, Exponent: math.Ln2},
		`equations = ["x' = 3*x + 0.1"]` + unit + "\nperiodic=['x']": {Fate: survey.Wanders, Exponent: math.Log(3)},
		// The multiplier of the orbit of period 2 is 4 + 2r - r².
		`equations = ["x' = 3.2*x*(1 - x)"]` + unit:                      {Fate: survey.Settles, Exponent: math.Log(0.16) / 2},
		`equations = ["x' = 4.1*x*(1 - x)"]` + unit:                      {Fate: survey.Leaves},
		`equations = ["x' = log(x)"]` + unit:                             {Fate: survey.Leaves},
		`equations = ["x' = sin(t) - x/2"]` + "\ndomain = {x = [-2, 2]}": {Fate: survey.Settles, Exponent: -math.Pi},
	} {
		if got := typical(t, file, nil); got.Fate != want.Fate || math.Abs(got.Exponent-want.Exponent) > 0.01 {
			t.Errorf("%s\n%s with the exponent %v, want %v", file, got.Fate, got.Exponent, want)
		}
	}
}

func TestAFlowIsSeenOnItsSection(t *testing.T) {
	const circle = `equations = ["x' = x*(1 - x^2 - y^2) - y", "y' = y*(1 - x^2 - y^2) + x"]
domain = {x = [-2, 2], y = [-2, 2]}`
	for rising, want := range map[bool]float64{true: 0.8, false: -0.8} {
		orbit := typical(t, circle, &claim.Section{Axis: 1, Level: 0.6, Rising: rising})
		if orbit.Fate != survey.Settles || orbit.Exponent != 0 || len(orbit.Points) == 0 {
			t.Fatalf("%s with the exponent %v and %d numbers", orbit.Fate, orbit.Exponent, len(orbit.Points))
		}
		for x := range slices.Chunk(orbit.Points, 2) {
			if math.Hypot(x[0]-want, x[1]-0.6) > 0.01 {
				t.Fatalf("it crosses at %v, want (%v, 0.6)", x, want)
			}
		}
	}
}
