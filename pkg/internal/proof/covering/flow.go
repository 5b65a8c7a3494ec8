package covering

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/taylor"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
)

// Order is that of the Taylor step where the field is smooth. Across a kink it is 1.
const Order = 6

// A Flow takes the steps of chains for one field and some values of its parameters. No method changes it, so a search
// may use a copy of that of a prover.
type Flow struct {
	field               *field.Field
	values              interval.Box // of the parameters
	budget              *budget.Budget
	steps, arcs, slopes *batch.Program
	sharpSteps          *batch.Program // unless nil, these check a chain
}

// New returns the flow of a field for all values of its parameters. Its steps are charged to a budget, but go on
// when that is spent.
func New(f *field.Field, backend kernel.Backend, b *budget.Budget) *Flow {
	flow := &Flow{field: f, values: f.Parameters(), budget: b}
	flow.steps = batch.New(backend, flow.writeStep)
	flow.arcs = batch.New(backend, flow.writeArc)
	flow.slopes = batch.New(backend, flow.writeSlope)
	return flow
}

// Field returns the field for the values of the parameters.
func (f *Flow) Field() *field.Field { return f.field.Over(f.values) }

// Dim returns the number of variables.
func (f *Flow) Dim() int { return f.field.Dim() }

// Ranges returns the number of parameters that have a range.
func (f *Flow) Ranges() int { return len(f.values) }

// Symbols counts τ, s and the first few ranges. Further ranges are plain intervals.
func (f *Flow) Symbols() int { return min(f.Dim()+f.Ranges(), interval.MaxSymbols) }

// Halves returns the flows for the two halves of one range.
func (f *Flow) Halves(j int) (lower, upper *Flow) {
	low, high := *f, *f
	low.values, high.values = f.values.Halves(j)
	return &low, &high
}

// With returns the flow for other values of the parameter that has range j.
func (f *Flow) With(j int, values interval.Interval) *Flow {
	other := *f
	other.values = slices.Clone(f.values)
	other.values[j] = values
	return &other
}

// Values returns those of the parameter that has range j.
func (f *Flow) Values(j int) interval.Interval { return f.values[j] }

// Float is that of the field, for the middle of the values of the parameters.
func (f *Flow) Float() func(x, v []float64) { return f.field.FloatAt(f.values.Mid()) }

// Charging returns the same flow with another budget.
func (f *Flow) Charging(b *budget.Budget) *Flow {
	other := *f
	other.budget = b
	return &other
}

// Budget returns the one that it charges.
func (f *Flow) Budget() *budget.Budget { return f.budget }

// StepCost returns the work of one step of a chain, with the linear algebra round it.
func (f *Flow) StepCost() budget.Work { return 8 * f.field.StepCost() }

// leg writes the Taylor step from a patch, for a time. It reads what putPatch puts, and returns the parameters too.
func (f *Flow) leg(w *batch.Writer) (_ *taylor.Leg, time interval.Form, parameters []interval.Form) {
	x, time := f.inputPatch(w)
	return f.taylor(w).Leg(x, time, Order), time, x[f.Dim():]
}

// inputPatch reads what putPatch puts: the variables followed by the parameters, and the time.
func (f *Flow) inputPatch(w *batch.Writer) (x []interval.Form, time interval.Form) {
	for range f.Dim() {
		x = append(x, f.inputAffine(w, 1))
	}
	share := w.Input()
	for range f.values {
		p := w.InputInterval()
		radius := w.B.Mul(share, p.Radius)
		if len(x) < f.Symbols() {
			x = append(x, w.Symbol(len(x), p.Centre, radius))
		} else {
			x = append(x, w.Ball(p.Centre, radius))
		}
	}
	return x, f.inputAffine(w, 0)
}

func (f *Flow) taylor(w *batch.Writer) taylor.Flow {
	return taylor.Flow{Arith: w.Arith, Field: f.field.Tape(), Dim: f.Dim()}
}

func (f *Flow) putPatch(r *batch.Row, link *Link, time *Affine, share float64) {
	for a := range f.Dim() {
		f.putAffine(r, &link.Point[a], 1)
	}
	r.Put(share)
	for _, p := range f.values {
		r.PutInterval(p)
	}
	f.putAffine(r, time, 0)
}

// inputAffine reads what putAffine puts. Both leave out the symbols before first.
func (f *Flow) inputAffine(w *batch.Writer, first int) interval.Form {
	centre := w.Input()
	var slope [interval.MaxSymbols]kernel.Value
	for j := first; j < f.Symbols(); j++ {
		slope[j] = w.Input()
	}
	return w.Affine(centre, slope)
}

func (f *Flow) putAffine(r *batch.Row, x *Affine, first int) {
	r.Put(x.Centre)
	r.Put(x.Slope[first:f.Symbols()]...)
}
