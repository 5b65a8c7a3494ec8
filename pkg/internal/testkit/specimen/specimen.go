// Package specimen builds trees of one or several levels for the tests of the provers. Only tests import it.
package specimen

import (
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// A Specimen is a tree under construction.
type Specimen struct {
	Field   int // of the indices, as for conley
	t       testing.TB
	sys     *system.System
	tree    *morsetree.Tree
	machine enclose.Machine
	indices map[morsetree.Node][2][]int // of a split point and of the rest, as Betti numbers
}

// New returns the repaired decomposition of a system on its whole grid.
func New(t testing.TB, s oracle.System) *Specimen {
	t.Helper()
	spec := system.Spec{Kind: string(system.Flow)}
	if s.Step == "" {
		spec.Kind = string(system.Map)
	}
	for _, a := range s.Axes {
		axis := system.AxisSpec{Name: a.Name, Equation: a.Equation, Lo: a.Lo, Hi: a.Hi, Periodic: a.Periodic}
		spec.Axes = append(spec.Axes, axis)
	}
	for _, r := range s.Ranges {
		spec.Parameters = append(spec.Parameters, system.ParameterSpec{Name: r.Name, Lo: r.Lo, Hi: r.Hi})
	}
	return Of(t, spec, s.Shape(), s.Step)
}

// Of is New for a system that the oracle cannot describe.
func Of(t testing.TB, spec system.Spec, shape grid.Shape, step string) *Specimen {
	t.Helper()
	s := &Specimen{t: t, sys: must(system.FromSpec(spec))(t), indices: map[morsetree.Node][2][]int{}}
	s.machine = enclose.Machine{Backend: must(kernel.Choose())(t), Threads: 2}
	s.tree = morsetree.New(s.sys, s.level(must(grid.Full(shape))(t), step))
	return s
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func (s *Specimen) level(boxes *grid.Set, step string) morsetree.Level {
	var tau *expr.Node
	if step != "" {
		tau = must(s.sys.ParseStep(step))(s.t)
	}
	l := morsetree.Level{Step: step, Encloser: enclose.New(field.Of(s.sys), boxes.Shape(), tau, s.machine)}
	l.Map = l.Encloser.Map(boxes, enclose.WithEscapes)
	occupied := func(sets []*grid.Set, ids []int) (occupied []bool) {
		for _, hint := range conley.Hints(l.Map, sets, ids, l.Encloser, 1) {
			occupied = append(occupied, hint == conley.NonTrivial)
		}
		return occupied
	}
	found := morse.Decompose(l.Map, func(int) {})
	l.Morse, l.Verdict = checker(&l).Repair(found, verify.Advice{Occupied: occupied}, budget.New(100*budget.Second))
	return l
}

func checker(l *morsetree.Level) verify.Checker {
	return verify.Checker{Map: l.Map, Encloser: l.Encloser, Rigorous: true}
}

// Refine starts again on the halves of the boxes that may be invariant.
func (s *Specimen) Refine(step string) *Specimen {
	s.tree = morsetree.New(s.sys, s.level(must(s.tree.Boxes(morsetree.Whole).Refine())(s.t), step))
	return s
}

// Regroup gives level 0 the sets that a function picks from its strong components, with no repair.
func (s *Specimen) Regroup(pick func(components []*grid.Set) []*grid.Set) *Specimen {
	l := &s.tree.Levels[0]
	l.Morse = morse.Regroup(l.Map, pick(morse.Recurrent(l.Map)))
	l.Verdict = checker(l).Check(l.Morse)
	return s
}

// Deepen adds a level for the deepest Morse set round a point, with so many times the cells on each axis.
func (s *Specimen) Deepen(point []float64, step string, times ...int32) *Specimen {
	parent := s.holder(point)
	set := s.tree.Boxes(parent)
	fine := set.Shape()
	for a, k := range times {
		fine.Cells[a] *= k
	}
	l := s.level(must(set.On(fine))(s.t), step)
	l.Parent = parent
	s.tree.Add(l)
	return s
}

// Split cuts a sink or source out of the deepest Morse set round it, given its index and that of the rest.
func (s *Specimen) Split(point []float64, betti, rest []int) *Specimen {
	from := s.holder(point)
	fine := s.tree.Boxes(from).Shape()
	for a := range fine.Dim {
		fine.Cells[a] <<= 12
	}
	split := morsetree.Split{From: from, Boxes: grid.FromRect(fine, fine.Around(s.around(fine, point)))}
	split.Unstable, split.Repels = slices.Index(betti, 1), betti[0] == 0
	s.tree.Splits, s.indices[from] = append(s.tree.Splits, split), [2][]int{betti, rest}
	return s
}

func (s *Specimen) around(shape grid.Shape, point []float64) grid.Rect {
	return around(s.sys, shape, point)
}

func around(sys *system.System, shape grid.Shape, point []float64) grid.Rect {
	box := make(interval.Box, len(point))
	for a, x := range point {
		box[a] = interval.Interval{Lo: x, Hi: x}
	}
	return coords.New(sys, shape).Touching(box)
}

func (s *Specimen) holder(point []float64) morsetree.Node {
	s.t.Helper()
	for k, l := range slices.Backward(s.tree.Levels) {
		r := s.around(l.Map.Boxes.Shape(), point)
		if i := slices.IndexFunc(l.Morse.Sets, func(set *grid.Set) bool { return set.Meets(r) }); i >= 0 {
			return morsetree.Node{Level: k, Local: i}
		}
	}
	s.t.Fatalf("no Morse set holds %v", point)
	return morsetree.Whole
}

// Problem returns the problem, and a report with its equilibria.
func (s *Specimen) Problem() (*morsetree.Tree, *claim.Report) {
	s.tree.Gather()
	p := new(morsetree.Tree)
	*p = *s.tree
	p.Levels, p.Edges = slices.Clone(p.Levels), inherited(s.tree)
	must(p.Index(morsetree.IndexOptions{Field: s.Field, Rigorous: true, Machine: s.machine}))(s.t)
	for id, set := range p.Sets {
		if set.Split != nil {
			p.Sets[id].Index = &claim.Index{Betti: s.indices[set.Node][0]}
		} else if len(set.Holes) > 0 {
			p.Sets[id].Index = &claim.Index{Betti: s.indices[set.Node][1]}
		}
	}
	report := &claim.Report{Sets: make([]claim.Set, len(p.Sets))}
	equilibria.Prove(p, report, lyapunov.Search{}, budget.New(5*budget.Second))
	return p, report
}

// inherited returns every relation that the sets have from the Morse sets that hold them.
func inherited(t *morsetree.Tree) (edges []order.Edge) {
	for k, l := range t.Levels {
		for local, members := range l.Members {
			if len(members) == 2 && t.IsLeaf(morsetree.Node{Level: k, Local: local}) {
				edges = append(edges, order.Edge{From: members[1], To: members[0]})
			}
		}
		for _, e := range l.Morse.Edges {
			for _, from := range l.Members[e.From] {
				for _, to := range l.Members[e.To] {
					edges = append(edges, order.Edge{From: from, To: to})
				}
			}
		}
	}
	return edges
}

// Find returns the id of the set that holds a point, or -1.
func Find(p *morsetree.Tree, point ...float64) int {
	holds := func(set *grid.Set) bool { return set.Meets(around(p.System, set.Shape(), point)) }
	return slices.IndexFunc(p.Sets, func(set morsetree.Set) bool {
		return holds(set.Boxes) && !slices.ContainsFunc(set.Holes, holds)
	})
}

// Radial returns a flow on a square that turns at unit speed, with r' = r·rate, where rate is a formula in s = r².
func Radial(rate, side string, cells int, step string) oracle.System {
	squared := func(string) *expr.Node { return oracle.Parse("x^2 + y^2") }
	rate = "(" + expr.Substitute(oracle.Parse(rate), squared).String() + ")"
	return oracle.Cube("-"+side, side, cells, step, "-y + x*"+rate, "x + y*"+rate)
}
