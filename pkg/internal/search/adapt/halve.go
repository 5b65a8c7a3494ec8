package adapt

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

const (
	mostStill   = 2   // for each axis, halvings in a row that neither separate nor shrink a set of a flow
	rangedSteps = 256 // Taylor steps a box; with wide ranges, a longer step only spreads the images
)

// A piece is a leaf that may be halved again.
type piece struct {
	*morsetree.Leaf
	step        timestep.Step
	stepsPerBox float64 // that it took
	boxes       int
	still       int
	narrowed    int // times, without a level
}

// Halve is Search for wide ranges of parameters, where equilibria fill whole sets and so tell nothing. It halves every
// set on all axes, the smallest first, down to the finest grid or until the budget is spent. A flow also gets
// longer steps, and is left alone where nothing is to be had.
func Halve(start Start, cell Cell, m enclose.Machine, b *budget.Budget) {
	s := newRangedSearch(start, m, b)
	var open []piece
	for _, leaf := range start.Leaves {
		open = append(open, piece{Leaf: leaf, step: s.step, boxes: leaf.Boxes().Len()})
	}
	for len(open) > 0 && s.forTrials() > 0 {
		slices.SortStableFunc(open, func(p, q piece) int { return p.boxes - q.boxes })
		open = append(open[1:], s.halve(open[0], cell)...)
	}
}

func newRangedSearch(start Start, m enclose.Machine, b *budget.Budget) *search {
	s := newSearch(start, m, b)
	s.lenient, s.places = !s.field.IsMap(), map[paramgrid.Place]*search{}
	return s
}

// halve returns the pieces that come of one on the next grid, if they are worth more work.
func (s *search) halve(p piece, cell Cell) (pieces []piece) {
	own, flow := p.Boxes(), !s.field.IsMap()
	shape, ok := s.finer(own.Shape(), cell)
	if !ok || own.Len() == 0 {
		return nil
	}
	if flow && p.Verified() && timestep.Simple(s.zeros, s.frame(own.Shape()), own, s.budget) {
		return nil
	}
	if flow && p.Verified() && p.narrowed == 1 && s.inseparable(cell, own) {
		return nil
	}
	boxes := own.Len() << shape.Dim
	if flow && s.leastWork(boxes, p.stepsPerBox) > s.forTrials() { // a shorter step would separate nothing
		return nil
	}
	steps := s.rangedSteps(p.Leaf, shape, boxes)
	step := timestep.Step{Time: p.step.Time, Reach: 2 * p.step.Reach}
	steps.Retreat(step)
	if steps.Best == nil {
		return nil
	}
	if flow && steps.Best.Time == step.Time && steps.Best.Failed == 0 {
		lengthen(steps)
	}
	t := steps.Best
	leaves := s.decompose(p, t)
	for _, leaf := range leaves {
		left := leaf.Boxes()
		next := piece{Leaf: leaf, step: t.Step, stepsPerBox: t.StepsPerBox, boxes: left.Len()}
		if leaf == p.Leaf {
			next.narrowed = p.narrowed + 1
		}
		if flow && len(leaves) == 1 && float64(left.Len()) >= lasting*float64(boxes) {
			next.still = p.still + 1
			if next.still >= mostStill*shape.Dim || t.Encloser.NoEquilibrium(left) {
				continue
			}
		}
		pieces = append(pieces, next)
	}
	return pieces
}

// finer returns the next grid, and whether a cell may have it.
func (s *search) finer(shape grid.Shape, cell Cell) (grid.Shape, bool) {
	shape, ok := shape.Divided(2)
	return shape, ok && int64(shape.Cells[0]) <= int64(s.first.Cells[0])<<cell.Halvings
}

// rangedSteps returns a search of steps for a leaf on a grid that has so many of its boxes.
func (s *search) rangedSteps(leaf *morsetree.Leaf, shape grid.Shape, boxes int) *timestep.Search {
	steps := s.steps(leaf, shape, boxes, s.forTrials())
	steps.MostSteps = rangedSteps * float64(boxes+largeSet) / float64(boxes)
	steps.FreeSteps = steps.MostSteps
	return steps
}

// lengthen tries the next longer step, and reports whether that is better. It gives up on one that is far dearer than
// its length explains, for then the range tears boxes apart.
func lengthen(steps *timestep.Search) bool {
	const dearer = 1.5
	best := steps.Best
	steps.MostSteps = min(steps.MostSteps, dearer*steps.Ratio*(best.StepsPerBox+1))
	steps.Try(best.Times(steps.Ratio), nil)
	return steps.Best != best
}

// leastWork returns that of a trial of so many boxes, at so many Taylor steps each.
func (s *search) leastWork(boxes int, stepsPerBox float64) budget.Work {
	return budget.Work(boxes) * (budget.Work(stepsPerBox*float64(s.field.StepCost())) + subdivision.BoxWork)
}

// decompose makes a level of a trial, or only narrows the piece if that is a verified set of a flow and nothing has
// separated. On a fine grid the sets of a flow have a fringe of empty ones, which are dear to drop and would divide
// classes of cells if they stayed.
func (s *search) decompose(p piece, t *timestep.Trial) []*morsetree.Leaf {
	advice := verify.Advice{Occupied: s.enduring(t)}
	switch {
	case s.field.IsMap() || !p.Verified() || len(t.Sets) == 0:
		return t.Level.Accept(advice, s.budget)
	case t.Separates(s.budget):
		return t.Level.Separate(advice, s.budget)
	}
	return []*morsetree.Leaf{t.Level.Narrow()}
}

// enduring spares repair the sets of a trial that endure, and the large ones, whose index is dear.
func (s *search) enduring(t *timestep.Trial) verify.Occupied {
	large := func(set *grid.Set) bool { return set.Len() > largeSet/4 }
	return unless(large, enduring(t.Map, t.Encloser, s.budget))
}
