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
	script := panelScript + spaceScript
	begin(w, r.Title, style, script)
	fmt.Fprintf(w, "<main>\n%s%s</main>\n<aside>\n", controls, svg)
	fmt.Fprint(w, "<div id=\"chosen\" aria-live=\"polite\"></div>\n")
	writeReport(w, r)
	fmt.Fprintf(w, "</aside>\n<script>%s</script>\n</body>\n</html>\n", script)
	return w.Bytes()
}

func writeReport(w *bytes.Buffer, r summary.Report) {
	writeElement(w, "h1", r.Title)
	writeElement(w, "strong", r.Headline)
	for _, section := range r.Sections {
		writeElement(w, "h2", section.Title)
		for _, passage := range section.Passages {
			writePassage(w, passage)
		}
	}
}

func writePassage(w *bytes.Buffer, p summary.Passage) {
	text := p.Text
	switch {
	case p.Set != nil:
		fmt.Fprintf(w, "<section data-set=\"%d\">\n", *p.Set)
		defer fmt.Fprint(w, "</section>\n")
		writeElement(w, "h3", p.Mark)
	case p.Mark != "":
		text = []string{p.Mark + " " + strings.Join(text, " ")}
	}
	for _, paragraph := range text {
		writeElement(w, "p", paragraph)
	}
	writeElement(w, "pre", strings.Join(p.Lines, "\n"))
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
