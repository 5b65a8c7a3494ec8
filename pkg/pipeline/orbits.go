package pipeline

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/orbits"
	"github.com/morseflow/morseflow/pkg/internal/search/branching"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// orbitsOf returns a function that proves the branches of periodic orbits of a sweep when it is first called. They are
// proved for the whole range, with the budget of a whole run: nearly all of it is needed in a few cells.
func orbitsOf(s *stream.Sweep, m enclose.Machine) func() orbits.Pieces {
	return sync.OnceValue(func() orbits.Pieces {
		if len(s.Space) != 1 {
			return nil
		}
		f := field.Of(s.System)
		problem := orbits.Problem{Field: f, Machine: m, Search: branching.Search, Forms: lyapunov.Search{}}
		problem.Varied = slices.Index(f.Names()[f.Dim():], s.Space[0].Name)
		return problem.Prove(budget.New(cellsShare * stageBudget(s.Document, oneCell).Limit()))
	})
}
