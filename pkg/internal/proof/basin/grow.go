package basin

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

// ringWidth is, by dimension, how many layers of boxes round a basin are tried together.
var ringWidth = [grid.MaxDim + 1]int32{1: 32, 2: 4, 3: 2, 4: 1, 5: 1, 6: 1}

const (
	mostRings = 24 // on one grid
	poorShare = 8  // a ring is poor if less than one of so many of its boxes joins
)

// Other steps to fall back on, as doublings of that of a level. A shorter one suits coarser boxes, and a longer
// one shows a weak attraction.
var (
	shorter         = []int{-2}
	shorterOrLonger = []int{-2, 2, 4}
)

// steps lists the step of a level and, for a flow, some others.
func (b *prover) steps(level int, others []int) []reach.Step {
	steps := []reach.Step{{Level: level}}
	for k := 0; b.scout.Flow && k < len(others); k++ {
		steps = append(steps, reach.Step{Level: level, Doublings: others[k]})
	}
	return steps
}

// grow adds rings of boxes round the basins until they turn poor under every step or, unless enough is 0,
// each basin has so many boxes. It moves a step that works to the front, and tries a longer one only on a small ring.
func (b *prover) grow(steps *[]reach.Step, known *reach.Region, enough int) *reach.Region {
	shape := known.Boxes.Shape()
	var tried []*boxmap.Map // the last map of the first step
	for rings, poor := 0, 0; rings < mostRings && poor < len(*steps); rings++ {
		var small []*grid.Set
		for _, part := range known.Parts {
			if enough == 0 || part.Len() < enough {
				small = append(small, part)
			}
		}
		ring := grid.Union(shape, small...).Widen(ringWidth[shape.Dim]).Minus(known.Boxes)
		if ring.Len() == 0 {
			break
		}
		step, gain := (*steps)[0], 0
		var m *boxmap.Map
		if dear := step.Doublings > 0 && poor > 0; !dear || ring.Len()*poorShare <= enoughToCoarsen[shape.Dim] {
			m = b.scout.Enclose(step, ring, tried...)
		}
		if m != nil {
			found := b.scout.Settle(step, m, known)
			known, gain, tried = known.With(found), found.Boxes.Len(), []*boxmap.Map{m}
		}
		if gain*poorShare >= ring.Len() {
			poor = 0
		} else {
			poor, tried, *steps = poor+1, nil, append(slices.Clone((*steps)[1:]), step)
		}
	}
	return known
}

// enoughToCoarsen is, by dimension, about how many boxes a basin needs if it is to go on growing on a grid
// twice as coarse.
var enoughToCoarsen = [grid.MaxDim + 1]int{1: 1 << 8, 2: 1 << 13, 3: 1 << 15, 4: 1 << 16, 5: 1 << 17, 6: 1 << 17}

// climb carries the basins to a coarser grid, and lets them grow on each grid before that.
func (b *prover) climb(level int, known *reach.Region, top grid.Shape) *reach.Region {
	granted := b.climbing / 2
	b.scout.Budget = granted
	steps := b.steps(level, shorterOrLonger)
	for shape := known.Boxes.Shape(); len(known.Parts) > 0; {
		known = b.keep(b.grow(&steps, known, enoughToCoarsen[shape.Dim]))
		if shape == top {
			break
		}
		shape = shape.Halved(top.Cells)
		known = known.On(shape)
	}
	b.climbing -= granted - b.scout.Budget
	return known.On(top)
}
