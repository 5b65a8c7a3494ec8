// Package specimen builds problems of one or several levels for the tests of the provers. Only tests import it.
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
	"github.com/morseflow/morseflow/pkg/internal/proof/contents"
	"github.com/morseflow/morseflow/pkg/internal/proof/equilibria"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// A Specimen is a problem under construction.
type Specimen struct {
	Field   int // of the indices, as for conley
	t       testing.TB
	sys     *system.System
	machine enclose.Machine
	levels  []contents.Level
	splits  []split
}

// A split is an equilibrium that is cut out of a Morse set.
type split struct {
	level, set  int
	boxes       *grid.Set
	point, rest []int // Betti numbers
}

// New returns the repaired decomposition of a system on its whole grid.
func New(t testing.TB, s oracle.System) *Specimen {
	t.Helper()
	spec := system.Spec{Kind: string(system.Flow)}
	if s.Step == "" {
		spec.Kind = string(system.Map)
	}
	for _, a := range s.Axes {
		spec.Axes = append(spec.Axes, system.AxisSpec{Name: a.Name, Equation: a.Equation, Lo: a.Lo, Hi: a.Hi, Periodic: a.Periodic})
	}
	for _, r := range s.Ranges {
		spec.Parameters = append(spec.Parameters, system.ParameterSpec{Name: r.Name, Lo: r.Lo, Hi: r.Hi})
	}
	return Of(t, spec, s.Shape(), s.Step)
}

// Of is New for a system that the oracle cannot describe.
func Of(t testing.TB, spec system.Spec, shape grid.Shape, step string) *Specimen {
	t.Helper()
	s := &Specimen{t: t, sys: must(system.FromSpec(spec))(t), machine: enclose.Machine{Backend: must(kernel.Choose())(t), Threads: 2}}
	s.levels = []contents.Level{s.level(must(grid.Full(shape))(t), step)}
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

func (s *Specimen) level(boxes *grid.Set, step string) contents.Level {
	var tau *expr.Node
	if step != "" {
		tau = must(s.sys.ParseStep(step))(s.t)
	}
	l := contents.Level{Parent: -1, Encloser: enclose.New(field.Of(s.sys), boxes.Shape(), tau, s.machine)}
	l.Map = l.Encloser.Map(boxes, enclose.WithEscapes)
	l.Morse, l.Verdict = checker(&l).Repair(morse.Decompose(l.Map, func(int) {}), func(sets []*grid.Set, ids []int) (occupied []bool) {
		for _, hint := range conley.Hints(l.Map, sets, ids, l.Encloser, 1) {
			occupied = append(occupied, hint == conley.NonTrivial)
		}
		return occupied
	})
	return l
}

func checker(l *contents.Level) verify.Checker {
	return verify.Checker{Map: l.Map, Encloser: l.Encloser, Rigorous: true}
}

// Refine starts again on the halves of the boxes that may be invariant.
func (s *Specimen) Refine(step string) *Specimen {
	s.levels = []contents.Level{s.level(must(s.levels[0].Morse.Invariant.Refine())(s.t), step)}
	return s
}

// Regroup gives level 0 the sets that a function picks from its strong components, with no repair.
func (s *Specimen) Regroup(pick func(components []*grid.Set) []*grid.Set) *Specimen {
	l := &s.levels[0]
	l.Morse = morse.Regroup(l.Map, pick(morse.Recurrent(l.Map)))
	l.Verdict = checker(l).Check(l.Morse)
	return s
}

// Deepen adds a level for the deepest Morse set round a point, with so many times the cells on each axis.
func (s *Specimen) Deepen(point []float64, step string, times ...int32) *Specimen {
	parent, of := s.holder(point)
	set := s.levels[parent].Morse.Sets[of]
	fine := set.Shape()
	for a, k := range times {
		fine.Cells[a] *= k
	}
	l := s.level(must(set.On(fine))(s.t), step)
	l.Parent, l.Of = parent, of
	s.levels = append(s.levels, l)
	return s
}

// Split cuts a sink or source out of the deepest Morse set round it, given its index and that of the rest.
func (s *Specimen) Split(point []float64, betti, rest []int) *Specimen {
	level, set := s.holder(point)
	fine := s.levels[level].Map.Boxes.Shape()
	for a := range fine.Dim {
		fine.Cells[a] <<= 12
	}
	b := grid.NewBuilder(fine)
	b.AddRect(fine.Around(s.around(fine, point)))
	s.splits = append(s.splits, split{level, set, b.Set(), betti, rest})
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

func (s *Specimen) holder(point []float64) (level, set int) {
	s.t.Helper()
	for k, l := range slices.Backward(s.levels) {
		r := s.around(l.Map.Boxes.Shape(), point)
		if i := slices.IndexFunc(l.Morse.Sets, func(set *grid.Set) bool { return set.Meets(r) }); i >= 0 {
			return k, i
		}
	}
	s.t.Fatalf("no Morse set holds %v", point)
	return 0, 0
}

// Problem returns the problem, and a report with its equilibria.
func (s *Specimen) Problem() (*contents.Problem, *claim.Report) {
	p := &contents.Problem{System: s.sys, Machine: s.machine, Verified: true, Levels: slices.Clone(s.levels)}
	s.gather(p, 0)
	report := &claim.Report{Sets: make([]claim.Set, len(p.Sets))}
	equilibria.Prove(p, report, lyapunov.Search{}, budget.New(5*budget.Second))
	return p, report
}

// gather adds the sets under a level. They inherit every relation of the Morse sets that hold them.
func (s *Specimen) gather(p *contents.Problem, k int) {
	l := &p.Levels[k]
	l.Indices = conley.Compute(conley.Problem{
		Map: l.Map, Sets: l.Morse.Sets, Verdict: l.Verdict, Flow: l.Encloser.Flow(), Rigorous: true, Field: s.Field, Dynamics: l.Encloser,
	})
	for i, boxes := range l.Morse.Sets {
		first, v := len(p.Sets), l.Verdict.Sets[i]
		set := contents.Set{Boxes: boxes, Level: k, Local: i, Verified: v.Verified, Relative: v.Relative, Index: l.Indices.Sets[i].Index}
		if deeper := slices.IndexFunc(s.levels, func(d contents.Level) bool { return d.Parent == k && d.Of == i }); deeper >= 0 {
			s.gather(p, deeper)
		} else if cut := slices.IndexFunc(s.splits, func(c split) bool { return c.level == k && c.set == i }); cut >= 0 {
			p.Sets, p.Edges = append(p.Sets, s.splits[cut].parts(set)...), append(p.Edges, order.Edge{From: first + 1, To: first})
		} else {
			p.Sets, p.Verified = append(p.Sets, set), p.Verified && v.Verified
		}
		l.Members = append(l.Members, nil)
		for id := first; id < len(p.Sets); id++ {
			l.Members[i] = append(l.Members[i], id)
		}
	}
	for _, e := range l.Morse.Edges {
		for _, from := range l.Members[e.From] {
			for _, to := range l.Members[e.To] {
				p.Edges = append(p.Edges, order.Edge{From: from, To: to})
			}
		}
	}
}

// parts returns the point and the rest of a set, the lower first.
func (c split) parts(whole contents.Set) []contents.Set {
	point, rest := whole, whole
	point.Boxes, point.Index = c.boxes, &conley.Index{Betti: c.point}
	rest.Holes, rest.Index = []*grid.Set{c.boxes}, &conley.Index{Betti: c.rest}
	if c.point[0] > 0 {
		return []contents.Set{point, rest}
	}
	return []contents.Set{rest, point}
}

// Find returns the id of the set that holds a point, or -1.
func Find(p *contents.Problem, point ...float64) int {
	holds := func(set *grid.Set) bool { return set.Meets(around(p.System, set.Shape(), point)) }
	return slices.IndexFunc(p.Sets, func(set contents.Set) bool { return holds(set.Boxes) && !slices.ContainsFunc(set.Holes, holds) })
}

// Radial returns a flow on a square that turns at unit speed, with r' = r·rate, where rate is a formula in s = r².
func Radial(rate, side string, cells int, step string) oracle.System {
	rate = "(" + expr.Substitute(oracle.Parse(rate), func(string) *expr.Node { return oracle.Parse("x^2 + y^2") }).String() + ")"
	return oracle.Cube("-"+side, side, cells, step, "-y + x*"+rate, "x + y*"+rate)
}
