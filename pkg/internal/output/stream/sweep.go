package stream

import (
	"bufio"
	"bytes"
	"io"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// A sweep is the stream of mkgrid --vary: a head, and then its cells in order. Each ends in a checksum of its own,
// so that it can be used before the rest has arrived.

const (
	kindSweep kind = "sweep"
	kindCell  kind = "cell"
)

type sweepRecord struct {
	tag    `msgpack:"\xff,inline"`
	Vary   []varyField `msgpack:"vary"`
	Shard  []int       `msgpack:"shard,omitempty"`
	Passed string      `msgpack:"passed"`
}

type varyField struct {
	Name  string `msgpack:"name"`
	Cells int    `msgpack:"cells"`
}

type cellRecord struct {
	tag     `msgpack:"\xff,inline"`
	Number  int                    `msgpack:"number"`
	Ranges  []system.ParameterSpec `msgpack:"ranges"`
	Failure string                 `msgpack:"failure,omitempty"`
}

// A Sweep is the head of a stream of cells.
type Sweep struct {
	// Document has what all cells share. Its system has the whole ranges, and its Boxes are empty.
	*Document
	Space  paramgrid.Space
	Shard  Shard
	Passed string // the last stage, by name
}

// A Cell is the result so far for one cell of parameters. Just one of the last three fields is set.
type Cell struct {
	Number  int
	Space   paramgrid.Space    // of the sweep that it was read from
	Doc     *Document          // without History
	Failure string             // why a stage gave it up
	Outcome *continuation.Cell // from conley on
}

// Numbers returns the cells of the shard, in order.
func (s *Sweep) Numbers() (numbers []int) {
	for _, span := range s.Shard.deal(s.Space.Len(), 1) {
		numbers = append(numbers, int(span.From))
	}
	return numbers
}

// WriteHead begins the stream.
func (s *Sweep) WriteHead(out io.Writer) error {
	w := &Writer{out: bufio.NewWriter(out)}
	w.header(s.Document, max(s.version(), 2))
	r := &sweepRecord{tag: tag{kindSweep}, Shard: s.Shard.field(), Passed: s.Passed}
	for _, a := range s.Space {
		r.Vary = append(r.Vary, varyField{a.Name, a.Cells})
	}
	w.put(r)
	return w.End()
}

// cellBuffers keeps their memory, since growing one to the size of a cell takes longer than filling it.
var cellBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// Encode returns the bytes of a cell. It is safe for concurrent use.
func (s *Sweep) Encode(c *Cell) ([]byte, error) {
	out := cellBuffers.Get().(*bytes.Buffer)
	defer cellBuffers.Put(out)
	out.Reset()
	w := &Writer{out: bufio.NewWriter(out), shape: s.Boxes.Shape()}
	w.put(&cellRecord{tag{kindCell}, c.Number, s.Space.Ranges(c.Number), c.Failure})
	if c.Outcome != nil {
		w.outcome(c.Outcome, s.Boxes.Shape().Dim)
	} else if c.Doc != nil {
		w.grid(c.Doc, Shard{})
		w.results(c.Doc)
	}
	err := w.End()
	return bytes.Clone(out.Bytes()), err
}
