package continuation

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
)

// The boxes of a set cover it for all values in its cell, so they may overlap those of another set in the next
// cell. This file proves such sets apart at one value.

// The effort for one pair of sets.
const (
	mostBoxes    = 1 << 16 // over all halvings
	stepsPerBox  = 256
	mostHalvings = 6
)

// A border is two cells at a value that they share.
type border struct {
	sys     *system.System // at that value
	first   grid.Shape
	machine enclose.Machine
	c, d    *Cell
}

// apart reports whether set p of one cell and set q of the other are proved apart.
func (b *border) apart(p, q int) bool {
	return b.transient(grid.Overlap(b.c.Sets[p].Boxes, b.d.Sets[q].Boxes, mostBoxes))
}

// transient reports whether no orbit stays in some boxes for ever. A compact invariant set holds a limit set,
// whose boxes are recurrent in every box map.
func (b *border) transient(boxes *grid.Set) bool {
	if boxes == nil {
		return false
	}
	var step *expr.Node
	var err error
	if b.sys.Kind == system.Flow {
		if step, err = b.sys.ParseStep(b.c.Step); err != nil {
			return false
		}
	}
	e, left := enclose.New(field.Of(b.sys), b.first, step, b.machine), mostBoxes
	for range mostHalvings {
		if left -= boxes.Len(); left < 0 {
			return false
		}
		m, _ := e.On(boxes.Shape()).TryCost(boxes, enclose.Cost{Steps: stepsPerBox * int64(boxes.Len()+1024), Failed: math.MaxInt64})
		if m == nil {
			return false
		}
		recurrent := morse.Recurrent(m)
		if len(recurrent) == 0 {
			return true
		}
		if boxes, err = grid.Union(boxes.Shape(), recurrent...).Refine(); err != nil {
			return false
		}
	}
	return false
}
