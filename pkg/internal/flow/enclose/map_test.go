package enclose

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func TestMapsOfRandomSystemsAgreeWithSamples(t *testing.T) {
	for dim, systems := range map[int]int{1: 24, 2: 24, 3: 8, 4: 4, 5: 1, 6: 1} {
		t.Run(fmt.Sprint("dimension ", dim), func(t *testing.T) {
			var tally boxmap.Tally
			for seed := range oracle.Trials(systems) {
				rng := rand.New(rand.NewPCG(uint64(seed), uint64(100+dim)))
				s := randomSystem(rng, dim)
				tally.Join(checkMap(t, rng, s, randomBoxes(rng, s, 12), seed%3 != 0))
			}
			if t.Logf("%+v", tally); tally.OK < tally.Escaped/2 || 10*tally.Failed > tally.OK {
				t.Error("too few boxes have an image")
			}
		})
	}
}

func TestHardBoxesAreSplitOrChased(t *testing.T) {
	cube := oracle.Cube
	for _, c := range []struct {
		name        string
		system      oracle.System
		ok, escaped int // at least; none may fail
	}{
		{"blow-up", cube("-2", "2", 41, "1", "x^3 - x"), 21, 18},
		{"blow-up in the plane", cube("-2", "2", 15, "0.25", "x^3 - x - y/2", "y^3 - y + x/2"), 49, 100},
		{"stiff", cube("-3", "3", 7, "0.3", "10*(y + x - x^3/3)", "-x/10"), 49, 0},
		{"long step", periodic(cube("-pi", "pi", 8, "3", "y", "-sin(x) - y/2")), 50, 0},
		{"kink of the speed", cube("-1", "1", 7, "diag/(speed + 0.1)", "x - y", "x + y"), 25, 4},
		{"folding map", cube("-1.5", "1.5", 8, "", "1 - 1.4*x^2 + y", "0.3*x"), 30, 8},
		{"wide range", cube("-1", "1", 12, "1", "p*x - x^3").With("p", "-1", "1"), 12, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := checkMap(t, rand.New(rand.NewPCG(1, 1)), c.system, allBoxes(c.system), WithEscapes)
			if got.OK < c.ok || got.Escaped < c.escaped || got.Failed > 0 {
				t.Errorf("%+v", got)
			}
		})
	}
}

// The images end exactly on grid lines, none of which is a floating-point number.
func TestImagesHoldTheBoxesThatTheyOnlyTouch(t *testing.T) {
	const n = 7
	cube := oracle.Cube
	for _, c := range []struct {
		system oracle.System
		image  func(i int32) (lo, hi int32) // in grid lines
	}{
		{cube("0.1", "0.8", n, "1", "0"), func(i int32) (int32, int32) { return i, i + 1 }},
		{cube("0.1", "0.8", n, "0.1", "-2"), func(i int32) (int32, int32) { return i - 2, i - 1 }},
		{cube("0.1", "0.8", n, "3*diag/speed", "pi"), func(i int32) (int32, int32) { return i + 3, i + 4 }},
		{cube("0.1", "0.8", n, "", "1.1 - 2*x"), func(i int32) (int32, int32) { return 6 - 2*i, 8 - 2*i }},
		{periodic(cube("-pi", "pi", n, "16/pace", "-1")), func(i int32) (int32, int32) { return i - 16, i - 15 }},
		{periodic(cube("0", "pi", n, "", "3*x")), func(i int32) (int32, int32) { return 3 * i, 3*i + 3 }},
	} {
		withEscapes := mapOf(t, c.system, allBoxes(c.system), WithEscapes)
		for i, got := range mapOf(t, c.system, allBoxes(c.system), ImagesOnly) {
			lo, hi := c.image(int32(i))
			want := verdict{boxmap.OK, grid.Rect{Lo: grid.Cell{min(max(lo-1, -1), n)},
				Hi: grid.Cell{min(max(hi, -1), n)}}}
			leaves := hi < 0 || lo > n
			if c.system.Axes[0].Periodic {
				start := (lo - 1 + 3*n) % n
				want.image, leaves = grid.Rect{Lo: grid.Cell{start}, Hi: grid.Cell{start + hi - lo + 1}}, false
			}
			if got != want {
				t.Errorf("%v: box %d gets %v, want %v", c.system, i, got, want)
			}
			if leaves {
				want = verdict{status: boxmap.Escaped}
			}
			if withEscapes[i] != want {
				t.Errorf("%v: with escapes box %d gets %v, want %v", c.system, i, withEscapes[i], want)
			}
		}
	}
}

func TestImagesFarAwayOrRightRound(t *testing.T) {
	cube := oracle.Cube
	for _, c := range []struct {
		system oracle.System
		lo, hi int32
	}{
		{cube("0", "1", 8, "", "1e100"), 8, 8},
		{cube("0", "1", 8, "", "1e100*(x - 0.3)"), -1, 8},
		{periodic(cube("0", "1", 8, "", "9*x")), 0, 7},
		{periodic(cube("0", "1", 8, "", "x + 1e20")), 0, 7},
	} {
		if got := mapOf(t, c.system, setOf(c.system, grid.Cell{2}),
			ImagesOnly)[0]; got != (verdict{boxmap.OK, grid.Rect{Lo: grid.Cell{c.lo}, Hi: grid.Cell{c.hi}}}) {
			t.Errorf("%v: got %v, want boxes %d to %d", c.system, got, c.lo, c.hi)
		}
	}
}

func TestExactlyTheSingularBoxesFail(t *testing.T) {
	cube := oracle.Cube
	for _, c := range []struct {
		system oracle.System
		failed []int
	}{
		{cube("0", "1", 10, "0.1", "sqrt(x)"), []int{0}},
		{cube("-1", "1", 10, "0.1", "x/(x^2)^(1/3)"), []int{4, 5}},
		{cube("-1", "1", 10, "0.001", "1/(x - 0.1)"), []int{5}},
		{cube("-1", "1", 10, "", "atan(1/x)/2"), []int{4, 5}},
		{cube("0", "1", 10, "", "sqrt(x - 0.15)"), []int{0, 1}},
		{cube("0", "1", 10, "", "sqrt(x)"), nil},
	} {
		for _, escapes := range []Escapes{WithEscapes, ImagesOnly} {
			for i, v := range mapOf(t, c.system, allBoxes(c.system), escapes) {
				if (v.status == boxmap.Failed) != slices.Contains(c.failed, i) {
					t.Errorf("%v: box %d is %v", c.system, i, v.status)
				}
			}
		}
	}
}

func TestAStepThatIsNotPositiveIsAnError(t *testing.T) {
	for step, first := range map[string]*grid.Cell{
		"0": {0, 0}, "-1": {0, 0}, "0.5 - x": {3, 0}, "abs(y - 0.3)": {0, 3}, "(x - 0.5)^2 + (y + 0.5)^2": {3, 1},
		"diag/speed": {2, 2}, "speed": {2, 2}, "p": {0, 0}, "0.001 + speed": nil, "0.01 + x^2 - 1.9*x*y + y^2": nil,
	} {
		s := oracle.Cube("-1", "1", 5, step, "-x", "-y")
		if step == "p" {
			s = s.With("p", "0", "1")
		}
		boxes := allBoxes(s)
		for _, e := range enclosers(t, s) {
			chunk, err := e.NewWorker().Enclose(boxes, 0, boxes.Len(), WithEscapes)
			var bad *TimeError
			switch {
			case first == nil && err == nil:
			case first == nil || !errors.As(err, &bad) || bad.Box != *first:
				t.Errorf("τ = %s gives the error %v, want one at %v", step, err, first)
			case chunk.Status[boxes.Index(*first)] != boxmap.Failed:
				t.Errorf("τ = %s: box %v has not failed", step, *first)
			}
		}
	}
}

// mixed has boxes that are easy, split, escaped and failed, and enough of them for several tasks.
var mixed = oracle.Cube("-1.2", "1.2", 2*taskBoxes+100, "1/(1 + speed/9)", "x^3 - x + sqrt(abs(x))/1000")

func TestResultsDoNotDependOnChunks(t *testing.T) {
	boxes := allBoxes(mixed)
	want := mapOf(t, mixed, boxes, WithEscapes)
	rng, m, w := rand.New(rand.NewPCG(1, 2)), boxmap.New(boxes), enclosers(t, mixed)[0].NewWorker()
	for to := boxes.Len(); to > 0; {
		from := max(0, to-1-rng.IntN(1<<rng.IntN(9)))
		chunk, err := w.Enclose(boxes, from, to, WithEscapes)
		if err != nil {
			t.Fatal(err)
		}
		m.Put(chunk)
		to = from
	}
	if !slices.Equal(verdicts(m), want) {
		t.Error("chunks of random lengths, taken backwards, give another map")
	}
	if tally := m.Tally(); tally.OK == 0 || tally.Escaped == 0 || tally.Failed == 0 {
		t.Errorf("the system is meant to have boxes of every status, but has %+v", tally)
	}
}

func TestOnKeepsTheStepOfTheFirstGrid(t *testing.T) {
	coarse, fine := oracle.Cube("0", "1", 5, "1.25*diag + 1/pace", "1"), oracle.Cube("0", "1", 10, "0.45", "1")
	boxes := allBoxes(fine)
	got := agreed(t, coarse, func(e *Encloser) []verdict { return verdicts(e.On(fine.Shape()).Map(boxes, ImagesOnly)) })
	if want := mapOf(t, fine, boxes, ImagesOnly); !slices.Equal(got, want) || got[0].image.Lo[0] != 4 {
		t.Errorf("got %v, want %v", got, want)
	}
}
