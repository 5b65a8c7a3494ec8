package adapt

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

const (
	perHalved    = 700 // a box of a level, with its edges and checks
	halvingRung  = 2.5 // the ratio of two steps that are tried
	mostStill    = 2   // for each axis, halvings in a row that neither part nor shrink a set of a flow
	mostAsked    = 16  // sets of a trial whose indices are looked at
	simpleEffort = 256 // evaluations for a cone
)

// A halver is the search for one cell of parameters.
type halver struct {
	sys     *system.System
	field   *zeros.Prover
	finest  int32 // cells on the first axis
	perStep work
	left    work
}

// A piece is a set that may be halved again.
type piece struct {
	*morsetree.Leaf
	step  timestep.Step
	still int
}

// Halve is Search for wide ranges of parameters. It halves every set on all axes, the smallest first, down to the
// finest grid or until the budget is spent. A flow also gets longer steps, and is left alone where nothing is to be had.
func Halve(first Start, limits Limits, m enclose.Machine) {
	sys := first.System
	h := &halver{
		sys: sys, field: zeros.New(field.Of(sys), m.Backend, lyapunov.Search{}), perStep: int64(field.Of(sys).StepCost()),
		finest: int32(min(int64(first.Invariant.Shape().Cells[0])<<limits.Halvings, grid.MaxCells)), left: work(limits.Budget),
	}
	step, known := timestep.Parse(sys, first.Step)
	if !known && sys.Kind == system.Flow {
		step = timestep.First(sys, first.Invariant, m)
	}
	var open []piece
	for _, q := range first.Leaves {
		open = append(open, piece{q, step, 0})
	}
	for len(open) > 0 {
		slices.SortStableFunc(open, func(p, q piece) int { return p.Boxes().Len() - q.Boxes().Len() })
		open = append(open[1:], h.halve(open[0])...)
	}
}

// halve returns the pieces that come of one on the next grid, if they are worth more work.
func (h *halver) halve(p piece) (pieces []piece) {
	shape, boxes := p.Boxes().Shape(), p.Boxes().Len()<<p.Boxes().Shape().Dim
	if boxes == 0 || shape.Cells[0] >= h.finest || slices.Max(shape.Cells[:]) > grid.MaxCells/2 || h.simple(p) {
		return nil
	}
	for a := range shape.Dim {
		shape.Cells[a] *= 2
	}
	p.step.Reach *= 2
	t, failed := h.try(p, shape, p.step)
	if other := p.step.Times(halvingRung); h.sys.Kind == system.Flow {
		if t == nil || failed > 0 {
			other = p.step.Times(1 / (halvingRung * halvingRung))
		}
		if u, fewer := h.try(p, shape, other); u != nil && (t == nil || fewer < failed || fewer == failed && recurrent(u) <= recurrent(t)) {
			t, p.step = u, other
		}
	}
	if t == nil {
		return nil
	}
	var parts []*morsetree.Leaf
	if h.sys.Kind == system.Map || !p.Verified() || worthLevel(t) {
		parts = t.Accept(verify.Advice{Occupied: smallAndEnduring(t)}, budget.New(budget.Second))
	} else {
		parts = append(parts, t.Narrow())
	}
	_, e := t.View()
	for _, q := range parts {
		next := piece{q, p.step, 0}
		if len(parts) == 1 && h.sys.Kind == system.Flow && float64(q.Boxes().Len()) >= lasting*float64(boxes) {
			if next.still = p.still + 1; next.still >= mostStill*shape.Dim || e.NoEquilibrium(q.Boxes()) {
				continue
			}
		}
		pieces = append(pieces, next)
	}
	return pieces
}

// simple reports whether a piece of a flow is verified and, for each value, at most one equilibrium.
func (h *halver) simple(p piece) bool {
	boxes := p.Boxes()
	return h.sys.Kind == system.Flow && p.Verified() && h.field.Cone(coords.New(h.sys, boxes.Shape()).Outer(boxes.Hull()), budget.New(h.field.Evaluations(simpleEffort))) != nil
}

// worthLevel reports whether a trial has no set, or one with a non-trivial index beside its largest. On a fine
// grid the sets of a flow have a fringe of empty ones, which are dear to drop and would part classes if they stayed.
func worthLevel(t *morsetree.Trial) bool {
	sets := t.Sets()
	if len(sets) < 2 {
		return len(sets) == 0
	}
	ids := make([]int, len(sets))
	for p := range ids {
		ids[p] = p
	}
	slices.SortStableFunc(ids, func(p, q int) int { return sets[q].Len() - sets[p].Len() })
	m, e := t.View()
	return slices.Contains(conley.Hints(m, sets, ids[1:min(len(ids), mostAsked)], e, 1), conley.NonTrivial)
}

// try returns a trial and its failed boxes, or nil if that would cost too much.
func (h *halver) try(p piece, shape grid.Shape, step timestep.Step) (*morsetree.Trial, int64) {
	boxes := int64(p.Boxes().Len()) << shape.Dim
	steps := min((h.left-perTrial-boxes*perHalved)/h.perStep, stepsPerTry*(boxes+mostLooked))
	if steps < boxes {
		return nil, 0
	}
	t, cost := p.Try(shape, step.Formula(), budget.New(budget.Work(steps*h.perStep)), enclose.AnyFailures)
	if h.left -= perTrial + cost.Steps*h.perStep; t != nil {
		h.left -= boxes * perHalved
	}
	return t, cost.Failed
}

func recurrent(t *morsetree.Trial) (boxes int) {
	for _, set := range t.Sets() {
		boxes += set.Len()
	}
	return boxes
}
