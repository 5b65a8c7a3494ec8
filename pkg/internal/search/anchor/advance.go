package anchor

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/pilot"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

const (
	mostAdvances = 3
	rung         = 2.5 // the ratio of two steps
	trialPerBox  = 150 // Taylor steps
	coneEffort   = 256
	mostAsked    = 8 // sets whose indices are looked at
)

// advance lengthens a step if that parts the largest set. An anchor with one sink is content with a short step,
// which would not show a cycle that is born further on. The trials take only the boxes of that set.
func advance(c pilot.Choice, sys *system.System, m enclose.Machine) pilot.Choice {
	step, known := timestep.Parse(sys, c.Formula)
	if !known || c.Map == nil || len(sys.Axes) == 1 || c.Map.Tally().Failed > 0 {
		return c
	}
	sets, all := largestFirst(c.Map), c.Map.Boxes
	if len(sets) == 0 {
		return c
	}
	z := zeros.New(field.Of(sys), m.Backend, lyapunov.Search{})
	if z.Cone(coords.New(sys, all.Shape()).Outer(sets[0].Hull()), budget.New(z.Evaluations(coneEffort))) != nil {
		return c
	}
	for k, set := 0, sets[0]; k < mostAdvances; k++ {
		step = step.Times(rung)
		tau, err := sys.ParseStep(step.Formula())
		if err != nil {
			break
		}
		e := enclose.New(field.Of(sys), all.Shape(), tau, m)
		if k == 0 && e.NoEquilibrium(set) {
			break
		}
		trial, _ := e.TryCost(set, enclose.Cost{Steps: trialPerBox * int64(set.Len())})
		if trial == nil {
			break
		}
		if !parts(trial, e) {
			continue
		}
		if whole, _ := e.TryCost(all, enclose.Cost{Steps: mostPerBox * int64(all.Len())}); whole != nil {
			c.Formula, c.Map = step.Formula(), whole
		}
		break
	}
	return c
}

func largestFirst(m *boxmap.Map) []*grid.Set {
	sets := morse.Recurrent(m)
	slices.SortStableFunc(sets, func(s, t *grid.Set) int { return t.Len() - s.Len() })
	return sets
}

// parts reports whether a box map has a set with a non-trivial index beside its largest.
func parts(m *boxmap.Map, e *enclose.Encloser) bool {
	sets := largestFirst(m)
	var ids []int
	for p := 1; p < min(len(sets), mostAsked); p++ {
		ids = append(ids, p)
	}
	return slices.Contains(conley.Hints(m, sets, ids, e, e.Threads), conley.NonTrivial)
}
