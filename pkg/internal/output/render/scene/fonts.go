package scene

import (
	"fmt"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// A Face is a variant of the one typeface.
type Face int

// The faces.
const (
	Regular Face = iota
	Bold
	Italic
)

// em is the size at which glyphs are measured and loaded, in the fixed point that sfnt uses.
const em = fixed.Int26_6(2048)

// Fonts measures and draws text in the Go fonts. Their widths are close to those of Helvetica and
// Arial, which an SVG viewer is likely to use. It is not safe for concurrent use.
type Fonts struct {
	faces  [3]*sfnt.Font
	buffer sfnt.Buffer
}

// LoadFonts parses the fonts.
func LoadFonts() (*Fonts, error) {
	f := new(Fonts)
	for face, data := range [][]byte{Regular: goregular.TTF, Bold: gobold.TTF, Italic: goitalic.TTF} {
		var err error
		f.faces[face], err = opentype.Parse(data)
		if err != nil {
			return nil, fmt.Errorf("loading the fonts: %w", err)
		}
	}
	return f, nil
}

// glyph returns the glyph of r and its advance in ems. A character that the fonts lack gets glyph 0,
// an empty box, and room for whatever an SVG viewer puts there.
func (f *Fonts) glyph(face Face, r rune) (sfnt.GlyphIndex, float64) {
	index, err := f.faces[face].GlyphIndex(&f.buffer, r)
	if err != nil || index == 0 {
		return 0, 1
	}
	advance, err := f.faces[face].GlyphAdvance(&f.buffer, index, em, font.HintingNone)
	if err != nil {
		return 0, 1
	}
	return index, float64(advance) / float64(em)
}

// Has reports whether a face can draw r.
func (f *Fonts) Has(face Face, r rune) bool {
	index, _ := f.glyph(face, r)
	return index != 0
}

// Width returns the length of a line of text.
func (f *Fonts) Width(text string, style Style) float64 {
	width := 0.0
	for _, r := range text {
		_, advance := f.glyph(style.Face, r)
		width += advance * style.Size
	}
	return width
}

// Room returns the length to keep free for a line of text. Some viewers of SVG ignore the length that is asked of
// them, and this suffices for those if their font is no wider than DejaVu Sans.
func (f *Fonts) Room(text string, style Style) float64 {
	ems := 0.0
	for _, r := range text {
		switch {
		case strings.ContainsRune("+−=<>×^~#%_mMW", r):
			ems += 0.25
		case r == ' ':
			ems += 0.05
		case style.Face == Bold:
			ems += 0.14
		default:
			ems += 0.08
		}
	}
	return f.Width(text, style) + ems*style.Size
}

// Fit cuts text to so much room, ending it with an ellipsis if any is lost.
func (f *Fonts) Fit(text string, style Style, width float64) string {
	used, room, keep := 0.0, width-f.Room("…", style), 0
	for i, r := range text {
		if used <= room {
			keep = i
		}
		used += f.Room(string(r), style)
		if used > width {
			return text[:keep] + "…"
		}
	}
	return text
}
