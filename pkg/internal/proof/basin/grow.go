package basin

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

// collarWidth is, by dimension, how many layers of boxes round a basin are tried together.
var collarWidth = [grid.MaxDim + 1]int32{1: 32, 2: 4, 3: 2, 4: 1, 5: 1, 6: 1}

// enoughToCoarsen is, by dimension, about how many boxes a basin needs if it is to go on growing on a grid
// twice as coarse.
var enoughToCoarsen = [grid.MaxDim + 1]int{1: 1 << 8, 2: 1 << 13, 3: 1 << 15, 4: 1 << 16, 5: 1 << 17, 6: 1 << 17}

const (
	mostCollars = 24 // on one grid
	poorShare   = 8  // a collar is poor if less than one of so many of its boxes joins
	noBound     = math.MaxInt
)

// The factors of the step of a level to fall back on. A shorter step suits coarser boxes, and a longer one shows a
// weak attraction.
var (
	shorter         = ladder.Ladder{Ratio: 4, Shortest: 0.25, Longest: 1}
	shorterOrLonger = ladder.Ladder{Ratio: 4, Shortest: 0.25, Longest: 16}
)

// steps lists the step of a level and, for a flow, the others on a ladder.
func (b *prover) steps(level int, factors ladder.Ladder) (steps []reach.Step) {
	if !b.reach.Flow() {
		return []reach.Step{reach.StepOf(level)}
	}
	for _, factor := range factors.Steps(1) {
		steps = append(steps, reach.Step{Level: level, Factor: factor})
	}
	return steps
}

// A grower adds collars of boxes to basins. It keeps to a step for as long as that works, and then takes the next.
type grower struct {
	reach *reach.Prover
	steps []reach.Step // the current one first
}

// grow goes on until a collar is poor under every step, or each basin has enough boxes.
func (g *grower) grow(known *reach.Basins, enough int) *reach.Basins {
	dim := known.Boxes.Shape().Dim
	var last *reach.Map
	for collars, poor := 0, 0; collars < mostCollars && poor < len(g.steps); collars++ {
		boxes := collar(known, enough)
		if boxes.Len() == 0 {
			break
		}
		step, gain := g.steps[0], 0
		// A longer step is dear, so it is tried first on a small collar only.
		if step.Factor <= 1 || poor == 0 || boxes.Len()*poorShare <= enoughToCoarsen[dim] {
			last = g.reach.Enclose(step, boxes, last)
			if last != nil {
				found := g.reach.Attracted(last, known)
				known = known.With(found)
				gain = found.Boxes.Len()
			}
		}
		if gain*poorShare >= boxes.Len() {
			poor = 0
			continue
		}
		poor++
		g.steps = slices.Concat(g.steps[1:], g.steps[:1])
	}
	return known
}

// collar returns the boxes near those basins that have less than enough, and in none.
func collar(known *reach.Basins, enough int) *grid.Set {
	var small []*grid.Set
	for _, part := range known.Parts {
		if part.Len() < enough {
			small = append(small, part)
		}
	}
	shape := known.Boxes.Shape()
	return grid.Union(shape, small...).Widen(collarWidth[shape.Dim]).Minus(known.Boxes)
}

// coarsen carries the basins to a coarser grid, and lets them grow on each grid before that. It may take half of the
// work that is left for growing.
func (b *prover) coarsen(level int, known *reach.Basins, top grid.Shape) *reach.Basins {
	g := grower{b.roughly(b.growing.Share(2)), b.steps(level, shorterOrLonger)}
	for shape := known.Boxes.Shape(); len(known.Parts) > 0; {
		known = b.keep(g.grow(known, enoughToCoarsen[shape.Dim]))
		if shape == top {
			break
		}
		shape = shape.Halved(top.Cells)
		known = known.On(shape)
	}
	return known.On(top)
}
