package pipeline_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

type statedSet struct {
	Proved    []string
	Witnesses []struct{ Theorem, Number string }
	Likeness  string
	Hides     string
}

func statedSets(r run) []statedSet {
	return decoded[struct {
		Sets []statedSet `json:"morse_sets"`
	}](r.json()).Sets
}

func TestEachStatementComesWithItsWitness(t *testing.T) {
	for name, want := range map[string][]string{
		// The square of the map fixes both points of the orbit, and the fixed point 0.6875 flips its neighbours.
		"logistic": {
			"[{wazewski } {lefschetz 2} {krawczyk }]", "[{wazewski } {lefschetz 1}]", "[{krawczyk } {krawczyk }]",
		},
		"ring": {"[{wazewski } {poincare-bendixson }]", "[{wazewski } {lefschetz 1}]"},
	} {
		var got []string
		for _, set := range statedSets(saved(t, name+".verify.mf").conley(0)) {
			got = append(got, fmt.Sprint(set.Witnesses))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestTheWordsOfAnotherConleyArePassedOnAndShown(t *testing.T) {
	doc := saved(t, "hiding.conley.mf").result().Document
	doc.Indices.Sets[0].Proved = claim.Statements{{Text: "is chaotic"}}
	doc.Indices.Sets[0].Likeness = claim.Likeness{Text: "a horseshoe"}
	doc.Findings.Sets[0].Hides = claim.Hidden{Text: "it holds a torus"}
	r := run{tb: t}.then(func(w io.Writer, _ []pipeline.Input) error { return stream.Write(w, doc) })
	if again, err := rewritten(r); err != nil || !bytes.Equal(again, r.bytes) {
		t.Errorf("it is not written as it was read (%v)", err)
	}
	got := statedSets(r)[0]
	want := statedSet{[]string{"is chaotic", "is not empty", "holds an equilibrium"}, nil, "a horseshoe", "it holds a torus"}
	got.Witnesses = nil
	if !cmp.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}
