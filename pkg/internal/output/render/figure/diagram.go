package figure

import (
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// mostColoured is how many classes get a colour and a Morse graph.
const mostColoured = 12

// A chart is the figure of a parameter space. The sets that its figure shows are the classes.
type chart struct {
	*figure
	d       *summary.Diagram
	options *DiagramView
	traces  []summary.Trace

	// What the plots turned out to hold, for the legend.
	strokes map[stroke]bool
	natures [natures]bool
	gapped  bool
}

func newChart(d *summary.Diagram, options *DiagramView, fonts *scene.Fonts) *chart {
	shown := summary.Selection{IDs: d.FeaturedClasses(mostColoured)}
	f := &figure{Summary: d.Summary, view: options.phase, shown: shown, coloured: shown.IDs, fonts: fonts}
	c := &chart{figure: f, d: d, options: options, strokes: map[stroke]bool{}}
	if d.Branches != nil {
		c.traces = d.Traces()
	}
	return c
}

// DrawDiagram lays out the branches and the cells of a parameter space, and the Morse graphs of the classes.
func DrawDiagram(d *summary.Diagram, options *DiagramView, fonts *scene.Fonts) (*scene.Scene, error) {
	c := newChart(d, options, fonts)
	body := c.maps
	if len(d.Space) == 1 {
		body = c.bifurcations
	}
	plots, err := body()
	if err != nil {
		return nil, err
	}
	colour := standingColour(d.Standing)
	if d.OnlyBranches() {
		colour = caution
	}
	method := []string{d.Method()}
	if section := d.Section(); section != "" {
		method = append(method, section)
	}
	top := []block{c.headed(method), c.banner(colour, d.Verdict(), d.Statements())}
	cells := keySection{entries: append(c.shadowKey(), c.mapKey()...)}
	if d.Branches != nil {
		cells.heading = "Classes"
	}
	key := c.keyOf(bodyWidth, keySection{"Branches", c.branchKey()}, cells)
	return stacked(slices.Concat(top, plots, []block{key}, c.graphs()), d.Title(), d.Headline()), nil
}

// over returns a figure of some axes, so as to draw their ticks and names.
func (c *chart) over(axes ...system.Axis) (*figure, error) {
	shape, err := grid.NewShape(slices.Repeat([]int{1}, len(axes)), make([]bool, len(axes)))
	if err != nil {
		return nil, err
	}
	s, err := summary.New(&stream.Document{System: &system.System{Axes: axes}, Boxes: grid.NewBuilder(shape).Set()})
	if err != nil {
		return nil, err
	}
	view, err := NewView(s, Options{})
	return &figure{Summary: s, view: view, fonts: c.fonts, detail: ForPrint()}, err
}

// The room beside the frame of a chart.
const leftOfChart, rightOfChart = 62.0, 18.0

// panelOf returns a panel of the first two axes of a figure.
func (f *figure) panelOf(width, height float64) *panel {
	p := &panel{width: width, height: height}
	p.Shape, p.Axes = f.Shape, [2]int{0, 1}
	return p
}

// titled puts a line of text above a plot.
func (f *figure) titled(plot block, title string) block {
	style := ink.text(scene.Bold, textSize)
	middle := scene.Pt((leftOfChart+plot.width-rightOfChart)/2, textSize)
	fitted := f.fit(title, style, plot.width-leftOfChart+rightOfChart)
	label := scene.Text{Text: fitted, At: middle, Style: style, Anchor: scene.Middle}
	plot.Offset.Y = leading * textSize
	return block{&scene.Group{Items: []scene.Item{plot.Group, label}}, plot.width, plot.height + leading*textSize}
}

// framed draws some content of the given size within the first two axes of a figure.
func (f *figure) framed(content *scene.Group, width, height float64) block {
	return f.framedPanel(f.panelOf(width, height), content)
}

// framedPanel draws some content within the axes of a panel.
func (f *figure) framedPanel(p *panel, content *scene.Group) block {
	width, height := p.width, p.height
	var up []tick
	if f.Shape.Dim > 1 {
		up = f.ticks(p.Axes[1], max(tickGap/height, tickShare))
	}
	frame := &scene.Group{Offset: scene.Pt(leftOfChart, aboveFrame), Items: []scene.Item{content}}
	left := min(max(f.widestLabel(up), 20)+32, leftOfChart)
	frame.Add(f.drawAxes(p, f.ticksAcross(p.Axes[0], width), up, left)...)
	group := &scene.Group{Items: []scene.Item{frame}}
	return block{group, leftOfChart + width + rightOfChart, aboveFrame + height + belowFrame}
}

// classColour is grey for a class that is not featured, in a shade that seldom is that of its neighbours.
func (c *chart) classColour(id int) rgb {
	switch {
	case id < 0:
		return paper
	case slices.Contains(c.shown.IDs, id) && c.d.Branches != nil:
		return c.colour(id).towards(paper, 0.6) // the branches come first
	case slices.Contains(c.shown.IDs, id):
		return c.colour(id)
	}
	return leftOut.towards(otherSets, float64(id%4)/4)
}

// graphs draws the Morse graphs of the featured classes, in rows.
func (c *chart) graphs() (rows []block) {
	const shrink = 0.85
	var row []block
	width := 0.0
	for _, id := range c.shown.IDs {
		s := c.d.OfClass(id)
		if len(s.Sets) == 0 {
			continue
		}
		caption := "Class " + strconv.Itoa(id) + ": " + wording.Count(len(c.d.Classes[id].Cells), "cell")
		f := &figure{Summary: s, shown: s.Featured(), fonts: c.fonts, caption: caption, tint: c.colour(id)}
		graph := f.graph(0)
		graph = graph.within(min(shrink*graph.width, bodyWidth))
		if width+graph.width > bodyWidth {
			rows, row, width = append(rows, sideBySide(row...)), nil, 0
		}
		row, width = append(row, graph), width+graph.width+spacing/2
	}
	if row != nil {
		rows = append(rows, sideBySide(row...))
	}
	return rows
}
