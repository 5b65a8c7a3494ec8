package enclose

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// A Store makes the box maps of one flow on one grid for a search of time steps, and remembers them by the formula of
// the step. Nothing can be put into it, and it lends its maps only as views. So the map that it holds for a formula is
// that of its own field, boxes and that formula, whatever the search has done. It belongs to one goroutine.
type Store struct {
	field   *field.Field
	boxes   *grid.Set
	machine Machine
	steps   map[string]*stored
}

// stored is what is known of one step.
type stored struct {
	encloser *Encloser
	largest  *boxmap.Map // of those made on the store's grid
}

// NewStore returns an empty store for some boxes.
func NewStore(f *field.Field, boxes *grid.Set, m Machine) *Store {
	return &Store{field: f, boxes: boxes, machine: m, steps: map[string]*stored{}}
}

// Field returns the field whose maps it makes.
func (s *Store) Field() *field.Field { return s.field }

// Boxes returns a copy of those that it was made for.
func (s *Store) Boxes() *grid.Set { return s.boxes.Clone() }

// Machine returns how it computes.
func (s *Store) Machine() Machine { return s.machine }

// Try is Encloser.Try for the formula of a step, on boxes of any grid; diag and pace are those of the store's own.
// Images that it remembers cost nothing. It also returns the encloser. The map is nil if the formula is no step, or
// if it gave up.
func (s *Store) Try(step string, boxes *grid.Set, b *budget.Budget, mostFailed int64) (*boxmap.Map, *Encloser, Cost) {
	known := s.steps[step]
	if known == nil {
		time, err := s.field.System().ParseStep(step)
		if err != nil {
			return nil, nil, Cost{}
		}
		shape := s.boxes.Shape()
		known = &stored{New(s.field, shape, time, s.machine), boxmap.New(grid.Empty(shape))}
		s.steps[step] = known
	}
	if boxes.Shape() != s.boxes.Shape() {
		e := known.encloser.On(boxes.Shape())
		m, cost := e.Try(boxes, b, mostFailed)
		return m, e, cost
	}
	lent := *known.encloser
	m, cost := known.encloser.Try(boxes.Clone(), b, mostFailed, known.largest)
	if m == nil {
		return nil, &lent, cost
	}
	if m.Boxes.Len() > known.largest.Boxes.Len() {
		known.largest = m
	}
	return m.View(), &lent, cost
}

// Map returns a view of the map of a step on the store's boxes, or nil if that has not been made.
func (s *Store) Map(step string) *boxmap.Map {
	known := s.steps[step]
	if known == nil || !known.largest.Boxes.Equal(s.boxes) {
		return nil
	}
	return known.largest.View()
}
