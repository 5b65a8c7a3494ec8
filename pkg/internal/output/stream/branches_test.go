package stream_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

func everyBranch() *claim.Branches {
	span := func(lo, hi float64) interval.Box { return interval.Box{{Lo: lo, Hi: hi}} }
	hull := slices.Concat(span(-1, 0.1), span(0.2, 1))
	low, high := matrix.Vector{-0.5, 0.3}, matrix.Vector{0, 0.9}
	arc := claim.Arc{
		Equilibrium: claim.Equilibrium{Hull: hull},
		Path:        []claim.Sample{{Least: low, Greatest: low}, {Parameter: 0.4, Least: high, Greatest: high}},
	}
	return &claim.Branches{
		Tallies: []claim.Tally{{Parameters: span(0, 0.4), Equilibria: []claim.Arc{arc}}, {Parameters: span(0.6, 1)}},
		Orbits: []claim.OrbitArc{{
			Range: span(0, 0.3)[0], Stability: claim.Repelling, Period: interval.Point(2), Hull: hull,
			Path: []claim.Sample{{Parameter: 0.1, Least: low, Greatest: high, Period: 2}},
		}},
		Bifurcations: []claim.Bifurcation{{
			Kind: claim.NeimarkSacker, Parameters: span(0.5, 0.51), Hull: hull,
			Criticality: claim.Subcritical, Frequency: &span(1, 2)[0],
		}},
		Gaps: []claim.Gap{{Parameters: span(0.4, 0.6), Where: hull, Cause: claim.Singular}},
	}
}

// branched returns the head of a sweep of one cell, and that cell.
func branched() (head []byte, cell draft) {
	sys := must(system.FromSpec(system.Spec{
		Kind:       "map",
		Axes:       []system.AxisSpec{{Name: "x", Equation: "p*y", Lo: "-1", Hi: "1"}, {Name: "y", Equation: "x", Lo: "-1", Hi: "1"}},
		Parameters: []system.ParameterSpec{{Name: "p", Lo: "0", Hi: "1"}},
	}))
	boxes := grid.NewBuilder(must(grid.NewShape([]int{4, 4}, sys.Periodic()))).Set()
	sweep := &stream.Sweep{
		Document: &stream.Document{System: sys, Boxes: boxes, Rigorous: true},
		Space:    must(paramgrid.Space{}.With(sys, "p", 1)), Passed: "conley",
	}
	var out bytes.Buffer
	if err := sweep.WriteHead(&out); err != nil {
		panic(err)
	}
	return out.Bytes(), parse(must(sweep.Encode(&stream.Cell{Outcome: &continuation.Cell{Branches: everyBranch()}})))
}

func readBranches(head []byte, cell draft) (*claim.Branches, error) {
	_, cells, err := stream.Open([]stream.Source{{Name: "in", Reader: bytes.NewReader(slices.Concat(head, cell.sealed()))}})
	if err != nil {
		return nil, err
	}
	c, err := must(cells.Next())()
	if err != nil {
		return nil, err
	}
	return c.Outcome.Branches, nil
}

func TestBranchesAreCarried(t *testing.T) {
	head, cell := branched()
	if diff := cmp.Diff(everyBranch(), must(readBranches(head, cell))); diff != "" {
		t.Error(diff)
	}
	if b := must(readBranches(head, cell.with("bifurcation", "kind", pack("cusp")))); b.Bifurcations != nil {
		t.Errorf("an unknown kind was read as %v", b.Bifurcations)
	}
	if must(readBranches(head, cell.without("branches"))) != nil {
		t.Error("branches were read that were not sought")
	}
}

func TestMalformedBranches(t *testing.T) {
	for _, c := range []struct {
		kind, field string
		value       []float64
		want        string
	}{
		{"tally", "parameters", []float64{0, 0.7}, "two tallies overlap"},
		{"tally", "parameters", nil, "tally record 1: it needs two ends for each parameter"},
		{"gap", "parameters", []float64{1, 0}, "gap record 1: the ends of an interval"},
		{"gap", "where", []float64{0, 1}, "two ends for each variable"},
		{"orbit_arc", "period", []float64{2, 3}, "one whole number"},
		{"orbit_arc", "range", nil, "orbit_arc record 1"},
		{"orbit_arc", "stability", nil, "stability of the orbit is unknown"},
		{"orbit_arc", "path", []float64{1, 2, 3}, "whole, finite samples"},
		{"orbit_arc", "path", []float64{1, 2, 3, 4, 5, math.NaN()}, "whole, finite samples"},
		{"bifurcation", "frequency", []float64{0, math.Inf(1)}, "must be finite"},
	} {
		head, cell := branched()
		_, err := readBranches(head, cell.with(c.kind, c.field, pack(c.value)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s %v: got %v, want %q", c.kind, c.field, c.value, err, c.want)
		}
	}
	head, cell := branched()
	if _, err := readBranches(head, cell.with("bifurcation", "along", pack(1))); err == nil {
		t.Error("a curve along no parameter was read")
	}
}
