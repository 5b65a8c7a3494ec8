package render

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// textOfSVG returns what an SVG file shows as text. It fails unless the file is well formed and holds
// only the elements of a scene.
func textOfSVG(t *testing.T, svg string) string {
	t.Helper()
	var text []string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return flowing(strings.Join(text, " "))
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "desc", "rect", "g", "path", "text"}, token.Name.Local) {
				t.Fatalf("unexpected element %s", token.Name.Local)
			}
			for _, a := range token.Attr {
				if strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Fatalf("%s=%q", a.Name.Local, a.Value)
				}
			}
		}
	}
}

func TestEveryFormatAtEveryStageInEveryDimension(t *testing.T) {
	for dim := 1; dim <= 6; dim++ {
		for _, sets := range []int{0, 3} {
			for k, stage := range stages {
				t.Run(fmt.Sprintf("%dd/%d sets/%s", dim, sets, stage), func(t *testing.T) {
					doc := upTo(specks(dim, sets), stage)
					out := make(map[Format]string)
					for _, f := range allFormats {
						out[f] = render(t, doc, Options{Format: f, Width: MinWidth, Streamlines: k == 4, Zoom: []string{"", "sets"}[k%2]})
					}
					rows, lines, claim := sets, sets+1, k >= 3
					if k < 2 {
						rows = 0
					}
					if k < 1 {
						lines = 0
					}
					if strings.Count(out[CSV], "\n") != rows || strings.Count(out[JSONL], "\n") != lines || strings.Count(out[DOT], "[label=") != rows+1 {
						t.Errorf("want %d boxes in sets and %d in all:\n%s%s%s", rows, lines, out[CSV], out[JSONL], out[DOT])
					}
					if image, err := png.DecodeConfig(strings.NewReader(out[PNG])); err != nil || image.Width != MinWidth {
						t.Errorf("PNG: %+v, %v", image, err)
					}
					if !json.Valid([]byte(out[JSON])) {
						t.Errorf("not JSON: %s", out[JSON])
					}
					out[SVG] = textOfSVG(t, out[SVG])
					for _, f := range wordingFormats {
						if !strings.Contains(out[f], "VERIFIED") || strings.Contains(out[f], "NOT YET VERIFIED") == claim {
							t.Errorf("%s gives the wrong verdict", f)
						}
					}
				})
			}
		}
	}
}

func TestOutputIsDeterministic(t *testing.T) {
	for _, f := range allFormats {
		o := Options{Format: f, Width: 300, Streamlines: true}
		if first, second := render(t, troubled(), o), render(t, troubled(), o); first != second {
			t.Errorf("%s differs between runs", f)
		}
	}
}

func TestFormatNames(t *testing.T) {
	for name, want := range map[string]Format{
		"a.svg": SVG, "b.PNG": PNG, "c.htm": HTML, "c.html": HTML, "d.txt": Text, "e.gv": DOT, "e.dot": DOT,
		"f.tar.json": JSON, "g.jsonl": JSONL, "h.csv": CSV, "m.toml": TOML, "svg": "", "a.svg/b": "", "i.pdf": "",
	} {
		if got, ok := FormatOf(name); got != want || ok != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v", name, got, ok)
		}
	}
	if _, err := ParseFormat("pdf"); err == nil || !strings.Contains(err.Error(), "svg") {
		t.Errorf("got %v, want the list of formats", err)
	}
}

func TestRefusalsComeBeforeAnyOutput(t *testing.T) {
	plane := cycles(16)
	for _, c := range []struct {
		doc  *stream.Document
		o    Options
		want string
	}{
		{plane, Options{Format: "pdf"}, "unknown format"},
		{plane, Options{Boxes: "tubes"}, "morse or basins"},
		{changed(wells(), func(d *stream.Document) { d.Findings.Sets = d.Findings.Sets[:2] }), Options{}, "findings of the stream do not fit"},
		{changed(holed(), func(d *stream.Document) { d.Morse.Holes[0][0] = 2 }), Options{}, "holes of the stream do not fit"},
		{changed(holed(), func(d *stream.Document) { d.Boxes = wells().Boxes }), Options{}, "does not refine"},
		{plane, Options{Width: -1}, "200 to 6000"},
		{plane, Options{Width: MaxWidth + 1}, "200 to 6000"},
		{plane, Options{Axes: []string{"x"}}, "two variables"},
		{plane, Options{Axes: []string{"x,x"}}, "must differ"},
		{plane, Options{Format: JSON, Axes: []string{"x,z"}}, `"z" is not a variable: the system has x, y`},
		{specks(1, 1), Options{Axes: []string{"x0,x0"}}, "no projections"},
		{specks(3, 1), Options{Nullclines: true}, "two variables"},
		{plane, Options{Streamlines: true, NoStreamlines: true}, "contradict"},
		{plane, Options{Zoom: "x"}, "NAME=LOW:HIGH"},
		{plane, Options{Zoom: "x=0:1,"}, "NAME=LOW:HIGH"},
		{plane, Options{Zoom: "x=1:0"}, "less than"},
		{plane, Options{Zoom: "x=4:5"}, "outside the domain"},
		{plane, Options{Zoom: "x=0:y"}, "not a finite constant"},
		{plane, Options{Zoom: "x=0:1/0"}, "not a finite constant"},
		{plane, Options{Zoom: "x=0:1+"}, "--zoom"},
		{plane, Options{Zoom: "x=0:1e-30"}, "thousandth"},
		{plane, Options{Zoom: "x=0:1,x=1:2"}, "already"},
		{changed(cycles(16), func(d *stream.Document) { d.System.Kind = system.Map }), Options{Streamlines: true}, "a map has none"},
		{changed(cycles(16), func(d *stream.Document) { d.Verdict.Sets = d.Verdict.Sets[:2] }), Options{}, "does not fit"},
		{changed(cycles(16), func(d *stream.Document) { d.Indices.Sets = nil }), Options{}, "do not fit"},
		{changed(cycles(16), func(d *stream.Document) { d.Morse.Edges[0].To = 2 }), Options{}, "does not fit"},
		{changed(cycles(16), func(d *stream.Document) { d.Indices.Sets[0].Index.Torsion[0] = []string{"two"} }), Options{Format: JSON}, "JSON"},
	} {
		var out bytes.Buffer
		if err := Write(&out, c.doc, c.o); err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("%+v: got %v after %d bytes, want %q", c.o, err, out.Len(), c.want)
		}
	}
}

type brokenPipe struct{}

func (brokenPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestWriteErrorsAreReturned(t *testing.T) {
	for _, f := range allFormats {
		if err := Write(brokenPipe{}, cycles(64), Options{Format: f, Width: MinWidth}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", f, err)
		}
	}
}

func TestUntrustedTextStaysText(t *testing.T) {
	doc := hostile()
	for _, f := range []Format{SVG, HTML, Text, DOT} {
		out := render(t, doc, Options{Format: f})
		if !utf8.ValidString(out) || strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
			t.Errorf("%s holds characters that cannot be shown", f)
		}
		if strings.Count(out, "long") > 200 {
			t.Errorf("%s does not cut a long name", f)
		}
	}
	if text := textOfSVG(t, render(t, doc, Options{})); !strings.Contains(text, "<script>window.broken=1</script>") {
		t.Errorf("the name is not shown as typed: %s", text)
	}
	if page := render(t, doc, Options{Format: HTML}); strings.Count(page, "<script") != 1 || strings.Contains(page, "<img") {
		t.Error("markup got into the page")
	}
	if out := render(t, doc, Options{Format: JSON}); !json.Valid([]byte(out)) {
		t.Errorf("not JSON: %.500s", out)
	}
}

func TestGraphvizReadsTheGraph(t *testing.T) {
	dot, err := exec.LookPath("dot")
	if err != nil {
		t.Skip("Graphviz is not installed")
	}
	run := func(doc *stream.Document) string {
		cmd := exec.Command(dot, "-Tsvg")
		cmd.Stdin = strings.NewReader(render(t, doc, Options{Format: DOT}))
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		return string(out)
	}
	out := run(hostile())
	if strings.Count(out, `class="node"`) != 3 || strings.Count(out, `class="edge"`) != 2 || !strings.Contains(out, `&amp;lt; ]]&gt;`) || !strings.Contains(out, `\N\&quot;`) {
		t.Errorf("want 3 nodes, 2 edges and the name as typed:\n%s", out)
	}
	if out := run(upTo(cycles(16), "mkgrid")); strings.Contains(out, `class="node"`) {
		t.Errorf("want an empty graph:\n%s", out)
	}
}
