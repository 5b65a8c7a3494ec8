package stream_test

import (
	"fmt"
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

// The streams in testdata/v1 stand for those that users have kept. They are never written again.
var savedNames = []string{"grid", "enclosed", "sets", "verified", "indexed", "refined", "map", "rejected"}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// outline names the commands of a document, and counts what each has added.
func outline(doc *stream.Document) string {
	var commands []string
	for _, command := range doc.History {
		commands = append(commands, strings.Join(command, " "))
	}
	text := fmt.Sprintf("%s: %d boxes", strings.Join(commands, " | "), doc.Boxes.Len())
	if e := doc.Enclosure; e != nil {
		text += fmt.Sprintf(", step %q, tau %q, %+v", e.Step, e.Tau, e.Map.Tally())
	}
	if m := doc.Morse; m != nil {
		text += fmt.Sprintf(", %d sets, %d edges", len(m.Sets), len(m.Edges))
	}
	if v := doc.Verdict; v != nil {
		text += fmt.Sprintf(", (%s) %t, %d collisions", v.Criterion, v.Verified, len(v.Collisions))
	}
	if doc.Indices != nil {
		text += ", over " + doc.Indices.Coefficients
	}
	return text
}

func TestSavedStages(t *testing.T) {
	const (
		well   = "mkgrid --cells 25,9 well.toml | enclose --tau 0.4 + x^2/100"
		images = `: 225 boxes, step "", tau "0.4 + x^2/100", {OK:225 Escaped:0 Failed:0 Edges:645}`
		proved = ", 3 sets, 2 edges, (B) true, 0 collisions"
	)
	want := map[string]string{
		"grid":     "mkgrid --cells 25,9 well.toml: 225 boxes",
		"enclosed": well + images,
		"sets":     well + " | scc" + images + ", 75 sets, 130 edges",
		"verified": well + " | scc | verify --repair" + images + proved,
		"indexed":  well + " | scc | verify --repair | conley" + images + proved + ", over Z",
		"refined": well + " | scc | mkgrid --refine | enclose --step 0.4" +
			`: 300 boxes, step "0.4", tau "", {OK:300 Escaped:0 Failed:0 Edges:1044}`,
		"map": "mkgrid --cells 16 flip.toml | enclose | scc | verify | conley --field 5" +
			`: 16 boxes, step "", tau "", {OK:6 Escaped:10 Failed:0 Edges:26}, 1 sets, 0 edges, (A) true, 0 collisions, over Z/5`,
		"rejected": "mkgrid --cells 16 circle.toml | enclose --tau 2*pi + sin(theta) | scc | verify | conley" +
			`: 16 boxes, step "", tau "2*pi + sin(theta)", {OK:16 Escaped:0 Failed:0 Edges:34}, 4 sets, 4 edges, (B) false, 12 collisions, over Z`,
	}
	for _, name := range savedNames {
		doc := must(read(saved(name)))
		equal(t, name, outline(doc), want[name])
		equal(t, name+" is rigorous", doc.Rigorous, true)
	}
	equal(t, "shards", outline(must(read(saved("shard-2"), saved("shard-1")))), well+images)
}

func TestSavedFlow(t *testing.T) {
	doc := must(read(saved("indexed")))
	equal(t, "system", doc.System.Spec(), system.Spec{
		Kind:       "flow",
		Axes:       []system.AxisSpec{{Name: "x", Equation: "a*x - x^3", Lo: "-2", Hi: "2"}, {Name: "y", Equation: "-y", Lo: "-1", Hi: "1"}},
		Parameters: []system.ParameterSpec{{Name: "a", Value: "1"}},
	})
	equal(t, "graph", doc.Morse.Edges, []order.Edge{{From: 2, To: 0}, {From: 2, To: 1}})
	equal(t, "repair", doc.Verdict.Repair, &verify.Repair{Found: 75, Dropped: 72})
	equal(t, "the domain isolates", doc.Verdict.DomainIsolated, true)
	for id, column := range []int32{6, 18, 12} { // of the equilibria at x = -1, 1 and 0
		equal(t, "set", doc.Morse.Sets[id].Runs(), []grid.Run{{Start: grid.Cell{column, 4}, Len: 1}})
		equal(t, "tube", doc.Verdict.Sets[id].Tube.Hull(), grid.Rect{Lo: grid.Cell{column - 1, 3}, Hi: grid.Cell{column + 1, 5}})
	}
	equal(t, "saddle", doc.Indices.Sets[2], claim.Indexed{
		Index:    &claim.Index{Betti: []int{0, 1, 0}, Torsion: [][]string{{}, {}, {}}, Polynomials: []string{"0", "x-1", "0"}},
		Proved:   claim.Statements{{Property: claim.NotEmpty}, {Property: claim.HoldsEquilibrium}},
		Likeness: claim.Likeness{Manifold: claim.LikeEquilibrium, Stability: claim.Saddle},
	})

	fine := must(read(saved("refined"))).Boxes
	equal(t, "refined cells", fine.Shape().Cells, grid.Cell{50, 18})
	equal(t, "refined boxes", fine.Hull(), grid.Rect{Lo: grid.Cell{10, 4}, Hi: grid.Cell{39, 13}})
}

func TestSavedMap(t *testing.T) {
	doc := must(read(saved("map")))
	for i := int32(5); i <= 10; i++ { // -3x takes cell i of 16 onto the cells 29-3i to 31-3i, which touch two more
		equal(t, "status", doc.Enclosure.Map.Status(int(i)), boxmap.OK)
		equal(t, "image", doc.Enclosure.Map.Image(int(i)), grid.Rect{Lo: grid.Cell{max(28-3*i, -1)}, Hi: grid.Cell{min(32-3*i, 16)}})
	}
	equal(t, "index", doc.Indices.Sets[0].Index.Polynomials, []string{"0", "x+1"})
}

func TestSavedRejection(t *testing.T) {
	doc := must(read(saved("rejected")))
	equal(t, "periodic", doc.System.Periodic(), []bool{true})
	equal(t, "collision", doc.Verdict.Collisions[1], verify.Collision{Tube: 0, Set: 2, At: grid.Cell{1}})
	equal(t, "reason", doc.Verdict.Sets[0].Reason, "its tube touches set 3")
	equal(t, "index", doc.Indices.Sets[0], claim.Indexed{NoIndex: "it is not verified; try verify --repair or a finer grid"})
}
