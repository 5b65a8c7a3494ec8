package render

import (
	"encoding/json"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

func near(x ...float64) (b interval.Box) {
	for _, x := range x {
		b = append(b, interval.Interval{Lo: x - 1e-14, Hi: x + 1e-14})
	}
	return b
}

func onePoint(unstable int, x ...float64) claim.Set {
	return claim.Set{Points: claim.Points{Equilibria: []claim.Equilibrium{{Hull: near(x...), Unstable: unstable}}, Counted: true, Exact: true}}
}

func block(shape grid.Shape, lo, hi grid.Cell) *grid.Set {
	b := grid.NewBuilder(shape)
	b.AddRect(grid.Rect{Lo: lo, Hi: hi})
	return b.Set()
}

// wells returns two sinks and a saddle in the unit square, of which all is known.
func wells() *stream.Document {
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{10, 10}}
	boxes, _ := grid.Full(shape)
	edges := func() []order.Edge { return []order.Edge{{From: 2}, {From: 2, To: 1}} }
	doc := finished(cube(2), boxes, []*grid.Set{boxesAt(shape, grid.Cell{1, 5}), boxesAt(shape, grid.Cell{8, 5}), boxesAt(shape, grid.Cell{5, 5})}, edges()...)
	sink := claim.Indexed{Index: indexOf(1, 0, 0), Likeness: wording.ParseLikeness("an attracting equilibrium")}
	doc.Indices.Sets = []claim.Indexed{sink, sink, {Index: indexOf(0, 1, 0), Likeness: wording.ParseLikeness("a saddle equilibrium")}}
	doc.Findings = &claim.Report{
		Sets: []claim.Set{onePoint(0, 0.15, 0.55), onePoint(0, 0.85, 0.55), onePoint(1, 5.0/9, 0.55)},
		Connections: claim.Connections{Proved: edges(), Matrix: &claim.Matrix{
			Coefficients: "Z/2", Blocks: []claim.Block{{From: 2, Degree: 1, Rank: 1}, {From: 2, To: 1, Degree: 1, Rank: 1}},
		}},
	}
	doc.Findings.Sets[0].Basin = &claim.Basin{Layers: []*grid.Set{block(shape, grid.Cell{}, grid.Cell{3, 9})}, Volume: 0.39999999}
	return doc
}

// rings returns cycles, of which all is known.
func rings() *stream.Document {
	doc := cycles(64)
	ring := func(radius float64, stability claim.Stability) claim.Set {
		c := &claim.Cycle{Through: near(radius, 0), Period: &near(2 * math.Pi)[0], Stability: stability}
		return claim.Set{Points: claim.Points{Counted: true}, Cycles: claim.Cycles{Cycle: c, Unique: true}}
	}
	doc.Findings = &claim.Report{Sets: []claim.Set{ring(1, claim.Attracting), onePoint(2, 0, 0), ring(math.Sqrt2, claim.Repelling)}}
	return doc
}

// flips returns wells as a map, with an orbit of period 2 for set 1.
func flips() *stream.Document {
	doc := wells()
	doc.System.Kind = system.Map
	doc.Findings.Sets[1].Equilibria, doc.Findings.Sets[1].Orbit = nil, &claim.Orbit{Points: []interval.Box{near(0.82, 0.52), near(0.88, 0.58)}}
	return doc
}

type change = func(*stream.Document)

func inSet(id int, do func(*claim.Set)) change {
	return func(d *stream.Document) { do(&d.Findings.Sets[id]) }
}

func changed(doc *stream.Document, changes ...change) *stream.Document {
	for _, c := range changes {
		c(doc)
	}
	return doc
}

func unverified(id int) change {
	return func(d *stream.Document) { d.Verdict.Sets[id].Verified = false }
}

var (
	sampled   = func(d *stream.Document) { d.Rigorous = false }
	undecided = func(d *stream.Document) { d.Verdict.Verified = false }
	relative  = func(d *stream.Document) { d.Verdict.Sets[2].Relative, d.Indices.Sets[2].Index = true, indexOf(0, 0, 0) }
	ranged    = func(d *stream.Document) {
		d.System.Parameters = []system.Parameter{{Name: "a", Lo: formula("1"), Hi: formula("2")}}
	}
	global    = inSet(0, func(s *claim.Set) { s.Basin.Global = true })
	hiding    = inSet(2, func(s *claim.Set) { s.Exact, s.Hides.Text = false, "it holds a sink; try a finer grid" })
	uncounted = inSet(1, func(s *claim.Set) { s.Counted = false })
	inexact   = inSet(1, func(s *claim.Set) { s.Exact = false })
)

// spoken returns what a format says, on one line.
func spoken(t *testing.T, doc *stream.Document, f Format) string {
	t.Helper()
	out := render(t, doc, Options{Format: f, Boxes: "basins"})
	if f == SVG {
		return textOfSVG(t, out)
	}
	lineBreak := regexp.MustCompile(`</text>\n<text[^>]*>`) // in the figure of a page
	return flowing(lineBreak.ReplaceAllString(out, " "))
}

func TestJSONOfFindings(t *testing.T) {
	type fields = map[string]json.RawMessage
	for _, c := range []struct {
		doc         *stream.Document
		set         int // or -1 for the top
		field, want string
	}{
		{wells(), 2, "equilibria", `[{"hull": [[0.555555555555545588, 0.5555555555555656], [0.54999999999999, 0.550000000000010037]], "unstable": 1}]`},
		{wells(), 2, "exact", "true"},
		{wells(), 2, "basin", "null"},
		{wells(), 2, "proved", `["is not empty", "holds an equilibrium"]`},
		{wells(), 0, "basin", `{"boxes": 40, "volume": 0.39999999, "global": null}`},
		{wells(), -1, "connections", "[[2, 0], [2, 1]]"},
		{changed(wells(), uncounted), 1, "equilibria", "null"},
		{changed(wells(), inexact), 1, "exact", "null"},
		{changed(wells(), unverified(0)), -1, "connections", "[[2, 1]]"},
		{changed(wells(), unverified(0)), 0, "basin", "null"},
		{changed(wells(), unverified(0)), 0, "proved", "[]"},
		{changed(wells(), undecided), -1, "connection_matrix", "null"},
		{changed(wells(), relative), 2, "relative", "true"},
		{changed(wells(), relative), 2, "likeness", "null"},
		{changed(wells(), relative, unverified(2)), 2, "relative", "false"},
		{changed(wells(), sampled), 0, "equilibria", "null"},
		{changed(wells(), sampled), -1, "connections", "null"},
		{rings(), 2, "equilibria", "[]"},
		{rings(), 2, "exact", "null"},
		{rings(), 2, "proved", `["is not empty", "holds a periodic orbit"]`},
		{rings(), -1, "connections", "null"},
		{changed(rings(), inSet(0, func(s *claim.Set) {
			s.Cycle = &claim.Cycle{Basin: &claim.SectionBasin{Axis: 1, Box: interval.Box{{Lo: 0.1001, Hi: 0.5}, {}}}}
		})), 0, "cycle", `{"through": null, "period": null, "stability": null, "multipliers": null, "unique": true, ` +
			`"basin": {"axis": 1, "box": [[0.101, 0.5], [0, 0]]}}`},
		{changed(rings(), inSet(0, func(s *claim.Set) {
			s.Cycle = &claim.Cycle{Path: claim.Path{{1, 0}, {0, 0.5}}}
		})), 0, "cycles", `[{"through": null, "period": null, "stability": null, "multipliers": null, "unique": true, ` +
			`"path": [[1, 0], [0, 0.5]]}]`},
		{changed(rings(), inSet(0, func(s *claim.Set) {
			s.Exhaustive, s.Equilibria = true, onePoint(2, 0, 0).Equilibria
		})), 0, "parts", `[{"equilibrium": 0, "betti": [0, 0, 1]}, {"cycle": 0, "betti": [1, 1, 0]}]`},
		{flips(), 0, "proved", `["is not empty", "holds a fixed point"]`},
		{flips(), 1, "exact", "null"},
	} {
		out := []byte(render(t, c.doc, Options{Format: JSON}))
		var top fields
		var list struct {
			Sets []fields `json:"morse_sets"`
		}
		if json.Unmarshal(out, &top) != nil || json.Unmarshal(out, &list) != nil {
			t.Fatalf("not JSON: %s", out)
		}
		if c.set >= 0 {
			top = list.Sets[c.set]
		}
		if got := string(top[c.field]); got != c.want {
			t.Errorf("%s of %d is %s, want %s", c.field, c.set, got, c.want)
		}
	}
}

func TestBasinRowsLieInTheBasin(t *testing.T) {
	doc := wells()
	thirds := grid.Shape{Dim: 2, Cells: grid.Cell{3, 2}}
	doc.Findings.Sets[0].Basin, doc.Findings.Sets[1].Basin = nil, &claim.Basin{Layers: []*grid.Set{boxesAt(thirds, grid.Cell{1, 0})}}
	if got, want := render(t, doc, Options{Format: CSV, Boxes: "basins"}), "0.33333333333333337,0,0.6666666666666666,0.5,1\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if strings.Count(render(t, doc, Options{Boxes: "basins"}), `class="basin" data-set="1"`) != 1 ||
		render(t, doc, Options{}) != render(t, doc, Options{Boxes: "basins"}) ||
		strings.Contains(render(t, doc, Options{Boxes: "morse"}), "basin") {
		t.Error("a basin in the plane is shaded unless --boxes morse is given")
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		doc  *stream.Document
		o    Options
		want string
	}{
		{changed(wells(), sampled), Options{Format: CSV}, "NOT RIGOROUS"},
		{changed(wells(), sampled), Options{Format: JSONL}, "NOT RIGOROUS"},
		{changed(wells(), sampled), Options{Format: Text}, ""},
		{wells(), Options{Format: CSV, Boxes: "basins"}, ""},
		{rings(), Options{Format: CSV, Boxes: "basins"}, "no proved basin"},
	} {
		said := ""
		c.o.Warn = func(message string) { said += message }
		if render(t, c.doc, c.o); !strings.Contains(said, c.want) || c.want == "" && said != "" {
			t.Errorf("%s: said %q, want %q", c.o.Format, said, c.want)
		}
	}
}

func TestGraphsTellProvedEdgesFromPossibleOnes(t *testing.T) {
	doc := wells()
	doc.Morse.Edges = []order.Edge{{From: 1}, {From: 2, To: 1}}
	checkPhrases(t, spoken(t, doc, DOT), []string{"1 -> 0 [style=dashed]; 2 -> 1; 2 -> 0 [constraint=false];"}, nil)
	checkPhrases(t, spoken(t, doc, Text), []string{"here. 2 → 0, 1 Undecided:", "or not. 1 → 0 Take the order of the graph less"}, nil)
	_, graph, _ := strings.Cut(render(t, doc, Options{}), `class="graph"`)
	graph, _, _ = strings.Cut(graph, `class="node"`)
	if solid, dashed := strings.Count(graph, `stroke="#1c1c1c"`), strings.Count(graph, `stroke="#595959"`); solid != 2 || dashed != 1 {
		t.Errorf("%d solid arrows and %d dashed, want 2 and 1", solid, dashed)
	}
}
