package figure

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/render/outline"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/render/solid"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// This file draws the sets of a three-dimensional system as lit solids. page/space.js draws the same from
// any side.
//
// The projection is parallel. One cube of a lattice can then hide another only if it is at least as near the
// eye along all three axes. So cubes are painted in the order of the sum of their coordinates, each signed
// towards the eye, and those with the same sum and colour share a path.

// finestSolid is the most cubes along an axis.
const finestSolid = 112

// A space is the part of the region shown that the sets fill, as the unit cube about the origin.
type space struct {
	camera
	solid.Solid
	window grid.Rect
	ids    []int // by group; -1 stands for the sets that are not featured
}

// space draws the view in a panel of the given size. It is empty if the region shown has no set.
func (f *figure) space(width, height float64) block {
	s := space{ids: append([]int{-1}, f.largestFirst()...)}
	groups := [][]*grid.Set{f.regions.others}
	for _, id := range s.ids[1:] {
		groups = append(groups, []*grid.Set{f.Sets[id].Boxes})
	}
	view, seen := outline.View{Shape: f.Finest, Window: f.view.window()}, false
	view.Window, seen = view.Hull(slices.Concat(groups...)...)
	if !seen {
		return block{Group: new(scene.Group)}
	}
	view.Window = thickened(view.Window, f.view.window())
	s.window, s.Solid = view.Window, solid.New(view, groups, finestSolid, f.detail.Cubes)
	s.camera = bestCamera(s.Solid, scene.Pt(width, height))

	g := &scene.Group{Class: "space", Data: []scene.Datum{{Name: "size", Values: []float64{width, height}}}}
	if f.detail.Turning {
		g.Data = append(g.Data, f.spaceData(s)...)
	}
	g.Add(&scene.Group{Class: "body", Items: append([]scene.Item{otherSets.stroke(s.edges(), 0.7)}, f.cubes(s)...)})
	g.Add(f.spaceTags(s)...)
	return block{&scene.Group{Items: []scene.Item{g}}, width, height}
}

// thickened widens the sides of a hull that fill much less of the window than the longest does. Sets that lie in
// a plane would otherwise be stretched to a cube.
func thickened(hull, window grid.Rect) grid.Rect {
	length := func(r grid.Rect, a int) float64 { return float64(r.Hi[a]-r.Lo[a]) + 1 }
	longest := 0.0
	for a := range 3 {
		longest = max(longest, length(hull, a)/length(window, a))
	}
	for a := range 3 {
		pad := int32(max(0, 0.6*longest*length(window, a)-length(hull, a)) / 2)
		hull.Lo[a], hull.Hi[a] = max(hull.Lo[a]-pad, window.Lo[a]), min(hull.Hi[a]+pad, window.Hi[a])
	}
	return hull
}

func (f *figure) groupColour(s space, group int) rgb {
	if id := s.ids[group]; id >= 0 {
		return f.colour(id)
	}
	return otherSets
}

// cubes paints each cube as its silhouette, a little enlarged so that no seams show.
func (f *figure) cubes(s space) (paths []scene.Item) {
	var hexagon []scene.Point
	rim := [...]solid.Vector{{1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, 1, 1}, {-1, -1, 1}, {1, -1, 1}}
	for _, corner := range rim {
		for a := range corner {
			corner[a] *= math.Copysign(0.5/float64(s.Side)+0.3/s.scale, s.eye[a])
		}
		hexagon = append(hexagon, s.way(corner))
	}
	type paint struct {
		level  int
		colour rgb
		centre scene.Point
	}
	paints := make([]paint, len(s.Cubes))
	for i, c := range s.Cubes {
		colour := f.groupColour(s, c.Group).lit(s.tone(c.Normal, s.Middle(c)))
		paints[i] = paint{colour: colour, centre: s.at(s.Middle(c))}
		for a, x := range c.At {
			paints[i].level += x * int(math.Copysign(1, s.eye[a]))
		}
	}
	order := func(p, q paint) int { return cmp.Or(p.level-q.level, cmp.Compare(p.colour, q.colour)) }
	slices.SortStableFunc(paints, order)
	var lines [][]scene.Point
	for i, p := range paints {
		line := slices.Clone(hexagon)
		for k := range line {
			line[k] = line[k].Plus(p.centre)
		}
		lines = append(lines, line)
		if i+1 == len(paints) || order(p, paints[i+1]) != 0 {
			paths, lines = append(paths, p.colour.fill(lines)), nil
		}
	}
	return paths
}

// spaceTags names the axes, numbers the sets and marks the points. All are drawn in front of the solids.
func (f *figure) spaceTags(s space) (tags []scene.Item) {
	add := func(v solid.Vector, items ...scene.Item) {
		at := []float64{math.Round(1e4*v[0]) / 1e4, math.Round(1e4*v[1]) / 1e4, math.Round(1e4*v[2]) / 1e4}
		data := []scene.Datum{{Name: "at", Values: at}}
		tags = append(tags, &scene.Group{Class: "tag", Offset: s.at(v), Data: data, Items: items})
	}
	for a, edge := range s.margins() {
		lo, hi := f.view.gridAxes[a].At(float64(s.window.Lo[a])), f.view.gridAxes[a].At(float64(s.window.Hi[a])+1)
		label := func(share float64, text string, style scene.Style) {
			edge[a] = share
			add(edge, scene.Text{Text: f.fit(text, style, 70), At: scene.Pt(0, 4), Style: style, Anchor: scene.Middle})
		}
		label(0, f.Variables()[a], ink.text(scene.Italic, 15))
		for share, x := range [...]float64{lo, hi} {
			label(0.84*float64(share)-0.42, numeral(x, (hi-lo)/100), softInk.text(scene.Regular, 11))
		}
	}
	inSight := s.inSight(s.Solid)
	for group, id := range s.ids {
		if top, ok := s.highest(group, inSight, s.Cubes); ok && id >= 0 {
			centre := scene.Pt(0, -21)
			leader := ink.stroke([][]scene.Point{{{}, centre}}, 0.8)
			add(top, ofSet("label", id, append([]scene.Item{leader}, f.badge(id, centre)...)...))
		}
	}
	for _, p := range f.points() {
		var v solid.Vector
		for a := range v {
			cells := f.view.lo[a] + p.at[a]*(f.view.hi[a]-f.view.lo[a])
			v[a] = (cells-float64(s.window.Lo[a]))/(float64(s.window.Hi[a]-s.window.Lo[a])+1) - 0.5
		}
		add(v, pointMark(p.kind, scene.Point{}, p.periodic)...)
	}
	return tags
}

// highest returns the cube of a group that is drawn highest, from the first list that has one.
func (s space) highest(group int, lists ...[]solid.Cube) (top solid.Vector, ok bool) {
	for i := 0; i < len(lists) && !ok; i++ {
		for _, c := range lists[i] {
			if v := s.Middle(c); c.Group == group && (!ok || v.Dot(s.up) > top.Dot(s.up)) {
				top, ok = v, true
			}
		}
	}
	return top, ok
}

// spaceData gives a script what it needs to draw the cubes again.
func (f *figure) spaceData(s space) []scene.Datum {
	var ids, colours, cubes []float64
	for group, id := range s.ids {
		ids = append(ids, float64(id))
		for tone := range tones + 1 {
			colours = append(colours, float64(f.groupColour(s, group).lit(tone)))
		}
	}
	for _, c := range s.Cubes {
		cubes = append(cubes, float64(c.Group))
		for a := range c.At {
			cubes = append(cubes, float64(c.At[a]), math.Round(20*c.Normal[a])+0)
		}
	}
	return []scene.Datum{
		{Name: "camera", Values: []float64{s.azimuth, s.elevation, s.scale}},
		{Name: "side", Values: []float64{float64(s.Side)}},
		{Name: "ids", Values: ids}, {Name: "colours", Values: colours}, {Name: "cubes", Values: cubes},
	}
}

// largestFirst returns the featured sets in the order in which they are painted.
func (f *figure) largestFirst() []int {
	order := slices.Clone(f.shown.IDs)
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(summary.Share(f.Sets[b].Boxes), summary.Share(f.Sets[a].Boxes))
	})
	return order
}
