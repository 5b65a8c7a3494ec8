package local

import "github.com/morseflow/morseflow/pkg/internal/arith/interval"

// jacobian writes f and Df, and requires them all to have a bound.
func (f *formulas) jacobian(w *writer) (values []form, jacobian table) {
	var columns [][]form
	for j := range f.dim {
		series, direction := f.tape.Series(w.Arith), make([]form, len(w.site))
		direction[j] = w.Float(1)
		values = series.Next(w.site)
		columns = append(columns, series.Next(direction))
		w.require(columns[j])
	}
	w.require(values)
	return values, tabulate(f.dim, func(i, j int) form { return columns[j][i] })
}

func (f *formulas) writeSlopes(w *writer) {
	values, jacobian := f.jacobian(w)
	for i, v := range values {
		w.putBounds(v)
		for _, slope := range jacobian[i] {
			w.putBounds(slope)
		}
	}
}

// differentiate encloses f and Df on each site, and visits those on which both have a bound.
func (f *formulas) differentiate(sites []interval.Box, visit func(k int, value interval.Box, j Jacobian)) {
	f.slopes.run(sites, nil, func(k int, r reading) {
		if !r.bounded {
			return
		}
		n := f.dim
		entries, j := make(interval.Box, n*(n+1)), make(Jacobian, n)
		for i := range j {
			entries[i], j[i] = r.span(), entries[(i+1)*n:][:n:n]
			for a := range n {
				j[i][a] = r.span()
			}
		}
		visit(k, entries[:n:n], j)
	})
}

// linearise is differentiate for one site. Both results are nil if there is no bound.
func (f *formulas) linearise(site interval.Box) (value interval.Box, jacobian Jacobian) {
	f.differentiate([]interval.Box{site}, func(_ int, v interval.Box, j Jacobian) { value, jacobian = v, j })
	return value, jacobian
}
