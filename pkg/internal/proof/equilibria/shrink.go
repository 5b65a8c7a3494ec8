package equilibria

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/ladder"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

const (
	mostBoxes   = 1 << 18 // that are held in memory as clusters
	mostIterate = 64      // of a map, whose formula grows with it
)

// A shrinker draws boxes in round their invariant set, by the subdivision algorithm. That set is invariant under a
// flow for any time, forwards or backwards, and under every iterate of a map; so each step may take another.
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
		s.times.Shortest, s.times.Longest = 0.5, 2*mostIterate // usable rounds these to what can be taken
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
	spent := s.budget.Spent()
	boxes = s.prune(boxes, s.time)
	if s.budget.Spent() == spent { // it could not even begin
		return nil
	}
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
	f, step := s.field, expr.Float(time)
	if s.isMap() {
		f, step = f.Iterate(int(time)), nil
	}
	return subdivision.Invariant(enclose.New(f, boxes.Shape(), step, s.Machine), boxes, s.budget.Share(2))
}
