package conley

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

func BenchmarkIndexPlane(b *testing.B) { benchmarkEquilibria(b, 2) }

func BenchmarkIndexSpace(b *testing.B) { benchmarkEquilibria(b, 3) }

// benchmarkEquilibria times the ragged Morse sets of slow linear maps, with images of 3 to 8 boxes a
// side. The rate of each map is tuned until its set has about the size wanted.
func benchmarkEquilibria(b *testing.B, dim int) {
	for _, kind := range []struct {
		name     string
		unstable int
	}{{"attracting", 0}, {"saddle", 1}, {"repelling", dim}} {
		for _, size := range []int{125_000, 500_000} {
			b.Run(fmt.Sprintf("%s/%d", kind.name, size), func(b *testing.B) {
				root := func(x float64) float64 { return math.Pow(x, 1/float64(dim)) }
				const trialRate = 0.1
				trial := slowEquilibrium(b, dim, kind.unstable, trialRate).Sets[0].Len()
				p := slowEquilibrium(b, dim, kind.unstable, trialRate*root(float64(trial)/float64(size)))
				benchmarkIndex(b, p, kind.unstable)
			})
		}
	}
}

func slowEquilibrium(b *testing.B, dim, unstable int, rate float64) Problem {
	factors := slices.Repeat([]float64{1 - rate}, dim)
	for a := range unstable {
		factors[a] = 1 / (1 - rate)
	}
	cells := slices.Repeat([]int{int(8/rate) + 8}, dim)
	m := &model{shape: newShape(b, cells), f: spiral(rate/4, factors...), pad: 0.5, fringe: rarely(0.15, 2.5)}
	return m.problem(true, point{})
}

// BenchmarkIndexSponge times sets with tens of thousands of spurious generators.
func BenchmarkIndexSponge(b *testing.B) {
	for _, size := range []struct{ dim, radius, boxes int }{{2, 195, 125_000}, {2, 391, 500_000}, {3, 27, 125_000}, {3, 43, 500_000}} {
		b.Run(fmt.Sprintf("%dd/attracting/%d", size.dim, size.boxes), func(b *testing.B) {
			benchmarkIndex(b, sponge(b, size.dim, size.radius, 0.5), 0)
		})
		b.Run(fmt.Sprintf("%dd/repelling/%d", size.dim, size.boxes), func(b *testing.B) {
			benchmarkIndex(b, sponge(b, size.dim, size.radius, 2), size.dim)
		})
	}
}

// benchmarkIndex times a set that has the index of an equilibrium.
func benchmarkIndex(b *testing.B, p Problem, unstable int) {
	var got claim.Indexed
	for b.Loop() {
		got = Compute(p).Sets[0]
	}
	if want := sphere(p.Map.Boxes.Shape().Dim, unstable, "x-1"); got.Index == nil || !slices.Equal(got.Index.Betti, want.Betti) {
		b.Fatalf("got %+v", got)
	}
	boxes := float64(p.Sets[0].Len())
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/boxes, "ns/box")
	b.ReportMetric(boxes, "boxes")
	b.ReportMetric(float64(pairRank(b, p, 0)), "generators")
}

// BenchmarkIndexTinySets times 60,000 sets of one box.
func BenchmarkIndexTinySets(b *testing.B) {
	const period, side = 6, 174
	m := &model{shape: newShape(b, []int{period * side, period * side}, 0, 1), f: func(x point) point {
		for a := range 2 {
			x[a] += 1.3 * math.Sin((x[a]-0.5)*2*math.Pi/period)
		}
		return x
	}}
	var sets []*grid.Set
	for i := range int32(side * side) {
		for _, offset := range []int32{0, 1} {
			c := grid.Cell{i/side*period + offset, i % side * period}
			sets = append(sets, rectangles(m.shape, grid.Rect{Lo: c, Hi: c}))
		}
	}
	p := m.verified(m.whole(), true, sets...)
	var report *Report
	for b.Loop() {
		report = Compute(p)
	}
	if i := slices.IndexFunc(report.Sets, func(r claim.Indexed) bool { return r.Index == nil }); i >= 0 {
		b.Fatalf("set %d: %s", i, report.Sets[i].NoIndex)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(sets)), "ns/box")
}
