package figure

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// remark says what is known of a set, the strongest first, and locates at most so many equilibria. It is
// empty before verify.
func (f *figure) remark(set summary.Set, most int) string {
	var parts []string
	if caption := f.Caption(set, most); caption != "" {
		parts = append(parts, caption)
	}
	doubtful := set.Doubtful() && f.Standing == summary.NotVerified
	switch {
	case set.Index != nil && set.Relative:
		parts = append(parts, "Index relative to X, not the usual one: "+typeset(f.Tuple(set.Index)))
	case set.Relative:
		parts = append(parts, "Verified relative to X")
	case set.Index != nil && set.Verified:
		parts = append(parts, "Conley index "+f.indexLabel(set))
	case set.Index != nil:
		parts = append(parts, "Index of the box map only: "+f.indexLabel(set))
	}
	if doubtful {
		parts = append(parts, "Not verified: "+set.Doubt)
	} else if set.NoIndex != "" {
		parts = append(parts, "No index: "+set.NoIndex)
	}
	for _, reason := range set.Reasons() {
		parts = append(parts, "Undecided: "+reason)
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
	located := 3
	if len(f.shown.IDs) > mostRows {
		located = 0 // so that sets of one kind share a row
	}
	for _, id := range f.shown.IDs {
		remark := f.remark(f.Sets[id], located)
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

	b, style := block{Group: &scene.Group{Class: "table"}, width: bodyWidth}, ink.text(scene.Regular, 12)
	for _, r := range rows {
		at := scene.Pt(0, b.height+badgeRadius)
		for _, id := range r.ids {
			if at.X+f.badgeWidth(id) > indent {
				at = scene.Pt(0, at.Y+2*badgeRadius+3)
			}
			b.Add(ofSet("label", id, f.badge(id, at.Plus(scene.Pt(f.badgeWidth(id)/2, 0)))...))
			at.X += f.badgeWidth(id) + 3
		}
		b.write(indent+6, f.wrap(wording.Words(r.remark), style, bodyWidth-indent-6, 6), style)
		b.height = max(b.height, at.Y+badgeRadius) + 4
	}
	var notes string
	if slices.ContainsFunc(f.shown.IDs, func(id int) bool { return f.Sets[id].Index != nil }) {
		notes = "Indices are " + f.Notation() + "."
	}
	if slices.ContainsFunc(f.shown.IDs, func(id int) bool { return f.Sets[id].Relative && f.Sets[id].Index != nil }) {
		notes += " A relative index is that of the dynamics within the domain X; " +
			"a trivial one is no sign that the set is empty."
	}
	if unlisted {
		notes += " The text format describes the other sets."
	}
	small := softInk.text(scene.Regular, 11)
	b.write(0, f.wrap(wording.Words(notes), small, bodyWidth, 3), small)
	return b
}
