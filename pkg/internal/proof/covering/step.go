package covering

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Step encloses y_k. Where nothing is proved, each Radius is infinite or not a number.
type Step struct {
	End        [grid.MaxDim]Affine
	Radius     matrix.Vector
	Skew       matrix.Vector // bounds the sum of each row of |E|
	Time       interval.Interval
	Truncation matrix.Vector // about how much of the error of each variable a shorter step would save
}

// Steps encloses y_k for each link in order, for the given share of each parameter range about its middle.
// A step is valid only during the call.
func (f *Flow) Steps(links []Link, share float64, visit func(k int, s *Step)) {
	f.budget.Spend(budget.Work(len(links)) * f.StepCost())
	dim := f.Dim()
	var s Step
	f.steps.Run(len(links), func(k int, r *batch.Row) {
		from, to := &links[k], &links[(k+1)%len(links)]
		f.putPatch(r, from, &from.Time, share)
		for a := range dim {
			f.putAffine(r, &to.Point[a], dim)
			r.Put(float64(from.Turns[a]))
			r.Put(to.Point[a].Slope[:dim]...)
		}
		for i := range dim {
			r.Put(to.Chart.At[i][:dim]...)
		}
	}, func(k int, r *batch.Row) {
		s.Time = r.Interval()
		for i := range dim {
			s.End[i].Centre = r.Number()
			for j := range f.Symbols() {
				s.End[i].Slope[j] = r.Number()
			}
			s.Radius[i] = r.Number()
			s.Skew[i] = r.Number()
			s.Truncation[i] = r.Number()
		}
		visit(k, &s)
	})
}

// writeStep writes the program of Steps.
func (f *Flow) writeStep(w *batch.Writer) {
	leg, time, _ := f.leg(w)
	gap := leg.End()                          // becomes φ - c - P·π
	basis := make([][]interval.Form, f.Dim()) // A
	for a := range gap {
		gap[a] = w.Sub(gap[a], f.inputAffine(w, f.Dim()))
		turns := w.Point(w.Input())
		if f.field.Axes()[a].Periodic {
			period := f.field.Period(a)
			gap[a] = w.Sub(gap[a], w.Mul(turns, w.Range(period.Lo, period.Hi)))
		}
		for range gap {
			basis[a] = append(basis[a], w.Point(w.Input()))
		}
	}
	w.OutputBounds(time)
	for i, truncation := range leg.Truncation() {
		y := w.Sum()
		row := make([]interval.Form, f.Dim()) // of E
		row[i] = w.Float(-1)
		for a := range gap {
			entry := w.Point(w.Input())
			y.AddProduct(entry, gap[a])
			for j := range row {
				row[j] = w.MulAdd(entry, basis[a][j], row[j])
			}
		}
		skew := w.Sum()
		for j := range row {
			skew.Add(w.Point(row[j].Magnitude()))
		}
		end, total := y.Form(), skew.Form()
		w.Output(end.Centre)
		w.Output(end.Gradient[:f.Symbols()]...)
		w.Output(end.Radius, total.Magnitude(), truncation)
	}
}
