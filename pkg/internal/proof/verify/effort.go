package verify

import (
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// A stream does not record why a set was dropped, so the audit has to find the proof again, whatever budget the repair
// had. A repair therefore stops at a ceiling that depends on the box map alone, and the audit may pass it several
// times over. Saved streams rely on these figures: they may rise, but must not fall.
const (
	mostHalvings   = 10
	mostPerHalving = 1 << 20 // boxes of all sets together
	leastBoxes     = 1 << 16 // of any one set, over all halvings
	boxesPerBox    = 64      // or this many for each of its own
	leastSteps     = 1 << 24 // Taylor steps of all halvings together
	stepsPerBox    = 64      // and so many more for each box of the map
	tubeShare      = 5       // tubes have one part in so many of all the work
	auditTimes     = 4
)

// An effort is what may go into proving sets empty.
type effort struct {
	budget *budget.Budget
	tubes  *budget.Budget // a part of it
	times  int            // the ceiling of a repair
}

// Ceiling returns the most work that a repair of the box map spends on proving sets empty.
func (c Checker) Ceiling() budget.Work {
	halving := c.Encloser.Steps(leastSteps + stepsPerBox*int64(c.Map.Boxes.Len()))
	halving += mostHalvings * (subdivision.CompileWork + mostPerHalving*subdivision.BoxWork)
	return halving + halving/(tubeShare-1)
}

func (c Checker) repairEffort(b *budget.Budget) effort {
	b = b.AtMost(c.Ceiling())
	return effort{b, b.Share(tubeShare), 1}
}

func (c Checker) auditEffort() effort {
	b := budget.New(auditTimes * c.Ceiling())
	return effort{b, b.Share(tubeShare), auditTimes}
}

// boxesFor returns the boxes that one set may cost, so that one which is not empty leaves work for the others.
func (e effort) boxesFor(set *grid.Set) int { return e.times * max(leastBoxes, boxesPerBox*set.Len()) }

// boxesAtOnce bounds the memory.
func (e effort) boxesAtOnce() int { return e.times * mostPerHalving }
