package pipeline

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/branches"
)

// A brancher proves the bifurcation diagram of a sweep, cell by cell. Once prepared, it is safe for concurrent use.
type brancher struct {
	space  paramgrid.Space
	prover *branches.Prover // nil if the sweep has no diagram
	work   budget.Work      // for one cell
}

// prepare makes the one prover of a sweep. A cell gets some work of its own, and its share of the budget of a whole run.
// With two parameters there are many cells, so their own work is little.
func (b *brancher) prepare(s *stream.Sweep, backend kernel.Backend) {
	const mostVaried, ownOfTwo = 2, 100
	b.space = s.Space
	if len(s.Space) > mostVaried || !s.Rigorous {
		return
	}
	var names []string
	for _, axis := range s.Space {
		names = append(names, axis.Name)
	}
	b.prover = branches.New(field.Of(s.System), names, backend)
	own := stageBudget(s.Document, oneCell).Limit()
	share := cellsShare * own / budget.Work(s.Space.Len())
	if len(names) == mostVaried {
		own /= ownOfTwo
	}
	b.work = own + share
}

// prove returns the branches of a cell, or nil.
func (b *brancher) prove(c *stream.Cell) *claim.Branches {
	if b.prover == nil || !c.Doc.Rigorous {
		return nil
	}
	return b.prover.Prove(b.space.Tile(c.Number), budget.New(b.work))
}
