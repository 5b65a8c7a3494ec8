package zeros

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// A Jacobian has a row for each right side and a column for each variable.
type Jacobian []interval.Box

// Mid returns a matrix near the middle.
func (j Jacobian) Mid() matrix.Matrix {
	return matrix.Build(len(j), func(i, k int) float64 { return j[i][k].Mid() })
}

// jacobian writes f and Df, and requires them all to have a bound.
func (p *programs) jacobian(w *writer) (values []interval.Form, jacobian table) {
	if p.forced != nil {
		w.require(slices.Concat(w.derivative...))
		w.require(w.image)
		return w.image, w.derivative
	}
	columns := make([][]interval.Form, p.dim)
	for j := range columns {
		direction := make([]interval.Form, len(w.inputs))
		direction[j] = w.Float(1)
		series := p.field.Tape().Series(w.Arith)
		values = series.Next(w.inputs)
		columns[j] = series.Next(direction)
		w.require(columns[j])
	}
	w.require(values)
	return values, tabulate(p.dim, func(i, j int) interval.Form { return columns[j][i] })
}

func (p *programs) writeSlopes(w *writer) {
	values, jacobian := p.jacobian(w)
	for i, v := range values {
		w.putBounds(v)
		for _, slope := range jacobian[i] {
			w.putBounds(slope)
		}
	}
}

// differentiate encloses f and Df on each site, and visits those on which both have a bound.
func (p *programs) differentiate(sites []interval.Box, visit func(k int, value interval.Box, j Jacobian)) {
	n := p.dim
	p.slopes.run(sites, nil, func(k int, r reading) {
		if !r.bounded {
			return
		}
		store := make(interval.Box, n*(n+1)) // the value, then the rows
		value, j := store[:n:n], make(Jacobian, n)
		for i := range j {
			value[i] = r.Interval()
			j[i] = store[(i+1)*n:][:n:n]
			for a := range n {
				j[i][a] = r.Interval()
			}
		}
		visit(k, value, j)
	})
}

// linearise is differentiate for one site. Both results are nil if there is no bound.
func (p *programs) linearise(site interval.Box) (value interval.Box, jacobian Jacobian) {
	p.differentiate([]interval.Box{site}, func(_ int, v interval.Box, j Jacobian) { value, jacobian = v, j })
	return value, jacobian
}
