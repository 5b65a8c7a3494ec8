package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// This file draws the bifurcation diagram of one parameter.

const (
	plotWidth                        = bodyWidth - leftOfChart - rightOfChart
	mostLabels                       = 16 // in one plot
	mostUndecided                    = 4  // of those
	mostDetails                      = 3
	stableColour, unstableColour rgb = 0x0072b2, 0xd55e00 // of periodic orbits
	gapColour, detailColour      rgb = 0xb4b4b4, 0xe3eef8
)

// A plot has the parameter across and one variable up. Its positions are shares of what it shows of those.
type plot struct {
	*figure
	panel    *panel
	variable int
}

// bifurcations draws a plot for each variable, the classes in a band beneath, and then any crowded parts enlarged.
func (c *chart) bifurcations() (rows []block, err error) {
	variables, crowds := c.plotted(), c.crowds()
	band := c.sheetOf(plotWidth, 24)
	for _, a := range variables {
		p, err := c.newPlot(a, c.options.window[0], max(420/float64(len(variables)), 220))
		if err != nil {
			return nil, err
		}
		tall := band
		tall.height = p.panel.height
		content := tall.group()
		if c.options.shadows {
			content.Add(c.paintShadows(tall, p)...)
		}
		c.drawBranches(content, p, crowds)
		rows = append(rows, p.framed(content, plotWidth, p.panel.height))
	}
	rows[len(rows)-1].height -= spacing / 2
	strip := &scene.Group{Offset: scene.Pt(leftOfChart, 0), Items: []scene.Item{
		c.paintClasses(band), ink.outline(scene.Box(0, 0, plotWidth, band.height), 0.8),
		scene.Text{
			Text: "class", At: scene.Pt(-7, band.height/2+4), Style: ink.text(scene.Regular, tickSize), Anchor: scene.End,
		},
	}}
	rows = append(rows, block{&scene.Group{Items: []scene.Item{strip}}, bodyWidth, band.height})
	for k, window := range crowds {
		p, err := c.newPlot(variables[0], window, 280)
		if err != nil {
			return nil, err
		}
		content := new(scene.Group)
		c.drawBranches(content, p, nil)
		rows = append(rows, c.titled(p.framed(content, plotWidth, p.panel.height), detailName(k)))
	}
	return rows, nil
}

func detailName(k int) string { return "Detail " + string(rune('A'+k)) }

// plotted returns the variables that are asked for. The default is the one that tells most of the branches, and
// without those, all.
func (c *chart) plotted() (variables []int) {
	if c.options.variables != nil {
		return c.options.variables
	}
	for a := range c.Shape.Dim {
		variables = append(variables, a)
	}
	if c.traces == nil {
		return variables
	}
	const preference = 2 // for an earlier variable
	best := 0
	for a := range variables {
		if c.telling(a) > preference*c.telling(best) {
			best = a
		}
	}
	return []int{best}
}

// telling measures how far a variable parts the branches, and less so how far it moves along them.
func (c *chart) telling(a int) float64 {
	axis, b := c.view.gridAxes[a], c.d.Branches
	apart := func(x, y float64) float64 { return math.Abs(axis.CellsTo(x)-axis.CellsTo(y)) / float64(axis.Cells) }
	sum := 0.0
	for _, t := range b.Tallies {
		for k, e := range t.Equilibria {
			nearest := math.Inf(1)
			for _, other := range t.Equilibria[:k] {
				nearest = min(nearest, apart(e.Hull[a].Mid(), other.Hull[a].Mid()))
			}
			if k > 0 {
				sum += nearest * b.Share(t.Parameters)
			}
		}
	}
	for _, t := range c.traces {
		first, middle, last := t.Path[0], t.Path[len(t.Path)/2], t.Path[len(t.Path)-1]
		sum += apart(middle.Least[a], middle.Greatest[a]) * b.Share(interval.Box{t.Range})
		sum += apart(first.Least[a], last.Least[a]) / 10
	}
	return sum
}

// crowds returns windows of the parameter round bifurcations that are too close together to be read.
func (c *chart) crowds() (windows []interval.Interval) {
	if c.d.Branches == nil {
		return nil
	}
	const near, same = 0.02, 1e-7 // of what is shown
	shown, whole := c.options.window[0], c.d.Branches.Range[0]
	var groups []interval.Interval
	for _, b := range c.d.Branches.Bifurcations {
		at, last := interval.Point((b.Parameters[0].Mid()-whole.Lo)/whole.Width()), len(groups)-1
		switch {
		case !at.Within(shown):
		case last >= 0 && at.Lo-groups[last].Hi < near*shown.Width():
			groups[last] = groups[last].Join(at)
		default:
			groups = append(groups, at)
		}
	}
	for _, g := range groups {
		if g.Width() > same*shown.Width() && len(windows) < mostDetails {
			windows = append(windows, g.Add(interval.Ball(0.3*g.Width())).Meet(shown))
		}
	}
	return windows
}

// newPlot shows a window of the parameter, and as much of a variable as was asked for or else as its branches need.
func (c *chart) newPlot(a int, window interval.Interval, height float64) (*plot, error) {
	f, err := c.over(c.d.Space[0].Axis, c.Doc.System.Axes[a])
	if err != nil {
		return nil, err
	}
	p := &plot{f, f.panelOf(plotWidth, height), a}
	f.view.lo[0], f.view.hi[0] = window.Lo, window.Hi
	f.view.periodic[1] = c.view.periodic[a]
	n := float64(c.Finest.Cells[a])
	shaded := c.options.shadows && window == c.options.window[0] // a detail is not
	shown := interval.Interval{Lo: c.view.lo[a] / n, Hi: c.view.hi[a] / n}
	if !shaded && !c.options.framed && !slices.Contains(c.view.zoomed, a) {
		shown = p.fitting(c.traces)
	}
	f.view.lo[1], f.view.hi[1] = shown.Lo, shown.Hi
	return p, nil
}

// fitting returns the shares of a plot's height that the traces span, with room for labels.
func (p *plot) fitting(traces []summary.Trace) interval.Interval {
	const flat = 1e-6
	lo, hi := 1.0, 0.0
	for _, t := range traces {
		for _, c := range p.curves(t) {
			for _, x := range slices.Concat(p.view.visible(c)...) {
				lo, hi = min(lo, x[1]), max(hi, x[1])
			}
		}
	}
	if hi-lo < flat {
		lo, hi = 0, 1
	}
	shown := interval.Interval{Lo: lo, Hi: hi}.Add(interval.Ball(0.08 * (hi - lo)))
	if p.view.periodic[1] {
		return shown.Meet(interval.Interval{Hi: 1})
	}
	return shown
}

// curves returns that of a trace of equilibria, or the least and the greatest values of one of orbits.
func (p *plot) curves(t summary.Trace) []curve {
	var least, greatest curve
	extend := func(c curve, parameter, value float64) curve {
		at := p.view.position([]float64{parameter, value})
		if len(c) == 0 {
			return curve{at}
		}
		return append(c, p.view.nearest(at, c[len(c)-1]))
	}
	for _, s := range t.Path {
		least = extend(least, s.Parameter, s.Least[p.variable])
		greatest = extend(greatest, s.Parameter, s.Greatest[p.variable])
	}
	if t.Periodic {
		return []curve{least, greatest}
	}
	return []curve{least}
}

// A stroke is how a trace is drawn.
type stroke struct{ periodic, stable bool }

func strokeOf(t summary.Trace) stroke { return stroke{t.Periodic, t.Stability == claim.Attracting} }

func (s stroke) draw(lines [][]scene.Point) scene.Path {
	colour, kind := ink, claim.Repelling
	if s.stable {
		kind = claim.Attracting
	}
	switch {
	case s.periodic && s.stable:
		colour = stableColour
	case s.periodic:
		colour = unstableColour
	}
	path := lineOf(kind, colour, lines)
	if !s.stable {
		path.Width = 1.5
	}
	return path
}

// drawBranches adds the gaps, the branches and the bifurcations. It marks the crowds in place of their labels.
func (c *chart) drawBranches(g *scene.Group, p *plot, crowds []interval.Interval) {
	if c.d.Branches == nil {
		return
	}
	labels := newLabeller(p.figure, p.panel)
	var notes []note
	var enlarged []interval.Interval
	for k, window := range crowds {
		from, to := p.view.lo[0], p.view.hi[0]
		across := interval.Interval{Lo: (window.Lo - from) / (to - from), Hi: (window.Hi - from) / (to - from)}
		enlarged = append(enlarged, across)
		g.Add(p.band(across, detailColour))
		notes = append(notes, note{detailName(k), []scene.Point{p.panel.point(position{across.Hi, 0.97})}})
	}
	gaps, undecided := c.drawGaps(p)
	g.Add(gaps...)
	drawn := map[int][][]scene.Point{}
	for k, t := range slices.Backward(c.traces) {
		drawn[k] = p.project(p.panel, p.curves(t)...)
		c.strokes[strokeOf(t)] = c.strokes[strokeOf(t)] || drawn[k] != nil
		g.Add(strokeOf(t).draw(drawn[k]))
	}
	labels.follow(drawn)
	var marks []scene.Item
	for _, b := range c.d.Branches.Bifurcations {
		x := p.view.wrapped(p.view.position([]float64{b.Parameters[0].Mid(), b.Hull[p.variable].Mid()}))
		if !x.shown() {
			continue
		}
		at := p.panel.point(x)
		marks = append(marks, bifurcationMark(b.Kind, at))
		labels.reserve(at, scene.Pt(pointRadius, pointRadius))
		if !slices.ContainsFunc(enlarged, interval.Point(x[0]).Within) {
			notes = append(notes, note{p.caption(b), []scene.Point{at}})
		}
	}
	notes = append(notes, undecided...)
	for _, n := range notes[:min(len(notes), mostLabels)] {
		g.Add(labels.annotate(n)...)
	}
	g.Add(marks...)
}

// caption names a bifurcation, and gives its value as finely as it is known and the plot needs.
func (p *plot) caption(b claim.Bifurcation) string {
	lo, hi := p.ends(0)
	name, step, at := strings.TrimSuffix(summary.BifurcationNoun(b), " point"), (hi-lo)/1e4, b.Parameters[0]
	if at.Width() > step {
		return name + " near " + numeral(at.Mid(), at.Width())
	}
	return name + " " + numeral(at.Mid(), step)
}

// band shades some shares of the width of a plot, and is wide enough to be seen.
func (p *plot) band(across interval.Interval, colour rgb) scene.Item {
	left, right := max(across.Lo, 0)*p.panel.width, min(across.Hi, 1)*p.panel.width
	return colour.edged(scene.Box(left, 0, right-left, p.panel.height), colour, 2)
}

// drawGaps shades those that are undecided or wide, and returns notes on the former.
func (c *chart) drawGaps(p *plot) (items []scene.Item, notes []note) {
	for _, g := range c.d.Branches.Gaps {
		across := interval.Interval{Lo: p.view.share(0, g.Parameters[0].Lo), Hi: p.view.share(0, g.Parameters[0].Hi)}
		identified := c.d.Branches.Identified(g)
		if across.Hi < 0 || across.Lo > 1 || identified && across.Width()*p.panel.width < 2 {
			continue
		}
		c.gapped = true
		items = append(items, p.band(across, gapColour))
		if identified || len(notes) == mostUndecided {
			continue
		}
		at := position{across.Meet(interval.Interval{Hi: 1}).Mid(), 0.5}
		if g.Where != nil {
			at[1] = max(0, min(p.view.share(1, g.Where[p.variable].Mid()), 1))
		}
		notes = append(notes, note{"undecided", []scene.Point{p.panel.point(at)}})
	}
	return items, notes
}

// kindColour tells the kinds of bifurcation apart.
func kindColour(kind claim.Kind) rgb {
	colours := map[claim.Kind]rgb{claim.Fold: ink, claim.Transcritical: 0x00664b, claim.Flip: 0x6a3d9a}
	return cmp.Or(colours[kind], alarm)
}

func bifurcationMark(kind claim.Kind, at scene.Point) scene.Item {
	shape := scene.Circle(at, pointRadius)
	switch kind {
	case claim.Hopf, claim.NeimarkSacker:
		shape = scene.Box(at.X-pointRadius, at.Y-pointRadius, 2*pointRadius, 2*pointRadius)
	case claim.Transcritical, claim.Flip:
		shape = [][]scene.Point{diamond(at, 1.4*pointRadius)}
	case claim.Fold:
	}
	return kindColour(kind).edged(shape, paper, 1)
}

// branchKey explains what the plots turned out to hold.
func (c *chart) branchKey() (entries []keyEntry) {
	if c.d.Branches == nil {
		return nil
	}
	line := func(s stroke, text string) keyEntry {
		return keyEntry{c.strokes[s], text, []scene.Item{s.draw(keyLine())}}
	}
	const extremes = ": least and greatest values"
	entries = []keyEntry{
		line(stroke{stable: true}, "stable "+c.d.State()),
		line(stroke{}, "unstable "+c.d.State()),
		line(stroke{periodic: true, stable: true}, "stable "+c.d.Oscillation()+extremes),
		line(stroke{periodic: true}, "unstable "+c.d.Oscillation()+extremes),
	}
	for _, kind := range c.d.Kinds() {
		entry := keyEntry{true, summary.KindNoun(kind), nil}
		if len(c.d.Space) == 1 {
			entry.symbol = []scene.Item{bifurcationMark(kind, scene.Pt(swatchSize/2, swatchSize/2))}
		} else {
			entry.text, entry.symbol = "encloses a curve of "+entry.text+"s", []scene.Item{kindColour(kind).stroke(keyLine(), 3)}
		}
		entries = append(entries, entry)
	}
	return append(entries, keyEntry{c.gapped, "gap: no count", swatch(gapColour)})
}
