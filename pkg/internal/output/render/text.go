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

// encodeText returns a report as plain text.
func encodeText(r summary.Report) []byte {
	w := new(bytes.Buffer)
	fmt.Fprintf(w, "%s\n\n", r.Title)
	writeWrapped(w, "", r.Headline)
	for _, section := range r.Sections {
		fmt.Fprintf(w, "\n%s\n", section.Title)
		for k, passage := range section.Passages {
			if k > 0 && isProse(section.Passages[k-1]) && isProse(passage) {
				fmt.Fprintln(w)
			}
			writePassage(w, passage)
		}
	}
	return w.Bytes()
}

func isProse(p summary.Passage) bool { return p.Mark == "" && len(p.Lines) == 0 }

// writePassage hangs the mark of a passage before its text, and indents its lines beneath.
func writePassage(w *bytes.Buffer, p summary.Passage) {
	lead := "  "
	if p.Mark != "" {
		lead += p.Mark + "  "
	}
	for _, text := range p.Text {
		writeWrapped(w, lead, text)
		lead = strings.Repeat(" ", len(lead))
	}
	if len(p.Text) > 0 {
		lead += "  "
	}
	for _, line := range p.Lines {
		fmt.Fprintf(w, "%s%s\n", lead, line)
	}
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
