package render

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// longestDOTLine keeps a label well within the length of string that Graphviz reads.
const longestDOTLine = 240

// encodeDOT returns the whole Morse graph, and after its edges the proved connections that skip a set.
func encodeDOT(s *summary.Summary) []byte {
	w := new(bytes.Buffer)
	caption := append([]string{s.Title(), s.Standing.Label()}, s.Statements()...)
	if s.Doc.Indices != nil {
		caption = append(caption, "Indices: "+s.Notation()+".")
	}
	var edges []order.Edge
	if s.Doc.Morse != nil {
		edges = s.Doc.Morse.Edges
	}
	if len(s.Connections.Proved) > 0 {
		caption = append(caption, "Solid arrow: a connection is proved.")
	}
	if slices.ContainsFunc(edges, func(e order.Edge) bool { return !s.Joined(e) }) {
		caption = append(caption, "Dashed arrow: a connection may exist.")
	}
	beginDOT(w, caption)
	for _, set := range s.Sets {
		style := ""
		if set.Doubtful() {
			style = `, style="rounded,dashed"`
		}
		fmt.Fprintf(w, "  %d [label=%s%s];\n", set.ID, dotLabel(dotNode(s, set)), style)
	}
	for _, e := range edges {
		style := " [style=dashed]"
		if s.Joined(e) {
			style = ""
		}
		fmt.Fprintf(w, "  %d -> %d%s;\n", e.From, e.To, style)
	}
	for _, e := range summary.Beyond(s.Connections.Proved, edges) {
		fmt.Fprintf(w, "  %d -> %d [constraint=false];\n", e.From, e.To)
	}
	fmt.Fprint(w, "}\n")
	return w.Bytes()
}

func beginDOT(w *bytes.Buffer, caption []string) {
	fmt.Fprintf(w, "digraph morse {\n  graph [label=%s, labelloc=t, fontname=Helvetica];\n", dotLabel(caption))
	fmt.Fprint(w, "  node [shape=box, style=rounded, fontname=Helvetica];\n")
}

// dotNode returns the lines of the label of a set.
func dotNode(s *summary.Summary, set summary.Set) []string {
	lines := []string{strconv.Itoa(set.ID)}
	if s.Indexed() {
		lines = append(lines, s.Label(set))
	}
	switch {
	case set.Index != nil && set.Relative:
		lines = append(lines, s.Tuple(set.Index)+" relative to X")
	case set.Index != nil && set.Verified:
		lines = append(lines, s.Tuple(set.Index))
	case set.Index != nil:
		lines = append(lines, "box map: "+s.Tuple(set.Index))
	case set.NoIndex != "":
		lines = append(lines, "no index")
	}
	switch {
	case set.Relative && set.Index == nil:
		lines = append(lines, "verified relative to X")
	case set.Doubtful() && s.Standing == summary.NotVerified:
		lines = append(lines, "not verified")
	}
	if set.Hiding() {
		lines = append(lines, "not resolved")
	}
	return lines
}

// dotLabel quotes lines of text. Graphviz expands backslash escapes and HTML entities in a label.
func dotLabel(lines []string) string {
	var b strings.Builder
	for i, line := range lines {
		if i > 0 {
			b.WriteString(`\n`)
		}
		for _, r := range wording.Clip(line, longestDOTLine) {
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
