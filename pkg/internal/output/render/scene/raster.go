package scene

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// mostPixels bounds the memory of a raster to about 400 MB.
const mostPixels = 64 << 20

type canvas struct {
	image  *image.RGBA
	fonts  *Fonts
	raster vector.Rasterizer
	mask   []uint8
}

// A transform takes scene coordinates to pixels.
type transform struct {
	scale  float64
	offset Point
}

func (t transform) apply(p Point) Point { return p.Times(t.scale).Plus(t.offset) }

// Raster paints the scene at the given width in pixels.
func (s *Scene) Raster(width int, fonts *Fonts) (*image.RGBA, error) {
	height := s.pixels(width)
	if width*height > mostPixels {
		return nil, fmt.Errorf("the picture would be %d × %d pixels, over the limit of %d in all: "+
			"choose a smaller width or fewer projections", width, height, mostPixels)
	}
	c := &canvas{image: image.NewRGBA(image.Rect(0, 0, width, height)), fonts: fonts}
	draw.Draw(c.image, c.image.Rect, image.White, image.Point{}, draw.Src)
	s.Root.paint(c, transform{scale: float64(width) / s.Width})
	return c.image, nil
}

func (g *Group) paint(c *canvas, t transform) {
	inner := transform{scale: t.scale * cmp.Or(g.Scale, 1), offset: t.apply(g.Offset)}
	for _, item := range g.Items {
		item.paint(c, inner)
	}
}

func (p Path) paint(c *canvas, t transform) {
	if p.Fill.A != 0 {
		c.fill(p.Lines, t, p.Fill)
	}
	if p.Stroke.A != 0 {
		c.fill(p.strokeOutline(), t, p.Stroke)
	}
}

// strokes returns the lines that the stroke follows, each with both its ends.
func (p Path) strokes() (lines [][]Point) {
	for _, line := range p.Lines {
		if p.Closed && len(line) > 0 {
			line = append(line[:len(line):len(line)], line[0])
		}
		if p.Dash > 0 && len(line) > 0 {
			lines = append(lines, dashes(line, p.Dash, p.Gap)...)
		} else {
			lines = append(lines, line)
		}
	}
	return lines
}

// strokeOutline covers each segment by a rectangle. They all wind the same way, so overlaps do not
// cancel. At a sharp turn a rectangle reaches past its end to close the corner.
func (p Path) strokeOutline() [][]Point {
	var quads [][]Point
	closed := p.Closed && p.Dash == 0
	for _, line := range p.strokes() {
		if len(line) == 2 && line[0] == line[1] { // a dot
			half := Pt(p.Width/2, 0)
			line = []Point{line[0].Minus(half), line[0].Plus(half)}
		}
		for i := 1; i < len(line); i++ {
			from, to := line[i-1], line[i]
			along := to.Minus(from)
			if along == (Point{}) {
				continue
			}
			along = along.Times(p.Width / 2 / along.Length())
			next := line[max((i+1)%len(line), 1)].Minus(to)
			if (closed || i+1 < len(line)) && next.X*along.X+next.Y*along.Y <= 0 {
				to = to.Plus(along)
			}
			side := along.across()
			quads = append(quads, []Point{from.Plus(side), to.Plus(side), to.Minus(side), from.Minus(side)})
		}
	}
	return quads
}

// fill paints polygons, at a cost in proportion to their bounding box.
func (c *canvas) fill(polygons [][]Point, t transform, colour color.NRGBA) {
	var bounds image.Rectangle
	for _, polygon := range polygons {
		for _, p := range polygon {
			p = t.apply(p)
			x, y := int(math.Floor(p.X)), int(math.Floor(p.Y))
			bounds = bounds.Union(image.Rect(x, y, x+2, y+1))
		}
	}
	bounds = bounds.Intersect(c.image.Rect)
	if bounds.Empty() {
		return
	}
	t.offset = t.offset.Minus(Pt(float64(bounds.Min.X), float64(bounds.Min.Y)))
	c.raster.Reset(bounds.Dx(), bounds.Dy())
	for _, polygon := range polygons {
		for i, p := range polygon {
			p = t.apply(p)
			if i == 0 {
				c.raster.MoveTo(float32(p.X), float32(p.Y))
			} else {
				c.lineTo(p)
			}
		}
		if len(polygon) > 0 {
			c.lineTo(t.apply(polygon[0]))
		}
	}
	// Going through a mask is quicker than drawing directly, as most of a mask is empty.
	size := bounds.Dx() * bounds.Dy()
	if cap(c.mask) < size {
		c.mask = make([]uint8, size)
	}
	mask := &image.Alpha{Pix: c.mask[:size], Stride: bounds.Dx(), Rect: c.raster.Bounds()}
	c.raster.DrawOp = draw.Src
	c.raster.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	draw.DrawMask(c.image, bounds, image.NewUniform(colour), image.Point{}, mask, image.Point{}, draw.Over)
}

// lineTo draws a slanting edge in short pieces. On a small raster the slope has only nine bits after the point, and
// the two edges of a long thin line would drift across each other.
func (c *canvas) lineTo(to Point) {
	const longest = 16 // pixels
	x, y := c.raster.Pen()
	from := Pt(float64(x), float64(y))
	way := to.Minus(from)
	if float32(to.X) != x {
		pieces := math.Ceil(math.Abs(way.Y) / longest)
		for k := 1.0; k < pieces; k++ {
			at := from.Plus(way.Times(k / pieces))
			c.raster.LineTo(float32(at.X), float32(at.Y))
		}
	}
	c.raster.LineTo(float32(to.X), float32(to.Y))
}

func (t Text) paint(c *canvas, to transform) {
	forward := Pt(t.Style.Size, 0)
	if t.Upward {
		forward = Pt(0, -t.Style.Size)
	}
	pen := t.At.Minus(forward.Times(c.fonts.Width(t.Text, t.Style) / t.Style.Size * float64(t.Anchor) / 2))
	var contours [][]Point
	for _, r := range t.Text {
		index, advance := c.fonts.glyph(t.Style.Face, r)
		if segments, err := c.fonts.faces[t.Style.Face].LoadGlyph(&c.fonts.buffer, index, em, nil); err == nil {
			contours = appendGlyph(contours, segments, func(p fixed.Point26_6) Point {
				x := float64(p.X) / float64(em)
				y := float64(p.Y) / float64(em)
				return pen.Plus(forward.Times(x)).Plus(forward.across().Times(y))
			})
		}
		pen = pen.Plus(forward.Times(advance))
	}
	c.fill(contours, to, t.Style.Colour)
}

// appendGlyph flattens the contours of a TrueType glyph, which are made of lines and parabolas.
func appendGlyph(contours [][]Point, segments sfnt.Segments, place func(fixed.Point26_6) Point) [][]Point {
	const steps = 6
	for _, s := range segments {
		if s.Op == sfnt.SegmentOpMoveTo {
			contours = append(contours, nil)
		}
		line := &contours[len(contours)-1]
		if s.Op != sfnt.SegmentOpQuadTo {
			*line = append(*line, place(s.Args[0]))
			continue
		}
		from, control, to := (*line)[len(*line)-1], place(s.Args[0]), place(s.Args[1])
		for i := range steps {
			u := float64(i+1) / steps
			*line = append(*line, from.Times((1-u)*(1-u)).Plus(control.Times(2*u*(1-u))).Plus(to.Times(u*u)))
		}
	}
	return contours
}
