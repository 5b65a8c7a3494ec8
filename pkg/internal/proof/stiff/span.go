package stiff

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
)

// order is that of the remainder in the Taylor series of a defect.
const order = 6

type form = interval.Form

// A span has what is enclosed from one node to the next.
type span struct {
	place, velocity interval.Box   // the tube, and f on it
	slope           interval.Box   // u′
	jacobian        []interval.Box // Df on the tube, by rows
	values, defects []interval.Box // of each curve
	bounded         bool           // all of them are
}

// enclose makes the spans, for a tube with some radii during each.
func (p *proof) enclose(program *batch.Program, tube []matrix.Vector) {
	dim := p.field.Dim()
	p.spans = make([]span, len(tube))
	program.Run(len(tube), func(k int, r *batch.Row) {
		r.Put(p.Nodes[k].Time)
		for curve, c := range p.Nodes[k].Curves {
			for a := range dim {
				r.Put(c.Start[a], p.Nodes[k+1].Curves[curve].Start[a], c.A[a], c.B[a])
			}
		}
		r.Put(tube[k][:dim]...)
	}, func(k int, r *batch.Row) {
		all := make(interval.Box, (3+3*dim)*dim)
		for i := range all {
			all[i] = r.Interval()
		}
		boxes := slices.Collect(slices.Chunk(all, dim))
		p.spans[k] = span{
			place: boxes[0], velocity: boxes[1], slope: boxes[2],
			jacobian: boxes[3:][:dim], values: boxes[3+dim:][:dim], defects: boxes[3+2*dim:], bounded: all.Bounded(),
		}
	})
}

// A series has a vector for each power of s.
type series [][]form

// A spanWriter writes the program of enclose.
type spanWriter struct {
	*batch.Writer
	field  *tape.Tape
	pace   form     // ds/dt
	curves []series // about s = 0
}

func (p *proof) writeSpan(writer *batch.Writer) {
	dim := p.field.Dim()
	w := &spanWriter{Writer: writer, field: p.field.Tape(), pace: writer.Recip(writer.Point(writer.Input()))}
	for range dim {
		w.curves = append(w.curves, w.inputCubic(dim))
	}
	half := w.B.Const(0.5)
	middle, whole := w.about(w.Point(half)), w.about(w.Symbol(0, half, half))

	place, offset, slope := make([]form, dim), make([]form, dim), make([]form, dim)
	for a := range dim {
		offset[a] = w.Ball(w.B.Const(0), w.Input())
		place[a] = w.Add(whole[0][0][a], offset[a])
		slope[a] = w.Mul(whole[0][1][a], w.pace)
	}
	onTube := w.field.Series(w.Arith)
	velocity := onTube.Next(place)
	onTube.Next(offset)
	jacobian := make([][]form, dim)
	for j := range dim {
		unit := make([]form, dim)
		unit[j] = w.Float(1)
		for i, entry := range onTube.Tangent().Next(unit) {
			jacobian[i] = append(jacobian[i], entry)
		}
	}

	var values, defects [][]form
	terms, remainders := w.defects(middle), w.defects(whole)
	for curve, c := range whole {
		defect := make([]form, dim)
		if curve > 0 { // (Df(x) - Df(u))·v, by the mean value theorem
			tangent := onTube.Tangent()
			tangent.Next(c[0])
			copy(defect, tangent.Next(make([]form, dim)))
		}
		terms[curve][order] = remainders[curve][order]
		for k, term := range terms[curve] {
			power := w.Range(-math.Ldexp(1, -k), math.Ldexp(1, -k)) // of s - 1/2
			for a := range defect {
				defect[a] = w.MulAdd(term[a], power, defect[a])
			}
		}
		values, defects = append(values, c[0]), append(defects, defect)
	}
	for _, x := range slices.Concat(slices.Concat([][]form{place, velocity, slope}, jacobian, values, defects)...) {
		w.OutputBounds(x)
	}
}

func (w *spanWriter) inputCubic(dim int) series {
	c := make(series, 4)
	for range dim {
		start, end, a, b := w.Point(w.Input()), w.Point(w.Input()), w.Point(w.Input()), w.Point(w.Input())
		for k, x := range []form{start, w.Add(w.Sub(end, start), a), w.Sub(b, a), w.Neg(b)} {
			c[k] = append(c[k], x)
		}
	}
	return c
}

// about expands each curve about another s, by Horner's scheme, up to the power order + 1.
func (w *spanWriter) about(s form) (curves []series) {
	for _, cubic := range w.curves {
		c := make(series, order+2)
		for k := range c {
			c[k] = make([]form, len(cubic[0]))
			if k < len(cubic) {
				copy(c[k], cubic[k])
			}
		}
		for done := range len(cubic) {
			for k := len(cubic) - 2; k >= done; k-- {
				for a := range c[k] {
					c[k][a] = w.MulAdd(c[k+1][a], s, c[k][a])
				}
			}
		}
		curves = append(curves, c)
	}
	return curves
}

// defects expands u′ - f(u), and then each v′ - Df(u)·v, up to the power order.
func (w *spanWriter) defects(curves []series) []series {
	orbit, all := w.field.Series(w.Arith), make([]series, len(curves))
	for curve, c := range curves {
		next := orbit.Next
		if curve > 0 {
			next = orbit.Tangent().Next
		}
		for k := range order + 1 {
			term := slices.Clone(next(c[k]))
			for a := range term {
				term[a] = w.Sub(w.Mul(w.Scale(float64(k+1), c[k+1][a]), w.pace), term[a])
			}
			all[curve] = append(all[curve], term)
		}
	}
	return all
}
