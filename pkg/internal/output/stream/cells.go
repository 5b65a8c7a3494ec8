package stream

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
)

// Cells reads the cells of a sweep, one at a time.
type Cells struct {
	*Sweep
	Name string

	feed   *feed
	head   *part
	header *headerRecord
	due    []int
}

// cells interprets the head of a sweep.
func (f *feed) cells(head *part) (*Cells, error) {
	c := &Cells{Sweep: &Sweep{}, Name: head.name, feed: f, head: head}
	if err := c.decodeHead(); err != nil {
		return nil, head.malformed(err)
	}
	c.due = c.Numbers()
	return c, nil
}

func (c *Cells) decodeHead() (err error) {
	c.Document, err = c.head.document()
	if err != nil {
		return err
	}
	c.header, err = only[headerRecord](c.head, kindHeader)
	if err != nil {
		return err
	}
	r, err := only[sweepRecord](c.head, kindSweep)
	switch {
	case err != nil:
		return err
	case len(r.Vary) == 0 || c.Enclosure != nil:
		return errors.New("the head of a sweep needs parameters to vary, and has no results")
	case r.Shard != nil && (len(r.Shard) != 2 || !(Shard{r.Shard[0], r.Shard[1]}).Valid()):
		return fmt.Errorf("the shard number %v is malformed", r.Shard)
	case r.Shard != nil:
		c.Shard = Shard{r.Shard[0], r.Shard[1]}
	}
	c.Passed = r.Passed
	for _, v := range r.Vary {
		c.Space, err = c.Space.With(c.System, v.Name, v.Cells)
		if err != nil {
			return err
		}
	}
	return nil
}

// Left returns how many cells are still to be read.
func (c *Cells) Left() int { return len(c.due) }

// Due returns the number of the next cell, of which one must be left.
func (c *Cells) Due() int { return c.due[0] }

// Next reads a cell, of which one must be left, and checks its sum. It returns the function that interprets it,
// which any goroutine may call.
func (c *Cells) Next() (func() (*Cell, error), error) {
	number := c.due[0]
	c.due = c.due[1:]
	p := &part{name: fmt.Sprintf("%s: cell %d", c.Name, number)}
	var opening cellRecord
	err := p.load(c.feed.scanner, func(raw []byte) error {
		if err := msgpack.Unmarshal(raw, &opening); err != nil || opening.Type != kindCell || opening.Number != number {
			return errors.New("the stream is cut short or out of order: " +
				"something else stands in the place of this cell")
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	return func() (*Cell, error) {
		cell, err := c.decode(p, &opening)
		if err != nil {
			return nil, p.malformed(err)
		}
		return cell, nil
	}, nil
}

func (c *Cells) decode(p *part, r *cellRecord) (cell *Cell, err error) {
	cell = &Cell{Number: r.Number, Space: c.Space, Failure: r.Failure}
	switch {
	case !slices.Equal(r.Ranges, c.Space.Ranges(r.Number)):
		return nil, fmt.Errorf("its ranges are not %s", c.Space.Describe(r.Number))
	case r.Failure != "":
	case c.Passed == "conley":
		cell.Outcome, err = p.outcome(c.Sweep, r.Number)
	default:
		// With the header of its own system, it is a plain stream.
		header := *c.header
		header.System = paramgrid.Replace(header.System, r.Ranges)
		raw, err := encode(&header, 0)
		if err != nil {
			return nil, err
		}
		p.records[kindHeader] = [][]byte{raw}
		cell.Doc, err = p.document()
		return cell, err
	}
	return cell, err
}

// Following returns the sweep that comes after this one in the input, or nil at the end. No cell may be left.
func (c *Cells) Following() (*Cells, error) {
	head, err := c.feed.next()
	switch {
	case head == nil || err != nil:
		return nil, err
	case !head.sweeps():
		return nil, mixed(head.name, c.Name)
	}
	return c.feed.cells(head)
}

func mixed(plain, sweep string) error {
	return fmt.Errorf("%s was made without --vary, and cannot be joined with %s", plain, sweep)
}

// Join hands each shard in the input to read, which must take all its cells. They must be one whole sweep, or each
// shard of one exactly once.
func (c *Cells) Join(read func(shard *Cells) error) error {
	first, names := c, map[int]string{}
	for c != nil {
		if what := c.difference(first); what != "" {
			return fmt.Errorf("%s does not match %s: they differ in %s", c.label(), first.label(), what)
		}
		if twin, taken := names[c.Shard.K]; taken && c.Shard.N == 0 {
			return fmt.Errorf("%s and %s are each a whole run, "+
				"and only the outputs of mkgrid --shard can be joined", twin, c.Name)
		} else if taken {
			return fmt.Errorf("shard %v is repeated: %s and %s", c.Shard, twin, c.Name)
		}
		names[c.Shard.K] = c.Name
		err := read(c)
		if err == nil {
			c, err = c.Following()
		}
		if err != nil {
			return err
		}
	}
	if len(names) < first.Shard.N {
		return missingShards(names, first.Shard.N, "render")
	}
	return nil
}

func (c *Cells) label() string {
	if c.Shard.N == 0 {
		return c.Name + " (no shard)"
	}
	return fmt.Sprintf("%s (shard %v)", c.Name, c.Shard)
}

func (c *Cells) difference(d *Cells) string {
	sameAxis := func(a, b paramgrid.Axis) bool { return a.Name == b.Name && a.Cells == b.Cells }
	// The header has all that mkgrid was told but the name of the file, which may differ between machines.
	later := func(c *Cells) [][]string { return c.History[min(1, len(c.History)):] }
	switch {
	case c.Shard.N != d.Shard.N:
		return "the number of shards"
	case !bytes.Equal(c.head.records[kindHeader][0], d.head.records[kindHeader][0]):
		return "the system, its parameters, the grid or the budget"
	case !slices.EqualFunc(c.Space, d.Space, sameAxis):
		return "the cells of --vary"
	case c.Passed != d.Passed || !slices.EqualFunc(later(c), later(d), slices.Equal[[]string]):
		return "the stages that they have passed, or the flags of those"
	}
	return ""
}
