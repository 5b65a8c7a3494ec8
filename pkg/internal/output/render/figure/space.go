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
	wires  []wire
}

// A wire is a piece of a cycle in a space.
type wire struct {
	of      cycle
	corners []solid.Vector
}

// inSpace returns where a position lies in a space.
func (f *figure) inSpace(s space, p position) (v solid.Vector) {
	for a := range v {
		cells := f.view.lo[a] + p[a]*(f.view.hi[a]-f.view.lo[a])
		v[a] = (cells-float64(s.window.Lo[a]))/(float64(s.window.Hi[a]-s.window.Lo[a])+1) - 0.5
	}
	return v
}

func (f *figure) wires(s space) (wires []wire) {
	for _, c := range f.cycles {
		for _, piece := range f.view.visible(c.curve) {
			w := wire{of: c}
			for _, p := range piece {
				w.corners = append(w.corners, f.inSpace(s, p))
			}
			wires = append(wires, w)
		}
	}
	return wires
}

// drawWires returns the cycles, which go in front of the solids, and their shadows on the floor, which give depth.
func (f *figure) drawWires(s space) (shadows, cycles []scene.Item) {
	draw := func(corners []solid.Vector, path scene.Path) *scene.Group {
		g, line, data := &scene.Group{Class: "wire"}, []scene.Point{}, scene.Datum{Name: "corners"}
		for _, v := range corners {
			line, data.Values = append(line, s.at(v)), append(data.Values, rounded(v)...)
		}
		if f.detail.Turning {
			g.Data = []scene.Datum{data}
		}
		path.Lines = [][]scene.Point{scene.Simplify(line, f.detail.Slack)}
		g.Add(path)
		return g
	}
	for _, w := range s.wires {
		floor := slices.Clone(w.corners)
		for i := range floor {
			floor[i][2] = -0.5
		}
		shadows = append(shadows, draw(floor, hatch.stroke(nil, 1)))
		cycles = append(cycles, ofSet("cycle", w.of.set, draw(w.corners, f.cycleLine(w.of, nil))))
	}
	return shadows, cycles
}

// rounded returns the coordinates of a vector to as many digits as a script needs.
func rounded(v solid.Vector) []float64 {
	return []float64{math.Round(1e4*v[0]) / 1e4, math.Round(1e4*v[1]) / 1e4, math.Round(1e4*v[2]) / 1e4}
}

// space draws the view in a panel of the given size. It is empty if the region shown has no set.
func (f *figure) space(width, height float64) block {
	s := space{ids: append([]int{-1}, f.largestFirst()...)}
	groups, all := make([][]*grid.Set, len(s.ids)), slices.Clone(f.regions.others)
	groups[0] = f.regions.others
	for k, id := range s.ids[1:] {
		all = append(all, f.Sets[id].Boxes)
		if !f.resolved(id) {
			groups[k+1] = []*grid.Set{f.Sets[id].Boxes}
		}
	}
	view := outline.View{Shape: f.Finest, Window: f.view.window()}
	hull, seen := view.Hull(all...)
	if !seen {
		return block{Group: new(scene.Group)}
	}
	view.Window = thickened(hull, f.view.window())
	s.window, s.Solid = view.Window, solid.New(view, groups, finestSolid, f.detail.Cubes)
	s.wires = f.wires(s)
	s.camera = bestCamera(s.Solid, s.wires, scene.Pt(width, height))

	g := &scene.Group{Class: "space", Data: []scene.Datum{{Name: "size", Values: []float64{width, height}}}}
	if f.detail.Turning {
		g.Data = append(g.Data, f.spaceData(s)...)
	}
	shadows, cycles := f.drawWires(s)
	g.Add(shadows...)
	g.Add(&scene.Group{Class: "body", Items: append([]scene.Item{otherSets.stroke(s.edges(), 0.7)}, f.cubes(s)...)})
	g.Add(cycles...)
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

// shade returns the colour of a group's cubes in a tone.
func (f *figure) shade(s space, group, tone int) rgb {
	id := s.ids[group]
	switch {
	case id < 0:
		return otherSets.lit(tone)
	case f.recedes(id):
		return f.colour(id).lit(tone).towards(paper, 0.6)
	}
	return f.colour(id).lit(tone)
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
		colour := f.shade(s, c.Group, s.tone(c.Normal, s.Middle(c)))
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
		data := []scene.Datum{{Name: "at", Values: rounded(v)}}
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
	inSight, points, orbits := s.inSight(s.Solid), f.markedPoints(), map[int][]solid.Vector{}
	for _, p := range points {
		orbits[p.set] = append(orbits[p.set], f.inSpace(s, p.at))
	}
	for _, w := range s.wires {
		orbits[w.of.set] = append(orbits[w.of.set], w.corners...)
	}
	for group, id := range s.ids {
		if top, ok := s.highest(s.middles(inSight, group), s.middles(s.Cubes, group), orbits[id]); ok && id >= 0 {
			centre := scene.Pt(0, -21)
			leader := ink.stroke([][]scene.Point{{{}, centre}}, 0.8)
			add(top, ofSet("label", id, append([]scene.Item{leader}, f.badge(id, centre)...)...))
		}
	}
	for _, p := range points {
		add(f.inSpace(s, p.at), pointMark(p.kind, scene.Point{}, p.period > 1)...)
	}
	return tags
}

// middles returns the centres of those cubes that belong to a group.
func (s space) middles(cubes []solid.Cube, group int) (centres []solid.Vector) {
	for _, c := range cubes {
		if c.Group == group {
			centres = append(centres, s.Middle(c))
		}
	}
	return centres
}

// highest returns the point that is drawn highest, from the first list that has one.
func (s space) highest(lists ...[]solid.Vector) (top solid.Vector, ok bool) {
	for _, list := range lists {
		if len(list) > 0 {
			return slices.MaxFunc(list, func(v, w solid.Vector) int { return cmp.Compare(v.Dot(s.up), w.Dot(s.up)) }), true
		}
	}
	return top, false
}

// spaceData gives a script what it needs to draw the cubes again.
func (f *figure) spaceData(s space) []scene.Datum {
	var ids, colours, cubes []float64
	for group, id := range s.ids {
		ids = append(ids, float64(id))
		for tone := range tones + 1 {
			colours = append(colours, float64(f.shade(s, group, tone)))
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
