package figure

import (
	"cmp"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
)

// This file draws the Morse sets against one parameter.

// A nature is what the index of a set says of it.
type nature int

const (
	unproved nature = iota
	unknown
	occupied
	attracting
	natures
)

var (
	natureColours = [natures]rgb{alarm.towards(paper, 0.6), otherSets, 0xd55e00, 0x0b3c6d}
	natureNames   = [natures]string{
		"set of a cell that is not verified",
		"set with a trivial index, or none",
		"other set that is not empty",
		"set with an attractor",
	}
)

func (c *chart) natureOf(cell, p int) nature {
	id := c.d.ClassOf[cell]
	if id < 0 {
		return unproved
	}
	switch index := c.d.Classes[id].Sets[c.d.Branch[cell][p]].Index; {
	case index.HoldsAttractor():
		return attracting
	case index.NonTrivial():
		return occupied
	}
	return unknown
}

// bifurcations draws the classes as a strip, and under it a plot for each variable of the view's projections.
func (c *chart) bifurcations() ([]block, error) {
	parameter := c.d.Space[0]
	s := sheet{across: 1, columns: parameter.Cells, rows: 1, width: bodyWidth - leftOfChart - rightOfChart, height: 26}
	strip := c.paintClasses(s)
	strip.Offset.X = leftOfChart
	strip.Add(ink.outline(scene.Box(0, 0, s.width, s.height), 0.8),
		scene.Text{Text: "class", At: scene.Pt(-7, s.height/2+4),
			Style: ink.text(scene.Regular, tickSize), Anchor: scene.End})
	rows := []block{{&scene.Group{Items: []scene.Item{strip}}, bodyWidth, s.height - spacing/2}}

	var variables []int
	for _, pair := range c.view.projections {
		variables = append(variables, pair[:min(c.Shape.Dim, 2)]...)
	}
	slices.Sort(variables)
	variables = slices.Compact(variables)
	s.height = max(420/float64(len(variables)), 220)
	for _, a := range variables {
		f, err := c.over(parameter.Axis, c.Doc.System.Axes[a])
		if err != nil {
			return nil, err
		}
		n := float64(c.Finest.Cells[a])
		f.view.lo[1], f.view.hi[1] = c.view.lo[a]/n, c.view.hi[a]/n
		rows = append(rows, f.framed(c.paintBranches(s, a), s.width, s.height))
	}
	return rows, nil
}

// paintBranches draws what each set of each cell covers of one variable.
func (c *chart) paintBranches(s sheet, axis int) *scene.Group {
	var boxes [natures][][]scene.Point
	var borders [][]scene.Point
	lo, hi := c.view.lo[axis], c.view.hi[axis]
	y := func(cells float64) float64 { return s.height * (1 - max(0, min((cells-lo)/(hi-lo), 1))) }
	for cell, result := range c.d.Cells {
		left, right := s.at(float64(cell), 0).X, s.at(float64(cell+1), 0).X
		if cell > 0 && c.d.ClassOf[cell] != c.d.ClassOf[cell-1] {
			borders = append(borders, []scene.Point{{X: left}, {X: left, Y: s.height}})
		}
		for p, set := range result.Sets {
			n := c.natureOf(cell, p)
			for _, span := range c.shadow(set.Boxes, axis, (hi-lo)/s.height/2) {
				if span[1] > lo && span[0] < hi {
					boxes[n] = append(boxes[n], scene.Box(left, y(span[1]), right-left, y(span[0])-y(span[1]))[0])
				}
			}
		}
	}
	g := s.group()
	g.Add(leftOut.towards(otherSets, 0.4).stroke(borders, 0.6))
	for _, n := range []nature{unproved, unknown, attracting, occupied} { // a cycle must not hide the point inside it
		g.Add(natureColours[n].edged(boxes[n], natureColours[n], 0.6))
	}
	return g
}

// shadow returns the intervals that a set covers on an axis, in cells of the finest grid, with small gaps closed.
func (c *chart) shadow(set *grid.Set, axis int, gap float64) (spans [][2]float64) {
	var all [][2]float64
	for _, run := range set.Runs() {
		r := set.Shape().Cover(set.Shape().Rect(run), c.Finest)
		all = append(all, [2]float64{float64(r.Lo[axis]), float64(r.Hi[axis] + 1)})
	}
	slices.SortFunc(all, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for _, span := range all {
		if last := len(spans) - 1; last >= 0 && span[0] <= spans[last][1]+gap {
			spans[last][1] = max(spans[last][1], span[1])
		} else {
			spans = append(spans, span)
		}
	}
	return spans
}

func (c *chart) bifurcationKey() (entries []keyEntry) {
	var seen [natures]bool
	for cell, result := range c.d.Cells {
		for p := range result.Sets {
			seen[c.natureOf(cell, p)] = true
		}
	}
	for n, name := range slices.Backward(natureNames[:]) {
		entries = append(entries, keyEntry{seen[n], name, swatch(natureColours[n])})
	}
	return append(entries, c.mapKey()...)
}
