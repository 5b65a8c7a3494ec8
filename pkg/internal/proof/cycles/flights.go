package cycles

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// Each box has a flight: a time for which all its points move. That is the step τ, or less if the box is torn
// apart before. Its weight bounds from above the integral of the divergence, or of its negative, along each orbit
// during the flight, in units of τ. Any coordinates will do, since the integral round a periodic orbit is the
// same in all.
//
// The solver covers the orbits with a box for each of its steps, in order, and those covers hold even if it loses
// the box later. The weight is the sum over the steps of their lengths times a bound of the rate on their covers.

// flights are those of the boxes of one grid in the plane.
type flights struct {
	encloser *enclose.Encloser
	shape    grid.Shape
	solver   *ode.Solver
	rates    *batch.Program
	budget   *budget.Budget
}

// A flight is what is known of a box so far.
type flight struct {
	last        ode.Cover // holds the box at the time last.Time.Lo, until which the covers have been visited
	weight      interval.Interval
	begun, torn bool
	left        bool // at some time all its points are outside the domain
}

// newFlights takes the encloser of a flow in the plane with a constant step.
func newFlights(e *enclose.Encloser, stability claim.Stability, b *budget.Budget) *flights {
	rates := batch.New(e.Backend, func(w *batch.Writer) { writeRate(w, e.Field().Uniform(), e.Shape(), stability) })
	return &flights{encloser: e, shape: e.Shape(), solver: e.NewSolver(), rates: rates, budget: b}
}

// writeRate bounds the divergence, or its negative, on a cover.
func writeRate(w *batch.Writer, f *field.Uniform, shape grid.Shape, stability claim.Stability) {
	var x []interval.Form
	for i, r := range f.Inputs {
		ends := tape.Compile(nil, r.Lo, r.Hi).Eval(w.Arith, nil)
		value := w.Union(ends[0], ends[1])
		if i < shape.Dim {
			share := w.Mul(w.InputInterval(), w.Recip(w.Float(float64(shape.Cells[i]))))
			value = w.MulAdd(share, w.Sub(ends[1], ends[0]), ends[0])
		}
		if i < interval.MaxSymbols {
			value = w.Symbol(i, value.Centre, value.Radius)
		}
		x = append(x, value)
	}
	rate := taylor.Flow{Arith: w.Arith, Field: f.Tape, Dim: shape.Dim}.Divergence(x)
	if stability == claim.Repelling {
		rate = w.Neg(rate)
	}
	w.OutputBounds(rate)
}

// group is how many boxes fly together.
const group = 512

// fly follows a group of boxes from number first on, and visits covers that hold their flights.
func (s *flights) fly(boxes *grid.Set, first int, visit func(*flight, *ode.Cover)) []flight {
	const torn = 20 // cells
	var pieces []ode.Piece
	for _, c := range boxes.Range(first, min(first+group, boxes.Len())) {
		pieces = append(pieces, ode.Whole(c))
	}
	all := make([]flight, len(pieces))
	s.solver.Steps = 0
	s.solver.Trace(pieces, func(i int, c *ode.Cover) {
		f := &all[i]
		if _, meets := enclose.Touched(&s.shape, c); !meets {
			f.left = true
		}
		f.torn = f.torn || f.last.Time.Lo > 0 && max(c.Hi[0]-c.Lo[0], c.Hi[1]-c.Lo[1]) > torn
		if f.torn {
			return
		}
		if f.begun {
			visit(f, &f.last)
		}
		f.last, f.begun = *c, true
	}, func(i int, r *ode.Result) {
		if f := &all[i]; r.Outcome == ode.Arrived && f.begun && !f.torn {
			visit(f, &f.last)
			f.last = r.Cover
			f.last.Time = interval.Point(1)
		}
	})
	s.budget.Spend(2 * s.encloser.Steps(s.solver.Steps)) // a step with its cover costs about two
	return all
}

// weigh returns the box map of the flights, and the weight of each box that is OK. The map is nil if the budget
// runs out.
func (s *flights) weigh(boxes *grid.Set) (*boxmap.Map, []float64) {
	m, weights := boxmap.New(boxes), make([]float64, boxes.Len())
	pending := &ledger{rates: s.rates}
	for first := 0; first < boxes.Len(); first += group {
		if s.budget.Exhausted() {
			return nil, nil
		}
		all := s.fly(boxes, first, pending.add)
		pending.flush()
		for i, f := range all {
			image, _ := enclose.Touched(&s.shape, &f.last)
			weights[first+i] = f.weight.Hi
			switch {
			case f.left:
				m.Set(first+i, boxmap.Escaped, &image)
			case f.last.Time.Lo > 0 && math.Abs(f.weight.Hi) < 0x1p900:
				m.Set(first+i, boxmap.OK, &image)
			}
		}
	}
	return m, weights
}

// swept returns some boxes with all that their flights touch.
func (s *flights) swept(boxes *grid.Set) *grid.Set {
	stencil, b := grid.NewStencil(s.shape), grid.NewBuilder(s.shape)
	for first := 0; first < boxes.Len(); first += group {
		s.fly(boxes, first, func(_ *flight, c *ode.Cover) {
			r, _ := enclose.Touched(&s.shape, c)
			stencil.AddRect(r)
		})
	}
	b.AddStencil(stencil)
	b.AddSet(boxes)
	return b.Set()
}

// A ledger collects covers, and adds them to the weights of their flights many at a time.
type ledger struct {
	rates  *batch.Program
	covers []ode.Cover
	owners []*flight
}

func (l *ledger) add(f *flight, c *ode.Cover) {
	const most = 256
	l.covers = append(l.covers, *c)
	l.owners = append(l.owners, f)
	if len(l.covers) == most {
		l.flush()
	}
}

func (l *ledger) flush() {
	l.rates.Run(len(l.covers), func(i int, r *batch.Row) {
		c := &l.covers[i]
		r.Put(c.Lo[0], c.Hi[0], c.Lo[1], c.Hi[1])
	}, func(i int, r *batch.Row) {
		f := l.owners[i]
		f.weight = f.weight.Add(r.Interval().Scale(l.covers[i].Time.Width())) // that difference is exact
	})
	l.covers, l.owners = l.covers[:0], l.owners[:0]
}
