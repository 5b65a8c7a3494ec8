package continuation

import (
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// A Problem is what the cells of a space have in common.
type Problem struct {
	System  *system.System
	Space   paramgrid.Space
	First   grid.Shape
	Machine enclose.Machine
	Work    budget.Work // that of a cell
}

// borderShare is into how many parts the work of a cell is cut, of which each of its borders may spend one. A cell
// touches at most 13 earlier ones. The part is fixed, so a match is the same whichever stage proves it.
const borderShare = 16

// Match compares a verified cell with an earlier one that it touches, and that is verified too.
func (p *Problem) Match(number int, cell *Cell, with int, earlier *Cell) claim.Match {
	work := budget.New(p.Work).Share(borderShare)
	match := claim.Match{With: with}
	// A fault in the comparison leaves it unproved, and harms neither cell.
	_ = parallel.Guard(func() error {
		here, there := cell.facing(p.Space, number, with), earlier.facing(p.Space, with, number)
		match.Partners, match.Proved = p.compare(here, there, p.Space.Shared(number, with), work)
		return nil
	})
	return match
}

// compare is bijection for some values, at all of which both decompositions hold.
func (p *Problem) compare(c, d *Cell, values []system.ParameterSpec, work *budget.Budget) ([]int, bool) {
	encloser := sync.OnceValues(func() (*enclose.Encloser, error) { return p.encloserAt(values, c.Step) })
	apart := func(s, t int) bool {
		shared := grid.Overlap(c.Sets[s].Boxes, d.Sets[t].Boxes, int64(work.Left()/subdivision.BoxWork))
		if shared == nil {
			return false
		}
		e, err := encloser()
		return err == nil && transient(e, shared, work)
	}
	return bijection(c, d, apart)
}

// encloserAt returns the encloser for some values. A map has no step.
func (p *Problem) encloserAt(values []system.ParameterSpec, formula string) (*enclose.Encloser, error) {
	sys, err := system.FromSpec(paramgrid.Replace(p.System.Spec(), values))
	if err != nil {
		return nil, err
	}
	var step *expr.Node
	if sys.Kind == system.Flow {
		step, err = sys.ParseStep(formula)
		if err != nil {
			return nil, err
		}
	}
	return enclose.New(field.Of(sys), p.First, step, p.Machine), nil
}

// transient reports whether no orbit stays in some boxes for ever. The boxes of a set cover it for all values in its
// cell, so they may overlap those of another set in the next cell; this proves such sets apart where the cells meet.
func transient(e *enclose.Encloser, boxes *grid.Set, work *budget.Budget) bool {
	c := subdivision.Cover(e, boxes)
	for halvings := 0; len(c.Parts) > 0; halvings = 1 {
		if !c.Step(halvings, work) {
			return false
		}
	}
	return true
}
