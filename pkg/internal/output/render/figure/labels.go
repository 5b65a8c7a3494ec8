package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/output/render/outline"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

const (
	badgeRadius = 9.0
	ringRadius  = 7.0
	tinySize    = 8.0 // a piece smaller than this is ringed
	mostPieces  = 4   // a set in more pieces is labelled once
	inkCell     = 3.0 // the resolution at which labels avoid sets
)

func (f *figure) badgeWidth(id int) float64 {
	return max(2*badgeRadius, f.fonts.Room(strconv.Itoa(id), ink.text(scene.Bold, 11.5))+9)
}

// badge draws the number of a set on its colour.
func (f *figure) badge(id int, centre scene.Point) []scene.Item {
	colour, width := f.colour(id), f.badgeWidth(id)
	return []scene.Item{
		colour.edged(scene.RoundedBox(centre.X-width/2, centre.Y-badgeRadius, width, 2*badgeRadius, badgeRadius),
			colour.dark(), 0.8),
		scene.Text{Text: strconv.Itoa(id), At: centre.Plus(scene.Pt(0, 4.1)),
			Style: colour.contrast().text(scene.Bold, 11.5), Anchor: scene.Middle},
	}
}

// extent returns the centre and the longer side of the bounding box of some points.
func extent(points []scene.Point) (centre scene.Point, size float64) {
	lo, hi := points[0], points[0]
	for _, p := range points {
		lo, hi = scene.Pt(min(lo.X, p.X), min(lo.Y, p.Y)), scene.Pt(max(hi.X, p.X), max(hi.Y, p.Y))
	}
	return lo.Plus(hi).Times(0.5), max(hi.X-lo.X, hi.Y-lo.Y)
}

// A labeller puts the badges of one panel where they hide least, each tied to its set by a line.
type labeller struct {
	f       *figure
	p       *panel
	columns int
	cost    []float64 // of covering each inkCell of the panel

	// What is drawn of each set's orbits.
	points map[int][]scene.Point
	cycles map[int][][]scene.Point
}

func newLabeller(f *figure, p *panel) *labeller {
	l := &labeller{f: f, p: p, columns: int(p.width/inkCell) + 1, points: map[int][]scene.Point{}}
	l.cost = make([]float64, l.columns*(int(p.height/inkCell)+1))
	return l
}

// each visits the cost of every inkCell that meets the rectangle with corners a and b.
func (l *labeller) each(a, b scene.Point, visit func(cost *float64)) {
	for y := int(max(min(a.Y, b.Y), 0) / inkCell); y <= int(min(max(a.Y, b.Y), l.p.height)/inkCell); y++ {
		for x := int(max(min(a.X, b.X), 0) / inkCell); x <= int(min(max(a.X, b.X), l.p.width)/inkCell); x++ {
			visit(&l.cost[y*l.columns+x])
		}
	}
}

func (l *labeller) avoid(s outline.Shadow) {
	for lo, hi := range s.Strips() {
		l.each(l.p.corner(lo), l.p.corner(hi), func(cost *float64) { *cost = max(*cost, 1) })
	}
}

// follow takes note of the cycles of each set, and keeps badges off them.
func (l *labeller) follow(cycles map[int][][]scene.Point) {
	l.cycles = cycles
	for _, lines := range cycles {
		for _, at := range spaced(lines, inkCell) {
			l.each(at, at, func(cost *float64) { *cost = max(*cost, 8) })
		}
	}
}

// spaced returns points along some lines, the given distance apart.
func spaced(lines [][]scene.Point, apart float64) (points []scene.Point) {
	for _, line := range lines {
		ahead := 0.0 // how far along the segment the next point lies
		for i := 1; i < len(line); i++ {
			way := line[i].Minus(line[i-1])
			for ; ahead < way.Length(); ahead += apart {
				points = append(points, line[i-1].Plus(way.Times(ahead/way.Length())))
			}
			ahead -= way.Length()
		}
	}
	return points
}

// reserve keeps later badges off a rectangle.
func (l *labeller) reserve(centre, half scene.Point) {
	l.each(centre.Minus(half), centre.Plus(half), func(cost *float64) { *cost = 40 })
}

// A target is a piece of a set that gets a badge.
type target struct {
	id      int
	anchors []scene.Point // points of the piece; the centre alone if it is tiny
	tiny    bool
	marked  bool // the anchor is a point that has a mark, and needs no ring
}

// targets returns the orbits of a set that recedes, if any shows, and otherwise the pieces of its outline.
func (l *labeller) targets(id int, loops []outline.Loop) (targets []target) {
	if l.f.recedes(id) {
		const mostAnchors = 24
		length := 0.0
		for _, line := range l.cycles[id] {
			length += scene.Length(line)
		}
		if length > 0 {
			return []target{{id: id, anchors: spaced(l.cycles[id], length/mostAnchors)}}
		}
		var apart spread
		for _, at := range l.points[id] {
			if apart.admit(at) {
				targets = append(targets, target{id: id, anchors: []scene.Point{at}, marked: true})
			}
		}
		if len(targets) > mostPieces {
			return targets[:1]
		}
		if targets != nil {
			return targets
		}
	}
	for _, piece := range l.pieces(loops) {
		t := target{id: id}
		if centre, size := extent(piece); size < tinySize {
			t.anchors, t.tiny = []scene.Point{centre}, true
			l.reserve(centre, scene.Pt(ringRadius, ringRadius))
		} else {
			t.anchors = l.anchors(piece)
		}
		targets = append(targets, t)
	}
	return targets
}

// label returns the badges of the sets with the given outlines, which come largest first.
func (l *labeller) label(ids []int, outlines [][]outline.Loop) []scene.Item {
	var targets []target
	for k, id := range slices.Backward(ids) { // small sets have the fewest places to choose from
		targets = append(targets, l.targets(id, outlines[k])...)
	}
	var items []scene.Item
	for _, t := range targets {
		anchor, centre := l.place(t, scene.Pt(l.f.badgeWidth(t.id)/2+1, badgeRadius+1))
		from, g := anchor, ofSet("label", t.id)
		if t.tiny {
			from = anchor.Plus(centre.Minus(anchor).Times(ringRadius / centre.Minus(anchor).Length()))
			ring := scene.Circle(anchor, ringRadius)
			g.Add(paper.outline(ring, 2.6), l.f.colour(t.id).dark().outline(ring, 1.2))
			l.f.drawn.tiny = true
		}
		g.Add(ink.stroke([][]scene.Point{{from, centre}}, 0.8))
		g.Add(l.f.badge(t.id, centre)...)
		items = append(items, pin(anchor, g))
	}
	slices.Reverse(items) // a later line may have to pass an earlier badge, and goes under it
	return items
}

// pieces returns the pieces of a set that need a badge: the largest, and if there are few, every
// other that lies well apart.
func (l *labeller) pieces(loops []outline.Loop) [][]scene.Point {
	outer := slices.DeleteFunc(slices.Clone(loops), func(loop outline.Loop) bool { return loop.Area() < 0 })
	slices.SortStableFunc(outer, func(a, b outline.Loop) int { return cmp.Compare(b.Area(), a.Area()) })
	var pieces [][]scene.Point
	for _, piece := range l.p.lines(outer) {
		centre, _ := extent(piece)
		near := func(other []scene.Point) bool {
			return slices.ContainsFunc(other, func(p scene.Point) bool { return p.Minus(centre).Length() < 30 })
		}
		if !slices.ContainsFunc(pieces, near) {
			pieces = append(pieces, piece)
			if len(pieces) > mostPieces {
				return pieces[:1]
			}
		}
	}
	return pieces
}

// anchors returns the middles of some edges of a piece.
func (l *labeller) anchors(piece []scene.Point) []scene.Point {
	var anchors []scene.Point
	for k := 0; k < len(piece); k += len(piece)/24 + 1 {
		from, to := piece[k], piece[(k+1)%len(piece)]
		if l.p.inset == 0 || from.Y == to.Y {
			anchors = append(anchors, from.Plus(to).Times(0.5))
		}
	}
	return anchors
}

// place chooses an anchor of the target and a centre for a badge of half that size, and reserves the room.
func (l *labeller) place(t target, half scene.Point) (anchor, centre scene.Point) {
	const directions = 16
	least, start := math.Inf(1), inkCell // where the line to the badge begins to count
	if t.tiny || t.marked {
		start = ringRadius + 2*inkCell
	}
	for _, a := range t.anchors {
		for _, distance := range []float64{22, 32, 46, 66, 92, 125} {
			for k := range directions {
				angle := 2 * math.Pi * float64(k) / directions
				c := a.Plus(scene.Polar(distance, angle))
				c.X += math.Cos(angle) * (half.X - half.Y)
				cost := distance + 2*math.Sin(angle) // near, and rather above
				if c.X < half.X || c.Y < half.Y || c.X > l.p.width-half.X || c.Y > l.p.height-half.Y {
					cost += 1e6
				}
				l.each(c.Minus(half), c.Plus(half), func(covered *float64) { cost += *covered })
				for d := start; d < distance; d += inkCell {
					on := a.Plus(c.Minus(a).Times(d / distance))
					l.each(on, on, func(crossed *float64) { cost += 2 * min(*crossed, 4) })
				}
				if cost < least {
					least, anchor, centre = cost, a, c
				}
			}
		}
	}
	for d, way := 0.0, centre.Minus(anchor); d < way.Length(); d += inkCell {
		l.reserve(anchor.Plus(way.Times(d/way.Length())), scene.Point{})
	}
	l.reserve(centre, half)
	return anchor, centre
}

// A note is words that belong at any of some points.
type note struct {
	text    string
	anchors []scene.Point
}

func (l *labeller) halfOf(text string) scene.Point {
	return scene.Pt(l.f.fonts.Room(text, keyStyle())/2+4, badgeRadius+1)
}

// plate draws words on a pale ground.
func (l *labeller) plate(text string, centre scene.Point) []scene.Item {
	half := l.halfOf(text).Minus(scene.Pt(1, 1))
	return []scene.Item{
		paper.edged(scene.RoundedBox(centre.X-half.X, centre.Y-half.Y, 2*half.X, 2*half.Y, 3), hatch, 0.6),
		scene.Text{Text: text, At: centre.Plus(scene.Pt(0, 4)), Style: keyStyle(), Anchor: scene.Middle},
	}
}

// annotate puts a note where it hides least, tied to an anchor by a line.
func (l *labeller) annotate(n note) []scene.Item {
	anchor, centre := l.place(target{anchors: n.anchors, marked: true}, l.halfOf(n.text))
	tie := []scene.Item{softInk.stroke([][]scene.Point{{anchor, centre}}, 0.8), softInk.fill(scene.Circle(anchor, 1.5))}
	return append(tie, l.plate(n.text, centre)...)
}
