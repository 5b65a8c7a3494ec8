package enclose

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// enclosers returns one for each back end, each with a different number of threads.
func enclosers(t *testing.T, s oracle.System) (all []*Encloser) {
	t.Helper()
	spec := system.Spec{Kind: string(system.Flow)}
	if s.Step == "" {
		spec.Kind = string(system.Map)
	}
	for _, a := range s.Axes {
		spec.Axes = append(spec.Axes, system.AxisSpec{Name: a.Name, Equation: a.Equation, Lo: a.Lo, Hi: a.Hi,
			Periodic: a.Periodic})
	}
	for _, r := range s.Ranges {
		spec.Parameters = append(spec.Parameters, system.ParameterSpec{Name: r.Name, Lo: r.Lo, Hi: r.Hi})
	}
	sys, err := system.FromSpec(spec)
	var step *expr.Node
	if err == nil && s.Step != "" {
		step, err = sys.ParseStep(s.Step)
	}
	if err != nil {
		t.Fatalf("%v: %v", s, err)
	}
	for k, backend := range kernel.Available() {
		all = append(all, New(field.Of(sys), s.Shape(), step, Machine{Backend: backend, Threads: k + 1}))
	}
	return all
}

// agreed returns what f makes of a system, and fails the test unless all machines agree on it.
func agreed[T comparable](t *testing.T, s oracle.System, f func(*Encloser) []T) (first []T) {
	t.Helper()
	for k, e := range enclosers(t, s) {
		if got := f(e); k == 0 {
			first = got
		} else if !slices.Equal(got, first) {
			t.Fatalf("%v: %s with %d threads disagrees with the first machine", s, e.Backend, e.Threads)
		}
	}
	return first
}

// A verdict is what a map says of one box.
type verdict struct {
	status boxmap.Status
	image  grid.Rect
}

func verdicts(m *boxmap.Map) []verdict {
	all := make([]verdict, m.Boxes.Len())
	for i := range all {
		all[i].status = m.Status(i)
		if all[i].status == boxmap.OK {
			all[i].image = m.Image(i)
		}
	}
	return all
}

func mapOf(t *testing.T, s oracle.System, boxes *grid.Set, escapes Escapes) []verdict {
	t.Helper()
	return agreed(t, s, func(e *Encloser) []verdict { return verdicts(e.Map(boxes, escapes)) })
}

// boxesWhere returns the boxes whose cells keep accepts.
func boxesWhere(s oracle.System, keep func(c grid.Cell) bool) *grid.Set {
	shape := s.Shape()
	b := grid.NewBuilder(shape)
	for c := range shape.Each(shape.Bounds()) {
		if keep(c) {
			b.Add(c)
		}
	}
	return b.Set()
}

func allBoxes(s oracle.System) *grid.Set { return boxesWhere(s, func(grid.Cell) bool { return true }) }

func setOf(s oracle.System, cells ...grid.Cell) *grid.Set {
	b := grid.NewBuilder(s.Shape())
	for _, c := range cells {
		b.Add(c)
	}
	return b.Set()
}

func randomBoxes(rng *rand.Rand, s oracle.System, n int) *grid.Set {
	cells := make([]grid.Cell, n)
	for i := range cells {
		cells[i] = s.RandomCell(rng)
	}
	return setOf(s, cells...)
}

// periodic glues the ends of the first axis.
func periodic(s oracle.System) oracle.System {
	s.Axes = slices.Clone(s.Axes)
	s.Axes[0].Periodic = true
	return s
}

// randomSystem often has a grid so coarse that boxes are split, and a step that uses speed, pace or diag.
func randomSystem(rng *rand.Rand, dim int) oracle.System {
	s := oracle.RandomSystem(rng, dim)
	if dim+len(s.Ranges) <= 4 && rng.IntN(2) == 0 {
		for i := range s.Axes {
			s.Axes[i].Cells = 2 + rng.IntN(14)
		}
	}
	if s.Step != "" {
		s.Step = []string{s.Step, s.Step, "3*(" + s.Step + ")", "2*diag/(speed + 0.3)", "3/(pace + 2)"}[rng.IntN(5)]
	}
	return s
}

// holds reports whether an image, in the conventions of a boxmap.Map, has the box of a computed point.
func holds(shape grid.Shape, r grid.Rect, point []float64) bool {
	if point == nil {
		return false
	}
	for a := range shape.Dim {
		x, lo, hi, n := point[a], float64(r.Lo[a])-oracle.Accuracy, float64(r.Hi[a]+1)+oracle.Accuracy,
			float64(shape.Cells[a])
		if shape.Periodic[a] {
			x -= n * math.Floor((x-lo)/n)
		} else {
			x = min(max(x, -0.5), n+0.5)
		}
		if !(lo <= x && x <= hi) {
			return false
		}
	}
	return true
}

func conventional(shape grid.Shape, r grid.Rect) bool {
	for a := range shape.Dim {
		lo, hi, n := r.Lo[a], r.Hi[a], shape.Cells[a]
		if lo > hi || shape.Periodic[a] && (lo < 0 || lo >= n || hi >= lo+n) || !shape.Periodic[a] &&
			(lo < -1 || hi > n) {
			return false
		}
	}
	return true
}

// checkMap compares the verdicts on some boxes with what sample points do, and counts them.
func checkMap(t *testing.T, rng *rand.Rand, s oracle.System, boxes *grid.Set, escapes Escapes) (tally boxmap.Tally) {
	t.Helper()
	model, shape := s.Model(), s.Shape()
	for i, v := range mapOf(t, s, boxes, escapes) {
		tally.Add(&shape, v.status, &v.image)
		for _, p := range s.Samples(rng, boxes.Cell(i), 8) {
			if v.status == boxmap.OK && (!holds(shape, v.image, model.Image(p)) || !conventional(shape, v.image)) {
				t.Fatalf("%v takes %v to %v, but its box to %v", s, p, model.Image(p), v.image)
			}
			if v.status == boxmap.Escaped && (escapes == ImagesOnly || !model.Leaves(p)) {
				t.Fatalf("%v: the box of %v has wrongly escaped", s, p)
			}
		}
	}
	return tally
}
