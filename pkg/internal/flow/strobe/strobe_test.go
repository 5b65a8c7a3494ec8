package strobe

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func forced(t *testing.T, equations string) *field.Field {
	t.Helper()
	sys, err := system.Parse("file", []byte("equations = ["+equations+"]\n[domain]\nx = [-2, 2]\ny = [-2, 2]"))
	if err != nil {
		t.Fatal(err)
	}
	return field.Of(sys)
}

func imageOf(f *field.Field, s lohner.Affine) *Image {
	return New(f, kernel.Available()[0], true).Images(1, func(int) (lohner.Affine, interval.Box) { return s, nil })[0]
}

func TestTheMultipliersOfALinearSystemAreEnclosed(t *testing.T) {
	f := forced(t, `"x' = (cos(t) - 0.25)*x", "y' = 0.125*y + sin(t)"`)
	for periods := 1; periods <= 2; periods++ {
		image := imageOf(f.Iterate(periods), lohner.Spanning(interval.At([]float64{0, 0})))
		for a, rate := range []float64{-0.25, 0.125} {
			want, got := math.Exp(2*math.Pi*rate*float64(periods)), image.Derivative[a][a]
			if !interval.Point(want).Within(got) || got.Width() > 1e-6 {
				t.Errorf("over %d periods multiplier %d lies in %v, want %v", periods, a, got, want)
			}
		}
	}
}

func TestImagesHoldSimulatedOrbitsToFirstOrder(t *testing.T) {
	const radius, blur = 1e-4, 1e-6
	f := forced(t, `"x' = y", "y' = x - x^3 - 0.25*y + 0.3*cos(t)"`)
	flow := oracle.NewFlow("y", "x - x^3 - 0.25*y + 0.3*cos(z)", "1")
	for _, centre := range [][]float64{{1, 0}, {-0.5, 0.7}, {1.5, -1}} {
		s := lohner.Spanning(interval.Box{
			interval.Point(centre[0]).Add(interval.Ball(radius)), interval.Point(centre[1]).Add(interval.Ball(radius)),
		})
		s.Radius[0] = blur
		image := imageOf(f, s)
		for _, at := range [][3]float64{{1, 1, 1}, {-1, 1, -1}, {1, -1, 1}, {0, 0, -1}} {
			start := []float64{centre[0] + radius*at[0] + blur*at[2], centre[1] + radius*at[1], 0}
			end := flow.After(start, 2*math.Pi)
			for a := range 2 {
				linear := image.Centre[a] + image.Slope[a][0]*at[0] + image.Slope[a][1]*at[1]
				if math.Abs(end[a]-linear) > image.Radius[a] || image.Radius[a] > 10*radius {
					t.Errorf("%v goes to %v, and its model to %v ± %v", start, end[a], linear, image.Radius[a])
				}
				if slope := flow.Slope(start, 2*math.Pi, 1, blur)[a]; !interval.Point(slope).Within(image.Derivative[a][1]) {
					t.Errorf("at %v the slope %v is not in %v", start, slope, image.Derivative[a][1])
				}
			}
		}
	}
}

// The solutions are x = (cos t + sin t)/2 + c·e⁻ᵗ and y = c·exp(t/8 + 1 - cos t).
func TestTheInverseHoldsAClosedFormAndIsCharged(t *testing.T) {
	f, b := forced(t, `"x' = cos(t) - x", "y' = (0.125 + sin(t))*y"`), budget.Unlimited()
	start := func(int) (lohner.Affine, interval.Box) { return lohner.Spanning(interval.At([]float64{0.75, 1})), nil }
	image := NewInverse(f, kernel.Available()[0]).Charging(b).Images(1, start)[0]
	for a, want := range []float64{0.5 + 0.25*math.Exp(2*math.Pi), math.Exp(-math.Pi / 4)} {
		if got := image.Side(a); !interval.Point(want).Within(got) || got.Width() > 1e-6 {
			t.Errorf("coordinate %d lies in %v, want %v", a, got, want)
		}
	}
	if b.Spent() < kernel.BlockLanes*f.StepCost() {
		t.Errorf("it charges %d", b.Spent())
	}
}

func TestAnOrbitThatBlowsUpHasNoImage(t *testing.T) {
	f := forced(t, `"x' = x^2", "y' = cos(t)"`)
	if image := imageOf(f, lohner.Spanning(interval.At([]float64{1, 0}))); image != nil {
		t.Errorf("got %v", image)
	}
}

func TestTheMapHasNoFormula(t *testing.T) {
	f := forced(t, `"x' = y", "y' = cos(t)"`)
	for name, ask := range map[string]func(){
		"Tape": func() { f.Tape() }, "Sides": func() { f.Sides() }, "Regular": func() { f.Regular() },
		"Float": func() { f.Float() }, "OnFace": func() { f.OnFace(0, false) },
		"Over": func() { f.Over(nil).Tape() }, "Iterate": func() { f.Iterate(2).Tape() },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it gave one")
				}
			}()
			ask()
		})
	}
}
