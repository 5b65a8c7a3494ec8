package figure

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file draws cells of parameters, coloured by class.

// mostSlices is how many cells of a third parameter get a map.
const mostSlices = 24

// A sheet is a rectangle of cells: those from first on, in steps of across to the right and of up upward.
type sheet struct {
	first, across, up int
	columns, rows     int
	width, height     float64
	// shown is the part that is drawn, in cells from the left and from below.
	shown [2]interval.Interval
}

// sheetOf returns the cells in the window of the first two parameters, which is drawn in the given size. They are those
// of the first slice of a third.
func (c *chart) sheetOf(width, height float64) sheet {
	space := c.d.Space
	s := sheet{across: space.Len() / space[0].Cells, width: width, height: height}
	cells := [2]int{space[0].Cells, 1}
	if len(space) > 1 {
		cells[1], s.up = space[1].Cells, s.across/space[1].Cells
	}
	var first [2]int
	for k, window := range c.options.window {
		lo, hi := window.Lo*float64(cells[k]), window.Hi*float64(cells[k])
		first[k] = int(lo)
		s.shown[k] = interval.Interval{Lo: lo - float64(first[k]), Hi: hi - float64(first[k])}
	}
	s.first = s.cell(first[0], first[1])
	s.columns, s.rows = int(math.Ceil(s.shown[0].Hi)), int(math.Ceil(s.shown[1].Hi))
	return s
}

func (s sheet) cell(i, j int) int { return s.first + i*s.across + j*s.up }

// at returns the point that is drawn nearest to a place, which is given in cells.
func (s sheet) at(i, j float64) scene.Point {
	i, j = max(s.shown[0].Lo, min(i, s.shown[0].Hi)), max(s.shown[1].Lo, min(j, s.shown[1].Hi))
	return scene.Pt((i-s.shown[0].Lo)*s.width/s.shown[0].Width(), (s.shown[1].Hi-j)*s.height/s.shown[1].Width())
}

func (s sheet) centre(i, j int) scene.Point {
	return s.at(float64(i), float64(j)).Plus(s.at(float64(i+1), float64(j+1))).Times(0.5)
}

func (s sheet) box(i, j, n int) []scene.Point {
	p, q := s.at(float64(i), float64(j+n)), s.at(float64(i+1), float64(j))
	return scene.Box(p.X, p.Y, q.X-p.X, q.Y-p.Y)[0]
}

// group returns an empty group that tells a script which cell is where.
func (s sheet) group() *scene.Group {
	layout := []float64{
		float64(s.first), float64(s.across), float64(s.up), float64(s.columns), float64(s.rows), s.width, s.height,
		s.shown[0].Lo, s.shown[0].Hi, s.shown[1].Lo, s.shown[1].Hi,
	}
	blank := paper.fill(scene.Box(0, 0, s.width, s.height))
	data := []scene.Datum{{Name: "layout", Values: layout}}
	return &scene.Group{Class: "sheet", Data: data, Items: []scene.Item{blank}}
}

// maps draws the plane of the first two parameters, once for each slice of a third.
func (c *chart) maps() (rows []block, err error) {
	space := c.d.Space
	f, err := c.over(space[0].Axis, space[1].Axis)
	if err != nil {
		return nil, err
	}
	for k, window := range c.options.window {
		f.view.lo[k], f.view.hi[k] = window.Lo, window.Hi
	}
	if len(space) == 2 {
		s := c.sheetOf(680, 560)
		return []block{f.framed(c.withCurves(s, f), s.width, s.height)}, nil
	}
	third := space[2]
	shown := min(third.Cells, mostSlices)
	columns := min(shown, 3)
	if shown == 4 {
		columns = 2
	}
	width := (bodyWidth+spacing)/float64(columns) - spacing - leftOfChart - rightOfChart
	var plots []block
	for k := range shown {
		s, slice := c.sheetOf(width, 0.85*width), k*(third.Cells-1)/max(shown-1, 1)
		s.first += slice
		title := typeset(fmt.Sprintf("%s in [%s, %s]", third.Name, third.Line(slice), third.Line(slice+1)))
		plots = append(plots, c.titled(f.framed(c.paintClasses(s), s.width, s.height), title))
	}
	for row := range slices.Chunk(plots, columns) {
		rows = append(rows, sideBySide(row...))
	}
	return rows, nil
}

// paintClasses colours the cells of a sheet, and draws the borders, marks and numbers of their classes.
func (c *chart) paintClasses(s sheet) *scene.Group {
	class := func(i, j int) int { return c.d.ClassOf[s.cell(i, j)] }
	fills := map[rgb][][]scene.Point{}
	var borders [][]scene.Point
	for i := range s.columns {
		from := 0
		for j := range s.rows {
			x, y := float64(i), float64(j)
			if i > 0 && class(i-1, j) != class(i, j) {
				borders = append(borders, []scene.Point{s.at(x, y), s.at(x, y+1)})
			}
			if j+1 < s.rows && class(i, j+1) == class(i, j) {
				continue
			}
			if j+1 < s.rows {
				borders = append(borders, []scene.Point{s.at(x, y+1), s.at(x+1, y+1)})
			}
			colour := c.classColour(class(i, j))
			fills[colour], from = append(fills[colour], s.box(i, from, j+1-from)), j+1
		}
	}
	g := s.group()
	for _, colour := range slices.Sorted(maps.Keys(fills)) {
		g.Add(colour.edged(fills[colour], colour, 0.3))
	}
	g.Add(softInk.stroke(borders, 0.6))
	g.Add(c.markCells(s)...)
	for id, at := range c.badges(s) {
		g.Add(c.badge(id, at)...)
	}
	return g
}

// badges yields the featured classes that a sheet shows, each with the place of its number.
func (c *chart) badges(s sheet) iter.Seq2[int, scene.Point] {
	return func(yield func(int, scene.Point) bool) {
		for _, id := range c.shown.IDs {
			at, found := middleOf(s, func(i, j int) bool { return c.d.ClassOf[s.cell(i, j)] == id })
			if found && !yield(id, at) {
				return
			}
		}
	}
}

// The marks of a cell have so few corners because there may be thousands.
func diamond(at scene.Point, r float64) []scene.Point {
	return []scene.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y - r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y + r}}
}

func ring(at scene.Point, r float64) (line []scene.Point) {
	const corners = 10
	for k := range corners {
		line = append(line, at.Plus(scene.Polar(r, 2*math.Pi*float64(k)/corners)))
	}
	return line
}

// chaosMark is a square, behind the other marks.
func chaosMark(at scene.Point, r float64) []scene.Point {
	return scene.Box(at.X-1.2*r, at.Y-1.2*r, 2.4*r, 2.4*r)[0]
}

func saltire(at scene.Point, r float64) [][]scene.Point {
	falling := []scene.Point{at.Plus(scene.Pt(-r, -r)), at.Plus(scene.Pt(r, r))}
	rising := []scene.Point{at.Plus(scene.Pt(-r, r)), at.Plus(scene.Pt(r, -r))}
	return [][]scene.Point{falling, rising}
}

// markCells marks what is proved of each cell, or that nothing is, unless the cells are too small for that.
func (c *chart) markCells(s sheet) []scene.Item {
	r := min(0.3*s.width/float64(s.columns), 0.3*s.height/float64(s.rows), 5)
	var dots, rings, crosses, chaotic [][]scene.Point
	for i := 0; i < s.columns && r > 0.8; i++ {
		for j := range s.rows {
			cell, at := s.cell(i, j), s.centre(i, j)
			if c.d.Multistable(cell) {
				dots = append(dots, diamond(at, 0.7*r))
			}
			if c.d.Periodic(cell) {
				rings = append(rings, ring(at, r))
			}
			if c.d.Chaotic(cell) {
				chaotic = append(chaotic, chaosMark(at, r))
			}
			if c.d.ClassOf[cell] < 0 {
				crosses = append(crosses, saltire(at, r)...)
			}
		}
	}
	return []scene.Item{
		sliceColour.edged(chaotic, ink, 0.4), ink.fill(dots), ink.outline(rings, 0.6), alarm.stroke(crosses, 1),
	}
}

// middleOf returns the centre of the one among some cells that is nearest to their mean.
func middleOf(s sheet, among func(i, j int) bool) (middle scene.Point, found bool) {
	var points []scene.Point
	var sum scene.Point
	for i := range s.columns {
		for j := range s.rows {
			if at := s.centre(i, j); among(i, j) {
				points, sum = append(points, at), sum.Plus(at)
			}
		}
	}
	mean := sum.Times(1 / float64(max(len(points), 1)))
	for _, at := range points {
		if !found || at.Minus(mean).Length() < middle.Minus(mean).Length()-1e-6 {
			middle, found = at, true
		}
	}
	return middle, found
}

func (c *chart) mapKey() []keyEntry {
	d, centre := c.d, scene.Pt(swatchSize/2, swatchSize/2)
	others, third := len(d.Classes)-len(c.shown.IDs), d.Space[len(d.Space)-1]
	return []keyEntry{
		{others > 0, "other classes (" + wording.Number(others) + ")", swatch(c.classColour(4*len(d.Classes) + 2))},
		{d.CellsWhere(d.Multistable) != nil, "two or more attractors",
			[]scene.Item{ink.fill([][]scene.Point{diamond(centre, 3.5)})}},
		{d.CellsWhere(d.Periodic) != nil, wording.WithArticle(d.Oscillation()),
			[]scene.Item{ink.outline([][]scene.Point{ring(centre, 5)}, 0.6)}},
		{d.CellsWhere(d.Chaotic) != nil, "chaos is proved",
			[]scene.Item{sliceColour.edged([][]scene.Point{chaosMark(centre, 5)}, ink, 0.4)}},
		{d.Unverified() != nil, "not verified", append(swatch(paper), alarm.stroke(saltire(centre, 4), 1))},
		{
			slices.ContainsFunc(c.shown.IDs, func(id int) bool { return len(d.Classes[id].Edges) > 0 }),
			"a connection may exist",
			arrow(keyLine()[0], false),
		},
		{len(d.Space) == 3 && third.Cells > mostSlices,
			fmt.Sprintf("%d of %s slices are shown", mostSlices, wording.Number(third.Cells)), nil},
	}
}
