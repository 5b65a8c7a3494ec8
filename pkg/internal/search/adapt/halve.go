package adapt

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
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
	step  timestep.Step
	boxes int
	still int
}

// Halve is Search for wide ranges of parameters, where equilibria fill whole sets and so tell nothing. It halves every
// set on all axes, the smallest first, so many times or until the budget is spent. A flow also gets longer steps, and
// is left alone where nothing is to be had.
func Halve(start Start, halvings int, m enclose.Machine, b *budget.Budget) {
	s := newSearch(start, m, b)
	finest := int64(s.first.Cells[0]) << halvings
	var open []piece
	for _, leaf := range start.Leaves {
		open = append(open, piece{Leaf: leaf, step: s.step, boxes: leaf.Boxes().Len()})
	}
	for len(open) > 0 && s.forTrials() > 0 {
		slices.SortStableFunc(open, func(p, q piece) int { return p.boxes - q.boxes })
		open = append(open[1:], s.halve(open[0], finest)...)
	}
}

// halve returns the pieces that come of one on the next grid, if they are worth more work. Finest is the most cells
// on the first axis.
func (s *search) halve(p piece, finest int64) (pieces []piece) {
	own, flow := p.Boxes(), !s.field.IsMap()
	shape, ok := own.Shape().Divided(2)
	if !ok || own.Len() == 0 || int64(shape.Cells[0]) > finest {
		return nil
	}
	if flow && p.Verified() && timestep.Simple(s.zeros, s.frame(own.Shape()), own, s.budget) {
		return nil
	}
	boxes := own.Len() << shape.Dim
	steps := s.steps(p.Leaf, shape, boxes, s.forTrials())
	steps.MostSteps = rangedSteps * float64(boxes+largeSet) / float64(boxes)
	steps.FreeSteps = steps.MostSteps
	step := timestep.Step{Time: p.step.Time, Reach: 2 * p.step.Reach}
	steps.Retreat(step)
	if steps.Best == nil {
		return nil
	}
	if flow && steps.Best.Time == step.Time && steps.Best.Failed == 0 {
		steps.Try(step.Times(timestep.Ratio), nil)
	}
	t := steps.Best
	leaves := s.decompose(p, t)
	for _, leaf := range leaves {
		left := leaf.Boxes()
		next := piece{Leaf: leaf, step: t.Step, boxes: left.Len()}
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

// decompose makes a level of a trial, or only narrows the piece if that is a verified set of a flow and nothing has
// separated. On a fine grid the sets of a flow have a fringe of empty ones, which are dear to drop and would divide
// classes of cells if they stayed.
func (s *search) decompose(p piece, t *timestep.Trial) []*morsetree.Leaf {
	if !s.field.IsMap() && p.Verified() && len(t.Sets) > 0 && !t.Separates(s.budget) {
		return []*morsetree.Leaf{t.Level.Narrow()}
	}
	// A large set is halved anyway, and its index is dear.
	large := func(set *grid.Set) bool { return set.Len() > largeSet/4 }
	return t.Level.Accept(verify.Advice{Occupied: unless(large, enduring(t.Map, t.Encloser, s.budget))}, s.budget)
}
