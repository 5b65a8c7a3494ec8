package scene

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"unicode/utf8"
)

type svgWriter struct {
	bytes.Buffer
	fonts *Fonts
}

// SVG returns the scene as an svg element of the given width in pixels. It is a well-formed XML
// document, and may also stand inside HTML.
func (s *Scene) SVG(width int, fonts *Fonts) []byte {
	w := &svgWriter{fonts: fonts}
	fmt.Fprintf(&w.Buffer, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %s %s" `,
		width, s.pixels(width), number(s.Width), number(s.Height))
	w.WriteString(`font-family="Helvetica, Arial, 'Liberation Sans', Go, sans-serif" `)
	w.WriteString(`stroke-linejoin="round" stroke-linecap="round">` + "\n<title>")
	w.escape(s.Title)
	w.WriteString("</title>\n<desc>")
	w.escape(s.Description)
	w.WriteString("</desc>\n" + `<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	s.Root.writeSVG(w)
	w.WriteString("</svg>\n")
	return w.Bytes()
}

func (w *svgWriter) escape(text string) {
	_ = xml.EscapeText(w, []byte(text)) // writing to memory cannot fail
}

func number(x float64) string {
	return strconv.FormatFloat(math.Round(100*x)/100+0, 'f', -1, 64) // adding 0 turns −0 into 0
}

func (w *svgWriter) colour(attribute string, c color.NRGBA) {
	fmt.Fprintf(&w.Buffer, ` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		fmt.Fprintf(&w.Buffer, ` %s-opacity="%s"`, attribute, number(float64(c.A)/255))
	}
}

func (g *Group) writeSVG(w *svgWriter) {
	w.WriteString("<g")
	if g.Class != "" {
		fmt.Fprintf(&w.Buffer, ` class="%s"`, g.Class)
	}
	for _, d := range g.Data {
		fmt.Fprintf(&w.Buffer, ` data-%s="`, d.Name)
		for i, x := range d.Values {
			if i > 0 {
				w.WriteByte(' ')
			}
			w.WriteString(strconv.FormatFloat(x, 'f', -1, 64))
		}
		w.WriteByte('"')
	}
	if g.Offset != (Point{}) || g.Scale != 0 {
		fmt.Fprintf(&w.Buffer, ` transform="translate(%s %s) scale(%.4g)"`,
			number(g.Offset.X), number(g.Offset.Y), cmp.Or(g.Scale, 1))
	}
	w.WriteString(">\n")
	for _, item := range g.Items {
		item.writeSVG(w)
	}
	w.WriteString("</g>\n")
}

func (p Path) writeSVG(w *svgWriter) {
	if len(p.Lines) == 0 {
		return
	}
	w.WriteString("<path")
	if p.Fill.A == 0 {
		w.WriteString(` fill="none"`)
	} else {
		w.colour("fill", p.Fill)
	}
	if p.Stroke.A != 0 {
		w.colour("stroke", p.Stroke)
		fmt.Fprintf(&w.Buffer, ` stroke-width="%s"`, number(p.Width))
	}
	if p.Dash > 0 {
		fmt.Fprintf(&w.Buffer, ` stroke-dasharray="%s %s" stroke-linecap="butt"`, number(p.Dash), number(p.Gap))
	}
	w.WriteString(` d="`)
	for _, line := range p.Lines {
		for i, at := range line {
			switch {
			case i == 0:
				w.WriteString("M" + number(at.X) + " " + number(at.Y))
			case at.Y == line[i-1].Y:
				w.WriteString("H" + number(at.X))
			case at.X == line[i-1].X:
				w.WriteString("V" + number(at.Y))
			default:
				w.WriteString("L" + number(at.X) + " " + number(at.Y))
			}
		}
		if p.Closed {
			w.WriteByte('Z')
		}
	}
	w.WriteString("\"/>\n")
}

func (t Text) writeSVG(w *svgWriter) {
	x, y := number(t.At.X), number(t.At.Y)
	fmt.Fprintf(&w.Buffer, `<text x="%s" y="%s" font-size="%s"`, x, y, number(t.Style.Size))
	w.colour("fill", t.Style.Colour)
	w.WriteString([...]string{Regular: "", Bold: ` font-weight="bold"`, Italic: ` font-style="italic"`}[t.Style.Face])
	w.WriteString([...]string{Start: "", Middle: ` text-anchor="middle"`, End: ` text-anchor="end"`}[t.Anchor])
	// A viewer that knows this attribute gives a phrase the same length in any font.
	if utf8.RuneCountInString(t.Text) > 3 {
		fmt.Fprintf(&w.Buffer, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, number(w.fonts.Width(t.Text, t.Style)))
	}
	if t.Upward {
		fmt.Fprintf(&w.Buffer, ` transform="rotate(-90 %s %s)"`, x, y)
	}
	w.WriteByte('>')
	w.escape(t.Text)
	w.WriteString("</text>\n")
}
