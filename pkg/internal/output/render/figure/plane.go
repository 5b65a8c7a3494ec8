package figure

import (
	"cmp"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws the curves of bifurcations in a plane of parameters, and names the regions between them.

// withCurves draws a map of classes, and over it what the branches add. The figure has its axes.
func (c *chart) withCurves(s sheet, f *figure) *scene.Group {
	g, p := c.paintClasses(s), f.panelOf(s.width, s.height)
	if c.d.Branches == nil {
		return g
	}
	labels := newLabeller(f, p)
	for _, at := range c.badges(s) {
		labels.reserve(at, scene.Pt(badgeRadius, badgeRadius))
	}
	var gaps [][]scene.Point
	for _, gap := range c.d.Branches.Gaps {
		if from, to, seen := f.corners(p, gap.Parameters); seen {
			gaps = append(gaps, scene.Box(from.X, from.Y, to.X-from.X, to.Y-from.Y)...)
		}
	}
	c.gapped = gaps != nil
	g.Add(gapColour.edged(gaps, gapColour, 0.3))
	for _, kind := range c.d.Kinds() {
		var pieces [][]scene.Point
		for _, b := range c.d.Branches.Bifurcations {
			if from, to, seen := f.corners(p, b.Parameters); seen && b.Kind == kind {
				pieces = append(pieces, scene.Box(from.X, from.Y, to.X-from.X, to.Y-from.Y)...)
				labels.each(from, to, func(cost *float64) { *cost = max(*cost, 8) })
			}
		}
		g.Add(kindColour(kind).edged(pieces, kindColour(kind), 1.4))
	}
	for _, r := range c.nameRegions(f, p).regions() {
		g.Add(labels.inscribe(r)...)
	}
	return g
}

// corners returns the top left and the bottom right of what a panel shows of a rectangle of parameters.
func (f *figure) corners(p *panel, box interval.Box) (from, to scene.Point, seen bool) {
	from = p.point(f.view.position([]float64{box[0].Lo, box[1].Hi}))
	to = p.point(f.view.position([]float64{box[0].Hi, box[1].Lo}))
	from, to = scene.Pt(max(from.X, 0), max(from.Y, 0)), scene.Pt(min(to.X, p.width), min(to.Y, p.height))
	return from, to, from.X <= to.X && from.Y <= to.Y
}

// A wordMap has, for a lattice of points in a panel, the words for what is proved there, or "".
type wordMap struct {
	columns, rows int
	words         []string
}

const wordPitch = 4.0

func (m *wordMap) point(k int) scene.Point {
	return scene.Pt(float64(k%m.columns)+0.5, float64(k/m.columns)+0.5).Times(wordPitch)
}

// at returns the words at the point of the lattice that is nearest, or "" outside the panel.
func (m *wordMap) at(p scene.Point) string {
	i, j := int(math.Floor(p.X/wordPitch)), int(math.Floor(p.Y/wordPitch))
	if i < 0 || j < 0 || i >= m.columns || j >= m.rows {
		return ""
	}
	return m.words[j*m.columns+i]
}

func (c *chart) nameRegions(f *figure, p *panel) *wordMap {
	m := &wordMap{columns: int(p.width / wordPitch), rows: int(p.height / wordPitch)}
	m.words = make([]string, m.columns*m.rows)
	for _, t := range c.d.Branches.Tallies {
		if from, to, seen := f.corners(p, t.Parameters); seen {
			m.fill(from, to, c.d.RegionLabel(t))
		}
	}
	widening := scene.Pt(wordPitch/2, wordPitch/2) // so that a thin curve parts the lattice too
	for _, b := range c.d.Branches.Bifurcations {
		if from, to, seen := f.corners(p, b.Parameters); seen {
			m.fill(from.Minus(widening), to.Plus(widening), "")
		}
	}
	return m
}

// fill gives some words to the points in a rectangle.
func (m *wordMap) fill(from, to scene.Point, words string) {
	index := func(x float64) int { return max(int(math.Ceil(x/wordPitch-0.5)), 0) }
	for j := index(from.Y); j < min(index(to.Y), m.rows); j++ {
		for i := index(from.X); i < min(index(to.X), m.columns); i++ {
			m.words[j*m.columns+i] = words
		}
	}
}

// A region is points of a wordMap that hang together and have the same words. The innermost come first.
type region struct {
	note
	within *wordMap
}

// regions returns the largest with each wording, and any other that is not small.
func (m *wordMap) regions() (named []region) {
	const small = 0.03 // of the panel
	depth, seen := m.depths(), make([]bool, len(m.words))
	var all []region
	for start, words := range m.words {
		if seen[start] || words == "" {
			continue
		}
		seen[start] = true
		members := []int{start}
		for n := 0; n < len(members); n++ {
			for _, k := range m.alike(members[n]) {
				if !seen[k] {
					seen[k], members = true, append(members, k)
				}
			}
		}
		var mean scene.Point
		for _, k := range members {
			mean = mean.Plus(m.point(k).Times(1 / float64(len(members))))
		}
		offset := func(k int) float64 { return m.point(k).Minus(mean).Length() }
		slices.SortStableFunc(members, func(a, b int) int {
			return cmp.Or(cmp.Compare(depth[b], depth[a]), cmp.Compare(offset(a), offset(b)))
		})
		r := region{note{text: words}, m}
		for _, k := range members {
			r.anchors = append(r.anchors, m.point(k))
		}
		all = append(all, r)
	}
	slices.SortStableFunc(all, func(a, b region) int { return len(b.anchors) - len(a.anchors) })
	for _, r := range all {
		known := slices.ContainsFunc(named, func(other region) bool { return other.text == r.text })
		if !known || float64(len(r.anchors)) > small*float64(len(m.words)) {
			named = append(named, r)
		}
	}
	return named
}

// alike returns those of the four neighbours of a point that have its words.
func (m *wordMap) alike(k int) (neighbours []int) {
	for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
		i, j := k%m.columns+step[0], k/m.columns+step[1]
		if i >= 0 && j >= 0 && i < m.columns && j < m.rows && m.words[j*m.columns+i] == m.words[k] {
			neighbours = append(neighbours, j*m.columns+i)
		}
	}
	return neighbours
}

// depths returns how many steps each point is from the outside of its region.
func (m *wordMap) depths() []int {
	depth := make([]int, len(m.words))
	var queue []int
	for k := range m.words {
		if len(m.alike(k)) < 4 {
			depth[k], queue = 1, append(queue, k)
		}
	}
	for n := 0; n < len(queue); n++ {
		for _, k := range m.alike(queue[n]) {
			if depth[k] == 0 {
				depth[k], queue = depth[queue[n]]+1, append(queue, k)
			}
		}
	}
	return depth
}

// inscribe writes the words of a region inside it if they fit there, and otherwise ties them to it by a line.
func (l *labeller) inscribe(r region) []scene.Item {
	half := l.halfOf(r.text)
	for _, centre := range r.anchors {
		fits := true
		for _, corner := range scene.Box(centre.X-half.X, centre.Y-half.Y, 2*half.X, 2*half.Y)[0] {
			fits = fits && r.within.at(corner) == r.text
		}
		l.each(centre.Minus(half), centre.Plus(half), func(cost *float64) { fits = fits && *cost == 0 })
		if fits {
			l.reserve(centre, half)
			return l.plate(r.text, centre)
		}
	}
	const mostAnchors = 24
	r.anchors = r.anchors[:min(len(r.anchors), mostAnchors)]
	return l.annotate(r.note)
}
