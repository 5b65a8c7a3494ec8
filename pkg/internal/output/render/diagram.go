package render

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/render/figure"
	"github.com/morseflow/morseflow/pkg/internal/output/render/page"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// WriteDiagram is Write for the cells of a parameter space.
func WriteDiagram(
	w io.Writer, sweep *stream.Sweep, cells []*continuation.Cell, classes *continuation.Diagram, o Options,
) error {
	format, width, err := o.check()
	if err != nil {
		return err
	}
	if basins, _ := ParseBoxes(o.Boxes); basins || o.Streamlines || o.Nullclines {
		return errors.New("--nullclines, --streamlines and --boxes basins need one system, not the cells of --vary; " +
			"the html page gives the command for each cell")
	}
	d, err := summary.NewDiagram(sweep, cells, classes)
	if err != nil {
		return err
	}
	view, err := figure.NewDiagramView(d, figure.Options{Axes: o.Axes, Zoom: o.Zoom, NoBasins: o.Boxes == "morse"})
	if err != nil {
		return err
	}
	var data []byte
	switch format {
	case Text:
		data = encodeText(d.Report())
	case CSV:
		encode := encodeCells
		if o.Branches {
			encode = encodeBranches
		}
		data, err = encode(d)
	case JSON:
		data, err = encodeDiagramJSON(d)
	case JSONL:
		data, err = encodeCellLines(d)
	case DOT:
		data = encodeClassesDOT(d)
	case Certificate:
		err = errors.New("the cells of --vary keep no certificate of chaos; run one cell by itself, with --set")
	case TOML:
		data = []byte(sweep.System.TOML())
	case SVG, PNG, HTML:
		data, err = encodeDiagramPicture(d, format, view, width)
	}
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

// encodeClassesDOT returns the Morse graph of each class as a cluster.
func encodeClassesDOT(d *summary.Diagram) []byte {
	w := new(bytes.Buffer)
	beginDOT(w, append([]string{d.Title(), d.Verdict()}, d.Statements()...))
	for id, c := range d.Classes {
		label := dotLabel([]string{"Class " + strconv.Itoa(id), wording.Count(len(c.Cells), "cell")})
		fmt.Fprintf(w, "  subgraph cluster%d {\n    label=%s;\n", id, label)
		s := d.OfClass(id)
		for _, set := range s.Sets {
			fmt.Fprintf(w, "    c%d_%d [label=%s];\n", id, set.ID, dotLabel(dotNode(s, set)))
		}
		for _, e := range c.Edges {
			fmt.Fprintf(w, "    c%d_%d -> c%[1]d_%[3]d [style=dashed];\n", id, e.From, e.To)
		}
		fmt.Fprint(w, "  }\n")
	}
	fmt.Fprint(w, "}\n")
	return w.Bytes()
}

func encodeDiagramPicture(d *summary.Diagram, format Format, view *figure.DiagramView, width int) ([]byte, error) {
	fonts, err := scene.LoadFonts()
	if err != nil {
		return nil, err
	}
	drawing, err := figure.DrawDiagram(d, view, fonts)
	if err != nil {
		return nil, err
	}
	if format != HTML {
		return encodeScene(drawing, format, width, fonts)
	}
	plot, portraits, err := figure.Portraits(d, view, fonts)
	if err != nil {
		return nil, err
	}
	cells := make([]page.Cell, len(d.Cells))
	for n := range cells {
		cells[n] = pageCell(d, n, portraits[n])
	}
	return page.Diagram(d, cells, drawing.SVG(width, fonts), plot.SVG(int(plot.Width), fonts))
}

func pageCell(d *summary.Diagram, n int, portrait []figure.Silhouette) page.Cell {
	cell := page.Cell{
		Title:   wording.Clean(d.Space.Describe(n)),
		Command: d.Repeat(n),
		Verdict: "Not verified: " + wording.Clean(d.Reason(n)),
	}
	id, result := d.ClassOf[n], d.Cells[n]
	if id >= 0 {
		var edges []string
		for _, e := range result.Edges {
			edges = append(edges, fmt.Sprintf("%d → %d", d.Branch[n][e.From], d.Branch[n][e.To]))
		}
		cell.Verdict = fmt.Sprintf("Verified, in class %d, with %s.", id, wording.Count(len(result.Sets), "Morse set"))
		if edges != nil {
			cell.Verdict += " Morse graph: " + wording.Clip(strings.Join(edges, ", "), 1000) + "."
		}
	}
	if d.Chaotic(n) {
		cell.Verdict = wording.Sentence(cell.Verdict)
		cell.Verdict += " Chaos is proved, with " + d.EntropyClause(result.Entropy) + "."
	}
	for p, s := range portrait {
		text := fmt.Sprintf("N(%d)", s.ID)
		if id >= 0 {
			text = d.DescribeSet(n, p)
		}
		cell.Sets = append(cell.Sets, page.Set{Text: text, Colour: s.Colour, Path: s.Path})
	}
	return cell
}
