package pipeline_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// driftingShards returns, after conley, the shards of three equilibria that drift into one another's places.
func driftingShards(t *testing.T, shards, threads int) run {
	t.Helper()
	const drifting = `equations = ["x' = -100*(x - a - b)*((x - a - b)^2 - 0.01)"]
domain = {x = [-1, 1]}
parameters = {a = 0, b = 0}`
	joined := run{tb: t}
	for k := range max(shards, 1) {
		o := pipeline.GridOptions{Adapt: true, Vary: []string{"a=0:0.14/2", "b=0:0.14/2"}}
		if shards > 0 {
			o.Shard, o.Shards = k+1, shards
		}
		r := run{tb: t, env: pipeline.Env{Threads: threads}, bytes: []byte(drifting)}
		r = r.then(func(w io.Writer, in []pipeline.Input) error { return pipeline.Mkgrid(w, in[0], o) })
		joined.bytes = append(joined.bytes, r.enclose(pipeline.EncloseOptions{}).scc().verify(true).conley(0).bytes...)
	}
	return joined
}

func TestDividedCellsAreOneClassInAnyShards(t *testing.T) {
	whole := driftingShards(t, 0, 1)
	whole.editOutcomes(func(number int, c *continuation.Cell) {
		if c.Cuts == nil || len(c.Sets) != 3 {
			t.Errorf("cell %d is %+v", number, c)
		}
	})
	if text := prose(whole); !strings.Contains(text, "4 of 4 cells of parameters are verified, in 1 class") {
		t.Error(text)
	}
	if !bytes.Equal(driftingShards(t, 3, 2).json().bytes, whole.json().bytes) {
		t.Error("three shards on two threads give another report")
	}
	for want, forge := range map[string]func(*continuation.Cell){
		"are not one number for each parameter": func(c *continuation.Cell) { c.Cuts = []int{4} },
		"has boxes for 1 of":                    func(c *continuation.Cell) { c.Sets[1].Parts = c.Sets[1].Parts[:1] },
	} {
		forged := whole.editOutcomes(func(_ int, c *continuation.Cell) { forge(c) })
		err := pipeline.Render(io.Discard, forged.inputs(), pipeline.RenderOptions{Format: "json"})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// The cycle is born at b = 1 + a². Undivided, the lower of these cells have one set.
func TestTheBrusselatorsCycleIsSeparatedInDividedCells(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	o := pipeline.GridOptions{Adapt: true, Vary: []string{"a=1:1.025/1", "b=2.45:2.7/5"}}
	for _, c := range mapCells(t, example(t, "brusselator"), o) {
		if *c.Class != 0 || !c.Cycle || len(c.Sets) != 2 {
			t.Errorf("got %+v", c)
		}
	}
}

// Near the face I = 0 the images of a long step are mostly error, unless their boxes are split.
func TestAnEndemicStateIsSeparatedFromTheSaddleOnItsFace(t *testing.T) {
	const epidemic = `equations = ["S' = 0.05*(1 - S) - contact*S*I", "I' = contact*S*I - 0.25*I"]
domain = {S = [0, 1.2], I = [0, 1]}
parameters = {contact = 0.5}`
	for _, c := range mapCells(t, epidemic, pipeline.GridOptions{Adapt: true, Vary: []string{"contact=0.325:0.4/2"}}) {
		if len(c.Sets) != 2 {
			t.Errorf("got %+v", c)
		}
	}
}
