// Package batch runs one computation in Forms on many inputs at once.
//
// A program takes its inputs, and gives its outputs, as two rows of numbers. Both are read in the order in which they
// were written, so no caller numbers a column.
package batch

import (
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// lanes is how many rows run together. They fit the first-level cache.
const lanes = 4 * kernel.BlockLanes

// A Writer writes a program.
type Writer struct {
	interval.Arith
	inputs, outputs kernel.Column
}

// Input returns the next input.
func (w *Writer) Input() kernel.Value {
	w.inputs++
	return w.B.Load(w.inputs - 1)
}

// InputInterval returns the next two inputs, which Row.PutInterval puts, as a ball.
func (w *Writer) InputInterval() interval.Form {
	lo := w.Input()
	hi := w.Input()
	return w.Between(lo, hi)
}

// Output gives the next outputs.
func (w *Writer) Output(values ...kernel.Value) {
	for _, v := range values {
		w.B.Store(w.outputs, v)
		w.outputs++
	}
}

// OutputBounds gives the two ends of x, for Row.Interval.
func (w *Writer) OutputBounds(x interval.Form) {
	lo, hi := w.Bounds(x)
	w.Output(w.Taint(lo, x), w.Taint(hi, x))
}

// A Program is compiled when it is first run. It is safe for concurrent use.
type Program struct{ compiled func() *compiled }

type compiled struct {
	code            kernel.Program
	inputs, outputs kernel.Column
	batches         sync.Pool
}

// New returns the program that a function writes.
func New(backend kernel.Backend, write func(*Writer)) *Program {
	return &Program{sync.OnceValue(func() *compiled {
		w := &Writer{Arith: interval.Arith{B: kernel.NewBuilder()}}
		write(w)
		return &compiled{code: w.B.Compile(backend), inputs: w.inputs, outputs: w.outputs}
	})}
}

// Run runs the program on rows 0 to n - 1. It asks load for all the inputs of each, and later shows its outputs to
// read. Both go through the rows in order, and a Row is valid only during the call.
func (p *Program) Run(n int, load, read func(i int, r *Row)) {
	if n == 0 {
		return
	}
	c := p.compiled()
	batch, pooled := c.batches.Get().(*kernel.Batch)
	if !pooled {
		batch = kernel.NewBatch(int(max(c.inputs, c.outputs, 1)), lanes)
	}
	defer c.batches.Put(batch)
	row := new(Row)
	for first := 0; first < n; first += lanes {
		count := min(lanes, n-first)
		for k := range count {
			*row = Row{lane: batch.Lane(k), end: c.inputs}
			load(first+k, row)
			if row.next != row.end {
				panic("batch: a row lacks inputs")
			}
		}
		c.code.Run(batch, count)
		for k := range count {
			*row = Row{lane: batch.Lane(k), end: c.outputs}
			read(first+k, row)
		}
	}
}

// A Row is the inputs or the outputs of one computation.
type Row struct {
	lane      kernel.Lane
	next, end kernel.Column
}

// advance passes so many numbers, and returns the lane from the first of them on.
func (r *Row) advance(n int) kernel.Lane {
	lane := r.lane[r.next*kernel.BlockLanes:]
	r.next += kernel.Column(n)
	if r.next > r.end {
		panic("batch: a row has no more numbers")
	}
	return lane
}

// Put gives the next inputs.
func (r *Row) Put(numbers ...float64) {
	if len(numbers) == 0 {
		return
	}
	lane := r.advance(len(numbers))
	for i, x := range numbers {
		lane.Set(kernel.Column(i), x)
	}
}

// PutInterval gives the ends of an interval as the next two inputs.
func (r *Row) PutInterval(x interval.Interval) { r.Put(x.Lo, x.Hi) }

// Number returns the next output.
func (r *Row) Number() float64 { return r.advance(1).Get(0) }

// Interval returns the next two outputs. It is the whole line where the Form had no bound.
func (r *Row) Interval() interval.Interval {
	lane := r.advance(2)
	lo, hi := lane.Get(0), lane.Get(1)
	if lo*0+hi*0 != 0 { // one is not finite
		return interval.Entire()
	}
	return interval.Interval{Lo: lo, Hi: hi}
}

// Numbers fills a slice with the next outputs.
func (r *Row) Numbers(numbers []float64) {
	if len(numbers) == 0 {
		return
	}
	lane := r.advance(len(numbers))
	for i := range numbers {
		numbers[i] = lane.Get(kernel.Column(i))
	}
}
