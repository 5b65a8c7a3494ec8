package render

import (
	"bytes"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

func TestDiagramInABrowser(t *testing.T) {
	doc := cycles(64)
	spec := doc.System.Spec()
	spec.Axes[0].Equation += " + p + q"
	spec.Parameters = append(spec.Parameters, system.ParameterSpec{Name: "p", Lo: "0", Hi: "3"}, system.ParameterSpec{Name: "q", Lo: "0", Hi: "1"})
	sys, err := system.FromSpec(spec)
	if err != nil {
		t.Fatal(err)
	}
	space, _ := paramgrid.Space{}.With(sys, "p", 3)
	space, _ = space.With(sys, "q", 1)
	head := &stream.Document{System: sys, Boxes: doc.Boxes, Rigorous: true, History: [][]string{{"mkgrid", "--vary", "p", "--vary", "q", "file"}}}
	cells := []*continuation.Cell{
		{Reason: "</script><script>window.broken=1</script>"},
		{Verified: true, Sets: []continuation.Set{{Boxes: doc.Morse.Sets[0]}, {Boxes: doc.Morse.Sets[1]}}},
		{Reason: "too far"},
	}
	classes, err := (&continuation.Problem{System: sys, Space: space}).Classify(cells)
	if err != nil {
		t.Fatal(err)
	}
	var page bytes.Buffer
	if err := WriteDiagram(&page, &stream.Sweep{Document: head, Space: space, Passed: "conley"}, cells, classes, Options{Format: HTML}); err != nil {
		t.Fatal(err)
	}

	b := startBrowser(t)
	b.open(page.String())
	b.click(".sheet")
	b.expect("the cell is shown", `one("#cell-title").textContent === "p in [1, 2], q in [0, 1]" && one(".portrait").children.length === 2 && box(".portrait").width > 100`)
	b.expect("with its command", `one("#cell-command").textContent.startsWith("mkgrid --set 'p=[1,2]' --set 'q=[0,1]' file")`)
	b.call("Input.dispatchKeyEvent", `{"type": "keyDown", "key": "ArrowLeft"}`)
	b.expect("a key moves on, and markup stays text", `one("#cell-verdict").textContent.includes("<script>") && window.broken === undefined`)
}
