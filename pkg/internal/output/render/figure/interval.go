package figure

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws the graph of a map of one variable.

// hasGraph reports whether the figure has one. The equations of a stream that is not rigorous may be placeholders.
func (f *figure) hasGraph() bool { return f.Shape.Dim == 1 && !f.Phase.Flow && f.Doc.Rigorous }

// graphOfMap draws it with the diagonal, the fixed points, and the parts over the slices of any horseshoe.
func (f *figure) graphOfMap(width float64) block {
	p := f.panelOf(width-leftOfChart-rightOfChart, width-leftOfChart-rightOfChart)
	p.Shape.Dim = 2
	plane := f.squared()
	graph := f.sampleMap()

	var over []curve
	for _, h := range f.horseshoes {
		for _, c := range h.thin {
			for _, piece := range f.view.visible(c) {
				over = append(over, f.branches(graph, piece[0][0], piece[len(piece)-1][0])...)
			}
		}
	}
	content := &scene.Group{Class: "map"}
	content.Add(
		diagonalLine(plane.project(p, curve{{}, {1, 1}})),
		f.sliceLines(plane.project(p, over...), 2*sliceWidth),
		graphLine(plane.project(p, f.branches(graph, 0, 1)...)))
	for _, q := range f.markedPoints() {
		if q.period == 1 {
			content.Add(pointMark(q.kind, p.point(position{q.at[0], q.at[0]}), false)...)
		}
	}
	return plane.framedPanel(p, content)
}

// squared returns a figure whose axes are the variable and its image, each as far as the view shows the variable.
func (f *figure) squared() *figure {
	sys, doc, s, view := *f.Doc.System, *f.Doc, *f.Summary, *f.view
	sys.Axes = slices.Repeat(sys.Axes, 2)
	sys.Axes[1].Name = "next " + sys.Axes[1].Name
	doc.System, s.Doc, s.Shape.Dim = &sys, &doc, 2
	view.gridAxes, view.periodic[0] = slices.Repeat(view.gridAxes, 2), false
	view.lo[1], view.hi[1] = view.lo[0], view.hi[0]
	return &figure{Summary: &s, view: &view, fonts: f.fonts, detail: f.detail}
}

// sampleMap returns points of the graph at equal steps. On a circle the values are wrapped.
func (f *figure) sampleMap() (graph curve) {
	const steps = 1024
	t := newTracer(f.Summary, f.view)
	for i := range steps + 1 {
		x := position{float64(i) / steps}
		image := f.view.wrapped(x.moved(1, t.motion(x)))
		graph = append(graph, position{x[0], image[0]})
	}
	return graph
}

// branches returns the part of a graph between two places, cut where it is undefined or crosses a seam.
func (f *figure) branches(graph curve, from, to float64) (parts []curve) {
	steps := float64(len(graph) - 1)
	for i := max(int(from*steps), 0); i < len(graph)-1 && graph[i][0] < to; i++ {
		start, end := graph[i], graph[i+1]
		rise := end[1] - start[1]
		jumps := f.view.nearest(position{end[1]}, position{start[1]})[0] != end[1]
		if math.IsNaN(rise) || math.IsInf(rise, 0) || jumps {
			continue
		}
		at := func(x float64) position { return start.towards(end, max(0, min((x-start[0])*steps, 1))) }
		if last := len(parts) - 1; last >= 0 && parts[last][len(parts[last])-1].minus(start).length() < rim {
			parts[last] = append(parts[last], at(to))
		} else {
			parts = append(parts, curve{at(from), at(to)})
		}
	}
	return parts
}

func graphLine(lines [][]scene.Point) scene.Item    { return ink.stroke(lines, 1.3) }
func diagonalLine(lines [][]scene.Point) scene.Item { return streamline.stroke(lines, 0.8) }
