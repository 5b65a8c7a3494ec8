package figure

import (
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// longestText bounds the untrusted text that is measured for one place in a figure, in characters.
const longestText = 1000

// fit cleans untrusted text and cuts it to a width.
func (f *figure) fit(text string, style scene.Style, width float64) string {
	return f.fonts.Fit(wording.Clip(text, longestText), style, width)
}

// wrap joins pieces of untrusted text into at most the given number of lines. It breaks a piece at its
// spaces only if that is longer than a line.
func (f *figure) wrap(pieces []string, style scene.Style, width float64, most int) []string {
	var lines, parts []string
	for _, piece := range pieces {
		piece = wording.Clip(piece, longestText)
		if f.fonts.Room(piece, style) > width {
			parts = append(parts, strings.Fields(piece)...)
		} else {
			parts = append(parts, piece)
		}
	}
	for _, piece := range parts {
		if n := len(lines); n == most || n > 0 && f.fonts.Room(lines[n-1]+" "+piece, style) <= width {
			lines[n-1] = wording.Clip(lines[n-1]+" "+piece, longestText)
		} else {
			lines = append(lines, piece)
		}
	}
	for i, line := range lines {
		lines[i] = f.fit(line, style, width)
	}
	return lines
}

// write adds lines of text below what a block holds.
func (b *block) write(x float64, lines []string, style scene.Style) {
	for _, line := range lines {
		b.Add(scene.Text{Text: line, At: scene.Pt(x, b.height+style.Size), Style: style})
		b.height += leading * style.Size
	}
}

// typeset gives a formula true minus signs, dots for products, and raised whole exponents: 2*x^2 becomes 2∙x².
func typeset(formula string) string {
	pieces := strings.Split(strings.NewReplacer("-", "−", "*", "∙").Replace(formula), "^")
	var b strings.Builder
	b.WriteString(pieces[0])
	for k, piece := range pieces[1:] {
		rest := strings.TrimLeft(piece, "0123456789")
		if tower := rest == "" && k+2 < len(pieces); tower || rest == piece || strings.IndexAny(rest, ".eE") == 0 {
			b.WriteString("^" + piece)
			continue
		}
		for _, digit := range piece[:len(piece)-len(rest)] {
			b.WriteRune([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[digit-'0'])
		}
		b.WriteString(rest)
	}
	return b.String()
}
