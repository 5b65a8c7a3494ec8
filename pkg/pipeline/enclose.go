package pipeline

import (
	"errors"
	"fmt"
	"io"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// EncloseOptions choose the map to enclose. With neither Step nor Tau, a flow's step is chosen automatically.
type EncloseOptions struct {
	Step string   // a fixed time step, as a formula
	Tau  string   // a time step that may vary in space
	Set  []string // parameters to override, each NAME=VALUE or NAME=[LO,HI]
	// Shard and Shards, unless both are 0, ask for part Shard, from 1, of Shards.
	Shard, Shards int
}

// Enclose reads a grid and writes it with the image of each box, in constant memory.
func Enclose(w io.Writer, inputs []Input, o EncloseOptions, env Env) error {
	shard, err := shardOf(o.Shard, o.Shards)
	if err != nil {
		return err
	}
	if o.Step != "" && o.Tau != "" {
		return errors.New("give --step or --tau, not both")
	}
	doc, cells, err := read(inputs, afterMkgrid)
	if err != nil {
		return err
	}
	if have := passed(doc, cells); have > afterMkgrid {
		return fmt.Errorf("%s: the stream has already passed %s; "+
			"enclose reads the output of mkgrid or of mkgrid --refine", inputs[0].Name, stageNames[have])
	}
	if cells != nil {
		return o.sweep(w, cells, env)
	}
	search := timestep.Choose
	if doc.Adapt {
		search = timestep.Rough
	}
	if err := configure(doc, o, search, env); err != nil {
		return err
	}
	e, err := encloserOf(doc, env)
	if err != nil {
		return err
	}
	out := stream.Begin(w, doc, shard)
	total, err := writeImages(out, e, doc, shard.Chunks(doc.Boxes.Len()), env)
	var bad *enclose.TimeError
	if errors.As(err, &bad) {
		err = fmt.Errorf("the time step %s%s is not proved positive and finite on %s",
			doc.Enclosure.Step, doc.Enclosure.Tau, placeOfBox(doc, bad.Box))
		return errors.Join(err, out.Flush())
	}
	if err != nil {
		return err
	}
	total.report(doc, env)
	return out.End()
}

func shardOf(k, n int) (stream.Shard, error) {
	shard := stream.Shard{K: k, N: n}
	if shard != (stream.Shard{}) && !shard.Valid() {
		return shard, fmt.Errorf("--shard %v: K/N needs 1 ≤ K ≤ N ≤ %d", shard, stream.MaxShards)
	}
	return shard, nil
}

// A yield is a packed chunk, or only what is counted of several.
type yield struct {
	packed []byte
	boxmap.Tally
	failures grid.Rect // the hull of the failed boxes
}

func (y *yield) addFailures(count int, hull grid.Rect) {
	if y.Failed == count { // these are the first
		y.failures = hull
	}
	for a := range hull.Lo {
		y.failures.Lo[a], y.failures.Hi[a] = min(y.failures.Lo[a], hull.Lo[a]), max(y.failures.Hi[a], hull.Hi[a])
	}
}

func writeImages(
	out *stream.Writer, e *enclose.Encloser, doc *stream.Document, chunks []grid.Span, env Env,
) (total yield, err error) {
	boxes := doc.Boxes
	shape, advance := boxes.Shape(), env.counter("enclosing", int(grid.Count(chunks)))
	err = parallel.Ordered(len(chunks), e.Threads, func() func(int) (yield, error) {
		worker, packer := e.NewWorker(), &stream.Packer{Boxes: boxes}
		return func(task int) (y yield, err error) {
			var c *boxmap.Chunk
			from, to := int(chunks[task].From), int(chunks[task].To)
			if doc.Enclosure.Map != nil {
				c = doc.Enclosure.Map.Chunk(from, to)
			} else {
				c, err = worker.Enclose(boxes, from, to, enclose.WithEscapes)
			}
			if err != nil {
				return y, err
			}
			for i, s := range c.Status {
				y.Add(&shape, s, &c.Images[i])
				if s == boxmap.Failed {
					cell := boxes.Cell(c.First + i)
					y.addFailures(1, grid.Rect{Lo: cell, Hi: cell})
				}
			}
			y.packed, err = packer.Pack(c)
			return y, err
		}
	}, func(task int, y yield) error {
		total.Join(y.Tally)
		if y.Failed > 0 {
			total.addFailures(y.Failed, y.failures)
		}
		advance(int(chunks[task].To - chunks[task].From))
		return out.Images(y.packed)
	})
	return total, err
}

func (y *yield) report(doc *stream.Document, env Env) {
	env.logf("%s: %s escaped, %s failed, the rest with %.2f image boxes each",
		wording.Count(y.OK+y.Escaped+y.Failed, "box"),
		wording.Number(y.Escaped), wording.Number(y.Failed), float64(y.Edges)/float64(max(y.OK, 1)))
	if y.Failed > 0 {
		advice := "try a finer grid, or a domain on which the formulas are defined and continuous"
		if doc.Enclosure.Formula() != "" {
			advice = "try a shorter step, a finer grid, or a domain that avoids poles, sqrt(0) and log(0)"
		}
		place := wording.Place(doc.System, doc.Boxes.Shape(), y.failures)
		env.logf("the failed boxes lie within %s and count as mapping everywhere; %s", place, advice)
	}
}
