// Package boundary proves that orbits do not leave the domain through its faces.
//
// For a flow, a part of a face is inward if the field has no outward component on it; by Nagumo's theorem, an
// orbit that is unique cannot leave there. For a map, a face keeps some boxes if they are not mapped beyond it.
// Equality is the usual case, so the signs are proved exactly.
//
// Every answer holds for all values of the parameters, and wherever the formulas are defined: that they are,
// and that orbits are unique, is for the box map to show. False means not proved.
package boundary

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/sign"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// Walls answers questions about the faces of one system, on any grid. It is safe for concurrent use.
type Walls struct {
	flow     bool
	axes     []system.Axis
	inputs   []sign.Range
	sides    []*expr.Node
	drive    *field.Drive // in place of the sides, for a forced system
	barriers func() Faces
	answers  sync.Map // from a question to its func() answer
}

// wallsOf keeps the Walls with their field, so that all its enclosers share the proofs.
var wallsOf = field.Derived(func(f *field.Field) *Walls {
	w := &Walls{flow: !f.IsMap(), axes: f.Axes(), inputs: f.Inputs(), drive: f.Drive()}
	w.barriers = sync.OnceValue(w.findBarriers)
	if w.drive == nil {
		w.sides = f.Regular()
	}
	return w
})

// Of returns the walls of a field.
func Of(f *field.Field) *Walls { return wallsOf(f) }

// A question is whether, on a part of the domain, the motion across a face has a sign.
type question struct {
	face   Face
	inward bool
	on     Faces     // the part lies in all of these
	cells  grid.Cell // of the grid of rect
	rect   grid.Rect
}

// everywhere asks about the whole domain, which is the one box of the coarsest grid.
func (w *Walls) everywhere(f Face, inward bool, on Faces) question {
	q := question{face: f, inward: inward, on: on}
	for a := range w.axes {
		q.cells[a] = 1
	}
	return q
}

// An answer says whether a question is proved, and what the attempt cost.
type answer struct {
	proved bool
	work   budget.Work
}

func (w *Walls) ask(q question) answer {
	known, ok := w.answers.Load(q)
	if !ok {
		known, _ = w.answers.LoadOrStore(q, sync.OnceValue(func() answer { return w.decide(q) }))
	}
	return known.(func() answer)()
}

func (w *Walls) decide(q question) answer {
	if w.drive != nil {
		return w.decideForced(q)
	}
	ranges := slices.Clone(w.inputs)
	for a, axis := range w.axes {
		ranges[a].Lo = coords.Formula(axis, q.cells[a], q.rect.Lo[a])
		ranges[a].Hi = coords.Formula(axis, q.cells[a], q.rect.Hi[a]+1)
	}
	for f := range q.on.All() {
		ranges[f.Axis].Lo, ranges[f.Axis].Hi = w.End(f), w.End(f)
	}
	motion := w.sides[q.face.Axis]
	if !w.flow {
		motion = expr.Binary(expr.Sub, motion, w.End(q.face))
	}
	wanted := sign.NonNegative
	if q.face.Upper == q.inward {
		wanted = sign.NonPositive
	}
	// Each question has the same allowance, so an answer does not depend on who asked first.
	work := budget.New(sign.Allowance)
	proved := sign.Holds(motion, wanted, ranges, work)
	return answer{proved, work.Spent()}
}

// End returns the value that the variable of a face has on it.
func (w *Walls) End(f Face) *expr.Node {
	if f.Upper {
		return w.axes[f.Axis].Hi
	}
	return w.axes[f.Axis].Lo
}

// Name describes a face as in "x = 0".
func (w *Walls) Name(f Face) string { return w.axes[f.Axis].Name + " = " + w.End(f).String() }

// Inward reports whether no orbit in the domain leaves it through a face.
func (w *Walls) Inward(f Face) bool { return w.ask(w.everywhere(f, true, w.subject(f))).proved }

// subject returns the faces to which a question about leaving through f is confined.
func (w *Walls) subject(f Face) Faces {
	if w.flow {
		return Faces(0).With(f)
	}
	return 0
}

// Closed reports whether no orbit leaves the domain at all.
func (w *Walls) Closed() bool {
	for f := range w.faces().All() {
		if !w.Inward(f) {
			return false
		}
	}
	return true
}

func (w *Walls) faces() (all Faces) {
	for a, axis := range w.axes {
		if !axis.Periodic {
			all = all.With(Face{a, false}).With(Face{a, true})
		}
	}
	return all
}

// Invariant reports whether the variables of some faces, which are on different axes, keep their values where
// those faces meet: there f_i is identically 0 for a flow, and identically the end of its axis for a map. An edge
// or a corner can be invariant although none of its faces is.
func (w *Walls) Invariant(faces ...Face) bool {
	var on Faces
	for _, f := range faces {
		on = on.With(f)
	}
	return !slices.ContainsFunc(faces, func(f Face) bool {
		return !w.ask(w.everywhere(f, true, on)).proved || !w.ask(w.everywhere(f, false, on)).proved
	})
}
