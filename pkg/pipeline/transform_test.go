package pipeline_test

import (
	"io"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/pipeline"
)

// sampleCells is another program's enclose. As docs/reference/stream.md allows, it leaves the header alone, and
// says in each enclosure that it is not rigorous. It loses the upper two thirds of the boxes.
func sampleCells(w io.Writer, in []pipeline.Input) error {
	_, cells, err := stream.Open([]stream.Source{stream.Source(in[0])})
	if err == nil {
		err = cells.WriteHead(w)
	}
	for err == nil && cells.Left() > 0 {
		err = sampleCell(w, cells)
	}
	return err
}

func sampleCell(w io.Writer, cells *stream.Cells) error {
	decode, err := cells.Next()
	if err != nil {
		return err
	}
	c, err := decode()
	if err != nil {
		return err
	}
	e, n := c.Doc.Enclosure, c.Doc.Boxes.Len()
	for i := n / 3; i < n; i++ {
		e.Map.SetStatus(i, boxmap.Escaped)
	}
	c.Doc.Rigorous, c.Doc.Enclosure = false, &stream.Enclosure{Step: e.Step, Map: e.Map}
	bytes, err := cells.Encode(c)
	if err == nil {
		_, err = w.Write(bytes)
	}
	return err
}

func TestCellRefinedBySampledImagesIsNotVerified(t *testing.T) {
	const well = `equations = ["x' = a + x - x^3"]
domain = {x = [-2, 2]}`
	step := pipeline.EncloseOptions{Step: "0.5"}
	r := run{tb: t, bytes: []byte(well + "\nparameters = {a = 0}")}.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Mkgrid(w, in[0], pipeline.GridOptions{Depth: 5, Vary: []string{"a=0:0.02/2"}})
	})
	r = r.enclose(step).then(sampleCells).scc().refine().enclose(step).scc().verify(true).conley(0)
	r = r.then(func(w io.Writer, in []pipeline.Input) error {
		return pipeline.Render(w, in, pipeline.RenderOptions{Format: "text"})
	})
	if text := string(r.bytes); !strings.Contains(text, "No cell of parameters is verified") || !strings.Contains(text, "not rigorous") {
		t.Errorf("the report is\n%s", text)
	}
}
