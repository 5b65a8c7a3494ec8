package pipeline_test

import (
	"encoding/json"
	"io"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

// x' = a + 3x - x³ has its folds at a = ±2. With four cells, each lies on a border.
func TestFoldsAreReportedOnceForAnyNumberOfCells(t *testing.T) {
	const system = "equations = [\"x' = a + 3*x - x^3\"]\n[domain]\nx = [-3, 3]\n[parameters]\na = 0\n"
	for _, cells := range []string{"1", "4", "7"} {
		grid := pipeline.GridOptions{Depth: 6, Vary: []string{"a=-4:4/" + cells}}
		mkgrid := func(w io.Writer, in []pipeline.Input) error { return pipeline.Mkgrid(w, in[0], grid) }
		render := func(w io.Writer, in []pipeline.Input) error {
			return pipeline.Render(w, in, pipeline.RenderOptions{Format: "json"})
		}
		r := run{tb: t, bytes: []byte(system)}.then(mkgrid).enclose(pipeline.EncloseOptions{})
		r = r.scc().verify(true).conley(0).then(render)
		var result struct {
			Diagram struct {
				Bifurcations []struct {
					Kind      string
					Parameter [2]float64
				}
				Intervals []struct {
					Range      [2]float64
					Equilibria []int
				}
			}
		}
		if err := json.Unmarshal(r.bytes, &result); err != nil {
			t.Fatal(err)
		}
		found := result.Diagram.Bifurcations
		if len(found) != 2 {
			t.Fatalf("%s cells: got %+v", cells, found)
		}
		for k, at := range []float64{-2, 2} {
			lo, hi := found[k].Parameter[0], found[k].Parameter[1]
			if found[k].Kind != "fold" || lo > at || hi < at || hi-lo > 1e-10 {
				t.Errorf("%s cells: got %+v, want a fold at %v", cells, found[k], at)
			}
		}
		counted := 0.0
		for _, part := range result.Diagram.Intervals {
			counted += part.Range[1] - part.Range[0]
			want := []int{0}
			if -2 < part.Range[1] && part.Range[0] < 2 {
				want = []int{0, 0, 1}
			}
			if !slices.Equal(slices.Sorted(slices.Values(part.Equilibria)), want) {
				t.Errorf("%s cells: got %+v, want %v", cells, part, want)
			}
		}
		if counted < 8-1e-6 {
			t.Errorf("%s cells: only %v of the range has a count", cells, counted)
		}
	}
}
