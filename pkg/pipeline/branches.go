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

// prepare makes the one prover of a sweep. The cells along the longest axis share the budget of a whole run, since a
// curve of bifurcations passes through about so many. With one parameter, each also has the budget of a cell.
func (b *brancher) prepare(s *stream.Sweep, m enclose.Machine) {
	const (
		mostVaried   = 2
		forcedFactor = 4 // each value of a forced map takes a whole period of steps
	)
	b.space = s.Space
	if len(s.Space) > mostVaried || !s.Rigorous {
		return
	}
	var names []string
	longest := 1
	for _, axis := range s.Space {
		longest = max(longest, axis.Cells)
		names = append(names, axis.Name)
	}
	f := field.Of(s.System)
	b.prover = branches.New(f, names, m.Backend)
	b.orbits = orbitsOf(s, m)
	own := stageBudget(s.Document, oneCell).Limit()
	b.work = cellsShare * own / budget.Work(longest)
	if len(names) == 1 {
		b.work += own
	}
	if f.Drive() != nil {
		b.work *= forcedFactor
	}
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
