package figure

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/outline"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// regions holds the boxes that are drawn apart from the featured sets. Any may be missing.
type regions struct {
	kept, staying []*grid.Set // on a sparse grid, its boxes; where some escaped, the others
	connecting    []*grid.Set
	failed        []*grid.Set
	others, tubes []*grid.Set // the Morse sets that are not featured
}

// marks records which kinds of thing a figure shows.
type marks struct {
	receded, tubes, others, tiny, connecting, escaped, leftOut, failed, collisions, periodic bool
	slices, section, simulated                                                               bool

	sets, basins   []rgb
	points, cycles [claim.Repelling + 1]bool // by kind
	illustrations  map[string]bool           // by meaning
}

func including(colours []rgb, c rgb) []rgb {
	if slices.Contains(colours, c) {
		return colours
	}
	return append(colours, c)
}

func (f *figure) findRegions() regions {
	var r regions
	if f.Sparse() {
		r.kept = []*grid.Set{f.Doc.Boxes}
	}
	if f.Tally.Escaped > 0 {
		m := f.Doc.Enclosure.Map
		r.staying = []*grid.Set{m.Boxes.Filter(func(i int) bool { return m.Status(i) != boxmap.Escaped })}
	}
	if f.Tally.Failed > 0 {
		r.failed = []*grid.Set{f.Doc.Enclosure.Map.With(boxmap.Failed)}
	}
	inSets := 0.0
	for _, set := range f.Sets {
		inSets += summary.Share(set.Boxes)
		if _, featured := slices.BinarySearch(f.shown.IDs, set.ID); !featured {
			r.others = append(r.others, set.Boxes)
			if set.Tube != nil {
				r.tubes = append(r.tubes, set.Tube)
			}
		}
	}
	if !f.view.basins && len(f.Sets) > 1 && f.Doc.Morse.Invariant != nil &&
		summary.Share(f.Doc.Morse.Invariant) > inSets*(1+1e-10) {
		r.connecting = []*grid.Set{f.Doc.Morse.Invariant}
	}
	return r
}

// A panel is the inside of the frame of one projection, with its origin at the top left.
type panel struct {
	outline.View
	lo, hi        [2]float64 // the region shown, in cells
	width, height float64
	inset         float64 // keeps the boxes of a one-dimensional system to a band
	corners       int     // how many the outlines may still have
}

// at returns where a point given in cells is drawn, or the nearest point in the frame.
func (p *panel) at(x, y float64) scene.Point {
	share := func(k int, x float64) float64 { return max(0, min((x-p.lo[k])/(p.hi[k]-p.lo[k]), 1)) }
	return scene.Pt(share(0, x)*p.width, p.inset+(1-share(1, y))*(p.height-2*p.inset))
}

func (p *panel) corner(c outline.Corner) scene.Point { return p.at(float64(c[0]), float64(c[1])) }

// trace returns the outline of a shadow, using at most the given share of the corners that are left.
func (p *panel) trace(s outline.Shadow, share float64) []outline.Loop {
	loops := s.Loops(max(int(share*float64(p.corners)), 64))
	for _, loop := range loops {
		p.corners -= len(loop)
	}
	return loops
}

func (p *panel) lines(loops []outline.Loop) [][]scene.Point {
	lines := make([][]scene.Point, len(loops))
	for i, loop := range loops {
		for _, c := range loop {
			lines[i] = append(lines[i], p.corner(c))
		}
	}
	return lines
}

func (p *panel) region(sets []*grid.Set, share float64) [][]scene.Point {
	return p.lines(p.trace(p.Project(sets...), share))
}

// The room round the frame of a projection.
const aboveFrame, belowFrame = 6.0, 40.0

// plot draws one projection with its axes in the given width.
func (f *figure) plot(axes [2]int, width float64) block {
	p := &panel{
		View:    outline.View{Shape: f.Finest, Window: f.view.window(), Axes: axes, Detail: f.detail.Across},
		lo:      [2]float64{f.view.lo[axes[0]], f.view.lo[axes[1]]},
		hi:      [2]float64{f.view.hi[axes[0]], f.view.hi[axes[1]]},
		corners: f.detail.Corners / len(f.view.projections),
	}
	x0, x1 := f.ends(axes[0])
	right := max(8, f.widestLabel(f.ticksAcross(axes[0], width))/2)
	left, y0, y1 := right, 0.0, 1.0
	var up []tick
	if f.Shape.Dim == 1 {
		p.width, p.height, p.inset = width-left-right, 110, 38
	} else {
		y0, y1 = f.ends(axes[1])
		// In the plane the two axes get one scale unless the frame would be far from square.
		aspect := (y1 - y0) / (x1 - x0)
		if f.Shape.Dim > 2 || len(f.view.projections) > 1 || f.logarithmic() || aspect < 0.6 || aspect > 1.35 {
			aspect = 0.9
		}
		up = f.ticks(axes[1], max(tickGap/(aspect*(width-60)), tickShare))
		left = min(max(f.widestLabel(up), 20)+32, width/2)
		p.width, p.height = width-left-right, aspect*(width-left-right)
		if f.Shape.Dim > 2 {
			p.height = aspect * (width - 60) // the same for every projection
		}
	}

	content, pins := &scene.Group{Class: "content"}, &scene.Group{Class: "pins"}
	f.drawBackground(p, content)
	labels, behind, sets := newLabeller(f, p), new(scene.Group), new(scene.Group)
	outlines := f.drawSets(p, behind, sets, labels)
	content.Add(behind.Items...)
	f.drawBasins(p, content)
	curves := f.drawIllustration(p, pins)
	if f.Phase.Flow {
		content.Add(slices.Concat(sets.Items, curves)...)
	} else { // an unstable manifold would hide the attractor that it fills
		content.Add(slices.Concat(curves, sets.Items)...)
	}
	content.Add(f.drawChaos(p)...)
	labels.follow(f.drawCycles(p, content, pins))
	f.drawFailed(p, content, pins)
	f.drawCollisions(p, pins, labels)
	points := f.markPoints(p, labels)
	pins.Add(labels.label(f.largestFirst(), outlines)...)
	pins.Add(points...)

	frame := &scene.Group{Class: "panel", Offset: scene.Pt(left, aboveFrame), Data: []scene.Datum{
		{Name: "size", Values: []float64{p.width, p.height}},
		{Name: "range", Values: []float64{x0, x1, y0, y1}[:2*min(f.Shape.Dim, 2)]},
	}}
	if f.logarithmic() {
		growth := []float64{f.growth(axes[0]), f.growth(axes[1])}
		frame.Data = append(frame.Data, scene.Datum{Name: "growth", Values: growth})
	}
	frame.Add(content)
	frame.Add(f.drawAxes(p, f.ticksAcross(axes[0], p.width), up, left)...)
	frame.Add(pins)
	return block{&scene.Group{Items: []scene.Item{frame}}, width, aboveFrame + p.height + belowFrame}
}

// drawBackground paints nested regions from the outside in. So in a projection a point looks escaped
// or left out only if every box behind it is.
func (f *figure) drawBackground(p *panel, g *scene.Group) {
	const share = 0.15
	r, band := f.regions, p.height-2*p.inset
	frame := scene.Box(0, p.inset, p.width, band)
	kept := frame
	if r.kept != nil {
		kept = p.region(r.kept, share)
	}
	inside := kept
	if r.staying != nil {
		inside = p.region(r.staying, share)
	}
	if !slices.EqualFunc(kept, inside, sameCorners) {
		g.Add(hatching(0, p.inset, p.width, band))
		f.drawn.escaped = true
	}
	if !slices.EqualFunc(frame, kept, sameCorners) {
		// The frame winds against the outlines of regions, so they are holes in it.
		g.Add(leftOut.fill(slices.Concat(frame, kept)))
		f.drawn.leftOut = true
	}
	g.Add(paper.fill(inside))
	if lines := p.region(r.connecting, share); len(lines) > 0 {
		g.Add(connecting.edged(lines, connecting, 0.6))
		f.drawn.connecting = true
	}
	if f.Doc.Morse == nil {
		g.Add(otherSets.towards(paper, 0.5).stroke(p.gridLines(), 0.4))
	}
	if f.Shape.Dim == 1 {
		g.Add(softInk.stroke([][]scene.Point{{{X: 0, Y: p.height / 2}, {X: p.width, Y: p.height / 2}}}, 0.8))
	}
}

// hatching fills a rectangle with rising lines. No colour is used, since colour stands for a set or its basin.
func hatching(x, y, width, height float64) scene.Path {
	const apart = 6.0
	var lines [][]scene.Point
	for d := apart / 2; d < width+height; d += apart {
		from, to := scene.Pt(max(0, d-height), min(d, height)), scene.Pt(min(d, width), max(0, d-width))
		lines = append(lines, []scene.Point{from.Plus(scene.Pt(x, y)), to.Plus(scene.Pt(x, y))})
	}
	return hatch.stroke(lines, 0.6)
}

// sameCorners reports whether two outlines have the same corners, in any order.
func sameCorners(a, b []scene.Point) bool {
	order := func(p, q scene.Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) }
	return len(a) == len(b) &&
		slices.Equal(slices.SortedFunc(slices.Values(a), order), slices.SortedFunc(slices.Values(b), order))
}

// gridLines returns the lines between boxes, or none if they would be too close to tell apart.
func (p *panel) gridLines() [][]scene.Point {
	const closest = 4.0
	if (p.hi[0]-p.lo[0])*closest > p.width || (p.hi[1]-p.lo[1])*closest > p.height {
		return nil
	}
	var lines [][]scene.Point
	for x := p.Window.Lo[p.Axes[0]] + 1; x <= p.Window.Hi[p.Axes[0]]; x++ {
		lines = append(lines, []scene.Point{p.at(float64(x), p.lo[1]), p.at(float64(x), p.hi[1])})
	}
	for y := p.Window.Lo[p.Axes[1]] + 1; y <= p.Window.Hi[p.Axes[1]]; y++ {
		lines = append(lines, []scene.Point{p.at(p.lo[0], float64(y)), p.at(p.hi[0], float64(y))})
	}
	return lines
}

// drawSets paints the collars and then the sets, the smallest on top, and returns the outlines of the featured
// sets in that order. A set that recedes goes behind the basins, unless its own would then hide what is undecided.
func (f *figure) drawSets(p *panel, behind, g *scene.Group, labels *labeller) [][]outline.Loop {
	others := p.Project(f.regions.others...)
	labels.avoid(others)
	otherLines := p.lines(p.trace(others, 0.6))
	collars := *p
	if f.Shape.Dim == 1 {
		collars.inset += 11 // a thinner band, which a long collar does not make look like a set
	}
	g.Add(otherSets.dark().fill(collars.lines(p.trace(p.Project(f.regions.tubes...), 0.3))))

	order := f.largestFirst()
	for _, id := range order {
		if tube := f.Sets[id].Tube; tube != nil && !f.recedes(id) {
			shadow := p.Project(tube)
			labels.avoid(shadow)
			if lines := collars.lines(p.trace(shadow, 0.2)); len(lines) > 0 {
				g.Add(ofSet("set", id, f.colour(id).dark().fill(lines)))
				f.drawn.tubes = true
			}
		}
	}
	if len(otherLines) > 0 {
		g.Add(otherSets.edged(otherLines, otherSets, 0.4))
		f.drawn.others = true
	}
	loops := make([][]outline.Loop, len(order))
	for k, id := range order {
		shadow := p.Project(f.Sets[id].Boxes)
		loops[k] = p.trace(shadow, 0.4)
		colour, lines := f.colour(id), p.lines(loops[k])
		if len(lines) == 0 {
			continue
		}
		_, size := extent(slices.MaxFunc(lines, bySize))
		if f.recedes(id) {
			layer, covered := behind, f.view.basins && f.Sets[id].Basin != nil
			if covered && !f.resolved(id) {
				layer, covered = g, false
			}
			layer.Add(ofSet("set", id, f.veil(colour, lines)))
			f.drawn.receded = f.drawn.receded || !covered && size > 3*pointRadius
			continue
		}
		edge := 0.5
		if size < 1.5 || f.Shape.Dim == 1 {
			edge = 1.5 // or it would be too fine to see
		}
		labels.avoid(shadow)
		g.Add(ofSet("set", id, colour.edged(lines, colour.towards(colour.dark(), 0.5), edge)))
		f.drawn.sets = including(f.drawn.sets, colour)
	}
	return loops
}

// veil paints the boxes of a set that recedes. Among basins it is grey, so as not to pass for one.
func (f *figure) veil(colour rgb, lines [][]scene.Point) scene.Path {
	fill := colour.alpha(56)
	if f.view.basins {
		fill = ink.alpha(20)
	}
	return scene.Path{Lines: lines, Closed: true, Fill: fill, Stroke: colour.alpha(110), Width: 0.4}
}

func bySize(a, b []scene.Point) int {
	_, x := extent(a)
	_, y := extent(b)
	return cmp.Compare(x, y)
}

// colour returns the colour of a featured set.
func (f *figure) colour(id int) rgb {
	if f.tint != 0 {
		return f.tint
	}
	return setColour(slices.Index(f.coloured, id))
}

// attractorsFirst returns the featured sets in the order in which they take colours. The first colours differ most,
// and so go to the sets whose pale basins must be told apart.
func (f *figure) attractorsFirst() []int {
	attractors := slices.DeleteFunc(slices.Clone(f.shown.IDs), func(id int) bool { return f.Sets[id].Basin == nil })
	others := slices.DeleteFunc(slices.Clone(f.shown.IDs), func(id int) bool { return f.Sets[id].Basin != nil })
	return append(attractors, others...)
}

// ofSet groups items that a script should take for part of a Morse set.
func ofSet(class string, id int, items ...scene.Item) *scene.Group {
	return &scene.Group{Class: class, Data: []scene.Datum{{Name: "set", Values: []float64{float64(id)}}}, Items: items}
}
