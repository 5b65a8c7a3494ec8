package branches

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
)

// A site is a box of the variables followed by one of the parameters. B and C are the second and third derivatives of
// f, as symmetric forms in directions of a site.

// A jet encloses f and some of its derivatives on a site, in two directions u and v.
type jet struct {
	value, alongU, alongV interval.Box
	second                interval.Box // B(u, v)
	third                 interval.Box // C(u, u, v)
}

func (p *Prover) writeJet(w *batch.Writer) {
	size := p.dim + len(p.ranges)
	input := func() []interval.Form {
		forms := make([]interval.Form, size)
		for i := range forms {
			forms[i] = w.InputInterval()
		}
		return forms
	}
	site, u, v := input(), input(), input()
	none := make([]interval.Form, size)
	series := p.field.Tape().Series(w.Arith)
	value := series.Next(site)
	alongU := series.Next(u)
	series.Next(none)
	tangent := series.Tangent()
	alongV := tangent.Next(v)
	second := tangent.Next(none)
	half := tangent.Next(none)
	for _, x := range slices.Concat(value, alongU, alongV, second) {
		w.OutputBounds(x)
	}
	for _, x := range half {
		w.OutputBounds(w.Scale(2, x))
	}
}

// jets returns one for each pair of directions, which may leave out zeros at their ends. The result is nil unless f is
// proved smooth on the site.
func (t task) jets(site interval.Box, pairs ...[2]interval.Box) []jet {
	t.work.Spend(budget.Work(len(pairs)) * t.values.cost())
	jets, smooth := make([]jet, len(pairs)), true
	t.derivatives.Run(len(pairs), func(k int, row *batch.Row) {
		for _, x := range [...]interval.Box{site, pairs[k][0], pairs[k][1]} {
			for _, side := range x {
				row.PutInterval(side)
			}
			for range len(site) - len(x) {
				row.Put(0, 0)
			}
		}
	}, func(k int, row *batch.Row) {
		all := make(interval.Box, 5*t.dim)
		for i := range all {
			all[i] = row.Interval()
		}
		smooth = smooth && all.Bounded()
		parts := slices.Collect(slices.Chunk(all, t.dim))
		jets[k] = jet{parts[0], parts[1], parts[2], parts[3], parts[4]}
	})
	if !smooth {
		return nil
	}
	return jets
}

// An expansion encloses the residual and its Jacobian on a site, with their derivatives by some coordinates.
type expansion struct {
	residual [][]dual   // by coordinate, then row
	jacobian [][][]dual // by coordinate, row and column
}

// expand returns nil unless f is proved smooth on the site, and to have one winding along each periodic axis.
func (t task) expand(site interval.Box, coordinates []int) *expansion {
	unit := func(k int) interval.Box { return append(make(interval.Box, k), interval.Point(1)) }
	var pairs [][2]interval.Box
	for _, c := range coordinates {
		for j := range t.dim {
			pairs = append(pairs, [2]interval.Box{unit(c), unit(j)})
		}
	}
	jets := t.jets(site, pairs...)
	if jets == nil {
		return nil
	}
	e := &expansion{}
	for k, c := range coordinates {
		columns := jets[k*t.dim:][:t.dim]
		g, dg := make([]dual, t.dim), make([][]dual, t.dim)
		for i := range t.dim {
			g[i] = dual{columns[0].value[i], columns[0].alongU[i]}
			for _, column := range columns {
				dg[i] = append(dg[i], dual{column.alongV[i], column.second[i]})
			}
			if !t.field.IsMap() {
				continue
			}
			dg[i][i] = dg[i][i].plus(constant(-1))
			g[i].value = g[i].value.Sub(site[i])
			if c == i {
				g[i].slope = g[i].slope.Sub(interval.Point(1))
			}
			multiple, one := t.field.Winding(i, g[i].value)
			if !one {
				return nil
			}
			g[i].value = g[i].value.Sub(multiple)
		}
		e.residual, e.jacobian = append(e.residual, g), append(e.jacobian, dg)
	}
	return e
}
