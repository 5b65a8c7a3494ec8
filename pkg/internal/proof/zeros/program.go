package zeros

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/batch"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/lohner"
	"github.com/morseflow/morseflow/pkg/internal/flow/strobe"
)

// A program computes numbers from a site, and from constants that are the same for all sites.
//
// It has two versions. The confined one knows that its site lies in the domain, which keeps sqrt(x) defined
// where the domain ends at 0. It runs only on such sites, and only where the free one found no bound.
type program struct {
	free, confined *batch.Program
	owner          *programs
	derivative     bool // it needs Df
}

// What a program needs of f.
const (
	valuesOnly     = false
	withDerivative = true
)

// A writer writes one version of a program.
type writer struct {
	interval.Arith
	constant func() kernel.Value // returns the next
	// inputs are those of the field. Coordinate i of the site is its centre plus its radius times symbol i, while
	// symbols last. A parameter that f does not use is 0.
	inputs []interval.Form
	// For a forced system, f and Df are inputs too.
	image      []interval.Form
	derivative table
	results    []kernel.Value
	check      kernel.Value // is 0 if all that was required has a bound, and else NaN
}

func (p *programs) newProgram(derivative bool, write func(*writer)) *program {
	version := func(confined bool) *batch.Program {
		return batch.New(p.backend, func(b *batch.Writer) {
			w := &writer{Arith: b.Arith, constant: b.Input, check: kernel.Zero}
			w.inputs = make([]interval.Form, len(p.field.Inputs()))
			for i, known := range p.whole {
				centre := b.Input()
				radius := b.Input()
				x := w.Ball(centre, radius)
				if i < interval.MaxSymbols {
					x = w.Symbol(i, centre, radius)
				}
				if confined {
					x = x.Within(known.Lo, known.Hi)
				}
				w.inputs[p.inputs[i]] = x
			}
			if p.forced != nil {
				p.inputImage(w, derivative)
			}
			write(w)
			b.Output(w.check)
			b.Output(w.results...)
		})
	}
	return &program{free: version(false), confined: version(true), owner: p, derivative: derivative}
}

// put gives the next results.
func (w *writer) put(values ...kernel.Value) { w.results = append(w.results, values...) }

// putBounds gives the two ends of x, which are NaN if it has no bound.
func (w *writer) putBounds(x interval.Form) {
	lo, hi := w.Bounds(x)
	w.put(w.Taint(lo, x), w.Taint(hi, x))
}

// require makes a reading bounded only if these forms are.
func (w *writer) require(forms []interval.Form) {
	for _, x := range forms {
		w.check = w.Taint(w.check, x)
	}
}

// A reading is the results for one site, to be taken in the order in which they were put.
type reading struct {
	*batch.Row
	bounded, confined bool
}

// run calls read once for each site, in no fixed order.
func (p *program) run(sites []interval.Box, constants []float64, read func(k int, r reading)) {
	var images []*strobe.Image
	if p.owner.forced != nil {
		images = p.owner.images(p.owner.forced.forwards(p.derivative), sites)
	}
	load := func(k int, row *batch.Row) {
		for _, x := range sites[k] {
			row.Put(x.Mid(), lohner.Radius(x))
		}
		if images != nil {
			p.owner.putImage(row, images[k], p.derivative)
		}
		row.Put(constants...)
	}
	var again []int
	p.free.Run(len(sites), load, func(k int, row *batch.Row) {
		bounded := !math.IsNaN(row.Number())
		if !bounded && images == nil && sites[k].Within(p.owner.whole) {
			again = append(again, k)
			return
		}
		read(k, reading{Row: row, bounded: bounded})
	})
	p.confined.Run(len(again), func(i int, row *batch.Row) { load(again[i], row) }, func(i int, row *batch.Row) {
		bounded := !math.IsNaN(row.Number())
		read(again[i], reading{Row: row, bounded: bounded, confined: true})
	})
}
