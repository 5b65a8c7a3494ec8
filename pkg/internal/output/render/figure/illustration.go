package figure

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// An illustration is the curves of a figure that are no part of the proof.
type illustration struct {
	streamlines      []curve
	stable, unstable []curve
	nullclines       [2][]curve // by variable
}

// illustrate traces what the view asks for. The cycles and the points must be known.
func (f *figure) illustrate(t *tracer) (all illustration) {
	var drawn []curve
	for _, c := range f.cycles {
		drawn = append(drawn, f.view.visible(c.curve)...)
	}
	if f.view.separatrices {
		all.stable, all.unstable = t.separatrices(f.points, drawn)
	}
	for _, branch := range slices.Concat(all.stable, all.unstable) {
		drawn = append(drawn, f.view.visible(branch)...)
	}
	if f.view.streamlines {
		all.streamlines = t.streamlines(drawn)
	}
	if f.view.nullclines {
		all.nullclines = t.nullclines()
	}
	return all
}

// A pen draws one kind of illustration.
type pen struct {
	class, meaning string
	curves         []curve
	colour         rgb
	width          float64
	head           float64 // the size of its arrowheads, or 0
}

// pens returns the kinds of illustration in the order in which they are drawn.
func (f *figure) pens() []pen {
	all, width, head := f.illustration, 1.1, 7.0
	if !f.Phase.Flow {
		width, head = 0.7, 0 // the points of an orbit jump along a manifold, and these may be tangled
	}
	pens := []pen{
		{"streamlines", "streamline", all.streamlines, streamline, 0.6, 5.5},
		{"stable", "stable manifold of a saddle", all.stable, 0x27348b, width, head},
		{"unstable", "unstable manifold of a saddle", all.unstable, 0xa8322d, width, head},
	}
	for a, colour := range []rgb{0x6b8e00, 0xb03fc0}[:min(f.Shape.Dim, 2)] {
		meaning := "nullcline of " + f.fit(f.Variables()[a], keyStyle(), 120)
		pens = append(pens, pen{"nullcline", meaning, all.nullclines[a], colour, 1.3, 0})
	}
	return pens
}

// symbol returns the pen's symbol in the key.
func (n pen) symbol() []scene.Item {
	items := []scene.Item{n.colour.stroke(keyLine(), n.width)}
	if n.head > 0 {
		head := scene.Arrowhead(scene.Pt((swatchSize+n.head)/2, swatchSize/2), scene.Pt(1, 0), n.head)
		items = append(items, n.colour.fill([][]scene.Point{head}))
	}
	return items
}

// drawIllustration returns the curves in a projection, and adds their arrowheads to the pins.
func (f *figure) drawIllustration(p *panel, pins *scene.Group) (curves []scene.Item) {
	for _, n := range f.pens() {
		lines := f.project(p, n.curves...)
		if len(lines) == 0 {
			continue
		}
		f.drawn.illustrations[n.meaning] = true
		if f.Shape.Dim == 1 {
			for _, line := range lines {
				way := line[1].Minus(line[0])
				pins.Add(arrowhead(line[0], way.Times(1/way.Length()), softInk, 8))
			}
			continue
		}
		curves = append(curves, &scene.Group{Class: n.class, Items: []scene.Item{n.colour.stroke(lines, n.width)}})
		if n.head > 0 {
			pins.Add(arrowheads(lines, n.colour, n.head, 320)...)
		}
	}
	return curves
}
