package local

import (
	"math"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

type form = interval.Form

// A program computes numbers from a site, and from constants that are the same in all lanes.
//
// It has two versions. The confined one knows that its site lies in the domain, which keeps sqrt(x) defined
// where the domain ends at 0. It runs only on such sites, and only where the free one found no bound.
type program struct {
	free, confined func() kernel.Program
	whole          interval.Box
	// A lane holds the centre and radius of each coordinate, the constants, the results, and then a number
	// that is 0 if all that the writer required has a bound.
	constants, results, check kernel.Column
	batches                   sync.Pool
}

const batchLanes = 4 * kernel.BlockLanes

// A writer writes one version of a program.
type writer struct {
	interval.Arith
	site         []form // coordinate i is its centre plus its radius times symbol i, while symbols last
	loaded, next kernel.Column
	check        kernel.Value
}

func (f *formulas) newProgram(constants, results int, write func(*writer)) *program {
	p := &program{whole: f.whole, constants: kernel.Column(2 * len(f.whole))}
	p.results = p.constants + kernel.Column(constants)
	p.check = p.results + kernel.Column(results)
	p.batches.New = func() any { return kernel.NewBatch(int(p.check)+1, batchLanes) }
	version := func(confined bool) func() kernel.Program {
		return sync.OnceValue(func() kernel.Program {
			b := kernel.NewBuilder()
			w := &writer{Arith: interval.Arith{B: b}, loaded: p.constants, next: p.results, check: kernel.Zero}
			for i, known := range f.whole {
				centre, radius := b.Load(kernel.Column(2*i)), b.Load(kernel.Column(2*i+1))
				x := w.Ball(centre, radius)
				if i < interval.MaxSymbols {
					x = w.Symbol(i, centre, radius)
				}
				if confined {
					x = x.Within(known.Lo, known.Hi)
				}
				w.site = append(w.site, x)
			}
			write(w)
			b.Store(p.check, w.check)
			return b.Compile(f.backend)
		})
	}
	p.free, p.confined = version(false), version(true)
	return p
}

// constant returns the next constant.
func (w *writer) constant() form {
	w.loaded++
	return w.Point(w.B.Load(w.loaded - 1))
}

// put stores the next results.
func (w *writer) put(values ...kernel.Value) {
	for _, v := range values {
		w.B.Store(w.next, v)
		w.next++
	}
}

// putBounds stores the two ends of x, which are NaN if it has no bound.
func (w *writer) putBounds(x form) {
	lo, hi := w.Bounds(x)
	w.put(w.Taint(lo, x), w.Taint(hi, x))
}

func (w *writer) require(forms []form) {
	for _, x := range forms {
		w.check = w.Taint(w.check, x)
	}
}

// A reading is the results of one lane, to be taken in the order in which they were put.
type reading struct {
	lane              kernel.Lane
	next              kernel.Column
	bounded, confined bool
}

func (r *reading) number() float64 {
	r.next++
	return r.lane.Get(r.next - 1)
}

func (r *reading) span() span {
	if x := (span{Lo: r.number(), Hi: r.number()}); bounded(x) {
		return x
	}
	return everything()
}

// run calls read once for each site, in no fixed order.
func (p *program) run(sites []interval.Box, constants []float64, read func(k int, r reading)) {
	batch, _ := p.batches.Get().(*kernel.Batch)
	defer p.batches.Put(batch)
	pass := func(code kernel.Program, ids []int, confined bool) (again []int) {
		for i, k := range ids {
			p.load(batch.Lane(i), sites[k], constants)
		}
		code.Run(batch, len(ids))
		for i, k := range ids {
			r := reading{lane: batch.Lane(i), next: p.results, confined: confined}
			if r.bounded = !math.IsNaN(r.lane.Get(p.check)); r.bounded || confined || !inside(sites[k], p.whole) {
				read(k, r)
			} else {
				again = append(again, k)
			}
		}
		return again
	}
	var ids [batchLanes]int
	for from := 0; from < len(sites); from += batchLanes {
		n := min(batchLanes, len(sites)-from)
		for i := range n {
			ids[i] = from + i
		}
		if again := pass(p.free(), ids[:n], false); again != nil {
			pass(p.confined(), again, true)
		}
	}
}

func (p *program) load(lane kernel.Lane, site interval.Box, constants []float64) {
	for i, x := range site {
		centre, radius := centred(x)
		lane.Set(kernel.Column(2*i), centre)
		lane.Set(kernel.Column(2*i+1), max(radius, leastRadius))
	}
	for i, c := range constants {
		lane.Set(p.constants+kernel.Column(i), c)
	}
}

// leastRadius keeps products of radii clear of subnormal numbers, which are slow.
const leastRadius = 0x1p-480
