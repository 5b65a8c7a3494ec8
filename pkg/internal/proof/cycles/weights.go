package cycles

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

// Each box has a flight: a time for which all its points move. That is the step τ, or less if the box is torn
// apart before. Its weight bounds from above the integral of the divergence, or of its negative, along each orbit
// during the flight, in units of τ. Any coordinates will do, since the integral round a periodic orbit is the
// same in all.
//
// The solver covers the orbits with a box for each of its steps, in order, and those covers hold even if it loses
// the box later. To learn how long those last, it is given a
// third variable, a clock that moves one cell in the time τ. The clocks of a piece fill one cell, so a step lasts
// at most l = w - 1, where w is the width of its cover along the clock. If d bounds the divergence on the cover
// and the flight lasts at least t, the weight is Σ d·l + max|d|·(Σ l - t).

// scales weigh the boxes of one grid in the plane.
type scales struct {
	shape   grid.Shape
	solver  *ode.Solver
	program kernel.Program
	batch   *kernel.Batch
	owners  []*flight // of the cover in each lane
}

// A flight is what is known of a box so far.
type flight struct {
	last            ode.Cover // holds the box after a time of at least last.Lo[2], and is not yet in the sums
	sum, time, most float64   // Σ d·l, Σ l and max|d|
	begun, over     bool
	left            bool // at some time all its points are outside the domain
}

// The columns of a cover.
const (
	lowColumn    kernel.Column = 0
	highColumn   kernel.Column = 2
	lengthColumn kernel.Column = 4
	rateColumn   kernel.Column = 5
	coverLanes                 = 256
)

// newScales takes a flow in the plane with a constant step.
func newScales(p ode.Problem, stability claim.Stability) *scales {
	s := &scales{shape: p.Shape, program: rateProgram(p, stability), batch: kernel.NewBatch(int(rateColumn)+1, coverLanes)}
	p.Shape.Dim, p.Shape.Cells[2] = 3, 1
	p.Ranges = slices.Insert(slices.Clone(p.Ranges), 2, ode.Range{Name: "the clock", Lo: number(0), Hi: p.Time})
	p.Equations = append(slices.Clone(p.Equations), number(1))
	s.solver = ode.New(p).NewSolver()
	return s
}

// rateProgram bounds the divergence, or its negative, on a cover.
func rateProgram(p ode.Problem, stability claim.Stability) kernel.Program {
	b := kernel.NewBuilder()
	a := interval.Arith{B: b}
	var names []string
	var x []interval.Form
	for i, r := range p.Ranges {
		ends := tape.Compile(nil, r.Lo, r.Hi).Eval(a, nil)
		value := a.Union(ends[0], ends[1])
		if c := kernel.Column(i); i < 2 {
			share := a.Mul(a.Between(b.Load(lowColumn+c), b.Load(highColumn+c)), a.Recip(a.Float(float64(p.Shape.Cells[i]))))
			value = a.MulAdd(share, a.Sub(ends[1], ends[0]), ends[0])
		}
		if i < interval.MaxSymbols {
			value = a.Symbol(i, value.Centre, value.Radius)
		}
		names, x = append(names, r.Name), append(x, value)
	}
	rate := covering.Divergence(a, tape.Compile(names, p.Equations...), x)
	if stability == claim.Repelling {
		rate = a.Neg(rate)
	}
	_, hi := a.Bounds(rate)
	b.Store(rateColumn, a.Taint(hi, rate))
	return b.Compile(p.Backend)
}

// group is how many boxes fly together.
const group = 512

// fly follows a group of boxes from number first on, and visits covers that hold their flights.
func (s *scales) fly(boxes *grid.Set, first int, visit func(*flight, *ode.Cover)) []flight {
	const torn = 20 // cells
	pieces := make([]ode.Piece, 0, min(group, boxes.Len()-first))
	for _, c := range boxes.Range(first, min(first+group, boxes.Len())) {
		piece := ode.Piece{Half: 0.5}
		for a := range piece.Centre {
			piece.Centre[a] = 0.5
		}
		piece.Centre[0], piece.Centre[1] = float64(c[0])+0.5, float64(c[1])+0.5
		pieces = append(pieces, piece)
	}
	flights := make([]flight, len(pieces))
	s.solver.Trace(pieces, func(i int, c *ode.Cover) {
		f := &flights[i]
		if _, meets := enclose.Touched(&s.shape, c); !meets {
			f.left = true
		}
		if f.over = f.over || f.last.Lo[2] > 0 && max(c.Hi[0]-c.Lo[0], c.Hi[1]-c.Lo[1]) > torn; f.over {
			return
		}
		if f.begun {
			visit(f, &f.last)
		}
		f.last, f.begun = *c, true
	}, func(i int, r *ode.Result) {
		if f := &flights[i]; r.Outcome == ode.Arrived && f.begun && !f.over {
			visit(f, &f.last)
			f.last = r.Cover
		}
	})
	return flights
}

// weigh returns the box map of the flights, and the weight of each box that is OK. The map is nil if that takes
// the solver more than so many steps.
func (s *scales) weigh(boxes *grid.Set, limit int64) (*boxmap.Map, []float64) {
	const spare = 0x1p-26 // covers all roundings, since a box takes under 2²⁰ steps
	m, weights := boxmap.New(boxes), make([]float64, boxes.Len())
	for first := 0; first < boxes.Len(); first += group {
		if s.solver.Steps > limit {
			return nil, nil
		}
		flights := s.fly(boxes, first, s.add)
		s.flush()
		for i, f := range flights {
			image, _ := enclose.Touched(&s.shape, &f.last)
			switch weights[first+i] = f.sum + float64(f.most*(float64(f.time*(1+spare))-f.last.Lo[2])); {
			case f.left:
				m.Set(first+i, boxmap.Escaped, &image)
			case f.last.Lo[2] > 0 && math.Abs(weights[first+i]) < 0x1p900:
				m.Set(first+i, boxmap.OK, &image)
			}
		}
	}
	return m, weights
}

// swept returns some boxes with all that their flights touch.
func (s *scales) swept(boxes *grid.Set) *grid.Set {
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

// steps returns those of the solver since it was last asked.
func (s *scales) steps() (steps int64) {
	steps, s.solver.Steps = s.solver.Steps, 0
	return steps
}

// add puts a cover in the sums of a flight, by the next flush.
func (s *scales) add(f *flight, c *ode.Cover) {
	lane := s.batch.Lane(len(s.owners))
	for a := range kernel.Column(2) {
		lane.Set(lowColumn+a, c.Lo[a])
		lane.Set(highColumn+a, c.Hi[a])
	}
	lane.Set(lengthColumn, c.Hi[2]-c.Lo[2]-1+0x1p-48)
	if s.owners = append(s.owners, f); len(s.owners) == coverLanes {
		s.flush()
	}
}

func (s *scales) flush() {
	s.program.Run(s.batch, len(s.owners))
	for i, f := range s.owners {
		lane := s.batch.Lane(i)
		rate, length := lane.Get(rateColumn), lane.Get(lengthColumn)
		f.sum, f.time, f.most = f.sum+float64(rate*length), f.time+length, max(f.most, math.Abs(rate))
	}
	s.owners = s.owners[:0]
}
