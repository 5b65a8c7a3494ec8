package render

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// The documents here are made up: they have the form of results, and prove nothing.

var (
	allFormats     = []Format{SVG, PNG, HTML, Text, JSON, CSV, DOT, JSONL, TOML}
	wordingFormats = []Format{SVG, HTML, Text, JSON, DOT}
)

func formula(text string) *expr.Node {
	n, err := expr.Parse(text)
	if err != nil {
		panic(err)
	}
	return n
}

func render(t testing.TB, doc *stream.Document, o Options) string {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, doc, o); err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return out.String()
}

// flowing returns output with its lines joined, so that a phrase is found wherever it is wrapped.
func flowing(output string) string { return strings.Join(strings.Fields(output), " ") }

func boxesAt(shape grid.Shape, cells ...grid.Cell) *grid.Set {
	b := grid.NewBuilder(shape)
	for _, c := range cells {
		b.Add(c)
	}
	return b.Set()
}

// finished returns a verified document in which every box maps to its neighbours and no set has an index yet.
func finished(sys *system.System, boxes *grid.Set, sets []*grid.Set, edges ...order.Edge) *stream.Document {
	m := boxmap.New(boxes)
	for i, c := range boxes.All() {
		m.Set(i, boxmap.OK, new(boxes.Shape().Around(grid.Rect{Lo: c, Hi: c})))
	}
	doc := &stream.Document{
		System: sys, Boxes: boxes, Rigorous: true,
		History:   [][]string{{"mkgrid", "my system.toml"}, {"enclose", "--tau", "4*diag/(speed+0.1)"}, {"scc"}, {"verify"}, {"conley"}},
		Enclosure: &stream.Enclosure{Tau: "4*diag/(speed+0.1)", Map: m},
		Morse:     &morse.Decomposition{Sets: sets, Edges: edges, Invariant: boxesAt(boxes.Shape())},
		Verdict:   &verify.Verdict{Criterion: verify.Tubes, Verified: true, DomainIsolated: true},
		Indices:   &conley.Report{Coefficients: "Z"},
	}
	for _, set := range sets {
		doc.Verdict.Sets = append(doc.Verdict.Sets, verify.SetVerdict{Verified: true, Tube: set.Widen(1)})
		doc.Indices.Sets = append(doc.Indices.Sets, claim.Indexed{NoIndex: "its carriers are not acyclic"})
	}
	return doc
}

func stated(clauses ...string) (all claim.Statements) {
	for _, clause := range clauses {
		all = append(all, wording.ParseStatement(clause))
	}
	return all
}

func indexOf(betti ...int) *claim.Index {
	index := &claim.Index{Betti: betti, Torsion: make([][]string, len(betti))}
	for _, b := range betti {
		index.Polynomials = append(index.Polynomials, []string{"0", "x-1"}[b])
	}
	return index
}

// cycles returns two rings and a point on a square grid of [-3, 3]².
func cycles(cells int32) *stream.Document {
	sys := &system.System{Name: "Two limit cycles", Kind: system.Flow,
		Axes: []system.Axis{
			{Name: "x", Equation: formula("-y + x*(x^2 + y^2 - mu)*(x^2 + y^2 - 1)"), Lo: formula("-3"), Hi: formula("3")},
			{Name: "y", Equation: formula("x + y*(x^2 + y^2 - mu)*(x^2 + y^2 - 1)"), Lo: formula("-3"), Hi: formula("3")},
		},
		Parameters: []system.Parameter{{Name: "mu", Value: formula("2")}},
	}
	boxes, _ := grid.Full(grid.Shape{Dim: 2, Cells: grid.Cell{cells, cells}})
	side := 6 / float64(cells)
	ring := func(radius, width float64) *grid.Set {
		return boxes.Filter(func(i int) bool {
			return math.Abs(math.Hypot(side*(float64(i/int(cells))+0.5)-3, side*(float64(i%int(cells))+0.5)-3)-radius) < width
		})
	}
	doc := finished(sys, boxes, []*grid.Set{ring(1, side), ring(0, side), ring(math.Sqrt2, side)}, order.Edge{From: 1}, order.Edge{From: 2})
	doc.Morse.Invariant = ring(0, math.Sqrt2+side)
	doc.Indices.Sets = []claim.Indexed{
		{Index: indexOf(1, 1, 0), Proved: stated("is not empty", "holds a periodic orbit"), Likeness: wording.ParseLikeness("an attracting periodic orbit")},
		{Index: indexOf(0, 0, 1), Proved: stated("holds an equilibrium"), Likeness: wording.ParseLikeness("a repelling equilibrium")},
		{Index: indexOf(0, 1, 1), Proved: stated("is not empty"), Likeness: wording.ParseLikeness("a repelling periodic orbit")},
	}
	return doc
}

// troubled returns cycles with an escaped box, a failed box, and a collision that spoils set 2.
func troubled() *stream.Document {
	doc := cycles(64)
	doc.Enclosure.Map.Set(0, boxmap.Escaped, new(grid.Rect))
	doc.Enclosure.Map.Set(doc.Boxes.Index(grid.Cell{56, 8}), boxmap.Failed, new(grid.Rect))
	doc.Verdict.Verified, doc.Verdict.DomainIsolated = false, false
	doc.Verdict.Sets[2].Verified, doc.Verdict.Sets[2].Reason = false, "its tube touches set 0; try a finer grid"
	doc.Verdict.Collisions = []verify.Collision{{Tube: 2, Set: 0, At: grid.Cell{42, 32}}}
	doc.Verdict.Repair = &verify.Repair{Found: 9, Dropped: 4, Merged: 2}
	return doc
}

func cube(dim int) *system.System {
	sys := &system.System{Kind: system.Flow}
	for a := range dim {
		name := fmt.Sprint("x", a)
		sys.Axes = append(sys.Axes, system.Axis{Name: name, Equation: formula("0.5 - " + name), Lo: formula("0"), Hi: formula("1")})
	}
	return sys
}

// specks returns a chain of single boxes on the diagonal of the largest grid.
func specks(dim, sets int) *stream.Document {
	shape := grid.Shape{Dim: dim}
	cells := make([]grid.Cell, sets+1) // the last is kept but in no set
	for a := range dim {
		shape.Cells[a] = grid.MaxCells
		for k := range cells {
			cells[k][a] = int32(k+1) * (grid.MaxCells / int32(sets+2))
		}
	}
	var all []*grid.Set
	var edges []order.Edge
	for k := range sets {
		if all = append(all, boxesAt(shape, cells[k])); k > 0 {
			edges = append(edges, order.Edge{From: k, To: k - 1})
		}
	}
	return finished(cube(dim), boxesAt(shape, cells...), all, edges...)
}

// crowd returns a chain of 57,675 sets scattered like a chessboard, of which 100 and 50,000 are larger.
func crowd() *stream.Document {
	shape := grid.Shape{Dim: 2, Cells: grid.Cell{512, 512}}
	boxes, _ := grid.Full(shape)
	var sets []*grid.Set
	var edges []order.Edge
	for k := range int32(57675) {
		c := grid.Cell{k/200 + 1, 2*(k%200) + k/200%2 + 1}
		cells := []grid.Cell{c}
		if k == 100 || k == 50000 {
			cells = append(cells, grid.Cell{c[0], 500})
		}
		if sets = append(sets, boxesAt(shape, cells...)); k > 0 {
			edges = append(edges, order.Edge{From: int(k), To: int(k - 1)})
		}
	}
	return upTo(finished(cube(2), boxes, sets, edges...), "scc")
}

var stages = []string{"mkgrid", "enclose", "scc", "verify", "conley"}

// upTo removes from a document what the stages after the named one add.
func upTo(doc *stream.Document, stage string) *stream.Document {
	switch stage {
	case "mkgrid":
		doc.Enclosure = nil
		fallthrough
	case "enclose":
		doc.Morse = nil
		fallthrough
	case "scc":
		doc.Verdict = nil
		fallthrough
	case "verify":
		doc.Indices, doc.Findings = nil, nil
	}
	return doc
}

// hostileText tries to break out of every format.
const hostileText = `</title></text></pre><script>window.broken=1</script><img src=x onerror="window.broken=1"> &lt; ]]> --> \N\" "]; x -> y [label="` + "\x00\x1b[31m\n\xff\uffff\u202e\\"

// hostile puts hostileText wherever a stream can carry text.
func hostile() *stream.Document {
	doc := troubled()
	doc.System.Name = hostileText + strings.Repeat("long", 20000)
	doc.System.Axes[0].Name, doc.System.Parameters[0].Name = hostileText, hostileText+"2"
	for a := range doc.System.Axes {
		doc.System.Axes[a].Equation = &expr.Node{Op: expr.Name, Name: hostileText}
	}
	doc.History = append(doc.History, []string{hostileText})
	doc.Enclosure.Tau, doc.Verdict.Sets[2].Reason, doc.Indices.Coefficients = hostileText, hostileText, hostileText
	doc.Verdict.Criterion = hostileText
	doc.Indices.Sets[0].Proved, doc.Indices.Sets[0].Likeness = stated(hostileText), wording.ParseLikeness(hostileText)
	doc.Indices.Sets[1] = claim.Indexed{NoIndex: hostileText}
	doc.Indices.Sets[2].Index.Torsion[1] = []string{"2"}
	doc.Findings = rings().Findings
	doc.Findings.Sets[1].Undecided, doc.Findings.Sets[2].Hides.Text, doc.Findings.Open = hostileText, hostileText, hostileText
	return doc
}
