package equilibria

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// A set that is invariant under a flow is so under its map for any time, forwards or backwards, and one that is
// invariant under a map is so under its iterates. Each of its points then lies in a box on a path from a cycle
// to a cycle of any enclosure of that map. So the other boxes may go, whatever the time and the grid.

const (
	mostBoxes   = 1 << 18 // that are held in memory as clusters
	mostIterate = 64      // of a map, whose formula grows with it
)

// A shrinker draws boxes in round their invariant set.
type shrinker struct {
	*conjecture
	field *field.Field // of the system, perhaps reversed
	times ladder.Ladder
	time  float64 // of the map that served best; for a map, the number of iterates
	fresh bool    // the boxes have not been tried on their own grid
}

func (c *conjecture) newShrinker() *shrinker {
	s := &shrinker{conjecture: c, field: c.step.Field(), fresh: true}
	s.times = ladder.Ladder{Ratio: 4, Shortest: 0x1p-200, Longest: 0x1p200, Budget: c.budget}
	time, backwards := c.search.Time(c.period.Probe(), slices.Clone(c.orbit[0]))
	if c.isMap() {
		s.times.Shortest, s.times.Longest = 0.5, 2*mostIterate // prune rounds these to what can be taken
	} else if backwards {
		s.field = s.field.Reversed()
	}
	s.time = s.usable(time * float64(len(c.orbit)))
	return s
}

// usable rounds any number to a power of two that can be taken as a time.
func (s *shrinker) usable(time float64) float64 {
	if math.IsNaN(time) {
		return 1
	}
	if s.isMap() {
		time = min(max(time, 1), mostIterate)
	}
	_, exponent := math.Frexp(min(max(time, s.times.Shortest), s.times.Longest) / math.Sqrt2)
	return math.Ldexp(1, exponent)
}

// shrink returns boxes, mostly on a finer grid, that hold the same invariant set; or nil if it can do no more.
func (s *shrinker) shrink(boxes *grid.Set) *grid.Set {
	const few = 1 << 8
	wanted := boxes.Len() / 4
	if !s.fresh || boxes.Len() <= few {
		wanted = boxes.Len() + boxes.Len()/4
		if boxes.Len() > mostBoxes>>boxes.Shape().Dim {
			return nil
		}
		halves, err := boxes.Refine()
		if err != nil {
			return nil
		}
		boxes = halves
	}
	s.fresh = false
	enough := func() bool { return boxes.Len() <= max(wanted, few) }
	boxes = s.prune(boxes, s.time)
	s.time = s.usable(s.times.Search(s.time, func(time float64) ladder.Judgement {
		if enough() {
			return ladder.Worse
		}
		before := boxes.Len()
		boxes = s.prune(boxes, s.usable(time))
		if 8*boxes.Len() > 7*before {
			return ladder.Worse
		}
		return ladder.Better
	}))
	if s.budget.Exhausted() || boxes.Len() == 0 {
		return nil
	}
	return boxes
}

// prune keeps the boxes on paths between cycles of the map for some time, or all if that costs too much.
func (s *shrinker) prune(boxes *grid.Set, time float64) *grid.Set {
	const (
		compileSteps = 1 << 15 // to prepare a map takes as long as so many of its steps
		boxSteps     = 4       // and so does it to find the paths through a box
	)
	f, step := s.field, expr.Float(time)
	if s.isMap() {
		f, step = f.Iterate(int(time)), nil
	}
	if !s.budget.Spend(s.field.StepCost() * budget.Work(compileSteps+boxSteps*boxes.Len())) {
		return boxes
	}
	m, _ := enclose.New(f, boxes.Shape(), step, s.Machine).Try(boxes, s.budget.Share(2), enclose.AnyFailures)
	if m == nil {
		return boxes
	}
	return morse.Decompose(m, func(int) {}).Invariant
}
