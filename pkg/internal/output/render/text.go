package render

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

const textWidth = 80

// encodeText returns the report as plain text.
func encodeText(s *summary.Summary) []byte {
	w := new(bytes.Buffer)
	r := s.Report(s.Featured())
	heading := func(title string) { fmt.Fprintf(w, "\n%s\n", title) }
	verbatim := func(lines []string) {
		for _, line := range lines {
			fmt.Fprintf(w, "  %s\n", line)
		}
	}

	fmt.Fprintf(w, "%s\n\n", r.Title)
	writeWrapped(w, "", r.Headline)
	heading("The " + wording.Clean(string(s.Doc.System.Kind)))
	verbatim(r.Setting)
	for i, paragraph := range r.Theorem {
		if i == 0 {
			heading("Theorem")
		} else {
			fmt.Fprintln(w)
		}
		writeWrapped(w, "  ", paragraph)
	}
	if len(r.Gaps) > 0 {
		heading("What is missing")
		for _, gap := range r.Gaps {
			writeWrapped(w, "  - ", gap)
		}
	}
	if s.Doc.Morse != nil {
		heading("Morse sets")
		writeWrapped(w, "  ", r.SetsNote)
	}
	for _, set := range r.Sets {
		lead := fmt.Sprintf("  N(%d)  ", set.ID)
		for _, fact := range set.Facts {
			writeWrapped(w, lead, fact)
			lead = strings.Repeat(" ", len(lead))
		}
	}
	if len(r.Sets) > 0 {
		heading("Morse graph")
		writeWrapped(w, "  ", r.GraphNote)
		verbatim(r.Graph)
	}
	if len(r.Connections) > 0 {
		heading("Connections")
	}
	for _, passage := range r.Connections {
		writeWrapped(w, "  ", passage.Text)
		for _, line := range passage.Lines {
			writeWrapped(w, "    ", line)
		}
	}
	heading("Computation")
	verbatim(r.Method)
	if r.Pipeline != "" {
		heading("Commands")
		verbatim(strings.Split(r.Pipeline, "\n"))
	}
	return w.Bytes()
}

// writeWrapped writes text after lead and indents further lines to match.
func writeWrapped(w *bytes.Buffer, lead, text string) {
	words := wording.Words(text)
	for len(words) > 0 {
		n, width := 1, len(lead)+utf8.RuneCountInString(words[0])
		for ; n < len(words); n++ {
			width += 1 + utf8.RuneCountInString(words[n])
			if width > textWidth {
				break
			}
		}
		fmt.Fprintf(w, "%s%s\n", lead, strings.Join(words[:n], " "))
		words, lead = words[n:], strings.Repeat(" ", len(lead))
	}
}
