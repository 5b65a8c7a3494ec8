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
	field *field.Field
	g     *ode.Integrator
}

// New returns the encloser of a flow for a step from system.ParseStep, or of a map for a nil step.
func New(f *field.Field, shape grid.Shape, step *expr.Node, m Machine) *Encloser {
	return &Encloser{Machine: m, field: f, g: ode.New(problem(f, shape, step, m.Backend))}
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
	return &Encloser{Machine: e.Machine, field: e.field, g: ode.New(p)}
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

// Images is Map without escapes.
func (e *Encloser) Images(boxes *grid.Set) *boxmap.Map { return e.Map(boxes, ImagesOnly) }

// inTasks divides the numbers below n into ranges and calls do on each, from several goroutines.
func (e *Encloser) inTasks(n int, do func(w *Worker, from, to int)) {
	advance := e.counter(n)
	e.spread(taskBoxes, n, func(w *Worker, from, to int) {
		do(w, from, to)
		advance(to - from)
	})
}

// counter begins a task of so many boxes.
func (e *Encloser) counter(boxes int) func(more int) {
	if e.Progress == nil {
		return func(int) {}
	}
	return e.Progress("integrating", boxes)
}

// spread is inTasks with ranges of a given size, and in silence.
func (e *Encloser) spread(size, n int, do func(w *Worker, from, to int)) {
	tasks := (n + size - 1) / size
	parallel.Each(tasks, e.Threads, func() func(int) {
		w := e.NewWorker()
		return func(task int) { do(w, task*size, min(n, (task+1)*size)) }
	})
}
