package cycles

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/poincare"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// Hyperplanes that every orbit in N must cross, again and again in both directions of time. One that stayed on one side
// would have its limit set there, so it is enough that neither half of N has an invariant set.

// A cut is a section, with cells that cover its points in N. Their grid has one cell along the axis of the section.
type cut struct {
	poincare.Section
	cells  *grid.Set
	global func() bool // reports whether every orbit in N is proved to cross the hyperplane
	cost   float64     // a guess
}

// cuts proposes sections through the middle of the first cycle, and through the holes of N; the likeliest first.
func (q *inquiry) cuts() (all []cut) {
	path := q.cycles[0].Path
	if len(path) == 0 {
		return nil
	}
	extent := path.Hull(len(q.hull))
	centres := [][]float64{extent.Mid()}
	census := q.zeros.Census([]interval.Box{q.hull}, nil, q.budget.Share(16))
	for _, z := range census.Zeros[:min(len(census.Zeros), 8)] {
		centres = append(centres, z.Hull.Mid())
	}
	for _, centre := range centres {
		for axis, level := range centre {
			if extent[axis].Lo < level && level < extent[axis].Hi {
				all = append(all, q.cutsAt(poincare.Section{Axis: axis, Level: level})...)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b cut) int { return cmp.Compare(a.cost, b.cost) })
	return all
}

// cutsAt returns one for each sense, on the hyperplane of a section.
func (q *inquiry) cutsAt(s poincare.Section) (both []cut) {
	const mostCells, fewestCells, tangencyCost = 256, 16, 16
	flat := q.region.Boxes.Shape()
	flat.Cells[s.Axis] = 1
	layer := q.between(q.region.Boxes, s.Axis, interval.Point(s.Level)).Outer(flat)
	cells, speeds := layer.Coarsen(mostCells, fewestCells), q.speeds(q.boxesOf(s, layer), s.Axis)
	global := sync.OnceValue(func() bool { return q.global(s, q.budget.Share(8)) })
	for _, sense := range []float64{1, -1} {
		c := cut{Section: s, cells: cells, global: global}
		c.Sense = sense
		for _, speed := range speeds {
			switch speed = speed.Scale(sense); {
			case speed.Lo > 0:
				c.cost++
			case speed.Hi >= 0:
				c.cost += tangencyCost
			}
		}
		both = append(both, c)
	}
	return both
}

// between returns those of some boxes that touch the slab where one variable is in an interval.
func (q *inquiry) between(boxes *grid.Set, axis int, side interval.Interval) *grid.Set {
	slab := slices.Clone(q.hull)
	slab[axis] = side
	return boundary.Within(boxes, coords.New(q.field.System(), boxes.Shape()).Touching(slab))
}

// boxesOf places the cells of a section.
func (q *inquiry) boxesOf(s poincare.Section, cells *grid.Set) []interval.Box {
	frame, boxes := coords.New(q.field.System(), cells.Shape()), make([]interval.Box, cells.Len())
	for i, c := range cells.All() {
		boxes[i] = frame.Outer(grid.Rect{Lo: c, Hi: c})
		boxes[i][s.Axis] = interval.Point(s.Level)
	}
	return boxes
}

// global reports whether every orbit in N is proved to cross the hyperplane of a section.
func (q *inquiry) global(s poincare.Section, b *budget.Budget) bool {
	side := q.hull[s.Axis]
	return q.transient(s.Axis, interval.Interval{Lo: min(side.Lo, s.Level), Hi: s.Level}, b) &&
		q.transient(s.Axis, interval.Interval{Lo: s.Level, Hi: max(side.Hi, s.Level)}, b)
}

// transient reports whether the part of N in a slab is proved to have no invariant set.
func (q *inquiry) transient(axis int, side interval.Interval, b *budget.Budget) bool {
	const mostHalvings, stepsInALap = 10, 16
	boxes := q.between(q.region.Boxes, axis, side)
	if q.known != nil {
		kept := subdivision.Cover(nil, boxes)
		kept.Select(q.known.On(boxes), b)
		boxes = kept.Boxes()
	}
	step := expr.Float(math.Exp2(math.Round(math.Log2(q.cycles[0].Period.Hi / stepsInALap))))
	f := q.directed(q.backwards())
	for round := 0; boxes.Len() > 0; round++ {
		kept := subdivision.Cover(enclose.New(f, boxes.Shape(), step, q.machine), boxes)
		if round > mostHalvings || !kept.Step(min(round, 1), b) {
			return false
		}
		boxes = q.region.Overlapping(q.between(kept.Boxes(), axis, side))
	}
	return true
}
