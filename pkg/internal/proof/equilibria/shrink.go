package equilibria

import (
	"math"
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/search/linear"
)

// A set that is invariant under a flow is so under its map for any time, forwards or backwards, and one that is
// invariant under a map is so under its iterates. Each of its points then lies in a box on a path from a cycle
// to a cycle of any enclosure of that map. So the other boxes may go, whatever the time and the grid.

// The effort of shrinking, in Taylor steps of a box, or what takes as long.
const (
	setWork        = 1 << 22
	totalWork      = 1 << 24
	boxWork        = 4       // to find the paths through a box
	compileWork    = 1 << 15 // to prepare a map
	evaluationWork = 4       // of a polynomial
	coneWork       = 1 << 12
	mostBoxes      = 1 << 18
	mostIterate    = 64
)

// A shrinker draws boxes in round their invariant set.
type shrinker struct {
	*conjecture
	sys   *system.System
	time  float64 // of the map that served best; for a map, the number of iterates
	fresh bool    // the boxes have not been tried on their own grid
}

// newShrinker begins with a time in which the slowest mode halves or doubles, unless another would explode.
func (c *conjecture) newShrinker() *shrinker {
	const mostGrowth = 2.5
	s := &shrinker{conjecture: c, sys: c.step.System(), time: 1, fresh: true}
	spectrum, ok := c.period.Spectrum(c.orbit[0])
	if !ok {
		return s
	}
	slowest, rising, falling := math.Inf(1), 0.0, 0.0
	for _, v := range spectrum.Values {
		rate := c.step.Time().Rate(v) / float64(len(c.orbit))
		slowest, rising, falling = min(slowest, math.Abs(rate)), max(rising, rate), max(falling, -rate)
	}
	if c.step.Time() == linear.Continuous && rising > falling {
		s.sys, rising = reversed(s.sys), falling
	}
	s.time = s.usable(min(math.Ln2/slowest, mostGrowth/rising))
	return s
}

// usable rounds a time to a power of two that can be taken.
func (s *shrinker) usable(time float64) float64 {
	if s.isMap() {
		time = min(max(time, 1), mostIterate)
	}
	_, exponent := math.Frexp(min(max(time, 0x1p-200), 0x1p200) / math.Sqrt2)
	return math.Ldexp(1, exponent)
}

func withEquations(sys *system.System, equation func(a int) *expr.Node) *system.System {
	changed := *sys
	changed.Axes = slices.Clone(sys.Axes)
	for a := range changed.Axes {
		changed.Axes[a].Equation = equation(a)
	}
	return &changed
}

func reversed(sys *system.System) *system.System {
	return withEquations(sys, func(a int) *expr.Node { return &expr.Node{Op: expr.Neg, X: sys.Axes[a].Equation} })
}

// twice returns a map applied to its own result. The equations are written out first, for a definition may
// use the variables.
func twice(typed *system.System) *system.System {
	sys := withEquations(typed, func(a int) *expr.Node { return typed.Resolve(typed.Axes[a].Equation) })
	return withEquations(sys, func(a int) *expr.Node {
		return expr.Substitute(sys.Axes[a].Equation, func(name string) *expr.Node {
			if k := slices.IndexFunc(sys.Axes, func(x system.Axis) bool { return x.Name == name }); k >= 0 {
				return sys.Axes[k].Equation
			}
			return nil
		})
	})
}

// shrink returns boxes, mostly on a finer grid, that hold the same invariant set; or nil if the effort is spent.
func (s *shrinker) shrink(boxes *grid.Set) *grid.Set {
	const few = 1 << 8
	wanted := boxes.Len() + boxes.Len()/4
	if s.fresh && boxes.Len() > few {
		wanted = boxes.Len() / 4
	} else if boxes.Len() > mostBoxes>>boxes.Shape().Dim {
		return nil
	} else if boxes, _ = boxes.Refine(); boxes == nil {
		return nil
	}
	s.fresh = false
	boxes = s.prune(boxes, s.time)
	for _, factor := range []float64{4, 0.25} {
		moved := false
		for boxes.Len() > max(wanted, few) && s.usable(factor*s.time) != s.time {
			time, before := s.usable(factor*s.time), boxes.Len()
			if boxes = s.prune(boxes, time); 8*boxes.Len() > 7*before {
				break
			}
			s.time, moved = time, true
		}
		if moved {
			break
		}
	}
	if s.work <= 0 || boxes.Len() == 0 {
		return nil
	}
	return boxes
}

// prune keeps the boxes on paths between cycles of the map for some time, or all if that costs too much.
func (s *shrinker) prune(boxes *grid.Set, time float64) *grid.Set {
	sys, step, cost := s.sys, (*expr.Node)(nil), int64(boxWork)
	if s.isMap() {
		for k := time; k > 1; k /= 2 {
			sys = twice(sys)
		}
		cost += int64(time)
	} else {
		step = &expr.Node{Op: expr.Number, Value: new(big.Rat).SetFloat64(time)}
	}
	if s.work -= compileWork + cost*int64(boxes.Len()); s.work <= 0 {
		return boxes
	}
	m, spent := enclose.New(field.Of(sys), boxes.Shape(), step, s.Machine).TryCost(boxes, enclose.Cost{Steps: s.work / 2, Failed: math.MaxInt64})
	if s.work -= spent.Steps; m == nil {
		return boxes
	}
	return morse.Decompose(m, func(int) {}).Invariant
}
