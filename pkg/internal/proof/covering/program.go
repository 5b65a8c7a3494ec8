package covering

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// Order is that of the Taylor step where the field is smooth. Across a kink it is 1.
const Order = 6

type (
	form  = interval.Form
	value = kernel.Value
)

// A writer writes the program of a Flow.
type writer struct {
	*Flow
	a       interval.Arith
	b       *kernel.Builder
	field   *tape.Tape
	results []value // one for each of places
}

func (w *writer) load(x *float64) value {
	w.sources = append(w.sources, x)
	return w.b.Load(kernel.Column(len(w.sources) - 1))
}

func (w *writer) store(x *float64, v value) {
	w.places, w.results = append(w.places, x), append(w.results, v)
}

// loadAffine leaves out the symbols before first.
func (w *writer) loadAffine(x *Affine, first int) form {
	var slope [interval.MaxSymbols]value
	for j := first; j < w.Symbols; j++ {
		slope[j] = w.load(&x.Slope[j])
	}
	return w.a.Affine(w.load(&x.Centre), slope)
}

// storeBounds stores no numbers unless x is bounded and the doubt is 0.
func (w *writer) storeBounds(place *interval.Interval, x form, doubt value) {
	lo, hi := w.a.Bounds(x)
	w.store(&place.Lo, w.a.Taint(w.b.Add(lo, doubt), x))
	w.store(&place.Hi, w.a.Taint(w.b.Add(hi, doubt), x))
}

func (w *writer) write() {
	a, b := w.a, w.b
	var x []form
	for i := range w.Dim {
		x = append(x, w.loadAffine(&w.in.from.Point[i], 1))
	}
	share := w.load(&w.in.share)
	for j := range w.in.parameters {
		p := a.Between(w.load(&w.in.parameters[j].Lo), w.load(&w.in.parameters[j].Hi))
		if radius := b.Mul(share, p.Radius); len(x) < w.Symbols {
			x = append(x, a.Symbol(len(x), p.Centre, radius))
		} else {
			x = append(x, a.Ball(p.Centre, radius))
		}
	}
	time := w.loadAffine(&w.in.from.Time, 0)
	t := w.advance(x, time)
	for i := range w.Dim {
		w.store(&w.out.Truncation[i], b.Add(t.truncation[i], t.doubt))
	}
	w.storeBounds(&w.out.Time, time, t.doubt)
	w.storeStep(t)
	w.storeArc(append(t.end, x[w.Dim:]...), t.doubt)
	for c, v := range w.results {
		b.Store(kernel.Column(len(w.sources)+c), v)
	}
}

func (w *writer) storeStep(t attempt) {
	a, b, to := w.a, w.b, &w.in.to
	gap, basis := make([]form, w.Dim), make([][]form, w.Dim)
	for i, period := range w.Periods {
		gap[i] = a.Sub(t.end[i], w.loadAffine(&to.Point[i], w.Dim))
		if period != (interval.Interval{}) {
			gap[i] = a.Sub(gap[i], a.Mul(a.Point(w.load(&w.in.turns[i])), a.Between(b.Const(period.Lo), b.Const(period.Hi))))
		}
		for j := range w.Dim {
			basis[i] = append(basis[i], a.Point(w.load(&to.Point[i].Slope[j])))
		}
	}
	for i := range w.Dim {
		y, skew, rows := a.Sum(), a.Sum(), make([]form, w.Dim)
		rows[i] = a.Float(-1)
		for k := range w.Dim {
			entry := a.Point(w.load(&to.Chart[i][k]))
			y.AddProduct(entry, gap[k])
			for j := range rows {
				rows[j] = a.MulAdd(entry, basis[k][j], rows[j])
			}
		}
		for j := range rows {
			skew.Add(a.Point(rows[j].Magnitude()))
		}
		end, total := y.Form(), skew.Form()
		w.store(&w.out.End[i].Centre, end.Centre)
		for j := range w.Symbols {
			w.store(&w.out.End[i].Slope[j], end.Gradient[j])
		}
		w.store(&w.out.Radius[i], b.Add(end.Radius, t.doubt))
		w.store(&w.out.Skew[i], total.Magnitude())
	}
}

func (w *writer) storeArc(x []form, doubt value) {
	for i, v := range w.field.Eval(w.a, x) {
		w.storeBounds(&w.out.Place[i], x[i], doubt)
		w.storeBounds(&w.out.Velocity[i], v, doubt)
	}
	if w.Dim != 2 {
		return
	}
	// The time is uniform in the first symbol, whose term therefore has the mean 0.
	d := Divergence(w.a, w.field, x)
	w.storeBounds(&w.out.Divergence, d, doubt)
	d.Gradient[0] = kernel.Zero
	spread := w.a.Ball(w.b.Const(0), w.b.MulAdd(w.b.Const(0x1p-45), d.Magnitude(), d.Radius))
	w.storeBounds(&w.out.Mean, w.a.Add(w.a.Affine(d.Centre, d.Gradient), spread), doubt)
}

// Divergence encloses the divergence of a field on x, which has the variables and then the parameters. Across
// a kink it encloses it wherever it exists.
func Divergence(a interval.Arith, field *tape.Tape, x []interval.Form) interval.Form {
	sum := a.Sum()
	sum.Add(a.Float(0))
	for i, v := range field.Eval(a, x) {
		series, direction := field.Series(a), make([]form, len(x))
		direction[i] = a.Float(1)
		series.Next(x)
		sum.Add(series.Next(direction)[i])
		sum.Add(a.Ball(a.B.Const(0), a.Taint(a.B.Const(0), v)))
	}
	return sum.Form()
}
