package covering

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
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
	f.runSteps(f.steps, links, share, visit)
}

// check is Steps for the whole ranges, by the sharpest program that the flow has.
func (f *Flow) check(links []Link, visit func(k int, s *Step)) {
	if f.sharpSteps == nil {
		f.Steps(links, 1, visit)
		return
	}
	f.budget.Spend(budget.Work(len(links)*f.Dim()) * f.StepCost())
	f.runSteps(f.sharpSteps, links, 1, visit)
}

func (f *Flow) runSteps(program *batch.Program, links []Link, share float64, visit func(k int, s *Step)) {
	dim := f.Dim()
	var s Step
	program.Run(len(links), func(k int, r *batch.Row) {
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
	to := f.inputTarget(w)
	gap := leg.End()
	for a := range gap {
		gap[a] = w.Sub(gap[a], to.point[a])
	}
	f.outputStep(w, to, time, w.Apply(to.chart, gap), leg.Truncation())
}

// A target is the link at which a step ends, in a program.
type target struct {
	point        []interval.Form   // c + P·π, moved by whole periods
	basis, chart [][]interval.Form // A and B
}

func (f *Flow) inputTarget(w *batch.Writer) (to target) {
	row := func() (entries []interval.Form) {
		for range f.Dim() {
			entries = append(entries, w.Point(w.Input()))
		}
		return entries
	}
	for a, axis := range f.field.Axes() {
		x := f.inputAffine(w, f.Dim())
		turns := w.Point(w.Input())
		if axis.Periodic {
			period := f.field.Period(a)
			x = w.MulAdd(turns, w.Range(period.Lo, period.Hi), x)
		}
		to.point = append(to.point, x)
		to.basis = append(to.basis, row())
	}
	for range f.Dim() {
		to.chart = append(to.chart, row())
	}
	return to
}

// outputStep gives what runSteps reads.
func (f *Flow) outputStep(
	w *batch.Writer, to target, time interval.Form, y []interval.Form, truncation []kernel.Value,
) {
	w.OutputBounds(time)
	for i, end := range y {
		skew := w.Sum() // of row i of E
		for j := range y {
			var entry interval.Form
			if i == j {
				entry = w.Float(-1)
			}
			for a := range y {
				entry = w.MulAdd(to.chart[i][a], to.basis[a][j], entry)
			}
			skew.Add(w.Point(entry.Magnitude()))
		}
		total := skew.Form()
		w.Output(end.Centre)
		w.Output(end.Gradient[:f.Symbols()]...)
		w.Output(end.Radius, total.Magnitude(), truncation[i])
	}
}
