package render

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// cylinder returns four boxes of a 4 × 3 grid whose first axis is periodic.
func cylinder() *stream.Document {
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{4, 3}, Periodic: [grid.MaxDim]bool{true}}
	sys := cube(2)
	sys.Name, sys.Axes[0].Periodic = `a "b", {c}: \`, true
	sys.Parameters = []system.Parameter{{Name: "a", Value: formula("8/3")}, {Name: "b", Lo: formula("1"), Hi: formula("2")}}
	boxes := boxesAt(shape, grid.Cell{0, 0}, grid.Cell{1, 1}, grid.Cell{2, 2}, grid.Cell{3, 0})
	doc := finished(sys, boxes, []*grid.Set{boxesAt(shape, grid.Cell{1, 1}), boxesAt(shape, grid.Cell{3, 0})}, order.Edge{From: 1})
	doc.Enclosure.Map.Set(0, boxmap.Escaped, new(grid.Rect))
	doc.Enclosure.Map.Set(1, boxmap.Failed, new(grid.Rect))
	doc.Enclosure.Map.Set(2, boxmap.OK, &grid.Rect{Lo: grid.Cell{0, 3}, Hi: grid.Cell{1, 3}})
	doc.Enclosure.Map.Set(3, boxmap.OK, &grid.Rect{Lo: grid.Cell{3, -1}, Hi: grid.Cell{4, 1}})
	doc.Verdict.Verified, doc.Verdict.Sets[1] = false, verify.SetVerdict{Reason: "it touches the boundary"}
	doc.Verdict.Collisions = []verify.Collision{{Tube: 1, Set: 0, At: grid.Cell{1, 1}}}
	doc.Indices.Sets[0] = claim.Indexed{Index: indexOf(0, 0, 0), Proved: stated("is not empty")}
	doc.Indices.Sets[0].Index.Torsion[1] = []string{"2", "200000000000000000000"}
	return doc
}

func TestDataFormats(t *testing.T) {
	for format, want := range map[Format]string{
		CSV: "0.25,0.3333333333333333,0.5,0.6666666666666667,0\n0.75,0,1,0.33333333333333337,1\n",
		JSONL: `{"box": [0, 0], "status": "escaped"}
{"box": [1, 1], "status": "failed"}
{"box": [2, 2], "status": "ok", "image": []}
{"box": [3, 0], "status": "ok", "image": [[3, 0], [3, 1], [0, 0], [0, 1]]}
`,
		JSON: `{
  "name": "a \"b\", {c}: \\",
  "verdict": "NOT VERIFIED: The global picture is not proved, since set 1 could not be verified. What is proved holds for every value of b in [1, 2].",
  "rigorous": true,
  "kind": "flow",
  "variables": ["x0", "x1"],
  "equations": ["x0' = 0.5 - x0", "x1' = 0.5 - x1"],
  "definitions": [],
  "parameters": [
    {"name": "a", "value": "8/3"},
    {"name": "b", "range": ["1", "2"]}
  ],
  "domain": [[0, 1], [0, 1]],
  "suggested_domain": null,
  "periodic": [true, false],
  "logarithmic": [null, null],
  "cells": [4, 3],
  "boxes": 4,
  "step": null,
  "tau": "4*diag/(speed+0.1)",
  "edges": 4,
  "failed": 1,
  "escaped": 1,
  "verified": false,
  "criterion": "B",
  "domain_isolated": true,
  "repair": null,
  "collisions": [
    {"tube": 1, "set": 0, "box": [1, 1], "hull": [[0.25, 0.5], [0.3333333333333333, 0.6666666666666667]]}
  ],
  "coefficients": "Z",
  "complete": null,
  "periodic_points": null,
  "entropy": null,
  "morse_sets": [
    {"id": 0, "boxes": 1, "hull": [[0.25, 0.5], [0.3333333333333333, 0.6666666666666667]], "tube_boxes": 9, "verified": true, "index": {"betti": [0, 0, 0], "torsion": [[], [2, 200000000000000000000], []], "polynomials": ["0", "0", "0"]}, "proved": ["is not empty"], "witnesses": [null], "likeness": null, "relative": false, "equilibria": null, "exact": null, "orbit": null, "cycle": null, "orbits": null, "cycles": null, "basin": null, "entropy": null, "hides": null},
    {"id": 1, "boxes": 1, "hull": [[0.75, 1], [0, 0.33333333333333337]], "tube_boxes": null, "verified": false, "index": null, "proved": [], "witnesses": [], "likeness": null, "reason": "it touches the boundary; no index: its carriers are not acyclic", "relative": false, "equilibria": null, "exact": null, "orbit": null, "cycle": null, "orbits": null, "cycles": null, "basin": null, "entropy": null, "hides": null}
  ],
  "morse_graph": [[1, 0]],
  "connections": null,
  "connection_matrix": null,
  "diagram": null,
  "commands": ["mkgrid 'my system.toml'", "enclose --tau '4*diag/(speed+0.1)'", "scc", "verify", "conley"]
}
`,
	} {
		if diff := cmp.Diff(want, render(t, cylinder(), Options{Format: format})); diff != "" {
			t.Errorf("%s (-want +got):\n%s", format, diff)
		}
	}
}

func TestJSONIsNullUntilAStageHasRun(t *testing.T) {
	since := map[string]int{
		"boxes": 0, "parameters": 0, "edges": 1, "failed": 1, "escaped": 1, "morse_sets": 2, "morse_graph": 2,
		"verified": 3, "criterion": 3, "domain_isolated": 3, "collisions": 3, "coefficients": 4,
	}
	for k, stage := range stages {
		var fields map[string]json.RawMessage
		if err := json.Unmarshal([]byte(render(t, upTo(specks(2, 0), stage), Options{Format: JSON})), &fields); err != nil {
			t.Fatal(err)
		}
		for name, first := range since {
			if value, ok := fields[name]; !ok || (string(value) == "null") != (k < first) {
				t.Errorf("after %s, %s is %s", stage, name, value)
			}
		}
	}
	checkPhrases(t, render(t, upTo(cylinder(), "scc"), Options{Format: JSON}), []string{`"verified": null, "index": null, "proved": null`}, []string{"reason"})
}

func TestALongImageIsOneLine(t *testing.T) {
	doc := cycles(128)
	doc.Enclosure.Map.Set(0, boxmap.OK, new(doc.Boxes.Shape().Bounds()))
	first, _, _ := strings.Cut(render(t, doc, Options{Format: JSONL}), "\n")
	var line struct{ Image [][2]int }
	if err := json.Unmarshal([]byte(first), &line); err != nil || len(line.Image) != 128*128 {
		t.Errorf("%d cells, %v", len(line.Image), err)
	}
}
