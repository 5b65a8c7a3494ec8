package figure

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A keyEntry explains one symbol, which is drawn in a square of swatchSize.
type keyEntry struct {
	shown  bool
	text   string
	symbol []scene.Item
}

const swatchSize = 14.0

func (f *figure) keyEntries() []keyEntry {
	square, centre := scene.Box(0, 0, swatchSize, swatchSize), scene.Pt(swatchSize/2, swatchSize/2)
	rightward := []scene.Item{
		streamline.stroke([][]scene.Point{{{Y: centre.Y}, centre}}, 1.1),
		streamline.fill([][]scene.Point{scene.Arrowhead(scene.Pt(swatchSize, centre.Y), scene.Pt(1, 0), arrowSize)}),
	}
	doubt := "not verified"
	if f.Standing == summary.NotRigorous {
		doubt = "not rigorous"
	}
	unverified := slices.ContainsFunc(f.shown.IDs, func(id int) bool { return !f.Sets[id].Verified })
	d, first := f.drawn, setColour(0)
	edge := func(proved bool) []scene.Item {
		return arrow([]scene.Point{{X: -3, Y: centre.Y}, {X: swatchSize + 2, Y: centre.Y}}, proved)
	}
	possible := slices.ContainsFunc(f.shown.Edges, func(e order.Edge) bool { return !f.Joined(e) })
	return []keyEntry{
		{d.sets, "Morse set N(p)", swatch(first)},
		{d.tubes, "collar: the rest of its tube Z(p)",
			[]scene.Item{first.dark().fill(square), first.fill(scene.Box(3.5, 3.5, 7, 7))}},
		{d.tiny, "a very small set", []scene.Item{
			first.dark().outline(scene.Circle(centre, ringRadius), 1.2),
			first.dark().fill(scene.Box(6, 6, 2, 2)),
		}},
		{d.others, wording.Count(f.shown.Rest, "other Morse set"), swatch(otherSets)},
		{d.points[claim.Attracting], "sink", pointMark(claim.Attracting, centre, false)},
		{d.points[claim.Saddle], "saddle", pointMark(claim.Saddle, centre, false)},
		{d.points[claim.Repelling], "source", pointMark(claim.Repelling, centre, false)},
		{d.points[claim.Undecided], f.Point() + " of undecided type", pointMark(claim.Undecided, centre, false)},
		{d.periodic, "square: a point of a periodic orbit", pointMark(claim.Repelling, centre, true)},
		{d.basins, "proved basin of the set of that colour", swatch(first.towards(paper, 1-basinTint))},
		{d.connecting, "on paths between sets", swatch(connecting)},
		{d.escaped, "escapes the domain", swatch(escaped)},
		{d.leftOut, "left out by refinement", swatch(leftOut)},
		{d.failed, wording.Count(f.Tally.Failed, "failed box"), []scene.Item{failedPaint(square)}},
		{d.collisions, wording.Count(len(f.Collisions), "collision") + " of a tube with a set", cross(centre)},
		{d.orbits, "streamline (illustration only)", rightward},
		{len(f.shown.Proved) > 0, "a connection is proved", edge(true)},
		{possible, "a connection may exist", edge(false)},
		{unverified, "dashed: " + doubt, []scene.Item{nodeBorder(scene.Circle(centre, swatchSize/2), false)}},
	}
}

// key explains the symbols that the figure uses, in rows of the given width. It must be drawn after the
// projections. A width of 0 gives one column.
func (f *figure) key(room float64) block { return f.keyOf(f.keyEntries(), room) }

func (f *figure) keyOf(entries []keyEntry, room float64) block {
	b, style := block{Group: &scene.Group{Class: "key"}, width: room}, ink.text(scene.Regular, 12)
	var at scene.Point
	for _, e := range entries {
		if !e.shown {
			continue
		}
		width := swatchSize + 6 + f.fonts.Width(e.text, style)
		if at.X > 0 && at.X+width > room {
			at = scene.Pt(0, at.Y+swatchSize+7)
		}
		label := scene.Text{Text: e.text, At: scene.Pt(swatchSize+6, 11), Style: style}
		b.Add(&scene.Group{Offset: at, Items: append(e.symbol, label)})
		b.width, b.height = max(b.width, width), at.Y+swatchSize
		at.X += width + 18
	}
	return b
}
