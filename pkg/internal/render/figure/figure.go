// Package figure lays a summary out as a scene: the verdict, the Morse sets in one or more
// projections, the Morse graph and a legend.
//
// A figure is pageWidth units wide whatever its size in pixels. Each part is
// drawn at the origin as a block, and the blocks are then stacked.
package figure

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/render/summary"
)

const (
	pageWidth = 900.0
	margin    = 20.0
	bodyWidth = pageWidth - 2*margin
	spacing   = 16.0 // between blocks
	textSize  = 13.0
	leading   = 18.0
)

// A Detail bounds the outlines of a figure, and so its size.
type Detail struct {
	Across  int32 // boxes are merged until at most this many span a projection
	Corners int   // and further, until the outlines of all projections have about this many corners
}

// ForPrint is finer than a page can show.
func ForPrint() Detail { return Detail{Across: 2048, Corners: 100_000} }

// ForZooming leaves detail to be found under magnification.
func ForZooming() Detail { return Detail{Across: 8192, Corners: 400_000} }

type figure struct {
	*summary.Summary
	view   *View
	shown  summary.Selection
	detail Detail
	fonts  *scene.Fonts

	regions regions
	orbits  []orbit
	drawn   marks // what the projections turned out to hold, for the legend
}

// A block is a part of a figure that spans 0 to width and 0 to height.
type block struct {
	*scene.Group
	width, height float64
}

// Draw lays out a figure in which the selected sets are told apart.
func Draw(s *summary.Summary, shown summary.Selection, view *View, detail Detail, fonts *scene.Fonts) *scene.Scene {
	f := &figure{Summary: s, view: view, shown: shown, detail: detail, fonts: fonts}
	f.regions = f.findRegions()
	if view.streamlines {
		f.orbits = traceOrbits(s, view)
	}
	blocks := slices.Concat([]block{f.heading(), f.verdict()}, f.body())
	blocks = append(blocks, f.key(), f.table())

	page := &scene.Scene{Width: pageWidth, Title: summary.Clip(s.Title(), 200), Description: summary.Clip(s.Headline(), 1000)}
	y := margin
	for _, b := range blocks {
		if b.height > 0 {
			b.Offset = scene.Pt((pageWidth-b.width)/2, y)
			page.Root.Add(b.Group)
			y += b.height + spacing
		}
	}
	page.Height = y - spacing + margin
	return page
}

// body arranges the projections and the Morse graph: side by side where both fit, else the graph below.
func (f *figure) body() []block {
	const widestPlot, narrowPlot = 600.0, 520.0
	pairs := f.view.projections
	var rows []block
	switch {
	case f.Shape.Dim == 1:
		rows = append(rows, f.plot(pairs[0], bodyWidth))
	case len(pairs) == 1:
		room := bodyWidth - narrowPlot - spacing
		if len(f.shown.IDs) > 0 && f.graph(bodyWidth, 0).width*smallestScale <= room {
			plot := f.plot(pairs[0], narrowPlot)
			return []block{sideBySide(plot, f.graph(bodyWidth, plot.height).within(room))}
		}
		rows = append(rows, f.plot(pairs[0], widestPlot))
	case len(pairs) == 3 && len(f.shown.IDs) > 0 && f.graph(bodyWidth, 0).width*smallestScale <= (bodyWidth-spacing)/2:
		half := (bodyWidth - spacing) / 2
		top, last := sideBySide(f.plot(pairs[0], half), f.plot(pairs[1], half)), f.plot(pairs[2], half)
		return []block{top, sideBySide(last, f.graph(bodyWidth, last.height).within(half))}
	default:
		columns := 3
		if len(pairs) == 2 || len(pairs) == 4 {
			columns = 2
		}
		for chunk := range slices.Chunk(pairs, columns) {
			var plots []block
			for _, pair := range chunk {
				plots = append(plots, f.plot(pair, (bodyWidth+spacing)/float64(columns)-spacing))
			}
			rows = append(rows, sideBySide(plots...))
		}
	}
	if len(f.shown.IDs) > 0 {
		rows = append(rows, f.graph(bodyWidth, 0).within(bodyWidth))
	}
	return rows
}

// smallestScale is how far the graph may shrink to stand beside a projection.
const smallestScale = 0.85

func sideBySide(blocks ...block) block {
	row := block{Group: new(scene.Group), width: -spacing}
	for _, b := range blocks {
		b.Offset.X = row.width + spacing
		row.Add(b.Group)
		row.width, row.height = b.Offset.X+b.width, max(row.height, b.height)
	}
	return row
}

// within centres a block in a width, and shrinks it if it must.
func (b block) within(width float64) block {
	b.Scale = min(1, width/b.width)
	b.Offset.X = (width - b.width*b.Scale) / 2
	return block{&scene.Group{Items: []scene.Item{b.Group}}, width, b.height * b.Scale}
}
