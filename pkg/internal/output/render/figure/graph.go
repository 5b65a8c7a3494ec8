package figure

import (
	"cmp"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/output/render/layered"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

const (
	nodeHeight = 34.0
	nodePad    = 6.0
	nodeGap    = 9.0
	graphTop   = 40.0 // room for the caption
	arrowSize  = 7.5
)

const relativeMark = " relative"

// indexLabel returns the index of a set as a figure shows it, if conley has run.
func (f *figure) indexLabel(set summary.Set) string {
	switch {
	case set.Index != nil && set.Relative:
		return typeset(f.Tuple(set.Index)) + relativeMark
	case set.Index != nil:
		return typeset(f.Tuple(set.Index))
	case set.NoIndex != "" && !set.Doubtful():
		return "no index"
	}
	return ""
}

// nodeLabel returns the lines of a node: what the set is, and its index with any warning. A relative index is never
// cut short of saying so.
func (f *figure) nodeLabel(set summary.Set) (lines []scene.Text) {
	const widest = 260
	plain, small := ink.text(scene.Regular, 12), softInk.text(scene.Regular, 10.5)
	if f.Examined || set.Verified && set.Index.HoldsAttractor() {
		lines = append(lines, scene.Text{Text: f.fit(f.Label(set), plain, widest), Style: plain})
	} else {
		small = plain
	}
	index, relative := strings.CutSuffix(f.indexLabel(set), relativeMark)
	index = f.fit(index, small, widest)
	if relative {
		index += relativeMark
	}
	if set.Hiding() {
		index = strings.TrimSpace(index + " not resolved")
	}
	if index != "" {
		lines = append(lines, scene.Text{Text: index, Style: small})
	}
	return lines
}

// graph draws the order between the featured sets, attractors at the bottom. Its rows hold no more
// than fits on the page, and spread out towards the given height.
func (f *figure) graph(height float64) block {
	ids := f.shown.IDs
	labels, widths := make([][]scene.Text, len(ids)), make([]float64, len(ids))
	for k, id := range ids {
		labels[k] = f.nodeLabel(f.Sets[id])
		for _, line := range labels[k] {
			widths[k] = max(widths[k], f.fonts.Room(line.Text, line.Style)+4)
		}
		widths[k] += f.badgeWidth(id) + 2*nodePad
	}
	arrows := slices.Concat(f.shown.Edges, summary.Beyond(f.shown.Proved, f.shown.Edges))
	edges := make([]order.Edge, len(arrows))
	for k, e := range arrows {
		edges[k] = order.Edge{From: slices.Index(ids, e.From), To: slices.Index(ids, e.To)}
	}
	layout := layered.Arrange(widths, edges, nodeGap, bodyWidth)
	if layout.Width < 200 {
		layout = layered.Arrange(widths, edges, 3*nodeGap, bodyWidth)
	}

	gaps := float64(layout.Rows - 1)
	pitch := 68.0
	if height > 0 {
		pitch = max(54, min((height-graphTop-nodeHeight-2)/max(gaps, 1), 110))
	} else if layout.Rows > 8 {
		pitch = 54
	}
	tall := graphTop + gaps*pitch + nodeHeight + 2
	b := block{Group: &scene.Group{Class: "graph"}, width: max(layout.Width+2, 240), height: tall}
	at := func(p layered.Place) scene.Point {
		return scene.Pt((b.width-layout.Width)/2+p.X, graphTop+(gaps-float64(p.Row))*pitch+nodeHeight/2)
	}
	b.Add(f.graphCaption(b.width)...)
	for k, e := range edges {
		start := scene.Pt(port(layout, edges, k, true, widths[e.From]), nodeHeight/2)
		line := []scene.Point{at(layout.Nodes[e.From]).Plus(start)}
		for _, p := range layout.Routes[k][1 : len(layout.Routes[k])-1] {
			line = append(line, at(p).Minus(scene.Pt(0, nodeHeight/2)), at(p).Plus(scene.Pt(0, nodeHeight/2)))
		}
		end := scene.Pt(port(layout, edges, k, false, widths[e.To]), -nodeHeight/2-1)
		b.Add(arrow(append(line, at(layout.Nodes[e.To]).Plus(end)), f.Joined(arrows[k]))...)
	}
	for k, id := range ids {
		b.Add(f.node(id, at(layout.Nodes[k]), widths[k], labels[k]))
	}
	return b
}

func (f *figure) graphCaption(width float64) []scene.Item {
	caption := cmp.Or(f.caption, "Morse graph")
	bold := ink.text(scene.Bold, 14)
	items := []scene.Item{scene.Text{Text: caption, At: scene.Pt(width/2, 15), Style: bold, Anchor: scene.Middle}}
	if f.shown.Rest > 0 {
		note := "order among " + wording.Number(len(f.shown.IDs)) + " of " + wording.Count(len(f.Sets), "set")
		soft := softInk.text(scene.Regular, 12)
		items = append(items, scene.Text{Text: note, At: scene.Pt(width/2, 31), Style: soft, Anchor: scene.Middle})
	}
	return items
}

// port returns how far from the centre of its node edge k leaves or arrives. The edges of a node are
// spread in the order in which they head off, so that they do not cross there.
func port(layout layered.Layout, edges []order.Edge, k int, leaving bool, width float64) float64 {
	heading := func(j int) float64 {
		if leaving {
			return layout.Routes[j][1].X
		}
		return layout.Routes[j][len(layout.Routes[j])-2].X
	}
	var fellows []int
	for j, e := range edges {
		if leaving && e.From == edges[k].From || !leaving && e.To == edges[k].To {
			fellows = append(fellows, j)
		}
	}
	slices.SortStableFunc(fellows, func(i, j int) int { return cmp.Compare(heading(i), heading(j)) })
	n := float64(len(fellows))
	return (float64(slices.Index(fellows, k)) - (n-1)/2) * min(14, max(width-20, 10)/max(n-1, 1))
}

// arrow rounds the bends of a line and puts a head on its end. Only a proved connection is solid.
func arrow(line []scene.Point, proved bool) []scene.Item {
	for range 3 {
		smooth := []scene.Point{line[0]}
		for i := 1; i+1 < len(line); i++ {
			for _, neighbour := range []scene.Point{line[i-1], line[i+1]} {
				way := neighbour.Minus(line[i])
				smooth = append(smooth, line[i].Plus(way.Times(min(0.25, 7/way.Length()))))
			}
		}
		line = slices.Concat(smooth, line[len(line)-1:])
	}
	last := len(line) - 1
	tip, way := line[last], line[last].Minus(line[last-1])
	line[last] = tip.Minus(way.Times(arrowSize / 2 / way.Length()))
	head := [][]scene.Point{scene.Arrowhead(tip, way, arrowSize)}
	if proved {
		return []scene.Item{ink.stroke([][]scene.Point{line}, 1.4), ink.fill(head)}
	}
	return []scene.Item{softInk.dashed([][]scene.Point{line}, false), softInk.fill(head)}
}

func (f *figure) node(id int, centre scene.Point, width float64, label []scene.Text) scene.Item {
	left := centre.X - width/2
	border := scene.RoundedBox(left, centre.Y-nodeHeight/2, width, nodeHeight, 9)
	g := ofSet("node", id, f.colour(id).towards(paper, 0.88).fill(border), nodeBorder(border, f.Sets[id].Verified))
	g.Add(f.badge(id, scene.Pt(left+nodePad+f.badgeWidth(id)/2, centre.Y))...)
	for k, line := range label {
		line.At = scene.Pt(left+nodePad+f.badgeWidth(id)+5, centre.Y+4+13.5*(float64(k)-float64(len(label)-1)/2))
		g.Add(line)
	}
	return g
}

// nodeBorder is solid for a verified set only.
func nodeBorder(border [][]scene.Point, verified bool) scene.Path {
	if verified {
		return ink.outline(border, 1)
	}
	return softInk.dashed(border, true)
}
