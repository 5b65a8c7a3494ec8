package adapt

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// This file proposes how to cut a cell of parameters whose range blurs a set: one that seems to hold several things,
// well apart, in the middle of the cell and at each corner. The part where they are closest goes first, as a pilot. If
// it does not separate, little is lost. If it does, the other parts begin with its step.

// cutsFor lists the parts on each axis that are tried in turn. It is indexed by the number of axes.
var cutsFor = [paramgrid.MostAxes + 1][]int{1: {4, 16}, 2: {2, 4}, 3: {2}}

const (
	leastGap = 1 // boxes of the first grid between the things in a set
	// mostOfMap is in boxes. A larger set of a map is mostly chaotic, and each of its parts costs as much as the cell.
	mostOfMap = 1 << 15
)

// A Divider searches for the decompositions of the parts of one cell.
type Divider struct {
	cell    Cell
	machine enclose.Machine
	budget  *budget.Budget
	blurs   []*blur
	hardest paramgrid.Place
	turns   []int // the cuts that are still to be proposed
	left    int   // parts of the last proposal that are still to come
	piloted bool
}

// A blur is a set that a range blurs, with the step that served in the last part, as it is on the grid of the set.
type blur struct {
	boxes  *grid.Set
	step   timestep.Step
	found  bool
	stalls int // grids on which a longer step did no good
}

// NewDivider looks for the blurred ones among the sets of a cell. Start needs no leaves.
func NewDivider(start Start, sets []*grid.Set, cell Cell, m enclose.Machine, b *budget.Budget) *Divider {
	d, s := &Divider{cell: cell, machine: m, budget: b}, newRangedSearch(start, m, b)
	least := math.Inf(1)
	for _, set := range sets {
		gap, hardest := math.Inf(1), paramgrid.Place{}
		blurred := func(place paramgrid.Place, c contents) bool {
			if c.gap < gap {
				gap, hardest = c.gap, place
			}
			return c.several() && c.gap >= leastGap
		}
		// A map's sets are on their finest grid already, so one that is thin hides nothing that could be separated.
		hopeless := s.field.IsMap() && (set.Len() > mostOfMap || !timestep.Thick(set))
		if hopeless || b.Exhausted() || !s.everywhere(cell, set, blurred) {
			continue
		}
		d.blurs, d.turns = append(d.blurs, &blur{boxes: set}), cutsFor[len(cell.Space)]
		if gap <= least {
			least, d.hardest = gap, hardest
		}
	}
	return d
}

// Propose returns the next cuts to try, or nil, and the part to begin with.
func (d *Divider) Propose() (cuts []int, pilot int) {
	if len(d.turns) == 0 {
		return nil, 0
	}
	cuts = slices.Repeat(d.turns[:1], len(d.cell.Space))
	parts, _ := d.cell.Space.Cut(d.cell.Number, cuts)
	d.turns, d.left, d.piloted = d.turns[1:], parts.Len(), false
	return cuts, d.hardest.Part(cuts)
}

// Grow separates the blurred sets in the next part, and reports whether the others are worth trying.
func (d *Divider) Grow(start Start) bool {
	// A trial takes about twice its least work. The pilot makes none that the others could not repeat.
	each := d.budget.Left() / budget.Work(max(d.left, 1))
	work, perTrial := d.budget.Share(2), each/2
	if d.piloted {
		work, perTrial = d.budget.AtMost(2*each), each
	}
	s, separated := newRangedSearch(start, d.machine, work), false
	for _, leaf := range start.Leaves {
		boxes := leaf.Boxes()
		k := slices.IndexFunc(d.blurs, func(b *blur) bool { return b.boxes.Equal(boxes) })
		if k < 0 || d.piloted && !d.blurs[k].found {
			continue
		}
		b := d.blurs[k]
		if !d.piloted {
			*b = blur{boxes: boxes, step: s.step}
			if step, known := timestep.Parse(start.System, leaf.Step()); known {
				b.step = step
			}
		}
		b.found = s.separate(leaf, b, d.cell, perTrial)
		if d.piloted && !b.found {
			return false
		}
		separated = separated || b.found
	}
	d.left, d.piloted = d.left-1, true
	return separated
}

// separate tries longer steps and finer grids, from the step of a blur on, until a leaf has a level with several sets.
// It makes no trial whose least work is above perTrial.
func (s *search) separate(leaf *morsetree.Leaf, b *blur, cell Cell, perTrial budget.Work) bool {
	shape, stepsPerBox := leaf.Boxes().Shape(), 0.0
	for growth := 1.0; ; growth *= 2 {
		own := leaf.Boxes()
		boxes := own.Len() * int(shape.Volume(own.Shape().Cover(grid.Rect{}, shape)))
		if s.leastWork(boxes, stepsPerBox) > min(perTrial, s.forTrials()) {
			return false
		}
		step := timestep.Step{Time: b.step.Time, Reach: growth * b.step.Reach}
		t := s.separating(s.rangedSteps(leaf, shape, boxes), step, b)
		if t == nil {
			return false
		}
		b.step, stepsPerBox = timestep.Step{Time: t.Time, Reach: t.Reach / growth}, t.StepsPerBox
		if t.Separated < 2 {
			t.Level.Narrow()
		} else {
			mergers := func(sets []*grid.Set) []verify.Merger { return fringes(t.Map, t.Encloser, sets, s.budget) }
			if len(t.Level.Separate(verify.Advice{Occupied: s.enduring(t), Mergers: mergers}, s.budget)) > 1 {
				return true
			}
		}
		next, ok := s.finer(shape, cell)
		if !ok {
			return false
		}
		shape = next
	}
}

// separating returns the trial of a step for a blur, or of a longer one that does better, or nil. Its count of
// separated sets is 1, or 2 for several.
func (s *search) separating(steps *timestep.Search, step timestep.Step, b *blur) *timestep.Trial {
	const mostStalls = 2
	steps.Ratio = math.Sqrt(timestep.Ratio)
	steps.Examine = func(t *timestep.Trial, _ func() bool) {
		t.Separated = 1
		if t.Separates(s.budget) {
			t.Separated = 2
		}
	}
	steps.Retreat(step)
	if steps.Best == nil {
		return nil
	}
	steps.Examine(steps.Best, nil)
	for !s.field.IsMap() && b.stalls < mostStalls && steps.Best.Failed == 0 && steps.Best.Separated < 2 {
		if !lengthen(steps) {
			b.stalls++
			break
		}
	}
	return steps.Best
}
