package pipeline

import (
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/cycles"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/shooting"
)

// seekPeriodic tries to prove of each set that it holds a periodic orbit, and no more. It runs the provers only
// where an index suggests one without settling it, and so is cheap enough for every cell of a parameter space.
func seekPeriodic(p *morsetree.Tree, report *claim.Report, work *budget.Budget) {
	open := *p // with only the sets that are worth a search
	open.Sets = nil
	found := &claim.Report{Space: report.Space}
	var ids []int
	for id, set := range p.Sets {
		known := &report.Sets[id]
		switch {
		case known.Proved.Has(claim.HoldsPeriodicPoint):
			known.Counted = conley.NoFixedPoint(p.Levels[set.Level].Map, set.Boxes)
		case !known.Periodic() && known.Likeness.Manifold == claim.LikePeriodicOrbit:
			ids = append(ids, id)
			open.Sets = append(open.Sets, set)
			found.Sets = append(found.Sets, *known)
		}
	}
	if ids == nil {
		return
	}
	equilibria.Prove(&open, found, lyapunov.Search{}, work)
	if !report.Space.PlaneFlow() {
		cycles.Locate(&open, found, shooting.Search, work)
	}
	found.Deduce()
	for k, id := range ids {
		report.Sets[id] = found.Sets[k]
	}
}
