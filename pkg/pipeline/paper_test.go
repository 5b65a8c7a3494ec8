package pipeline_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

var twoCycles = []known{{"110", at(1, 0), nil}, {"001", at(0, 0), to(0)}, {"011", at(math.Sqrt2, 0), to(0)}}

func TestThePapersDecomposition(t *testing.T) {
	r := mkgrid(t, example(t, "two-cycles"), 8).enclose(pipeline.EncloseOptions{Tau: paperTau}).scc().verify(false).conley(0).result()
	r.expect(twoCycles...)
	if v := r.Verdict; !v.Verified || v.Criterion != verify.Tubes || !v.DomainIsolated || len(r.Morse.Edges) != 2 {
		t.Errorf("the verdict is %+v with the edges %v", v, r.Morse.Edges)
	}
	if tally := r.Enclosure.Map.Tally(); tally.Failed > 0 || tally.Edges > 5*int64(tally.OK) {
		t.Errorf("the box map is not tight: %+v", tally)
	}
	for id, s := range r.Verdict.Sets {
		if s.Tube.Len() <= r.Morse.Sets[id].Len() || !s.Tube.Holds(r.Morse.Sets[id]) {
			t.Errorf("the tube of set %d is no collar around it", id)
		}
	}
	if proved := r.Indices.Sets[r.setAt(1, 0)].Proved; !proved.Has(claim.HoldsPeriodicOrbit) {
		t.Errorf("of the inner cycle, only %v is proved", proved)
	}
}

func TestThePapersFixedStep(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	sets := mkgrid(t, example(t, "two-cycles"), 9).enclose(pipeline.EncloseOptions{Step: "0.0006"}).scc()
	if n := len(sets.result().Morse.Sets); math.Abs(float64(n)/57675-1) > 0.01 {
		t.Errorf("%d Morse sets, but the paper has 57,675", n)
	}
	// The paper finds all but two of them empty: the cycles share one.
	sets.verify(true).conley(0).result().expect(known{"001", at(0, 0), to(1)}, known{"000", at(1, 0), nil})
}

func TestThePapersCounterexample(t *testing.T) {
	sets := mkgrid(t, example(t, "circle"), 8).enclose(pipeline.EncloseOptions{Tau: "2*pi + sin(theta)"}).scc()
	err := pipeline.Verify(io.Discard, sets.inputs(), pipeline.VerifyOptions{}, pipeline.Env{})
	if !errors.Is(err, pipeline.ErrNotProved) || !strings.Contains(err.Error(), "meets set") || !strings.Contains(err.Error(), "--repair") {
		t.Errorf("verify says: %v", err)
	}
	r := sets.verify(false).conley(0).result()
	if r.setAt(0) == r.setAt(math.Pi) || r.Verdict.Verified || r.index(r.setAt(0)) != "none" || r.index(r.setAt(math.Pi)) != "none" {
		t.Errorf("the sets at 0 and π are not separate and rejected: %+v", r.Verdict)
	}
	sets.verify(true).conley(0).result().expect(known{"11", at(1), nil})
}

func TestTwoCyclesNeedsNoTuning(t *testing.T) {
	for _, c := range []struct {
		depth, refinements int
		options            pipeline.EncloseOptions
	}{
		{depth: 7}, {depth: 8}, {depth: 9}, {depth: 10}, {depth: 7, refinements: 3},
		{8, 0, pipeline.EncloseOptions{Step: "0.1"}},
		{10, 0, pipeline.EncloseOptions{Tau: paperTau}},
		{8, 0, pipeline.EncloseOptions{Set: []string{"mu=[1.9,2.1]"}}},
		{8, 0, pipeline.EncloseOptions{Set: []string{"mu=[1.9,2.1]"}, Tau: paperTau}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			if testing.Short() && (c.depth+c.refinements > 8 || c.options.Set != nil) {
				t.Skip("it takes a second")
			}
			r := mkgrid(t, example(t, "two-cycles"), c.depth).prove(c.options, c.refinements)
			r.expect(twoCycles...)
			if outer := r.setAt(math.Sqrt2, 0); c.options.Set != nil && (r.setAt(0, math.Sqrt(1.9)) != outer || r.setAt(0, math.Sqrt(2.1)) != outer) {
				t.Error("the outer set lacks the cycle for an end of the range")
			}
		})
	}
}
