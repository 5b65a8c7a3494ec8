package pipeline_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// cuspShards returns the shards of a small sweep after conley, one after another.
func cuspShards(t *testing.T, shards, threads int) run {
	t.Helper()
	joined := run{tb: t}
	for k := range max(shards, 1) {
		o := pipeline.GridOptions{Depth: 7, Vary: []string{"a=-0.6:0.6/6", "b=0.2:1.4/5"}}
		if shards > 0 {
			o.Shard, o.Shards = k+1, shards
		}
		r := run{tb: t, env: pipeline.Env{Threads: threads}, bytes: []byte(example(t, "cusp"))}
		r = r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Mkgrid(w, in[0], o) })
		r = r.enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0)
		joined.bytes = append(joined.bytes, r.bytes...)
	}
	return joined
}

func TestClassesDependOnNeitherShardsNorThreads(t *testing.T) {
	whole := cuspShards(t, 0, 1)
	if !bytes.Equal(cuspShards(t, 0, 4).bytes, whole.bytes) {
		t.Error("four threads give another stream")
	}
	for _, shards := range []int{2, 7} {
		if !bytes.Equal(cuspShards(t, shards, 2).json().bytes, whole.json().bytes) {
			t.Errorf("%d shards give another report", shards)
		}
	}
}

// editOutcomes calls a function on the outcome of each cell of a sweep.
func (r run) editOutcomes(edit func(number int, c *continuation.Cell)) run {
	return r.then(func(w io.Writer, in []pipeline.Input) error {
		_, cells, err := stream.Open([]stream.Source{stream.Source(in[0])})
		if err != nil {
			return err
		}
		if err := cells.WriteHead(w); err != nil {
			return err
		}
		return parallel.Stream(cells.Left(), 1, cells.Next, func(c *stream.Cell) error {
			edit(c.Number, c.Outcome)
			data, err := cells.Encode(c)
			if err == nil {
				_, err = w.Write(data)
			}
			return err
		})
	})
}

func TestConleyComparesAllCellsThatTouch(t *testing.T) {
	pairs := 0
	r := cuspShards(t, 0, 2)
	bare := r.editOutcomes(func(_ int, c *continuation.Cell) {
		pairs += len(c.Matches)
		c.Matches = nil
	})
	if want := 5*5 + 6*4 + 2*5*4; pairs != want {
		t.Errorf("%d matches, not %d", pairs, want)
	}
	if !bytes.Equal(bare.json().bytes, r.json().bytes) {
		t.Error("render proves other classes by itself")
	}
}

func TestForgedMatchesAreRefused(t *testing.T) {
	r := cuspShards(t, 0, 2)
	for want, match := range map[string]claim.Match{
		"cell 0 is repeated, or is no earlier":  {With: 0},
		"cell 8 is repeated, or is no earlier":  {With: 8},
		"cell -1 is repeated, or is no earlier": {With: -1},
		"does not pair their sets":              {With: 6, Proved: true, Partners: []int{9}},
	} {
		forged := r.editOutcomes(func(number int, c *continuation.Cell) {
			if number == 7 {
				c.Matches = []claim.Match{match}
			}
		})
		err := pipeline.Render(io.Discard, forged.inputs(), pipeline.RenderOptions{Format: "json"})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", match, err)
		}
	}
}
