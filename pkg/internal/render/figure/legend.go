package figure

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/render/summary"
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
	swatch := func(c rgb) []scene.Item { return []scene.Item{c.edged(square, c.towards(ink, 0.25), 0.6)} }
	rightward := func(c rgb) []scene.Item {
		tip := scene.Pt(swatchSize, centre.Y)
		return []scene.Item{c.stroke([][]scene.Point{{{Y: centre.Y}, centre}}, 1.1), c.fill([][]scene.Point{scene.Arrowhead(tip, scene.Pt(1, 0), arrowSize)})}
	}
	doubt := "not verified"
	if f.Standing == summary.NotRigorous {
		doubt = "not rigorous"
	}
	unverified := slices.ContainsFunc(f.shown.IDs, func(id int) bool { return !f.Sets[id].Verified })
	d, first := f.drawn, setColour(0)
	return []keyEntry{
		{d.sets, "Morse set N(p)", swatch(first)},
		{d.tubes, "collar: the rest of its tube Z(p)", []scene.Item{first.dark().fill(square), first.fill(scene.Box(3.5, 3.5, 7, 7))}},
		{d.tiny, "a very small set", []scene.Item{first.dark().outline(scene.Circle(centre, ringRadius), 1.2), first.dark().fill(scene.Box(6, 6, 2, 2))}},
		{d.others, summary.Count(f.shown.Rest, "other Morse set"), swatch(otherSets)},
		{d.connecting, "on paths between sets", swatch(connecting)},
		{d.escaped, "escapes the domain", swatch(escaped)},
		{d.leftOut, "left out by refinement", swatch(leftOut)},
		{d.failed, summary.Count(f.Tally.Failed, "failed box"), []scene.Item{failedPaint(square)}},
		{d.collisions, summary.Count(len(f.Collisions), "collision") + " of a tube with a set", cross(centre)},
		{d.orbits, "streamline (illustration only)", rightward(streamline)},
		{len(f.shown.Edges) > 0, "a connection may exist", rightward(softInk)},
		{unverified, "dashed: " + doubt, []scene.Item{nodeBorder(scene.Circle(centre, swatchSize/2), false)}},
	}
}

// key explains the symbols that the figure uses, in rows of the given width. It must be drawn after the
// projections. A width of 0 gives one column.
func (f *figure) key(room float64) block {
	b, style := block{Group: &scene.Group{Class: "key"}, width: room}, ink.text(scene.Regular, 12)
	var at scene.Point
	for _, e := range f.keyEntries() {
		if !e.shown {
			continue
		}
		width := swatchSize + 6 + f.fonts.Width(e.text, style)
		if at.X > 0 && at.X+width > room {
			at = scene.Pt(0, at.Y+swatchSize+7)
		}
		b.Add(&scene.Group{Offset: at, Items: append(e.symbol, scene.Text{Text: e.text, At: scene.Pt(swatchSize+6, 11), Style: style})})
		b.width, b.height = max(b.width, width), at.Y+swatchSize
		at.X += width + 18
	}
	return b
}

// remark says in a line what is known of a set. It is empty before verify.
func (f *figure) remark(set summary.Set) string {
	var parts []string
	if set.Doubtful() && f.Standing == summary.NotVerified {
		parts = append(parts, "Not verified: "+set.Doubt)
	}
	switch {
	case set.Index != nil && set.Verified:
		parts = append(parts, "Conley index "+f.indexLabel(set))
	case set.Index != nil:
		parts = slices.Insert(parts, 0, "Index of the box map only: "+f.indexLabel(set))
	case set.NoIndex != "" && len(parts) == 0:
		parts = append(parts, "No index: "+set.NoIndex)
	}
	if len(set.Proved) > 0 {
		parts = append(parts, "Proved: M(p) "+strings.Join(set.Proved, "; "))
	}
	if set.Likeness != "" {
		parts = append(parts, "Likeness only: "+set.Likeness)
	}
	for i, part := range parts {
		parts[i] = strings.TrimRight(part, ". ") + "."
	}
	return strings.Join(parts, " ")
}

// table gives the remark on each featured set. Sets with the same remark share a row.
func (f *figure) table() block {
	const mostRows, widestBadges = 10, 200.0
	type row struct {
		remark string
		ids    []int
		width  float64 // of the badges
	}
	var rows []row
	for _, id := range f.shown.IDs {
		remark := f.remark(f.Sets[id])
		if remark == "" {
			continue
		}
		k := slices.IndexFunc(rows, func(r row) bool { return r.remark == remark })
		if k < 0 {
			k, rows = len(rows), append(rows, row{remark: remark})
		}
		rows[k].ids, rows[k].width = append(rows[k].ids, id), rows[k].width+f.badgeWidth(id)+3
	}
	// If rows must be cut, those with an index stay.
	lacking := func(r row) int {
		if f.Sets[r.ids[0]].Index == nil {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(rows, func(a, b row) int { return lacking(a) - lacking(b) })
	unlisted := len(rows) > mostRows
	rows = rows[:min(len(rows), mostRows)]
	indent := 0.0
	for _, r := range rows {
		indent = min(max(indent, r.width), widestBadges)
	}

	b, style := block{Group: &scene.Group{Class: "table"}, width: bodyWidth}, ink.text(scene.Regular, textSize)
	for _, r := range rows {
		at := scene.Pt(0, b.height+badgeRadius)
		for _, id := range r.ids {
			if at.X+f.badgeWidth(id) > indent {
				at = scene.Pt(0, at.Y+2*badgeRadius+3)
			}
			b.Add(ofSet("label", id, f.badge(id, at.Plus(scene.Pt(f.badgeWidth(id)/2, 0)))...))
			at.X += f.badgeWidth(id) + 3
		}
		b.write(indent+6, f.wrap(strings.Fields(r.remark), style, bodyWidth-indent-6, 3), style)
		b.height = max(b.height, at.Y+badgeRadius) + 4
	}
	var notes string
	if slices.ContainsFunc(f.shown.IDs, func(id int) bool { return f.Sets[id].Index != nil }) {
		notes = "Indices are " + f.Notation() + "."
	}
	if slices.ContainsFunc(f.shown.IDs, func(id int) bool { return len(f.Sets[id].Proved) > 0 }) {
		notes += " M(p) is the maximal invariant set in N(p)."
	}
	if unlisted {
		notes += " The text format describes the other sets."
	}
	small := softInk.text(scene.Regular, 12)
	b.write(0, f.wrap(strings.Fields(notes), small, bodyWidth, 2), small)
	return b
}
