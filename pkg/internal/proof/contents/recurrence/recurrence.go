// Package recurrence says which Morse sets hold a periodic orbit, and no more. It runs the provers only where an
// index suggests one without settling it, and so is cheap enough for every cell of a parameter space.
package recurrence

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/cycles"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
)

// Periodic reports for each set whether it is proved to hold a periodic orbit that is no equilibrium or fixed point.
func Periodic(p *contents.Problem, indices *conley.Report) []bool {
	periodic := make([]bool, len(p.Sets))
	open := *p // with only the sets that are worth a search
	open.Sets = nil
	var ids []int
	for id, set := range p.Sets {
		r := indices.Sets[id]
		told := slices.ContainsFunc(r.Proved, func(claim string) bool { return strings.HasPrefix(claim, "holds a periodic ") })
		switch {
		case p.System.Kind == system.Map:
			periodic[id] = told && moves(p.Levels[set.Level].Map, set.Boxes)
		case told:
			periodic[id] = true
		case set.Verified && !set.Relative && slices.Contains(r.Proved, "is not empty") && strings.Contains(r.Likeness, "periodic orbit"):
			ids, open.Sets = append(ids, id), append(open.Sets, set)
		}
	}
	if ids == nil {
		return periodic
	}
	report := &claim.Report{Sets: make([]claim.Set, len(ids))}
	equilibria.Prove(&open, report)
	axes := p.System.Axes
	planar := len(axes) == 2 && (!axes[0].Periodic || !axes[1].Periodic)
	if !planar {
		cycles.Prove(&open, report)
	}
	for k, id := range ids {
		// The index is not trivial, so the set is not empty, and the theorem of Poincaré and Bendixson applies.
		found := &report.Sets[k]
		periodic[id] = found.Cycle != nil || planar && found.Counted && len(found.Equilibria) == 0
	}
	return periodic
}

// moves reports whether no box of a set is in its own image. The set then holds no fixed point.
func moves(m *boxmap.Map, set *grid.Set) bool {
	var spans []grid.Span
	for i := range m.Boxes.Numbers(set) {
		image := m.Image(i)
		spans = m.Boxes.Spans(spans[:0], &image)
		if m.Status(i) != boxmap.OK || slices.ContainsFunc(spans, func(s grid.Span) bool { return int(s.From) <= i && i < int(s.To) }) {
			return false
		}
	}
	return true
}
