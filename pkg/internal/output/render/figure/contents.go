package figure

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws what is proved beyond the sets: equilibria, the periodic orbits of maps, and basins.

const (
	pointRadius = 3.4
	basinTint   = 0.42 // how much of the colour of its attractor a basin has
)

// A point is an equilibrium, or a point of a periodic orbit of a map.
type point struct {
	at       position
	kind     claim.Stability
	periodic bool
}

// points returns the points in the region shown.
func (f *figure) points() (points []point) {
	add := func(hull interval.Box, unstable int, periodic bool) {
		p := point{kind: f.Phase.Stability(unstable), periodic: periodic}
		for a, side := range hull {
			x := side.Mid()
			if r := f.view.gridAxes[a]; f.Shape.Periodic[a] && x < r.Lo {
				x += r.Hi - r.Lo
			} else if f.Shape.Periodic[a] && x > r.Hi {
				x -= r.Hi - r.Lo
			}
			p.at[a] = f.view.share(a, x)
			if !(p.at[a] > -1e-6 && p.at[a] < 1+1e-6) {
				return
			}
		}
		if len(points) < mostMarks {
			points = append(points, p)
			f.drawn.points[p.kind], f.drawn.periodic = true, f.drawn.periodic || periodic
		}
	}
	for _, set := range f.Sets {
		for _, e := range set.Equilibria {
			add(e.Hull, e.Unstable, false)
		}
		if orbit := set.Orbit; orbit != nil {
			for _, hull := range orbit.Points {
				add(hull, orbit.Unstable, true)
			}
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
	items := []scene.Item{fills[kind].edged(shape, ink, 1)}
	if kind == claim.Saddle {
		items = append(items, ink.fill([][]scene.Point{half}))
	}
	return items
}

func (f *figure) markPoints(p *panel, labels *labeller) (pins []scene.Item) {
	for _, q := range f.points() {
		at := scene.Pt(q.at[p.Axes[0]]*p.width, (1-q.at[p.Axes[1]])*p.height)
		if f.Shape.Dim == 1 {
			at.Y = p.height / 2
		}
		labels.reserve(at, scene.Pt(pointRadius, pointRadius))
		pins = append(pins, pin(at, pointMark(q.kind, at, q.periodic)...))
	}
	return pins
}

// drawBasins shades the basins of the featured sets. In a projection they may overlap, and show through.
func (f *figure) drawBasins(p *panel, g *scene.Group) {
	if !f.view.Basins {
		return
	}
	for _, id := range f.shown.IDs {
		lines := p.region(f.Sets[id].BasinLayers(), 0.25)
		if len(lines) == 0 {
			continue
		}
		shade := f.colour(id).towards(paper, 1-basinTint).fill(lines)
		if f.Shape.Dim > 2 {
			shade.Fill = f.colour(id).alpha(107)
		}
		g.Add(ofSet("basin", id, shade))
		f.drawn.basins = true
	}
}
