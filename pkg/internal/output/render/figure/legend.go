package figure

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// A keyEntry explains one symbol, which is drawn in a square of swatchSize. A line may overhang that on each side.
type keyEntry struct {
	shown  bool
	text   string
	symbol []scene.Item
}

// A keySection is entries under one heading, which may be empty.
type keySection struct {
	heading string
	entries []keyEntry
}

const swatchSize, overhang = 14.0, 4.0

func keyStyle() scene.Style { return ink.text(scene.Regular, 11.5) }

func keyLine() [][]scene.Point {
	return [][]scene.Point{{{X: -overhang, Y: swatchSize / 2}, {X: swatchSize + overhang, Y: swatchSize / 2}}}
}

func swatch(c rgb) []scene.Item {
	return []scene.Item{c.edged(scene.Box(0, 0, swatchSize, swatchSize), c.towards(ink, 0.25), 0.6)}
}

// provedEntries explain the symbols that stand for a theorem.
func (f *figure) provedEntries() []keyEntry {
	d, centre := f.drawn, scene.Pt(swatchSize/2, swatchSize/2)
	point := func(kind claim.Stability, text string) keyEntry {
		return keyEntry{d.points[kind], text, pointMark(kind, centre, false)}
	}
	cycle := func(kind claim.Stability, text string) keyEntry {
		return keyEntry{d.cycles[kind], text, []scene.Item{lineOf(kind, ink, keyLine())}}
	}
	unstable := cycle(claim.Repelling, "unstable cycle")
	unstable.shown = unstable.shown || d.cycles[claim.Saddle]
	return []keyEntry{
		point(claim.Attracting, "sink"),
		point(claim.Saddle, "saddle"),
		point(claim.Repelling, "source"),
		point(claim.Undecided, f.Point()+" of undecided type"),
		{d.periodic, "square: a point of a periodic orbit", pointMark(claim.Repelling, centre, true)},
		cycle(claim.Attracting, "stable cycle"),
		unstable,
		cycle(claim.Undecided, "cycle of undecided stability"),
		{d.slices, "slices of the proof of chaos", []scene.Item{sliceColour.stroke(keyLine(), sliceWidth)}},
		{d.section, "the section of that proof", []scene.Item{sectionLine(keyLine())}},
		{len(d.basins) > 0, "basin of the set of that colour", stripes(d.basins)},
		{len(f.shown.Proved) > 0, "a connection is proved", arrow(keyLine()[0], true)},
	}
}

// stripes returns a swatch in the first few of some colours.
func stripes(colours []rgb) (items []scene.Item) {
	colours = colours[:min(len(colours), 3)]
	width := swatchSize / float64(len(colours))
	for k, colour := range colours {
		items = append(items, colour.fill(scene.Box(float64(k)*width, 0, width, swatchSize)))
	}
	return append(items, otherSets.outline(scene.Box(0, 0, swatchSize, swatchSize), 0.6))
}

// computedEntries explain the boxes, and what is left open.
func (f *figure) computedEntries() []keyEntry {
	square, centre := scene.Box(0, 0, swatchSize, swatchSize), scene.Pt(swatchSize/2, swatchSize/2)
	doubt := "not verified"
	if f.Standing == summary.NotRigorous {
		doubt = "not rigorous"
	}
	white := "white: in no Morse set"
	if len(f.drawn.basins) > 0 {
		white = "white: in no proved basin"
	}
	global := func(set summary.Set) bool { return f.view.basins && set.Basin != nil && set.Basin.Global }
	unverified := slices.ContainsFunc(f.shown.IDs, func(id int) bool { return !f.Sets[id].Verified })
	possible := slices.ContainsFunc(f.shown.Edges, func(e order.Edge) bool { return !f.Joined(e) })
	d, first := f.drawn, setColour(0)
	return []keyEntry{
		{len(d.sets) > 0, "Morse set", stripes(d.sets)},
		{d.receded, "Morse set round a drawn orbit", []scene.Item{f.veil(first, square)}},
		{d.tubes, "collar: the rest of its tube",
			[]scene.Item{first.dark().fill(square), first.fill(scene.Box(3.5, 3.5, 7, 7))}},
		{d.tiny, "a very small set", []scene.Item{
			first.dark().outline(scene.Circle(centre, ringRadius), 1.2),
			first.dark().fill(scene.Box(6, 6, 2, 2)),
		}},
		{d.others, wording.Count(f.shown.Rest, "other Morse set"), swatch(otherSets)},
		{d.connecting, "on paths between sets", swatch(connecting)},
		{d.escaped, "escapes the domain", append(swatch(paper), hatching(0, 0, swatchSize, swatchSize))},
		{d.leftOut, "left out by refinement", swatch(leftOut)},
		{f.Doc.Morse != nil && !slices.ContainsFunc(f.Sets, global), white, swatch(paper)},
		{d.failed, wording.Count(f.Tally.Failed, "failed box"), []scene.Item{failedPaint(square)}},
		{d.collisions, wording.Count(len(f.Collisions), "collision") + " of a tube with a set", cross(centre)},
		{possible, "a connection may exist", arrow(keyLine()[0], false)},
		{unverified, "dashed node: " + doubt, []scene.Item{nodeBorder(scene.Circle(centre, swatchSize/2), false)}},
		{f.view.partial(), "the view, a part of the domain", f.locator()},
	}
}

// locator shows where the first projection lies in the domain.
func (f *figure) locator() []scene.Item {
	var from, size [2]float64
	for k, a := range f.view.projections[0] {
		cells := float64(max(f.Finest.Cells[a], 1))
		from[k], size[k] = swatchSize*f.view.lo[a]/cells, swatchSize*(f.view.hi[a]-f.view.lo[a])/cells
	}
	return append(swatch(leftOut), paper.edged(scene.Box(from[0], swatchSize-from[1]-size[1], size[0], size[1]), ink, 1))
}

// key explains the symbols that the figure uses, in rows of the given width. It must be drawn after the
// projections. A width of 0 gives one column.
func (f *figure) key(room float64) block {
	var illustrations []keyEntry
	for _, n := range f.pens() {
		illustrations = append(illustrations, keyEntry{f.drawn.illustrations[n.meaning], n.meaning, n.symbol()})
	}
	simulated := "points of a simulated orbit"
	if f.Phase.Flow {
		simulated = "a simulated orbit, on the section"
	}
	sample := dots([]scene.Point{{X: 1, Y: 10}, {X: 7, Y: 4}, {X: 13, Y: 8}})
	illustrations = append(illustrations,
		keyEntry{f.drawn.simulated, simulated, []scene.Item{sample}},
		keyEntry{f.hasGraph(), "graph of the map", []scene.Item{graphLine(keyLine())}},
		keyEntry{f.hasGraph(), "diagonal", []scene.Item{diagonalLine(keyLine())}})
	return f.keyOf(room, keySection{"Proved", f.provedEntries()}, keySection{"Computed", f.computedEntries()},
		keySection{"Illustration only", illustrations})
}

// keyOf puts each heading above its entries in one column, and otherwise to their left.
func (f *figure) keyOf(room float64, sections ...keySection) block {
	const pitch, textFrom = swatchSize + 4, swatchSize + overhang + 5
	b, bold := block{Group: &scene.Group{Class: "key"}, width: room}, softInk.text(scene.Bold, 11.5)
	sections = slices.DeleteFunc(sections, func(s keySection) bool {
		return !slices.ContainsFunc(s.entries, func(e keyEntry) bool { return e.shown })
	})
	indent := overhang
	for _, s := range sections {
		if room > 0 && s.heading != "" {
			indent = max(indent, f.fonts.Room(s.heading, bold)+2*overhang)
		}
	}
	y := 0.0
	for _, s := range sections {
		if s.heading != "" {
			b.Add(scene.Text{Text: s.heading, At: scene.Pt(0, y+11), Style: bold})
			b.width = max(b.width, f.fonts.Room(s.heading, bold))
		}
		if room == 0 {
			y += pitch
		}
		x := indent
		for _, e := range s.entries {
			if !e.shown {
				continue
			}
			width := textFrom + f.fonts.Room(e.text, keyStyle())
			if x > indent && x+width > room {
				x, y = indent, y+pitch
			}
			label := scene.Text{Text: e.text, At: scene.Pt(textFrom, 11), Style: keyStyle()}
			b.Add(&scene.Group{Offset: scene.Pt(x, y), Items: append(e.symbol, label)})
			b.width, b.height = max(b.width, x+width), y+swatchSize
			x += width + 3*overhang
		}
		y += pitch + 4
	}
	return b
}
