// Package scene describes a drawing by polygons, lines and text, and writes it as SVG or PNG.
//
// There are so few primitives that the two writers cannot disagree: curves
// and arrowheads are polygons before they get here. x grows to the right
// and y downward. Text is always data, never markup.
package scene

import (
	"image/color"
	"math"
)

// A Scene is a drawing on white paper.
type Scene struct {
	Width, Height float64
	// Title and Description stand for the drawing where it cannot be seen.
	Title, Description string
	Root               Group
}

// pixels returns the height in pixels that goes with a width.
func (s *Scene) pixels(width int) int { return int(math.Ceil(s.Height * float64(width) / s.Width)) }

// An Item is a Path, a Text or a *Group. Later items cover earlier ones.
type Item interface {
	writeSVG(w *svgWriter)
	paint(c *canvas, t transform)
}

// A Path is a set of lines, filled by the non-zero winding rule and then stroked. A zero colour is no paint.
type Path struct {
	Lines        [][]Point
	Closed       bool
	Fill, Stroke color.NRGBA
	Width        float64 // of the stroke
	Dash, Gap    float64 // unless 0, their lengths along the stroke
}

// An Anchor says which point of a text's baseline is at its position.
type Anchor int

// The anchors, in halves of the text's width.
const (
	Start Anchor = iota
	Middle
	End
)

// A Style is a face at a size, in a colour.
type Style struct {
	Face   Face
	Size   float64
	Colour color.NRGBA
}

// A Text is one line of text.
type Text struct {
	Text   string
	At     Point
	Style  Style
	Anchor Anchor
	Upward bool // turned a quarter to the left
}

// A Group is items that are scaled and then moved together.
type Group struct {
	Offset Point
	Scale  float64 // 0 stands for 1
	// Class and Data let a script find the group in SVG. They do not change its look.
	Class string
	Data  []Datum
	Items []Item
}

// A Datum is written as the attribute data-Name.
type Datum struct {
	Name   string
	Values []float64
}

// Add appends items.
func (g *Group) Add(items ...Item) { g.Items = append(g.Items, items...) }
