// Package pipeline runs the six stages of Morseflow from Go.
//
// Each function does what the tool of its name does: it reads a stream, or the shards of one, and writes
// a stream with its own results added. Streams are those of docs/reference/stream.md, so these functions mix
// freely with the tools and with stages written in other languages. A function that returns an error
// other than ErrNotProved has not written a whole stream.
package pipeline

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// An Input is something to read, with the name that messages call it by.
type Input struct {
	Name   string
	Reader io.Reader
}

// An Env holds the settings that have no effect on the output. The zero Env works in silence on all cores.
type Env struct {
	Threads int
	// Log, unless nil, gets a line for each thing worth telling a person.
	Log func(message string)
	// Progress, unless nil, is told how much of a task is done. It may be called from several
	// goroutines at once.
	Progress func(task string, done, total int)
}

func (e Env) logf(format string, args ...any) {
	if e.Log != nil {
		e.Log(fmt.Sprintf(format, args...))
	}
}

// counter returns a function that adds to the progress of a task.
func (e Env) counter(task string, total int) func(more int) {
	if e.Progress == nil {
		return func(int) {}
	}
	var done atomic.Int64
	e.Progress(task, 0, total)
	return func(more int) { e.Progress(task, int(done.Add(int64(more))), total) }
}

func (e Env) machine() (enclose.Machine, error) {
	backend, err := kernel.Choose()
	m := enclose.Machine{Backend: backend, Threads: min(e.Threads, 4*runtime.NumCPU())}
	if m.Threads < 1 {
		m.Threads = runtime.GOMAXPROCS(0)
	}
	return m, err
}

// A stage is a place in the pipeline.
type stage int

const (
	afterMkgrid stage = iota
	afterEnclose
	afterSCC
	afterVerify
	afterConley
)

var stageNames = [...]string{"mkgrid", "enclose", "scc", "verify", "conley"}

func reached(doc *stream.Document) stage {
	switch {
	case doc.Enclosure == nil:
		return afterMkgrid
	case doc.Morse == nil:
		return afterEnclose
	case doc.Verdict == nil:
		return afterSCC
	case doc.Indices == nil:
		return afterVerify
	}
	return afterConley
}

// read returns the document in the inputs, or their cells if they come from mkgrid --vary. They must have passed
// the given stage.
func read(inputs []Input, need stage) (*stream.Document, *stream.Cells, error) {
	sources := make([]stream.Source, len(inputs))
	for i, in := range inputs {
		sources[i] = stream.Source(in)
	}
	doc, cells, err := stream.Open(sources)
	if err != nil {
		return nil, nil, err
	}
	have := passed(doc, cells)
	switch {
	case have < afterMkgrid:
		return nil, nil, fmt.Errorf("%s: the stream is malformed: there is no stage %q",
			inputs[0].Name, expr.Excerpt(cells.Passed))
	case have < need:
		missing := strings.Join(stageNames[have+1:need+1], " | ")
		return nil, nil, fmt.Errorf("%s: a stage is missing: the stream comes from %s and must pass through %s first",
			inputs[0].Name, stageNames[have], missing)
	}
	return doc, cells, nil
}

// passed returns the last stage of what read has found.
func passed(doc *stream.Document, cells *stream.Cells) stage {
	if cells != nil {
		return stage(slices.Index(stageNames[:], cells.Passed))
	}
	return reached(doc)
}

// encloserOf returns the encloser of the map that a document's box map encloses.
func encloserOf(doc *stream.Document, env Env) (*enclose.Encloser, error) {
	m, err := env.machine()
	if err != nil {
		return nil, err
	}
	step, err := doc.Enclosure.ParseStep(doc.System)
	if err != nil {
		return nil, err
	}
	return enclose.New(field.Of(doc.System), doc.Boxes.Shape(), step, m), nil
}
