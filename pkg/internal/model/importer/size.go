package importer

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// These follow from the limits of a system, and keep the work on a larger model in proportion to its file.
const (
	maxChain     = system.MaxDefinitions + system.MaxParameters // symbols that each use the next
	maxReducible = grid.MaxDim + system.MaxParameters           // variables, since each removal makes a parameter
)

// checkSize refuses a model whose formulas no system could hold, before anything else walks through them.
func checkSize(m *model.Model) error {
	room := newRoom()
	for _, s := range m.Symbols {
		for _, formula := range []*expr.Node{s.Formula, s.Initial} {
			if err := room.take(m, s, formula); err != nil {
				return err
			}
		}
	}
	return nil
}

// A room is what is left for the text of formulas, roughly in bytes. Nodes may be shared, so a short file can stand
// for a huge text.
type room int

func newRoom() *room { return new(room(4 * system.MaxFileSize)) }

// take takes the room for a formula of s, which may be nil.
func (r *room) take(m *model.Model, s *model.Symbol, formula *expr.Node) error {
	if r.fits(formula, expr.MaxDepth) {
		return nil
	}
	name := expr.Excerpt(s.Name)
	if *r < 0 {
		return m.Fault(s.Line, "with "+name+" written out, the formulas are too long", "")
	}
	return m.Fault(s.Line, fmt.Sprintf("the formula for %s chains more than %d operations", name, expr.MaxDepth), "")
}

func (r *room) fits(n *expr.Node, depth int) bool {
	if n == nil {
		return true
	}
	*r -= room(1 + len(n.Name))
	if n.Op == expr.Number {
		*r -= room(expr.BitLength(n.Value) / 4)
	}
	return *r >= 0 && depth > 0 && r.fits(n.X, depth-1) && r.fits(n.Y, depth-1)
}
