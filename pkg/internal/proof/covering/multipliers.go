package covering

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/spectrum"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// The hyperplanes of the links are sections, with coordinates s. Let G = A′⁻¹·Dφ·A and v = A′⁻¹·f at the end of a step,
// where A′ belongs to the next link. To stay on the next section the time must change by -G₀·ds/v₀, so the map from one
// section to the next has the derivative
//
//	S = G_s - v_s·G₀/v₀,
//
// where 0 picks the first row and s the others. The product of these round the chain is the derivative of the return
// map, and its eigenvalues are the multipliers.
//
// The program has B in the place of A′⁻¹ = (I + E)⁻¹·B. If no row of |E| sums to more than η < 1, that moves each entry
// of a vector by at most η/(1 - η) times the largest.
//
// The orbit passes strictly inside each patch and each range of times. So across a kink, S still encloses the
// difference quotients between it and the orbits near it.

// Multipliers encloses the moduli of all but the trivial one, the largest first.
func (o *Orbit) Multipliers() []interval.Interval {
	f, dim := o.flow, o.flow.Dim()
	if dim == 1 {
		return nil
	}
	f.budget.Spend(budget.Work(len(o.links)*dim) * f.StepCost())
	factors := make([]spectrum.Matrix, len(o.links))
	next := func(k int) *Link { return &o.links[(k+1)%len(o.links)] }
	f.slopes.Run(len(o.links), func(k int, r *batch.Row) {
		f.putPatch(r, &o.links[k], &o.links[k].Time, 1)
		for a := range dim {
			r.Put(o.links[k].Point[a].Slope[1:dim]...)
			r.Put(next(k).Chart.At[a][:dim]...)
		}
	}, func(k int, r *batch.Row) {
		columns := make([]interval.Box, dim) // v, and then those of G
		for j := range columns {
			columns[j] = readUnskewed(r, dim, o.skews[k])
		}
		v := columns[0]
		factors[k] = spectrum.Build(dim-1, func(i, j int) interval.Interval {
			if !v[0].Apart(interval.Point(0)) {
				return interval.Entire()
			}
			g := columns[j+1]
			return g[i+1].Sub(v[i+1].Mul(g[0]).Mul(v[0].Recip()))
		})
	})
	return spectrum.Moduli(factors)
}

// readUnskewed reads B·y, and encloses A′⁻¹·y.
func readUnskewed(r *batch.Row, dim int, skew float64) interval.Box {
	y, largest := make(interval.Box, dim), 0.0
	for i := range y {
		y[i] = r.Interval()
		largest = math.Max(largest, y[i].Magnitude())
	}
	eta := interval.Point(skew)
	slack := interval.Ball(largest).Mul(eta).Mul(interval.Point(1).Sub(eta).Recip())
	for i := range y {
		y[i] = y[i].Add(slack)
	}
	return y
}

// writeSlope writes the program of Multipliers.
func (f *Flow) writeSlope(w *batch.Writer) {
	leg, _, parameters := f.leg(w)
	inputs := func(n int) (row []interval.Form) {
		for range n {
			row = append(row, w.Point(w.Input()))
		}
		return row
	}
	across, chart := make([][]interval.Form, f.Dim()-1), [][]interval.Form{} // the columns of A for s, and B
	for range f.Dim() {
		for j, entry := range inputs(f.Dim() - 1) {
			across[j] = append(across[j], entry)
		}
		chart = append(chart, inputs(f.Dim()))
	}
	columns := [][]interval.Form{f.field.Tape().Eval(w.Arith, append(leg.End(), parameters...))}
	derivative := leg.Derivative()
	for _, column := range across {
		columns = append(columns, w.Apply(derivative, column))
	}
	for _, column := range columns {
		for _, y := range w.Apply(chart, column) {
			w.OutputBounds(y)
		}
	}
}
