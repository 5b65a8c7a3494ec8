package render

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/render/summary"
)

// longestDOTLine keeps a label well within the length of string that Graphviz reads.
const longestDOTLine = 240

// encodeDOT returns the whole Morse graph.
func encodeDOT(s *summary.Summary) []byte {
	w := new(bytes.Buffer)
	caption := []string{s.Title(), s.Standing.Label(), s.Gist()}
	if s.Doc.Indices != nil {
		caption = append(caption, "Indices: "+s.Notation()+".")
	}
	fmt.Fprintf(w, "digraph morse {\n  graph [label=%s, labelloc=t, fontname=Helvetica];\n", dotLabel(caption))
	fmt.Fprint(w, "  node [shape=box, style=rounded, fontname=Helvetica];\n")
	for _, set := range s.Sets {
		lines, style := []string{strconv.Itoa(set.ID)}, ""
		switch {
		case set.Index != nil && set.Verified:
			lines = append(lines, s.Tuple(set.Index))
		case set.Index != nil:
			lines = append(lines, "box map: "+s.Tuple(set.Index))
		case set.NoIndex != "":
			lines = append(lines, "no index")
		}
		if set.Doubtful() {
			style = `, style="rounded,dashed"`
			if s.Standing == summary.NotVerified {
				lines = append(lines, "not verified")
			}
		}
		fmt.Fprintf(w, "  %d [label=%s%s];\n", set.ID, dotLabel(lines), style)
	}
	if s.Doc.Morse != nil {
		for _, e := range s.Doc.Morse.Edges {
			fmt.Fprintf(w, "  %d -> %d;\n", e.From, e.To)
		}
	}
	fmt.Fprint(w, "}\n")
	return w.Bytes()
}

// dotLabel quotes lines of text. Graphviz expands backslash escapes and HTML entities in a label.
func dotLabel(lines []string) string {
	var b strings.Builder
	for i, line := range lines {
		if i > 0 {
			b.WriteString(`\n`)
		}
		for _, r := range summary.Clip(line, longestDOTLine) {
			switch r {
			case '"', '\\':
				b.WriteString(`\` + string(r))
			case '&':
				b.WriteString("&amp;")
			default:
				b.WriteRune(r)
			}
		}
	}
	return `"` + b.String() + `"`
}
