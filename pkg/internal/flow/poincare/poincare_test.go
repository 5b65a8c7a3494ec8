package poincare

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

func newMap(t testing.TB, text string, derivative bool) *Map {
	t.Helper()
	sys, err := system.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return New(field.Of(sys), enclose.Machine{Backend: kernel.Available()[0], Threads: 1}, derivative)
}

func near(x, radius float64) interval.Interval {
	return interval.Interval{Lo: x - radius, Hi: x + radius}
}

// ring is r′ = a·r·(1 - r²)·θ′, so a turn takes r to 1/√(1 + (1/r² - 1)·e^(-4πa)) however it turns.
func ring(turning, a string) string {
	return fmt.Sprintf(`equations = ["w = %s", "g = a*(1 - x^2 - y^2)", "x' = w*(x*g - y)", "y' = w*(y*g + x)"]
domain = {x = [-3, 3], y = [-3, 3]}
parameters = {a = %s}`, turning, a)
}

func afterATurn(r, a float64) (image, slope float64) {
	decay := math.Exp(-4 * math.Pi * a)
	image = 1 / math.Sqrt(1+(1/(r*r)-1)*decay)
	ratio := image / r
	return image, decay * ratio * ratio * ratio
}

func ray() *Task {
	window := interval.Box{{Lo: 0, Hi: 3}, {}}
	return &Task{Section: Section{Axis: 1, Sense: 1, Window: window}, Extent: matrix.Vector{4, 4}, Period: 6, Steps: 20000}
}

func TestReturnsToARay(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, turning := range []string{"1", "1.1 + x/3 + 8*(x^2 + y^2)", "1 + abs(x)"} {
		m := newMap(t, ring(turning, "[0, 0.3]"), true)
		var pieces []interval.Box
		for range 48 {
			radius := math.Pow(10, -2.5-4*rng.Float64())
			pieces = append(pieces, interval.Box{near(0.3+rng.Float64(), radius), {}, near(0.01+0.28*rng.Float64(), radius)})
		}
		for i, got := range m.Follow(ray(), pieces, budget.Unlimited()) {
			piece := pieces[i]
			if got.Outcome != Returned || !got.First {
				t.Fatalf("%s: %v gives %+v", turning, piece, got)
			}
			for _, r := range []float64{piece[0].Lo, piece[0].Hi} {
				for _, a := range []float64{piece[2].Lo, piece[2].Hi} {
					image, slope := afterATurn(r, a)
					if !interval.At([]float64{image, image - r, slope}).Within(interval.Box{got.Image[0], got.Shift[0], got.Derivative[0][0]}) {
						t.Fatalf("%s: %v goes to %v with the slope %v, but got %+v", turning, r, image, slope, got)
					}
				}
			}
			if width := piece[0].Width(); turning == "1" && (got.Image[0].Width() > 8*width || got.Derivative[0][0].Width() > 1000*width) {
				t.Errorf("%v gives the wide %+v", piece, got)
			}
		}
	}
}

// The enclosure of P(x) - x is of first order, so a piece is seen to move by far less than its length.
func TestAWeakShiftIsSeen(t *testing.T) {
	got := newMap(t, ring("1", "1e-6"), false).Follow(ray(), []interval.Box{{near(0.5, 1e-4), {}}}, budget.Unlimited())[0]
	if got.Outcome != Returned || !(got.Shift[0].Lo > 0) || got.Derivative != nil {
		t.Errorf("got %+v", got)
	}
}

func TestWhatEndsAFlight(t *testing.T) {
	m, piece := newMap(t, ring("1", "0.02"), false), []interval.Box{{near(0.5, 1e-5), {}}}
	once, _ := afterATurn(0.5, 0.02)
	twice, _ := afterATurn(once, 0.02)
	follow := func(change func(*Task), b *budget.Budget) Return {
		task := ray()
		change(task)
		return m.Follow(task, piece, b)[0]
	}
	for name, c := range map[string]struct {
		lo    float64
		first bool
	}{"beyond the first return": {once + 0.01, true}, "astride it": {once, false}} {
		got := follow(func(task *Task) { task.Window[0].Lo = c.lo }, budget.Unlimited())
		if got.Outcome != Returned || got.First != c.first || !interval.Point(twice).Within(got.Image[0]) {
			t.Errorf("a window %s: got %+v, want %v", name, got, twice)
		}
	}
	for name, c := range map[string]struct {
		got  Return
		want Outcome
	}{
		"stop":        {follow(func(task *Task) { task.Stop = func(b interval.Box) bool { return b[0].Hi < 0 } }, budget.Unlimited()), Stopped},
		"wrong sense": {follow(func(task *Task) { task.Sense, task.Steps = -1, 300 }, budget.Unlimited()), Lost},
		"no budget":   {follow(func(*Task) {}, budget.New(1)), Lost},
		"no period":   {follow(func(task *Task) { task.Period = -1 }, budget.Unlimited()), Lost},
	} {
		if c.got.Outcome != c.want {
			t.Errorf("%s: got %+v", name, c.got)
		}
	}
}

func TestReturnsRoundACylinder(t *testing.T) {
	m := newMap(t, `equations = ["a' = -2 - sin(a)", "y' = -y*(2 + sin(a))/10"]
periodic = ["a"]
domain = {a = [0, "2*pi"], y = [-2, 2]}`, true)
	task := &Task{Section: Section{Level: 1, Sense: -1}, Extent: matrix.Vector{6, 4}, Period: 3, Steps: 1000}
	got, want := m.Follow(task, []interval.Box{{{}, near(1, 1e-4)}}, budget.Unlimited())[0], interval.Point(math.Exp(-math.Pi/5))
	if got.Outcome != Returned || !want.Within(got.Image[1]) || !want.Within(got.Derivative[0][0]) || got.Image[1].Width() > 2e-4 {
		t.Errorf("got %+v, want %v", got, want)
	}
}

const rossler = `equations = ["x' = -y - z", "y' = x + 0.2*y", "z' = 0.2 + z*(x - 5.7)"]
domain = {x = [-12, 14], y = [-13, 10], z = [-1, 25]}`

func rosslerSection(cuts int) (*Task, []interval.Box) {
	var pieces []interval.Box
	for k := range cuts {
		width := 8.4 / float64(cuts)
		pieces = append(pieces, interval.Box{{}, near(-10.7+(float64(k)+0.5)*width, width/2), {Lo: 0.028, Hi: 0.034}})
	}
	return &Task{Section: Section{Sense: 1}, Extent: matrix.Vector{26, 23, 26}, Period: 6, Steps: 2000}, pieces
}

func TestReturnsOfTheRosslerSystem(t *testing.T) {
	task, pieces := rosslerSection(256)
	flow := oracle.NewFlow("-y - z", "x + 0.2*y", "0.2 + z*(x - 5.7)")
	returned := func(y, z float64) []float64 {
		x := flow.After([]float64{0, y, z}, 4)
		for x[0] < -0.2 || x[1] > 0 {
			x = flow.After(x, 0.01)
		}
		for range 6 {
			x = flow.After(x, x[0]/(x[1]+x[2]))
		}
		return x
	}
	returns := newMap(t, rossler, true).Follow(task, pieces, budget.Unlimited())
	for i := 0; i < len(pieces); i += 51 {
		const d = 1e-4
		got, y, z := returns[i], pieces[i][1].Lo+d, pieces[i][2].Hi-d
		at := returned(y, z)
		if got.Outcome != Returned || !got.First || !interval.At(at[1:]).Within(got.Image[1:]) {
			t.Fatalf("piece %d: got %+v, want %v", i, got, at)
		}
		for j, beside := range [][]float64{returned(y+d, z), returned(y, z+d)} {
			for k, row := range got.Derivative {
				if slope := (beside[k+1] - at[k+1]) / d; !interval.Point(slope).Within(row[j]) {
					t.Errorf("piece %d: the slope %v is not in %v", i, slope, row[j])
				}
			}
		}
	}
}

// BenchmarkRossler reports the mean width of the images in y, in cells.
func BenchmarkRossler(b *testing.B) {
	task, pieces := rosslerSection(256)
	f, backends := newMap(b, rossler, false).field, kernel.Available()
	for k := range 2 * len(backends) {
		backend, derivative := backends[k/2], k%2 == 1
		b.Run(fmt.Sprintf("%s/derivative=%v", backend, derivative), func(b *testing.B) {
			m := New(f, enclose.Machine{Backend: backend, Threads: 1}, derivative)
			returns := m.Follow(task, pieces, budget.Unlimited())
			work := budget.Unlimited()
			for b.Loop() {
				m.Follow(task, pieces, work)
			}
			width := 0.0
			for _, r := range returns {
				width += r.Image[1].Width() / 8.4
			}
			b.ReportMetric(width, "cells")
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(pieces)), "ns/piece")
			b.ReportMetric(float64(work.Spent())/float64(b.N*len(pieces)), "work/piece")
		})
	}
}
