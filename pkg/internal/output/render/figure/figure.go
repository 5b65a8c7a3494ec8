// Package figure lays a summary out as a scene: the verdict, the Morse sets in one or more
// projections, the Morse graph and a legend.
//
// A figure is pageWidth units wide whatever its size in pixels. Each part is
// drawn at the origin as a block, and the blocks are then stacked.
package figure

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

const (
	pageWidth = 900.0
	margin    = 20.0
	bodyWidth = pageWidth - 2*margin
	spacing   = 16.0 // between blocks
	textSize  = 13.0
	leading   = 1.38 // from line to line, as a multiple of the size of the text
)

// A Detail bounds the outlines of a figure, and so its size.
type Detail struct {
	Across  int32   // boxes are merged until at most this many span a projection
	Corners int     // and further, until the outlines of all projections have about this many corners
	Cubes   int     // the most that a view in space has
	Slack   float64 // how far a curve may be moved to save corners
	Turning bool    // that view carries the data from which a script turns it
}

// ForPrint is finer than a page can show.
func ForPrint() Detail { return Detail{Across: 2048, Corners: 100_000, Cubes: 12_000, Slack: 0.08} }

// ForZooming leaves detail to be found under magnification.
func ForZooming() Detail {
	return Detail{Across: 8192, Corners: 400_000, Cubes: 12_000, Slack: 0.01, Turning: true}
}

type figure struct {
	*summary.Summary
	view     *View
	shown    summary.Selection
	coloured []int // the sets shown, in the order of their colours
	detail   Detail
	fonts    *scene.Fonts

	// The graph of a class has a caption, and its nodes have the colour of the class.
	caption string
	tint    rgb

	regions      regions
	points       []point
	cycles       []cycle
	horseshoes   []horseshoe
	illustration illustration
	drawn        marks // what the projections turned out to hold, for the legend
}

// A block is a part of a figure that spans 0 to width and 0 to height.
type block struct {
	*scene.Group
	width, height float64
}

// Draw lays out a figure in which the selected sets are told apart.
func Draw(s *summary.Summary, shown summary.Selection, view *View, detail Detail, fonts *scene.Fonts) *scene.Scene {
	f := &figure{Summary: s, view: view, shown: shown, detail: detail, fonts: fonts}
	f.coloured, f.regions = f.attractorsFirst(), f.findRegions()
	f.drawn.illustrations = map[string]bool{}
	t := newTracer(s, view)
	f.points, f.cycles = f.findPoints(), f.traceCycles(t)
	f.horseshoes = f.findHorseshoes()
	f.illustration = f.illustrate(t)
	blocks := slices.Concat([]block{f.heading(), f.verdict()}, f.body(), []block{f.table()})
	return stacked(blocks, s.Title(), s.Headline())
}

// stacked puts blocks on a page, one below another.
func stacked(blocks []block, title, description string) *scene.Scene {
	page := &scene.Scene{
		Width:       pageWidth,
		Title:       wording.Clip(title, 200),
		Description: wording.Clip(description, 1000),
	}
	y := margin
	for _, b := range blocks {
		if b.height > 0 {
			b.Offset = scene.Pt((pageWidth-b.width)/2, y)
			page.Root.Add(b.Group)
			y += b.height + spacing
		}
	}
	page.Height = math.Ceil(y - spacing + margin)
	return page
}

// body arranges the projections, the Morse graph and the key. The last two go beside a projection
// if there is room, and else below.
func (f *figure) body() []block {
	const widePlot, narrowPlot, narrowestPlot, half = 600.0, 560.0, 480.0, (bodyWidth - spacing) / 2
	pairs := f.view.projections
	// The graph may shrink a little to fit.
	fits := func(room float64) bool { return len(f.shown.IDs) > 0 && 0.8*f.graph(0).width <= room }
	beside := func(room float64) bool { return !f.hasSection() && fits(room) } // the last projection
	var rows []block
	switch {
	case f.Shape.Dim == 1:
		rows = append(rows, f.plot(pairs[0], bodyWidth))
	case len(pairs) == 1 && beside(bodyWidth-narrowPlot-spacing):
		return f.withGraph(f.plot(pairs[0], narrowPlot))
	case len(pairs) == 1 && beside(bodyWidth-narrowestPlot-spacing):
		return f.withGraph(f.plot(pairs[0], narrowestPlot))
	case len(pairs) == 1:
		rows = append(rows, f.plot(pairs[0], widePlot))
	case f.view.solid && len(f.Sets) > 0:
		last := f.plot(pairs[2], half)
		upper := sideBySide(f.space(half, last.height), f.plot(pairs[0], half))
		rows = append(rows, upper, sideBySide(f.plot(pairs[1], half), last))
	case len(pairs) == 3 && beside(half):
		top := sideBySide(f.plot(pairs[0], half), f.plot(pairs[1], half))
		return append([]block{top}, f.withGraph(f.plot(pairs[2], half))...)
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
	if f.hasSection() || f.hasGraph() {
		draw := f.graphOfMap
		if f.hasSection() {
			draw = f.sectionPlot
		}
		if fits(half) {
			return append(rows, f.withGraph(draw(half))...)
		}
		rows = append(rows, draw(narrowestPlot))
	}
	if len(f.shown.IDs) == 0 {
		return append(rows, f.key(bodyWidth))
	}
	graph, key := f.graph(0), f.key(0)
	if room := bodyWidth - key.width - 3*spacing; graph.width <= room {
		key.Offset.Y, key.height = graphTop, graphTop+key.height
		return append(rows, sideBySide(graph.within(min(graph.width+100, room)), key))
	}
	return append(rows, graph.within(bodyWidth), f.key(bodyWidth))
}

// withGraph puts the graph beside the last projection, and the key under the graph or else under both.
func (f *figure) withGraph(plot block) []block {
	room, height := bodyWidth-plot.width-spacing, plot.height-belowFrame
	key := f.key(0)
	graph := f.graph(height - key.height - 2*spacing).within(room)
	if graph.height+spacing+key.height > plot.height {
		return []block{sideBySide(plot, f.graph(height).within(room)), f.key(bodyWidth)}
	}
	key.Offset = scene.Pt((room-key.width)/2, max(height-key.height, graph.height+spacing))
	graph.Add(key.Group)
	return []block{sideBySide(plot, graph)}
}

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
