package timestep

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// leastBlock is in cells along an axis, and mostBlocks along one axis is indexed by the number of axes.
const leastBlock = 8

var mostBlocks = [paramgrid.MostAxes + 1]int{1: 4, 2: 3, 3: 2}

// Cells chooses the steps for the cells of one parameter space. It is safe for concurrent use.
//
// The space is cut into a few blocks. The whole search is made once for the cell in the middle of each, and the other
// cells begin with that step. So the step of a cell does not depend on which others are computed with it.
type Cells struct {
	Space     paramgrid.Space
	Spec      system.Spec
	BlockWork budget.Work // for the search of one block

	middles sync.Map // from the number of a cell to a func() Step
}

// middle returns the middle cell of the block of a cell.
func (c *Cells) middle(cell int) int {
	at := c.Space.Position(cell)
	for k, a := range c.Space {
		blocks := min(max(a.Cells/leastBlock, 1), mostBlocks[len(c.Space)])
		block := at[k] * blocks / a.Cells
		at[k] = (2*block + 1) * a.Cells / (2 * blocks)
	}
	return c.Space.Number(at)
}

// Choose returns the formula of a step for a cell, which has the flow and boxes of the store.
func (c *Cells) Choose(cell int, store *enclose.Store, b *budget.Budget) string {
	if !store.Boxes().Full() { // no other cell has these boxes
		return Choose(store, b)
	}
	middle := c.middle(cell)
	shared, _ := c.middles.LoadOrStore(middle, sync.OnceValue(func() Step {
		there, err := system.FromSpec(paramgrid.Replace(c.Spec, c.Space.Ranges(middle)))
		if err != nil {
			return Step{Time: 1}
		}
		theirs := enclose.NewStore(field.Of(there), store.Boxes(), store.Machine())
		return newChooser(theirs, budget.New(c.BlockWork)).choose()
	}))
	return adjust(shared.(func() Step)(), store, b).Formula()
}

// adjust shortens the step of a block if it is too dear for a cell or boxes fail. Otherwise it lengthens it if that
// separates the largest set: a middle cell with one sink is content with a short step, which would not show a cycle
// that is born further on.
func adjust(step Step, store *enclose.Store, b *budget.Budget) Step {
	all := store.Boxes().Coarsen(trialBoxes[store.Field().Dim()], leastCells)
	region := all
	s := &Search{Budget: b, Ratio: Ratio}
	s.Make = func(step Step, _ *Trial, limit Limit) *Trial {
		allowed := limit.Budget(region.Len(), store.Field().StepCost())
		m, e, cost := store.Try(step.Formula(), region, allowed, limit.Failed)
		return NewTrial(step, m, e, cost)
	}
	s.Retreat(step)
	if s.Best == nil {
		return step
	}
	step = s.Best.Step
	if s.Best.Failed > 0 || len(s.Best.Sets) == 0 || all.Shape().Dim == 1 {
		return step
	}
	largest := slices.MaxFunc(s.Best.Sets, func(p, q *grid.Set) int { return p.Len() - q.Len() })
	z := zeros.New(store.Field(), store.Machine().Backend, lyapunov.Search{})
	frame := coords.New(store.Field().System(), all.Shape())
	if Simple(z, frame, largest, b) || s.Best.Encloser.NoEquilibrium(largest) {
		return step
	}
	const furthest = 16 // a cycle that needs more is too weak to be seen over a range of parameters
	steps := ladder.Ladder{Ratio: Ratio, Longest: furthest * step.Time, Budget: b}
	return step.scaled(steps.Climb(step.Time, func(time float64) ladder.Judgement {
		region = largest
		t := s.run(step.scaled(time), nil)
		if t == nil {
			return ladder.Worse
		}
		if !t.Separates(b) {
			return ladder.Level
		}
		region = all
		if s.Make(t.Step, nil, Limit{StepsPerBox: mostSteps, budget: b}) == nil {
			return ladder.Worse
		}
		return ladder.Enough
	}))
}

// Simple reports whether some boxes of a flow hold, for each value of the parameters, at most one equilibrium and no
// other invariant point.
func Simple(z *zeros.Prover, frame *coords.Frame, boxes *grid.Set, b *budget.Budget) bool {
	const looks = 256 // evaluations; a cone that needs more is rare
	return z.Cone(frame.Outer(boxes.Hull()), b.AtMost(z.Evaluations(looks))) != nil
}
