// Package hidden tells the Morse sets that are known to hold more than one equilibrium or cycle, or more than
// their one equilibrium.
package hidden

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
)

// Prove draws that from the equilibria, cycles and indices. The budget is that of --adapt, or 0.
func Prove(p *contents.Problem, report *claim.Report, budget int) {
	advice := "; try mkgrid --adapt"
	if budget > 0 {
		advice = fmt.Sprintf("; unless they lie in one recurrent set, as in a chaotic one, try --budget %d or a smaller domain", 4*budget)
	}
	for id := range report.Sets {
		if sign := evidence(p.System.Kind, p.Sets[id], &report.Sets[id]); sign != "" {
			report.Sets[id].Hides = sign + advice
		}
	}
}

func evidence(kind system.Kind, set contents.Set, found *claim.Set) string {
	one, many := "an equilibrium", "equilibria"
	if kind == system.Map {
		one, many = "a fixed point", "fixed points"
	}
	switch n := len(found.Equilibria); {
	case n > 1:
		return fmt.Sprintf("it holds at least %d %s", n, many)
	case n == 0:
		return ""
	case found.Cycle != nil || found.Orbit != nil:
		return "it holds " + one + " and a periodic orbit"
	case set.Verified && !set.Relative && set.Index != nil && !ofPoint(set.Index, found.Equilibria[0].Unstable):
		return "it holds " + one + " and, since its index is not that of this point, other orbits"
	}
	return ""
}

// ofPoint reports whether an index may be that of a point with so many unstable directions. A hyperbolic one
// has rank 1 in that degree, and nothing else.
func ofPoint(index *conley.Index, unstable int) bool {
	if unstable == claim.NotHyperbolic {
		return true
	}
	betti := make([]int, len(index.Betti))
	betti[unstable] = 1
	return slices.Equal(index.Betti, betti) && len(slices.Concat(index.Torsion...)) == 0
}
