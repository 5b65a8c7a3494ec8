package strips

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
)

// The towers themselves are tested with their prover, in package horseshoe.

func TestSchedulingFindsTheBestOfAllSubsets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	gain := func(o *option) float64 { return float64(o.worth) }
	for range 200 {
		options := make([]option, 1+rng.IntN(9))
		for k := range options {
			lo := float64(rng.IntN(12))
			options[k] = option{slice: interval.Interval{Lo: lo, Hi: lo + 1 + float64(rng.IntN(4))}, worth: float32(1 + rng.IntN(9))}
		}
		slices.SortFunc(options, byEnd)
		value := func(picks []int) (sum float64) {
			for n, k := range picks {
				if slices.ContainsFunc(picks[:n], func(j int) bool { return !options[j].slice.Apart(options[k].slice) }) {
					return math.Inf(-1)
				}
				sum += gain(&options[k])
			}
			return sum
		}
		want := 0.0
		for subset := range 1 << len(options) {
			var picks []int
			for k := range options {
				if subset>>k&1 == 1 {
					picks = append(picks, k)
				}
			}
			want = max(want, value(picks))
		}
		if got := value(bestDisjoint(options, gain)); got != want {
			t.Fatalf("%v: got %v, want %v", options, got, want)
		}
	}
}

// Hermite's cubic is exact for a cubic map along a chord, and the correction for a linear one beside it.
func TestStationsFollowACubicMap(t *testing.T) {
	f := func(x matrix.Vector) matrix.Vector { return matrix.Vector{x[0]*x[0]*x[0] + x[1], 2*x[0]*x[0] - 3*x[1]} }
	at := func(x, y float64) *sample {
		source := horseshoe.Knot{Centre: matrix.Vector{x, y}}
		return &sample{place: x, source: source, at: f(source.Centre), columns: []matrix.Vector{{3 * x * x, 4 * x}, {1, -3}}}
	}
	s := &setting{axes: []int{0, 1}, scale: matrix.Vector{1, 1}}
	s.Section.Axis = -1
	want := at(0.3, 0.7)
	got := (&tower{setting: s}).newCubic(at(-1, 0), at(2, 1)).station(want.place, &want.source)
	if s.norm(mix(got.at, -1, want.at)) > 1e-12 {
		t.Errorf("got %v, want %v", got.at, want.at)
	}
}
