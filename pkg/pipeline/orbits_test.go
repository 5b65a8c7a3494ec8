package pipeline_test

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

// The cycles of r' = r·(a + r² - r⁴) are born at a fold at a = -1/4, and the inner one ends at a = 0.
func TestRestAndOscillationCoexistInAnyShards(t *testing.T) {
	const system = `equations = ["q = x^2 + y^2", "x' = x*(a + q - q^2) - y", "y' = y*(a + q - q^2) + x"]
domain = {x = [-2, 2], y = [-2, 2]}
parameters = {a = 0}`
	report := func(shards, threads int) []byte {
		joined := run{tb: t}
		for k := range shards {
			o := pipeline.GridOptions{Depth: 4, Vary: []string{"a=-0.5:0.5/5"}, Shard: k + 1, Shards: shards}
			r := run{tb: t, env: pipeline.Env{Threads: threads}, bytes: []byte(system)}
			r = r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Mkgrid(w, in[0], o) })
			r = r.enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0)
			joined.bytes = append(joined.bytes, r.bytes...)
		}
		return joined.json().bytes
	}
	whole := report(1, 1)
	if !bytes.Equal(report(2, 3), whole) {
		t.Error("two shards on three threads give another report")
	}
	var result struct {
		Diagram struct {
			Intervals []struct {
				Range  [2]float64
				Cycles []string
			}
		}
	}
	if err := json.Unmarshal(whole, &result); err != nil {
		t.Fatal(err)
	}
	both := 0.0
	for _, r := range result.Diagram.Intervals {
		if len(r.Cycles) > 0 && r.Range[0] < -0.25 || len(r.Cycles) > 1 && r.Range[1] > 0 {
			t.Errorf("%v has the cycles %v", r.Range, r.Cycles)
		}
		if slices.Equal(r.Cycles, []string{"attracting", "repelling"}) {
			both += r.Range[1] - r.Range[0]
		}
	}
	if both < 0.2499 {
		t.Errorf("both cycles are proved over a width of %v", both)
	}
}
