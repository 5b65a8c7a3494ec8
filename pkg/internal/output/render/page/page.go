// Package page writes a figure and its report as one HTML file that needs nothing else.
//
// Every string of the report goes through html.EscapeString and lands in an
// element's text, never in an attribute, the style or the script. (Package
// html/template would do the same, at a cost to the start-up of every tool.)
package page

import (
	"bytes"
	"crypto/sha256"
	_ "embed" // for the style and the script
	"encoding/base64"
	"fmt"
	"html"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

var (
	//go:embed page.css
	style string
	//go:embed page.js
	panelScript string
	//go:embed space.js
	spaceScript string
)

const controls = `<nav hidden>
<button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">−</button>
<button id="zoom-set" disabled>Zoom to set</button>
<button id="reset">Reset</button>
<span>Scroll to zoom, drag to pan, choose a node to see its set.</span>
</nav>
`

// HTML returns the page around the svg element of a figure.
func HTML(r summary.Report, svg []byte) []byte {
	w := new(bytes.Buffer)
	element := func(tag, text string) { writeElement(w, tag, text) }
	each := func(tag string, texts []string) {
		for _, text := range texts {
			element(tag, text)
		}
	}
	section := func(title, tag string, texts ...string) {
		if strings.Join(texts, "") != "" {
			element("h2", title)
			each(tag, texts)
		}
	}

	script := panelScript + spaceScript
	begin(w, r.Title, style, script)
	fmt.Fprintf(w, "<main>\n%s%s</main>\n<aside>\n", controls, svg)
	fmt.Fprint(w, "<div id=\"chosen\" aria-live=\"polite\"></div>\n")
	element("h1", r.Title)
	element("strong", r.Headline)
	element("pre", strings.Join(r.Setting, "\n"))
	section("Theorem", "p", r.Theorem...)
	section("What is missing", "p", r.Gaps...)
	if len(r.Sets) > 0 || r.SetsNote != "" {
		element("h2", "Morse sets")
		element("p", r.SetsNote)
	}
	for _, set := range r.Sets {
		fmt.Fprintf(w, "<section data-set=\"%d\">\n<h3>N(%[1]d)</h3>\n", set.ID)
		each("p", set.Facts)
		fmt.Fprint(w, "</section>\n")
	}
	if len(r.Sets) > 0 {
		element("h2", "Morse graph")
		element("p", r.GraphNote)
		element("pre", strings.Join(r.Graph, "\n"))
	}
	if len(r.Connections) > 0 {
		element("h2", "Connections")
	}
	for _, passage := range r.Connections {
		element("p", passage.Text)
		element("pre", strings.Join(passage.Lines, "\n"))
	}
	section("Computation", "p", r.Method...)
	section("Commands", "pre", r.Pipeline)
	fmt.Fprintf(w, "</aside>\n<script>%s</script>\n</body>\n</html>\n", script)
	return w.Bytes()
}

// begin writes a page up to the start of its body. Its policy lets it run the given script and fetch nothing.
func begin(w *bytes.Buffer, title, style, script string) {
	digest := sha256.Sum256([]byte(script))
	fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-%s'">
<meta name="viewport" content="width=device-width, initial-scale=1">
`, base64.StdEncoding.EncodeToString(digest[:]))
	writeElement(w, "title", title)
	fmt.Fprintf(w, "<style>%s</style>\n</head>\n<body>\n", style)
}

func writeElement(w *bytes.Buffer, tag, text string) {
	if text != "" {
		fmt.Fprintf(w, "<%s>%s</%[1]s>\n", tag, html.EscapeString(text))
	}
}
