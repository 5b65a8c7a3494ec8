package continuation

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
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
	e := enclose.New(field.Of(b.sys), b.first, step, b.machine)
	c, work, left := subdivision.Cover(e, boxes), budget.New(e.Steps(stepsPerBox*mostBoxes)), mostBoxes
	for round := 0; round < mostHalvings && len(c.Parts) > 0; round++ {
		halvings := min(round, 1)
		left -= c.Boxes().Len() << (halvings * b.first.Dim)
		if left < 0 || !c.Step(halvings, work) {
			break
		}
	}
	return len(c.Parts) == 0
}
