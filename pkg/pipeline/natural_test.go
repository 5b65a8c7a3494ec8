package pipeline_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// An equilibrium on the boundary has a trivial relative index if it can be invaded, and otherwise that of the
// directions in which it is unstable within its face.
func TestNaturalDomains(t *testing.T) {
	competition := systemFile("flow", "[0, 3]", "x0*(3 - x0 - 2*x1)", "x1*(2 - x0 - x1)")
	competitors := []known{{"100", at(3, 0), nil}, {"100", at(0, 2), nil}, {"010", at(1, 1), to(0, 1)}, {"000", at(0, 0), to(0, 1, 2)}}
	for name, c := range map[string]struct {
		system      string
		step        pipeline.EncloseOptions
		refinements int
		sets        []known
	}{
		"competition":          {competition, pipeline.EncloseOptions{}, 0, competitors},
		"on a refined grid":    {competition, pipeline.EncloseOptions{Step: "1"}, 2, competitors},
		"under a varying step": {competition, pipeline.EncloseOptions{Tau: "1 + x0/10"}, 0, competitors},
		"an epidemic that wanes": {systemFile("flow", "[0, 1]", "1 - x0 - x1 - 4*x0*x1", "4*x0*x1 - x1"), pipeline.EncloseOptions{}, 0,
			[]known{{"100", at(0.25, 0.375), nil}, {"000", at(1, 0), to(0)}}},
		"a saddle within a face": {systemFile("flow", "[0, 1]", "4*x0*(1 - x0)*(x0 - 0.5)", "-x1"), pipeline.EncloseOptions{}, 0,
			[]known{{"100", at(0, 0), nil}, {"100", at(1, 0), nil}, {"010", at(0.5, 0), to(0, 1)}}},
		"a saddle beside a face": {systemFile("flow", "[0, 1]", "4*x0*(1 - x0)*(x0 - 0.5)", "0.001 - x1"), pipeline.EncloseOptions{}, 0,
			[]known{{"100", at(0, 0.001), nil}, {"100", at(1, 0.001), nil}, {"010", at(0.5, 0.001), to(0, 1)}}},
		"a map of the square": {systemFile("map", "[0, 1]", "x0/(2 - x0)", "x1/(2 - x1)"), pipeline.EncloseOptions{}, 0,
			[]known{{"x-1 0 0", at(0, 0), nil}, {"0 0 0", at(1, 0), to(0)}, {"0 0 0", at(0, 1), to(0)}, {"0 0 0", at(1, 1), to(1, 2)}}},
		"a cycle of a map within a face": {systemFile("map", "[0, 1]", "3.2*x0*(1 - x0)", "x1/2"), pipeline.EncloseOptions{}, 1,
			[]known{{"x^2-1 0 0", at(0.513, 0), nil}, {"0 x+1 0", at(0.6875, 0), to(0)}, {"0 0 0", at(0, 0), to(0, 1)}}},
	} {
		t.Run(name, func(t *testing.T) {
			r := mkgrid(t, c.system, 6).prove(c.step, c.refinements)
			r.expect(c.sets...)
			for id, set := range r.Morse.Sets {
				if relative := r.Verdict.Sets[id].Relative; relative == set.Shape().Interior(set.Hull()) {
					t.Errorf("relative is %v for the set at %v", relative, set.Hull())
				}
				if likeness := r.Indices.Sets[id].Likeness; r.Verdict.Sets[id].Relative == likeness.Known() {
					t.Errorf("the set at %v has the likeness %v", set.Hull(), likeness)
				}
			}
		})
	}
}

// forged returns a run whose decomposition has been changed.
func (r run) forged(change func(*morse.Decomposition)) run {
	doc := r.result().Document
	doc.Verdict = nil
	change(doc.Morse)
	return r.then(func(w io.Writer, _ []pipeline.Input) error { return stream.Write(w, doc) })
}

func TestAForgedDecompositionIsRefused(t *testing.T) {
	honest := mkgrid(t, example(t, "duffing"), 6).enclose(pipeline.EncloseOptions{}).scc().verify(true)
	for words, change := range map[string]func(*morse.Decomposition){
		"but the Morse graph has none":          func(d *morse.Decomposition) { d.Edges = nil },
		"is not proved empty (that box is x in": func(d *morse.Decomposition) { d.Sets, d.Edges = d.Sets[:1], nil },
	} {
		for _, repair := range []bool{false, true} {
			var out bytes.Buffer
			err := pipeline.Verify(&out, honest.forged(change).inputs(), pipeline.VerifyOptions{Repair: repair}, honest.env)
			if err == nil || errors.Is(err, pipeline.ErrNotProved) || !strings.Contains(err.Error(), words) || out.Len() > 0 {
				t.Errorf("got %d bytes and the error %v, want none and %q", out.Len(), err, words)
			}
		}
	}
	coarser := honest.forged(func(d *morse.Decomposition) {
		d.Edges, d.Invariant = append(d.Edges, order.Edge{From: 1}), honest.result().Boxes
	}).verify(false).result()
	if want := []order.Edge{{From: 1}, {From: 2, To: 1}}; !coarser.Verdict.Verified || !slices.Equal(coarser.Morse.Edges, want) {
		t.Errorf("a coarser order has the verdict %+v and the edges %v", coarser.Verdict, coarser.Morse.Edges)
	}
}
