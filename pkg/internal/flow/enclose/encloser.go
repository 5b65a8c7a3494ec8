// Package enclose makes box maps: it turns a system and a time step into proved images, tubes and
// escapes of boxes, splitting the boxes that are hard.
package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Machine says how to compute. It has no effect on results.
type Machine struct {
	Backend kernel.Backend
	Threads int
	// Progress, unless nil, begins a task of so many boxes and returns the function that counts them off.
	Progress func(task string, boxes int) func(more int)
}

// An Encloser encloses one map, φ_τ or the system's own, on one grid. It is safe for concurrent use.
type Encloser struct {
	Machine
	field   *field.Field
	faces   *faces // of that field
	g       *ode.Integrator
	rough   bool
	lenient bool
}

// New returns the encloser of a flow for a step from system.ParseStep, or of a map for a nil step.
func New(f *field.Field, shape grid.Shape, step *expr.Node, m Machine) *Encloser {
	return &Encloser{Machine: m, field: f, faces: newFaces(f, shape), g: ode.New(problem(f, shape, step, m.Backend))}
}

// Field returns the field whose map is enclosed.
func (e *Encloser) Field() *field.Field { return e.field }

// Steps returns the work of so many Taylor steps of a piece.
func (e *Encloser) Steps(n int64) budget.Work { return budget.Work(n) * e.field.StepCost() }

// affordable returns the Taylor steps that a budget still covers.
func (e *Encloser) affordable(b *budget.Budget) int64 { return int64(b.Left() / e.Steps(1)) }

// Shape returns the grid.
func (e *Encloser) Shape() grid.Shape { return e.g.Shape }

// Flow reports whether the system is a flow.
func (e *Encloser) Flow() bool { return e.g.Time != nil }

// Varying reports whether the step may differ from point to point.
func (e *Encloser) Varying() bool {
	for _, a := range e.field.Axes() {
		if e.Flow() && expr.Uses(e.g.Time, a.Name) {
			return true
		}
	}
	return false
}

// On returns the encloser of the same map on another grid: diag and pace keep their values.
func (e *Encloser) On(shape grid.Shape) *Encloser {
	p := e.g.Problem
	p.Shape = shape
	return e.solving(p)
}

// Stretched returns the encloser of a flow for a positive multiple of the step.
func (e *Encloser) Stretched(factor float64) *Encloser {
	p := e.g.Problem
	p.Time = expr.Binary(expr.Mul, expr.Float(factor), p.Time)
	return e.solving(p)
}

// Reversed returns the encloser of a flow run backwards, with the same step. Its faces are those of the reversed field.
func (e *Encloser) Reversed() *Encloser {
	reversed := e.field.Reversed()
	p := problem(reversed, e.g.Shape, nil, e.Backend)
	p.Time = e.g.Time
	other := e.solving(p)
	other.field = reversed
	other.faces = newFaces(reversed, p.Shape)
	return other
}

// Rough returns an encloser whose maps halve no box: one that cannot be followed whole has failed, and images may be
// loose.
func (e *Encloser) Rough() *Encloser {
	other := *e
	other.rough = true
	return &other
}

// Lenient returns an encloser whose maps halve only the boxes that cannot be followed whole, or whose images are
// sloppy. Where ranges of parameters spread the images, halving the others costs much, and gains little.
func (e *Encloser) Lenient() *Encloser {
	other := *e
	other.lenient = true
	return &other
}

func (e *Encloser) solving(p ode.Problem) *Encloser {
	other := *e
	other.g = ode.New(p)
	return &other
}

// An Escapes says whether a box may be reported as escaped in place of an image.
type Escapes bool

// The two ways to enclose.
const (
	WithEscapes Escapes = true
	ImagesOnly  Escapes = false
)

// taskBoxes is how many boxes a thread takes at a time.
const taskBoxes = 512

// Map encloses the images of some boxes. A box where τ is not proved positive has failed.
func (e *Encloser) Map(boxes *grid.Set, escapes Escapes) *boxmap.Map {
	m := boxmap.New(boxes)
	e.inTasks(boxes.Len(), func(w *Worker, from, to int) {
		chunk, _ := w.Enclose(boxes, from, to, escapes)
		m.Put(chunk)
	})
	return m
}

// LeftOut encloses, without escapes, those of some boxes that a map lacks or reports as escaped. Their orbits may
// still come back to a set after one step.
func (e *Encloser) LeftOut(m *boxmap.Map, boxes *grid.Set) *boxmap.Map {
	b := grid.NewBuilder(boxes.Shape())
	for _, c := range boxes.All() {
		if i := m.Boxes.Index(c); i < 0 || m.Status(i) == boxmap.Escaped {
			b.Add(c)
		}
	}
	return e.Map(b.Set(), ImagesOnly)
}

// inTasks divides the numbers below n into ranges and calls do on each, from several goroutines.
func (e *Encloser) inTasks(n int, do func(w *Worker, from, to int)) {
	if n == 0 {
		return
	}
	advance := e.counter(n)
	parallel.Each((n+taskBoxes-1)/taskBoxes, e.Threads, func() func(int) {
		w := e.NewWorker()
		return func(task int) {
			from, to := task*taskBoxes, min(n, (task+1)*taskBoxes)
			do(w, from, to)
			advance(to - from)
		}
	})
}

// counter begins a task of so many boxes.
func (e *Encloser) counter(boxes int) func(more int) {
	if e.Progress == nil {
		return func(int) {}
	}
	return e.Progress("integrating", boxes)
}
