package pipeline

import (
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/branches"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
)

// A brancher proves the bifurcation diagram of a sweep, cell by cell. Once prepared, it is safe for concurrent use.
type brancher struct {
	space  paramgrid.Space
	prover *branches.Prover // nil if the sweep has no diagram
	orbits func() orbits.Pieces
	work   budget.Work // for one cell
}

// prepare makes the one prover of a sweep. A cell gets some work of its own, and its share of the budget of a whole run.
// With two parameters there are many cells, so their own work is little.
func (b *brancher) prepare(s *stream.Sweep, m enclose.Machine) {
	const mostVaried, ownOfTwo = 2, 100
	b.space = s.Space
	if len(s.Space) > mostVaried || !s.Rigorous {
		return
	}
	var names []string
	for _, axis := range s.Space {
		names = append(names, axis.Name)
	}
	b.prover = branches.New(field.Of(s.System), names, m.Backend)
	b.orbits = orbitsOf(s, m)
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
	tile := b.space.Tile(c.Number)
	found := b.prover.Prove(tile, budget.New(b.work))
	found.Orbits = b.orbits().Arcs(tile[0])
	return found
}
