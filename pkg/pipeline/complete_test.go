package pipeline_test

import (
	"math"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// On this grid the rest state, the repelling canard and the firing cycle share a Morse set. The periods are from
// simulation, forwards and backwards.
func TestTheNeuronHasExactlyTwoCycles(t *testing.T) {
	report := mkgrid(t, example(t, "bistable-neuron"), 8).prove(pipeline.EncloseOptions{}, 0).Claims().Admit()
	census := report.Census()
	if !census.Complete || census.Points != (claim.Count{claim.Attracting: 1}) || census.Orbits.Total() != 2 {
		t.Fatalf("the census is %+v", census)
	}
	periods := map[claim.Stability]float64{claim.Attracting: 102.727165, claim.Repelling: 103.843172}
	for _, set := range report.Sets {
		for _, c := range set.AllCycles() {
			if math.Abs(c.Period.Mid()-periods[c.Stability]) > 1e-5 {
				t.Errorf("a cycle of stability %v has the period %v", c.Stability, *c.Period)
			}
		}
	}
}
