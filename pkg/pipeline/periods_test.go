package pipeline_test

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/pipeline"
)

func mapOn(equation, side string) string {
	return "kind = \"map\"\nequations = [\"" + equation + "\"]\n[domain]\nx = " + side + "\n"
}

func (r run) periods(longest int) run {
	return r.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Conley(w, in, pipeline.ConleyOptions{Periods: longest}, r.env)
	})
}

func (r run) rendered(format string) []byte {
	return r.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Render(w, in, pipeline.RenderOptions{Format: format})
	}).bytes
}

func TestPeriodsAreReported(t *testing.T) {
	for _, c := range []struct {
		equation, side, counts string
		orbits                 int
		words                  string
	}{
		{"x' = 4*x*(1 - x)", "[0, 1]", "[2,4,8,16,32]", 12, "3 2 8 4 3 16 5 6 32"},
		{"x' = 4*x*(1 - x)", "[0, 0.91]", "[2,4,2,4,2]", 1, "f^n 1 2 2 2 1 4"},
		{"x' = 3.5*x*(1 - x)", "[0, 1]", "[2,4,2,8,2]", 2, "2 1 4 4 1 8"},
		{"x' = -x", "[-1, 1]", "[1,null,1,null,1]", 0, "whole curve of them"},
	} {
		verified := mkgrid(t, mapOn(c.equation, c.side), 10).enclose(pipeline.EncloseOptions{}).scc().verify(true)
		verified.env.Threads = 1
		counted := verified.periods(5)
		verified.env.Threads = 3
		if !bytes.Equal(counted.bytes, verified.periods(5).bytes) {
			t.Errorf("%s: the stream depends on the threads", c.equation)
		}
		var got struct {
			Counts []*int `json:"periodic_points"`
			Sets   []struct {
				Orbits []json.RawMessage `json:"orbits"`
			} `json:"morse_sets"`
		}
		if err := json.Unmarshal(counted.rendered("json"), &got); err != nil {
			t.Fatal(err)
		}
		orbits := 0
		for _, set := range got.Sets {
			orbits += len(set.Orbits)
		}
		counts, err := json.Marshal(got.Counts)
		if err != nil || string(counts) != c.counts || orbits != c.orbits {
			t.Errorf("%s on %s: got %s and %d orbits (%v)", c.equation, c.side, counts, orbits, err)
		}
		text := strings.Join(strings.Fields(string(counted.rendered("text"))), " ")
		if !strings.Contains(text, c.words) {
			t.Errorf("%s on %s: the report lacks %q:\n%s", c.equation, c.side, c.words, text)
		}
	}
}

func TestPeriodsAreRefused(t *testing.T) {
	const flow = "equations = [\"x' = -x\"]\n[domain]\nx = [-1, 1]\n"
	halving := mapOn("x' = a*x", "[-1, 1]") + "[parameters]\na = 0.5\n"
	cells := run{tb: t, bytes: []byte(halving)}.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Depth: 4, Vary: []string{"a=0.1:0.5/2"}})
	})
	for _, c := range []struct {
		grid    run
		longest int
		words   string
	}{
		{mkgrid(t, flow, 4), 3, "is a flow"},
		{cells, 3, "--vary"},
		{mkgrid(t, halving, 4), -1, "the limits are"},
		{mkgrid(t, halving, 4), 1001, "the limits are"},
	} {
		verified := c.grid.enclose(pipeline.EncloseOptions{}).scc().verify(true)
		o := pipeline.ConleyOptions{Periods: c.longest}
		err := pipeline.Conley(io.Discard, verified.inputs(), o, pipeline.Env{})
		if err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want an error with %q", err, c.words)
		}
	}
}
