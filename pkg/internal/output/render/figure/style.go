package figure

import (
	"image/color"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// An rgb is an opaque colour, written 0xRRGGBB.
type rgb uint32

const (
	paper      rgb = 0xffffff
	ink        rgb = 0x1c1c1c
	softInk    rgb = 0x595959
	leftOut    rgb = 0xe6e6e6
	hatch      rgb = 0xc4c4c4
	connecting rgb = 0xf3f1eb
	otherSets  rgb = 0xa6a6a6
	streamline rgb = 0x8b949e
	alarm      rgb = 0xc1121f
	caution    rgb = 0x9a5b00
)

// setColour returns the colour of the kth set shown. The first seven are those of Okabe and Ito, which
// stay apart under the common kinds of colour blindness. Colour is never the only cue: sets are numbered.
func setColour(k int) rgb {
	palette := [...]rgb{
		0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0xf0e442, 0x0072b2, 0xd55e00,
		0xb3a2f0, 0x999933, 0x99ddcc, 0x993366, 0xffc2b0,
	}
	return palette[k%len(palette)]
}

func standingColour(st summary.Standing) rgb {
	switch st {
	case summary.Verified:
		return 0x00664b
	case summary.Unfinished:
		return softInk
	}
	return alarm
}

func (c rgb) solid() color.NRGBA { return c.alpha(255) }

func (c rgb) alpha(a uint8) color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: a}
}

// towards mixes a share of d into c.
func (c rgb) towards(d rgb, share float64) rgb {
	var mixed rgb
	for shift := 0; shift < 24; shift += 8 {
		mixed |= rgb(float64(c>>shift&255)*(1-share)+float64(d>>shift&255)*share+0.5) << shift
	}
	return mixed
}

// dark returns the colour of the collar and the outline of a set.
func (c rgb) dark() rgb { return c.towards(0, 0.42) }

// contrast returns ink or paper, whichever is easier to read on c.
func (c rgb) contrast() rgb {
	if p := c.solid(); 3*int(p.R)+6*int(p.G)+int(p.B) < 1250 {
		return paper
	}
	return ink
}

func (c rgb) text(face scene.Face, size float64) scene.Style {
	return scene.Style{Face: face, Size: size, Colour: c.solid()}
}

func (c rgb) fill(outline [][]scene.Point) scene.Path {
	return scene.Path{Lines: outline, Closed: true, Fill: c.solid()}
}

func (c rgb) stroke(lines [][]scene.Point, width float64) scene.Path {
	return scene.Path{Lines: lines, Stroke: c.solid(), Width: width}
}

func (c rgb) outline(loops [][]scene.Point, width float64) scene.Path {
	return scene.Path{Lines: loops, Closed: true, Stroke: c.solid(), Width: width}
}

func (c rgb) dashed(lines [][]scene.Point, closed bool) scene.Path {
	return scene.Path{Lines: lines, Closed: closed, Stroke: c.solid(), Width: 1, Dash: 3.5, Gap: 3}
}

// edged fills an outline and draws its edge.
func (c rgb) edged(outline [][]scene.Point, edge rgb, width float64) scene.Path {
	return scene.Path{Lines: outline, Closed: true, Fill: c.solid(), Stroke: edge.solid(), Width: width}
}
