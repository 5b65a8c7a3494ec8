package cycles

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// All the limit sets in three or more dimensions, by the subdivision algorithm on a section that every orbit crosses.
//
// A cell maps to where its points cross the section again. That may be a later crossing than the first, but a cell of
// a recurrent component is allowed only the first, or else maps to every cell. So all the late crossings of an orbit in
// N lie in one component, and so do all those of a closed chain of connecting orbits. The components are halved.
//
// In the end a few boxes cover the components, and the first return takes them one into the next, round circuits on
// which it is hyperbolic. At most one whole orbit stays in a circuit, and any that stays for all later times tends to
// that one. If there are as many distinct cycles as circuits, then each has its own. Every orbit in N tends to one
// of them, and they form no closed chain. By the lemma of Butler and McGehee, each orbit comes from one of them too.

// A crosscut is an inquiry on one section.
type crosscut struct {
	*inquiry
	poincare.Section // for the flow as it is followed
	allowed          *budget.Budget
	crowded          bool // too many cells recur, as in chaos, so that no other section would do better
}

// examineSpace reports whether the cycles are all the limit sets in N. It has no periodic axis.
func (q *inquiry) examineSpace() bool {
	const mostCuts = 6
	cuts := q.cuts()
	for _, c := range cuts[:min(len(cuts), mostCuts)] {
		if !c.global() {
			continue
		}
		x := &crosscut{inquiry: q, Section: c.Section, allowed: q.budget.Most()}
		if x.backwards() {
			x.Section = x.Reversed()
		}
		if listed := x.exhausts(c.cells); listed || x.crowded {
			return listed
		}
	}
	return false
}

// A chart is the returns of some cells. That of a cell with no crossing is Stopped.
type chart struct {
	cells   *grid.Set
	returns []poincare.Return
}

// exhausts reports whether the cycles are all the limit sets, given cells that hold the late crossings of all orbits.
// As long as some cells are lost, only those are followed again, and they are halved along one axis at a time.
func (x *crosscut) exhausts(cells *grid.Set) bool {
	const mostRounds, mostCells, mostRecurrent = 48, 1 << 17, 1 << 12
	var inherited *chart
	for round := range mostRounds {
		if cells.Len() == 0 || cells.Len() > mostCells || x.allowed.Exhausted() {
			return false
		}
		c := x.chart(cells, inherited)
		kept, lost := x.recurrent(c)
		if !lost && x.allListed(kept) {
			return true
		}
		x.crowded = !lost && kept.Len() > mostRecurrent
		finer, ok := cells.Shape().Divided(2)
		if !ok || x.crowded {
			return false
		}
		finer.Cells[x.Axis], inherited = 1, nil
		if lost {
			axis := x.Across(round % (finer.Dim - 1))
			finer, inherited = cells.Shape(), c
			finer.Cells[axis] *= 2
		}
		halves, err := kept.On(finer)
		if err != nil {
			return false
		}
		cells = halves
	}
	return false
}

// chart follows some cells, but for those that lie in a cell of a coarser chart with a first return.
func (x *crosscut) chart(cells *grid.Set, coarser *chart) *chart {
	sense := x.Sense
	if x.backwards() {
		sense = -sense
	}
	c, all := &chart{cells, make([]poincare.Return, cells.Len())}, x.boxesOf(x.Section, cells)
	var boxes []interval.Box
	var numbers []int
	for i, speed := range x.speeds(all, x.Axis) {
		if coarser != nil {
			parent := cells.Shape().Cover(grid.Rect{Lo: cells.Cell(i), Hi: cells.Cell(i)}, coarser.cells.Shape()).Lo
			c.returns[i] = coarser.returns[coarser.cells.Index(parent)]
		}
		switch {
		case speed.Scale(sense).Hi < 0:
			c.returns[i] = poincare.Return{Outcome: poincare.Stopped}
		case c.returns[i].Outcome != poincare.Returned || !c.returns[i].First:
			boxes, numbers = append(boxes, all[i]), append(numbers, i)
		}
	}
	for k, r := range x.follow(boxes, false) {
		c.returns[numbers[k]] = r
	}
	return c
}

func (x *crosscut) follow(boxes []interval.Box, derivative bool) []poincare.Return {
	if len(boxes) == 0 {
		return nil
	}
	return x.returnMap(x.backwards(), derivative).Follow(x.task(x.Section, boxes[0], x.outside), x.sites(boxes), x.allowed)
}

// recurrent returns the cells in the components of the box map of a chart, and whether a cell had to map to every cell.
func (x *crosscut) recurrent(c *chart) (cells *grid.Set, lost bool) {
	m, frame := boxmap.New(c.cells), coords.New(x.field.System(), c.cells.Shape())
	for i, r := range c.returns {
		switch {
		case r.Outcome == poincare.Stopped:
			m.SetStatus(i, boxmap.Escaped)
		case r.Outcome == poincare.Returned && r.Image.Bounded():
			image := frame.Touching(r.Image)
			image.Lo[x.Axis], image.Hi[x.Axis] = 0, 0
			m.Set(i, boxmap.OK, &image)
		}
	}
	for {
		kept := subdivision.Cover(nil, c.cells)
		kept.Select(m, x.allowed)
		settled := true
		for i := range c.cells.Numbers(kept.Boxes()) {
			if m.Status(i) == boxmap.OK && !c.returns[i].First {
				m.SetStatus(i, boxmap.Failed)
				settled = false
			}
		}
		if settled {
			return kept.Boxes(), m.Tally().Failed > 0
		}
	}
}

// allListed reports whether the orbits that stay in some cells are proved to be the cycles. It looks for more.
func (x *crosscut) allListed(cells *grid.Set) bool {
	outlines := x.outlines(cells)
	starts, ok := x.circuits(outlines)
	if !ok {
		return false
	}
	if len(starts) > len(x.cycles) {
		x.seekIn(outlines, starts)
	}
	return len(starts) == len(x.cycles)
}

func (x *crosscut) seekIn(outlines []interval.Box, starts []int) {
	crossings := x.crossings(x.Section)
	for _, k := range starts {
		if !slices.ContainsFunc(crossings, func(b interval.Box) bool { return !b.Apart(outlines[k]) }) {
			x.seek(outlines[k], x.backwards())
		}
	}
}

// outlines returns a few boxes that cover a small set of cells, or nil. Cells that are near each other share one.
func (x *crosscut) outlines(cells *grid.Set) (outlines []interval.Box) {
	const mostCells, mostBoxes, near = 1 << 12, 64, 3
	if cells.Len() > mostCells {
		return nil
	}
	for _, b := range x.boxesOf(x.Section, cells) {
		reach := b.Combine(b, func(side, _ interval.Interval) interval.Interval { return interval.Ball(near * side.Width()) })
		isNear := func(o interval.Box) bool { return !o.Apart(b.Combine(reach, interval.Interval.Add)) }
		for k := slices.IndexFunc(outlines, isNear); k >= 0; k = slices.IndexFunc(outlines, isNear) {
			b = b.Join(outlines[k])
			outlines = slices.Delete(outlines, k, k+1)
		}
		outlines = append(outlines, b)
		if len(outlines) > mostBoxes {
			return nil
		}
	}
	return outlines
}

// circuits returns one box of each circuit. It reports whether the first return of each box is proved to meet just one,
// so that all lie on circuits, and to be hyperbolic round each.
func (x *crosscut) circuits(boxes []interval.Box) (starts []int, ok bool) {
	returns, next := x.follow(boxes, true), make([]int, len(boxes))
	for i, r := range returns {
		if r.Outcome != poincare.Returned || !r.First {
			return nil, false
		}
		r.Image[x.Axis] = interval.Point(x.Level)
		meets := func(b interval.Box) bool { return !b.Apart(r.Image) }
		k := slices.IndexFunc(boxes, meets)
		if k < 0 || slices.ContainsFunc(boxes[k+1:], meets) || slices.Contains(next[:i], k) {
			return nil, false
		}
		next[i] = k
	}
	seen := make([]bool, len(boxes))
	for first := range boxes {
		var factors []spectrum.Matrix
		for k := first; !seen[k]; k = next[k] {
			factors, seen[k] = append(factors, returns[k].Derivative), true
		}
		if factors == nil {
			continue
		}
		if !spectrum.Hyperbolic(factors) {
			return nil, false
		}
		starts = append(starts, first)
	}
	return starts, len(starts) > 0
}
