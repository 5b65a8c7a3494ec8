package pipeline

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// A transform is a stage as a function from document to document.
type transform struct {
	need, result stage
	command      []string
	// apply adds the stage's results. With an error that wraps ErrNotProved they are there all the same.
	apply func(doc *stream.Document, env Env) error

	// For a sweep: head, unless nil, changes what the cells share, and cell takes the place of apply.
	head func(head *stream.Document) error
	cell func(c *stream.Cell, env Env) error
	// prepare, unless nil, is called once before the cells.
	prepare func(s *stream.Sweep, m enclose.Machine)
}

func (t transform) run(w io.Writer, inputs []Input, env Env) error {
	doc, cells, err := read(inputs, t.need)
	if err != nil {
		return err
	}
	if cells != nil {
		return t.sweep(w, cells, env)
	}
	verdict := t.apply(doc, env)
	if verdict != nil && !errors.Is(verdict, ErrNotProved) {
		return verdict
	}
	doc.History = append(doc.History, t.command)
	if err := stream.Write(w, doc); err != nil {
		return err
	}
	return verdict
}

// A product is a cell on its way out.
type product struct {
	bytes  []byte
	number int
	fault  string // why it is given up or not verified
}

// sweep applies the stage to a few cells at a time, each on one thread.
func (t transform) sweep(w io.Writer, in *stream.Cells, env Env) error {
	if passed(nil, in) == afterConley {
		return fmt.Errorf("%s: conley keeps no box maps of the cells of --vary, "+
			"so only render reads its output", in.Name)
	}
	m, err := env.machine()
	if err != nil {
		return err
	}
	head := *in.Document
	head.History = slices.Concat(head.History, [][]string{t.command})
	out := *in.Sweep
	out.Document = &head
	out.Passed = stageNames[t.result]
	if t.head != nil {
		if err := t.head(&head); err != nil {
			return err
		}
	}
	if err := out.WriteHead(w); err != nil {
		return err
	}
	if t.prepare != nil {
		t.prepare(&out, m)
	}
	total := in.Left()
	var faults []product
	advance := env.counter("cells", total)
	threads := m.Threads
	m.Threads = 1
	matches := &matcher{problem: continuationOf(&out, m)}
	begin := func() (func() (product, error), error) {
		finish := func(*continuation.Cell) {}
		if t.result == afterConley {
			finish = matches.expect(in.Due())
		}
		decode, err := next(in)
		return func() (product, error) { return t.produce(decode, finish, &out) }, err
	}
	emit := func(p product) error {
		advance(1)
		if p.fault != "" {
			faults = append(faults, product{number: p.number, fault: p.fault})
		}
		_, err := w.Write(p.bytes)
		return err
	}
	err = parallel.Stream(total, threads, begin, emit)
	if err == nil && total == 0 {
		err = alone(in)
	}
	if err != nil {
		return err
	}
	return t.conclude(&out, total, faults, env)
}

// next reads a cell. The last is held back until the input is known to end, since it makes the output whole.
func next(in *stream.Cells) (func() (*stream.Cell, error), error) {
	decode, err := in.Next()
	if err == nil && in.Left() == 0 {
		err = alone(in)
	}
	return decode, err
}

// alone refuses an input that goes on after its last cell.
func alone(in *stream.Cells) error {
	more, err := in.Following()
	if more != nil {
		return fmt.Errorf("%s follows %s, but only render joins the shards of --vary; "+
			"take each through the other stages by itself", more.Name, in.Name)
	}
	return err
}

// decoded interprets a cell, which must have passed a stage.
func decoded(decode func() (*stream.Cell, error), need stage) (*stream.Cell, error) {
	c, err := decode()
	if err == nil && c.Doc != nil && reached(c.Doc) < need {
		return nil, fmt.Errorf("the stream is malformed: cell %d has not passed %s", c.Number, stageNames[need])
	}
	return c, err
}

// produce takes a cell through the stage. It calls finish once, with the outcome if there is one.
func (t transform) produce(
	decode func() (*stream.Cell, error), finish func(*continuation.Cell), out *stream.Sweep,
) (product, error) {
	c, err := decoded(decode, t.need)
	if err != nil {
		finish(nil)
		return product{}, err
	}
	p := product{number: c.Number, fault: c.Failure}
	if c.Doc != nil {
		err = parallel.Guard(func() error { return t.work(c, out, &p) })
	}
	if err != nil {
		p.fault = t.command[0] + " failed: " + err.Error()
		c = &stream.Cell{Number: c.Number, Failure: p.fault}
	}
	finish(c.Outcome)
	p.bytes, err = out.Encode(c)
	return p, err
}

// work applies the stage to the document of a cell, and notes in the product why that is not verified.
func (t transform) work(c *stream.Cell, out *stream.Sweep, p *product) error {
	apply := t.cell
	if apply == nil {
		apply = func(c *stream.Cell, env Env) error { return t.apply(c.Doc, env) }
	}
	err := apply(c, Env{Threads: 1})
	if errors.Is(err, ErrNotProved) {
		p.fault = doubt(c.Doc)
		return nil
	}
	// A cell has no header of its own, so only its enclosure can say that it is not rigorous.
	if err == nil && c.Doc != nil && c.Doc.Enclosure == nil && out.Rigorous && !c.Doc.Rigorous {
		return errors.New("the box map is not rigorous; to refine such cells, set rigorous to false in the header too")
	}
	return err
}

// conclude reports on the cells. Only for verify are those with a fault an error.
func (t transform) conclude(out *stream.Sweep, total int, faults []product, env Env) error {
	const mostNamed = 5
	cells := wording.Count(total, "cell")
	if len(faults) == 0 && t.result == afterVerify {
		env.logf("verified %s", cells)
	}
	if len(faults) == 0 {
		return nil
	}
	var lines []string
	for _, p := range faults[:min(len(faults), mostNamed)] {
		lines = append(lines, out.Space.Describe(p.number)+": "+p.fault)
	}
	if len(faults) > mostNamed {
		lines = append(lines, "and "+wording.Number(len(faults)-mostNamed)+" more, which render --format csv lists")
	}
	if t.result == afterVerify {
		return fmt.Errorf("%w: %s of %s\n  %s",
			ErrNotProved, wording.Number(len(faults)), cells, strings.Join(lines, "\n  "))
	}
	env.logf("%s of %s failed and are marked", wording.Number(len(faults)), cells)
	return nil
}
