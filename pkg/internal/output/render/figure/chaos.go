package figure

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws where chaos is proved, and the simulated orbits that start there.

const sliceColour rgb = 0xf28e1c

// The widths of strokes.
const (
	sliceWidth   = 2.6
	outlineWidth = 0.9
	dotWidth     = 1.0
)

// A horseshoe is what a figure shows of a claim of chaos. With ranges, it is that for their middle.
type horseshoe struct {
	section    *claim.Section
	thin, wide []curve    // the middle lines of the slices that are thin, and the outlines of the others
	lo, hi     position   // the corners of a box that holds the slices and the orbit
	orbit      []position // simulated
}

// findHorseshoes returns those that the featured sets carry, the best first.
func (f *figure) findHorseshoes() (all []horseshoe) {
	for _, set := range f.Sets {
		best := set.Chaos != nil && set.ID == f.MostChaotic().ID
		if !best && (set.Chaos == nil || !slices.Contains(f.shown.IDs, set.ID)) {
			continue
		}
		proof := set.Chaos.At(field.Of(f.Doc.System).Parameters().Mid())
		place := len(all)
		if best {
			place = 0
		}
		all = slices.Insert(all, place, f.view.horseshoe(proof, set.Typical))
	}
	return all
}

// horseshoe returns what shows a proof, and an orbit that may be nil.
func (v *View) horseshoe(proof *claim.Horseshoe, typical *survey.Orbit) horseshoe {
	const thin = 0.002 // of the region shown
	h := horseshoe{section: proof.Section}
	for a := range h.lo {
		h.lo[a], h.hi[a] = math.Inf(1), math.Inf(-1)
	}
	for _, e := range proof.Edges {
		middle, outline, halfWidth := v.slice(proof.Strips[e.From], e)
		if halfWidth < thin {
			h.thin = append(h.thin, middle)
		} else {
			h.wide = append(h.wide, outline)
		}
		for _, p := range outline {
			h.hold(v.wrapped(p))
		}
	}
	if typical == nil {
		return h
	}
	for x := range slices.Chunk(typical.Points, len(v.gridAxes)) {
		p := v.wrapped(v.position(x))
		h.orbit = append(h.orbit, p)
		h.hold(p)
	}
	return h
}

func (h *horseshoe) hold(p position) {
	for a, x := range p {
		h.lo[a], h.hi[a] = min(h.lo[a], x), max(h.hi[a], x)
	}
}

// slice traces that of a covering.
func (v *View) slice(strip claim.Strip, e claim.Covering) (middle, outline curve, halfWidth float64) {
	knots := []claim.Knot{strip.At(e.Slice.Lo)}
	for _, k := range strip.Knots {
		if u := k.Centre[strip.Axis]; e.Slice.Lo < u && u < e.Slice.Hi {
			knots = append(knots, k)
		}
	}
	var upper, lower curve
	for _, k := range append(knots, strip.At(e.Slice.Hi)) {
		above := position(k.Centre).moved(1, position(k.HalfWidth))
		centre, side := v.position(k.Centre[:]), v.position(above[:])
		middle = append(middle, centre)
		upper, lower = append(upper, side), append(lower, side.towards(centre, 2))
		halfWidth = max(halfWidth, side.minus(centre).length())
	}
	slices.Reverse(lower)
	return middle, slices.Concat(upper, lower, upper[:1]), halfWidth
}

// An inked is the small squares of a panel in which something has been drawn. Thousands of strips lie upon one another,
// and so need few lines.
type inked struct {
	side    float64
	squares map[[2]int]bool
}

func (f *figure) newInked() inked { return inked{max(0.2, 10*f.detail.Slack), map[[2]int]bool{}} }

// fresh marks the squares along a segment, and reports whether any was blank.
func (k inked) fresh(from, to scene.Point) (blank bool) {
	steps := math.Ceil(to.Minus(from).Length() / k.side)
	for i := 0.0; i <= steps; i++ {
		at := from.Plus(to.Minus(from).Times(i / max(steps, 1))).Times(1 / k.side)
		square := [2]int{int(at.X), int(at.Y)}
		blank = blank || !k.squares[square]
		k.squares[square] = true
	}
	return blank
}

// sliceLines paints those of some lines that add to what the earlier ones show.
func (f *figure) sliceLines(lines [][]scene.Point, width float64) scene.Item {
	drawn := f.newInked()
	var kept [][]scene.Point
	for _, line := range lines {
		adds := false
		for i := 1; i < len(line); i++ {
			adds = drawn.fresh(line[i-1], line[i]) || adds
		}
		if adds {
			kept = append(kept, line)
		}
	}
	f.drawn.slices = f.drawn.slices || kept != nil
	return &scene.Group{Class: "slices", Items: []scene.Item{sliceColour.stroke(kept, width)}}
}

// dots paints points as lines of no length, which take the fewest bytes. A few are larger, to be seen.
func dots(points []scene.Point) scene.Item {
	const few = 50
	width := dotWidth
	if len(points) <= few {
		width *= 2.5
	}
	var lines [][]scene.Point
	for _, at := range points {
		lines = append(lines, []scene.Point{at, at})
	}
	return ink.stroke(lines, width)
}

// drawChaos returns the sections, the slices and the simulated points in a projection.
func (f *figure) drawChaos(p *panel) (items []scene.Item) {
	for _, h := range f.horseshoes {
		if trace := f.traceOf(p, h.section); trace != nil {
			items = append(items, sectionLine(trace))
			f.drawn.section = true
		}
		drawn := f.newInked()
		var points []scene.Point
		for _, x := range h.orbit {
			if at := p.point(x); x.shown() && drawn.fresh(at, at) {
				points = append(points, at)
			}
		}
		f.drawn.simulated = f.drawn.simulated || points != nil
		orbit := &scene.Group{Class: "simulated", Items: []scene.Item{dots(points)}}
		items = append(items, f.sliceLines(f.project(p, h.wide...), outlineWidth))
		items = append(items, f.sliceLines(f.project(p, h.thin...), sliceWidth), orbit)
	}
	return items
}

// traceOf returns the line as which a projection shows a section, or nil.
func (f *figure) traceOf(p *panel, section *claim.Section) [][]scene.Point {
	if section == nil || !slices.Contains(p.Axes[:], section.Axis) {
		return nil
	}
	var from position
	from[section.Axis] = f.view.share(section.Axis, section.Level)
	to := from
	to[p.Axes[0]+p.Axes[1]-section.Axis] = 1
	return f.project(p, curve{from, to})
}

func sectionLine(lines [][]scene.Point) scene.Item { return softInk.dashed(lines, false) }

// sectionPlot draws the best horseshoe of a flow in its section, along the two axes on which it is longest.
func (f *figure) sectionPlot(width float64) block {
	const pad = 0.08
	h := f.horseshoes[0]
	lo, hi := h.lo, h.hi
	view := *f.view
	var axes []int
	for a := range f.Shape.Dim {
		if a == h.section.Axis {
			continue
		}
		axes = append(axes, a)
		length, room := f.view.hi[a]-f.view.lo[a], pad*max(hi[a]-lo[a], 1e-4)
		if from, to := max(lo[a]-room, 0), min(hi[a]+room, 1); from < to {
			view.lo[a], view.hi[a] = f.view.lo[a]+from*length, f.view.lo[a]+to*length
		}
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(hi[b]-lo[b], hi[a]-lo[a]) })

	near := *f
	near.view = &view
	near.horseshoes = near.findHorseshoes()[:1]
	p := f.panelOf(width-leftOfChart-rightOfChart, 0.8*(width-leftOfChart-rightOfChart))
	p.Axes = [2]int{min(axes[0], axes[1]), max(axes[0], axes[1])}
	plot := near.framedPanel(p, &scene.Group{Class: "section", Items: near.drawChaos(p)})
	f.drawn = near.drawn
	return f.titled(plot, "The section "+typeset(f.SectionOf(h.section)))
}

// hasSection reports whether the figure has a plot of one.
func (f *figure) hasSection() bool {
	return len(f.horseshoes) > 0 && f.horseshoes[0].section != nil && f.Shape.Dim > 2
}
