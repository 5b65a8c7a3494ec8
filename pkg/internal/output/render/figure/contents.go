package figure

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws what is proved beyond the sets: equilibria, the periodic orbits of maps, and basins.

const (
	pointRadius = 4.2
	basinTint   = 0.26 // how much of the colour of its attractor a basin has
)

// A point is an equilibrium, or a point of a periodic orbit of a map.
type point struct {
	at     position
	set    int
	kind   claim.Stability
	period int // 1 for an equilibrium or a fixed point
}

// findPoints returns the points of all sets.
func (f *figure) findPoints() (points []point) {
	for _, set := range f.Sets {
		add := func(hull interval.Box, unstable, period int) {
			at := f.view.wrapped(f.view.position(hull.Mid()))
			points = append(points, point{at, set.ID, f.Phase.Stability(unstable), period})
		}
		for _, e := range set.Equilibria {
			add(e.Hull, e.Unstable, 1)
		}
		if orbit := set.Orbit; orbit != nil {
			for _, hull := range orbit.Points {
				add(hull, orbit.Unstable, len(orbit.Points))
			}
		}
	}
	return points
}

// markedPoints returns the points in the region shown, and notes their kinds for the key. One on the seam of a
// periodic axis shows at both ends.
func (f *figure) markedPoints() (points []point) {
	all := slices.Clone(f.points)
	for a := range f.Shape.Dim {
		lo, hi := f.view.domain(a)
		for _, p := range all {
			if f.view.periodic[a] && min(p.at[a]-lo, hi-p.at[a]) < rim {
				p.at[a] = lo + hi - p.at[a]
				all = append(all, p)
			}
		}
	}
	for _, p := range all {
		if p.at.shown() && len(points) < mostMarks {
			points = append(points, p)
			f.drawn.points[p.kind], f.drawn.periodic = true, f.drawn.periodic || p.period > 1
		}
	}
	return points
}

// pointMark is full for a sink, half full for a saddle, hollow for a source and grey if undecided.
func pointMark(kind claim.Stability, at scene.Point, square bool) []scene.Item {
	shape := scene.Circle(at, pointRadius)
	half := shape[0][len(shape[0])/4 : 3*len(shape[0])/4+1]
	if square {
		const r = 0.85 * pointRadius
		shape, half = scene.Box(at.X-r, at.Y-r, 2*r, 2*r), scene.Box(at.X-r, at.Y-r, r, 2*r)[0]
	}
	fills := [...]rgb{claim.Undecided: otherSets, claim.Attracting: ink, claim.Saddle: paper, claim.Repelling: paper}
	items := []scene.Item{fills[kind].edged(shape, ink, 1.2)}
	if kind == claim.Saddle {
		items = append(items, ink.fill([][]scene.Point{half}))
	}
	return items
}

func (f *figure) markPoints(p *panel, labels *labeller) (pins []scene.Item) {
	for _, q := range f.markedPoints() {
		at := p.point(q.at)
		labels.points[q.set] = append(labels.points[q.set], at)
		labels.reserve(at, scene.Pt(pointRadius, pointRadius))
		pins = append(pins, pin(at, pointMark(q.kind, at, q.period > 1)...))
	}
	return pins
}

// drawBasins shades the basins of the featured sets. In a projection they may overlap, and show through.
func (f *figure) drawBasins(p *panel, g *scene.Group) {
	if !f.view.basins {
		return
	}
	for _, id := range f.shown.IDs {
		lines := p.region(f.Sets[id].BasinLayers(), 0.25)
		if len(lines) == 0 {
			continue
		}
		tint := f.colour(id).towards(paper, 1-basinTint)
		shade := tint.fill(lines)
		if f.Shape.Dim > 2 {
			shade.Fill = f.colour(id).alpha(66)
		}
		g.Add(ofSet("basin", id, shade))
		f.drawn.basins = including(f.drawn.basins, tint)
	}
}
