package arclength

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A round is the point of the unit circle at an angle. Its parameter is the cosine. It is unstable below the axis, and
// above it where the cosine is negative.
type round struct {
	from, angle, sense float64
	budget             *budget.Budget
}

func (r round) Status() Status {
	sin, cos := math.Sincos(r.angle)
	s := Status{From: math.Cos(r.from), Parameter: cos, Kind: Kind{Rising: sin*r.sense < 0, Inside: true}}
	switch {
	case sin < 0:
		s.Unstable = 1
	case cos < 0:
		s.Unstable = 2
	}
	return s
}

func (r round) Step(length float64) (next round, corrections int) {
	r.budget.Spend(1)
	r.from, r.angle = r.angle, r.angle+r.sense*length
	return r, 1
}

func (r round) Reversed() round {
	r.sense = -r.sense
	return r
}

func (r round) Repeats(known round) bool { return math.Sin(r.angle)*math.Sin(known.angle) > 0 }

func TestAnIsolaIsCoveredOnce(t *testing.T) {
	b := budget.New(1000)
	a := &Atlas[round]{Range: interval.Ball(2), Longest: 0.1, Shortest: 1e-6}
	crossings := a.Follow(round{angle: 1, sense: 1, budget: b}, b, b.Left())
	if len(crossings) != 1 || math.Abs(crossings[0].After.Status().Parameter) > 1e-6 {
		t.Errorf("the crossings are %v, want one at 0", crossings)
	}
	a.Follow(round{angle: -1, sense: 1, budget: b}, b, b.Left())
	var widths [3]float64
	for _, s := range a.Stretches {
		widths[s.steps[0].Status().Unstable] += s.Range.Width()
		for k := range 10 {
			value := s.Range.Lo + s.Range.Width()*(float64(k)+0.5)/10
			if span := s.At(value).Status().span(); !interval.Point(value).Within(span) {
				t.Errorf("the step for %v spans %v", value, span)
			}
		}
	}
	for unstable, want := range []float64{1, 2, 1} {
		if !(want-1e-5 < widths[unstable] && widths[unstable] <= want) {
			t.Errorf("%d unstable directions over a width of %v, want %v", unstable, widths[unstable], want)
		}
	}
}

func TestFollowingEndsWithTheRangeOrTheWork(t *testing.T) {
	for work, whole := range map[budget.Work]bool{1000: true, 6: false} {
		b := budget.New(1000)
		a := &Atlas[round]{Range: interval.Ball(0.9), Longest: 0.1, Shortest: 1e-6}
		a.Follow(round{angle: -1.5, sense: 1, budget: b}, b, work)
		if len(a.Stretches) != 1 || a.Range.Within(a.Stretches[0].Range) != whole || b.Spent() > work {
			t.Errorf("work %d: %d stretches for %d steps", work, len(a.Stretches), b.Spent())
		}
	}
}
