package batch

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// The outputs share their columns with the inputs, and come in another order.
func quotient(w *Writer) {
	numerator := w.Input()
	denominator := w.InputInterval()
	w.OutputBounds(w.Mul(w.Point(numerator), w.Recip(denominator)))
	w.Output(numerator)
}

func TestEveryRowGetsItsOwnOutputs(t *testing.T) {
	const rows, pole = 3*lanes + 5, 70
	for _, backend := range kernel.Available() {
		seen := 0
		New(backend, quotient).Run(rows, func(i int, r *Row) {
			r.Put(float64(i))
			r.PutInterval(interval.Point(float64(i - pole)))
		}, func(i int, r *Row) {
			got, want := r.Interval(), float64(i)/float64(i-pole)
			right := interval.Point(want).Within(got) && got.Width() < 1e-9
			if i == pole {
				right = got == interval.Entire()
			}
			if !right || r.Number() != float64(i) || i != seen {
				t.Fatalf("%s: row %d gives %v, want %v", backend, i, got, want)
			}
			seen++
		})
		if seen != rows {
			t.Fatalf("%s: %d of %d rows were read", backend, seen, rows)
		}
	}
}

// A missing input would be whatever an earlier row left in the lane.
func TestARowMustHaveAllItsInputs(t *testing.T) {
	for _, inputs := range []int{2, 4} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%d inputs of 3 are accepted", inputs)
				}
			}()
			New(kernel.Portable, quotient).Run(1, func(_ int, r *Row) { r.Put(make([]float64, inputs)...) }, func(int, *Row) {})
		}()
	}
}
