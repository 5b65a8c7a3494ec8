package covering

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

const batchLanes = 4 * kernel.BlockLanes

// A Flow takes the steps of chains for one system. It belongs to one goroutine.
type Flow struct {
	Dim int
	// Symbols counts τ, s and the first few parameter ranges. Further ranges are plain intervals.
	Symbols int
	Names   []string // the variables, then the ranges
	Sides   []*expr.Node
	// Periods encloses the length of each periodic axis, and is zero for the others.
	Periods interval.Box
	// Work counts the steps taken so far.
	Work int

	program kernel.Program
	batch   *kernel.Batch
	// The program loads its first columns from in, and stores the rest to out.
	in              input
	out             output
	sources, places []*float64
}

type input struct {
	from, to   Link
	turns      Vector
	parameters interval.Box
	share      float64
}

type output struct {
	Step
	Arc
}

// A Step encloses y_k. Where nothing is proved, each Radius is infinite or not a number.
type Step struct {
	End        [grid.MaxDim]Affine
	Radius     Vector
	Skew       Vector // bounds the sum of each row of |E|
	Time       interval.Interval
	Truncation Vector // about how much of the error of each variable a shorter step would save
}

// An Arc encloses the orbits from a patch during a range of times. Its bounds are not numbers where nothing
// is proved.
type Arc struct {
	Place, Velocity [grid.MaxDim]interval.Interval
	// In the plane, the divergence, and its mean over the whole range along any one orbit.
	Divergence, Mean interval.Interval
}

// New compiles the step for a flow.
func New(sys *system.System, backend kernel.Backend) *Flow {
	f := &Flow{Dim: len(sys.Axes), Sides: field.Of(sys).Sides(), Periods: make(interval.Box, len(sys.Axes))}
	for i, a := range sys.Axes {
		if f.Names = append(f.Names, a.Name); a.Periodic {
			f.Periods[i].Lo, f.Periods[i].Hi, _ = tape.Constant(&expr.Node{Op: expr.Sub, X: a.Hi, Y: a.Lo})
		}
	}
	for _, r := range sys.Ranges() {
		f.Names = append(f.Names, r.Name)
	}
	f.Symbols, f.in.parameters = min(len(f.Names), interval.MaxSymbols), make(interval.Box, len(f.Names)-f.Dim)
	b := kernel.NewBuilder()
	(&writer{Flow: f, a: interval.Arith{B: b}, b: b, field: tape.Compile(f.Names, f.Sides...)}).write()
	f.program, f.batch = b.Compile(backend), kernel.NewBatch(len(f.sources)+len(f.places), batchLanes)
	return f
}

// Steps encloses y_k for each link in order, for the given share of each parameter range about its middle.
// A step is valid only during the call.
func (f *Flow) Steps(c *Chain, share float64, visit func(k int, s *Step)) {
	copy(f.in.parameters, c.Parameters)
	f.in.share = share
	f.run(len(c.Links), func(k int) {
		f.in.from, f.in.to = c.Links[k], c.Links[(k+1)%len(c.Links)]
		for a, n := range f.in.from.Turns {
			f.in.turns[a] = float64(n)
		}
	}, func(k int) { visit(k, &f.out.Step) })
}

// A Span is a range of times, from 0 on, after the orbit has passed a link.
type Span struct {
	Link int
	interval.Interval
}

// Arcs encloses the orbits during each span in order. An arc is valid only during the call.
func (f *Flow) Arcs(c *Chain, spans []Span, visit func(i int, a *Arc)) {
	copy(f.in.parameters, c.Parameters)
	f.in.share = 1
	f.run(len(spans), func(i int) {
		// These are rounded by less than the surplus of the Form that they become.
		s := spans[i]
		f.in.from.Point, f.in.from.Time = c.Links[s.Link].Point, Affine{Centre: s.Mid()}
		f.in.from.Time.Slope[0] = s.Hi/2 - s.Lo/2
	}, func(i int) { visit(i, &f.out.Arc) })
}

func (f *Flow) run(n int, prepare, use func(i int)) {
	f.Work += n
	for first := 0; first < n; first += batchLanes {
		lanes := min(batchLanes, n-first)
		for i := range lanes {
			prepare(first + i)
			lane := f.batch.Lane(i)
			for c, x := range f.sources {
				lane.Set(kernel.Column(c), *x)
			}
		}
		f.program.Run(f.batch, lanes)
		for i := range lanes {
			lane := f.batch.Lane(i)
			for c, x := range f.places {
				*x = lane.Get(kernel.Column(len(f.sources) + c))
			}
			use(first + i)
		}
	}
}
