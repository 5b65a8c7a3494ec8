// Package poincare encloses return maps, with their derivatives, for many small pieces of a section at once.
//
// A piece is carried as a Lohner set. Its points need not move for the same time: each step gives the point x the time
// h + w·(x - c), with w chosen so that the image lies across the flow. The set therefore does not shear along the
// orbit, and stays as thin as the return map is tame.
//
// The last step is taken for a whole range of times, at whose ends the set is proved to lie on opposite sides of the
// section, and during which the field crosses it one way. So each point has one time of arrival in that range, which
// is as smooth as the flow. At that time x_a equals the level, so any multiple of their difference may be taken from
// the other variables. The multiple that cancels the time leaves an enclosure of first order.
//
// The derivative of the return map is (I - f·e_aᵀ/f_a)·Dφ, where the second term is that of the time of arrival. It is
// zero on f, and Dφ takes f to f. So a multiple of f may be dropped from each column at every step, and is.
package poincare

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Section is where one variable is at a level, and is rising or falling.
type Section struct {
	Axis   int
	Level  float64
	Sense  float64      // 1 if it rises, and -1 if it falls
	Window interval.Box // the part of the hyperplane that counts; its side along Axis is ignored
}

// Reversed returns the same section for the flow run backwards.
func (s Section) Reversed() Section {
	s.Sense = -s.Sense
	return s
}

// Across returns axis j of those that span the section.
func (s Section) Across(j int) int {
	if j < s.Axis {
		return j
	}
	return j + 1
}

// A Task says where pieces fly to.
type Task struct {
	Section
	// Stop ends the flight of a piece whose every orbit has a point in a box that it accepts. It is called side by side.
	Stop func(interval.Box) bool
	// These only guide the steps.
	Extent matrix.Vector // of the region, along each axis
	Period float64       // about the time of a return
	Steps  int           // the most for one piece
}

// An Outcome is how a flight ends.
type Outcome int

// The outcomes.
const (
	Lost     Outcome = iota // nothing is proved
	Stopped                 // by Task.Stop
	Returned                // every point comes to the window after a positive time, and crosses it transversally
)

// A Return is what is proved of a piece, for all its parameters. All but the outcome is of the map P to that crossing.
type Return struct {
	Outcome Outcome
	// First: no orbit meets the window before, but against its sense. It is never proved if the window ends along a
	// periodic axis.
	First bool
	Set   *lohner.Enclosure // holds the image, for the symbols of the piece. Periodic axes are unrolled
	Image interval.Box      // holds it too
	Time  float64           // is at least that of each return
	Flown interval.Box      // holds the orbits until then
	Shift interval.Box      // holds P(x) - x
	// Derivative has a row and a column for each axis but that of the section. Across a kink it holds the difference
	// quotients. It is nil unless the Map carries it.
	Derivative []interval.Box
}

// A Map follows the orbits of one field. It is safe for concurrent use.
type Map struct {
	field            *field.Field
	threads          int
	columns          int // of the derivative
	numbers          int // of a set
	begin, step, end *batch.Program
}

// New returns the return maps of a flow, with or without their derivatives.
func New(f *field.Field, machine enclose.Machine, derivative bool) *Map {
	m := &Map{field: f, threads: machine.Threads}
	if derivative {
		m.columns = f.Dim() - 1
	}
	m.numbers = m.newSet().Numbers()
	m.begin = batch.New(machine.Backend, m.writeBegin)
	m.step = batch.New(machine.Backend, m.writeStep)
	m.end = batch.New(machine.Backend, m.writeEnd)
	return m
}

// A Piece is a part of the hyperplane of a section, with a side for each range of parameters. Its coordinate along the
// axis of the section is ignored.
type Piece struct {
	lohner.Affine
	Parameters interval.Box
}

// Follow is Carry for boxes, which have a side for each variable and then one for each range.
func (m *Map) Follow(t *Task, boxes []interval.Box, b *budget.Budget) []Return {
	pieces := make([]Piece, len(boxes))
	for i, box := range boxes {
		pieces[i] = Piece{lohner.Spanning(box[:m.field.Dim()]), box[m.field.Dim():]}
	}
	return m.Carry(t, pieces, b)
}

// Carry takes each piece to the section. Those that the budget does not cover are lost.
func (m *Map) Carry(t *Task, pieces []Piece, b *budget.Budget) []Return {
	const group = 128 // pieces that take their steps together
	returns := make([]Return, len(pieces))
	parts := make([]*budget.Budget, (len(pieces)+group-1)/group)
	for k := range parts {
		parts[k] = b.Share(len(parts))
	}
	parallel.Each(len(parts), m.threads, func() func(int) {
		return func(k int) {
			from, to := k*group, min((k+1)*group, len(pieces))
			m.fly(t, pieces[from:to], returns[from:to], parts[k])
		}
	})
	return returns
}

// stepCost estimates one step of one piece.
func (m *Map) stepCost() budget.Work { return budget.Work(4+2*m.columns) * m.field.StepCost() }
