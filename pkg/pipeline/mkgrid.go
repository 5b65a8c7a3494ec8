package pipeline

import (
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// GridOptions size a grid and change its system. With neither Depth nor Cells, the size suits the dimension.
type GridOptions struct {
	Depth int   // 2^Depth boxes on each axis
	Cells []int // the number of boxes on each axis, or one number for all

	Domain []string // ranges that replace or complete those of the file, each as x=LO:HI,y=LO:HI
	Set    []string // values of parameters, each as NAME=VALUE or NAME=[LO,HI]

	// Adapt asks Verify, when it repairs, for the finest decomposition that it finds within the budget.
	Adapt bool
	// Budget bounds the searches of each later stage, at about so many seconds of one core; 0 is the default for
	// the dimension.
	Budget int

	// Vary cuts the ranges of up to three parameters into cells, each as NAME=LO:HI/N. Every stage then works
	// cell by cell, and Budget is that of one cell.
	Vary []string
	// Shard and Shards, unless both are 0, ask for part Shard, from 1, of Shards of those cells.
	// Render joins the parts.
	Shard, Shards int

	// Log, unless nil, gets the warnings about the system, and what was decided in importing it.
	Log func(message string)
}

// defaultDepth is indexed by the dimension.
var defaultDepth = [grid.MaxDim + 1]int{1: 10, 2: 8, 3: 6, 4: 4, 5: 3, 6: 3}

// Mkgrid reads a system file, an XPPAUT file or an SBML file, and writes the stream of a uniform grid on
// its domain. It chooses any range that neither the file nor the options give.
func Mkgrid(w io.Writer, systemFile Input, o GridOptions) error {
	read, err := o.readSystem(systemFile)
	if err != nil {
		return err
	}
	sys := read.System
	sweep, varied, err := o.sweep(sys, read.Varied)
	if err != nil {
		return err
	}
	cells, flags, err := o.resolve(len(sys.Axes))
	if err != nil {
		return err
	}
	shape, err := grid.NewShape(cells, sys.Periodic())
	if err != nil {
		return fmt.Errorf("%s: %w", strings.Join(flags, " "), err)
	}
	boxes, err := grid.Full(shape)
	if err != nil {
		return fmt.Errorf("%w; begin with a coarser one and use mkgrid --refine", err)
	}
	doc := &stream.Document{System: sys, Boxes: boxes, Rigorous: true, Survey: read.survey}
	effort, err := o.setBudget(doc)
	if err != nil {
		return err
	}
	if o.Adapt {
		if err := o.adaptAxes(doc); err != nil {
			return err
		}
	}
	if read.chosen != "" {
		o.Domain = append(slices.Clone(o.Domain), read.chosen)
	}
	command := slices.Concat([]string{"mkgrid"}, effort, flags, o.changes(), varied, []string{systemFile.Name})
	doc.History = [][]string{command}
	if sweep != nil {
		return writeCells(w, sweep, doc)
	}
	return stream.Write(w, doc)
}

// resolve returns the cells on each axis, and the flags that ask for them.
func (o GridOptions) resolve(dim int) (cells []int, flags []string, err error) {
	if len(o.Cells) > 0 {
		if o.Depth != 0 {
			return nil, nil, errors.New("give --depth or --cells, not both")
		}
		cells = o.Cells
		if len(cells) == 1 {
			cells = slices.Repeat(cells, dim)
		}
		numbers := make([]string, len(cells))
		for a, n := range cells {
			numbers[a] = strconv.Itoa(n)
		}
		return cells, []string{"--cells", strings.Join(numbers, ",")}, nil
	}
	depth := o.Depth
	if depth == 0 {
		depth = defaultDepth[dim]
		if o.Adapt && len(o.Vary) > 0 && dim == 2 {
			depth-- // every cell pays for the first grid
		}
	}
	if most := bits.TrailingZeros(grid.MaxCells); depth < 0 || depth > most {
		return nil, nil, fmt.Errorf("--depth %d: the limits are 0 and %d", depth, most)
	}
	return slices.Repeat([]int{1 << depth}, dim), []string{"--depth", strconv.Itoa(depth)}, nil
}

// Refine reads a stream that has passed scc, and writes the grid of the boxes that can hold invariant
// points, each halved on every axis.
func Refine(w io.Writer, inputs []Input, env Env) error {
	t := transform{need: afterSCC, result: afterMkgrid, command: []string{"mkgrid", "--refine"}, apply: refine}
	t.head = func(head *stream.Document) (err error) {
		head.Boxes, err = head.Boxes.Refine()
		return err
	}
	return t.run(w, inputs, env)
}

func refine(doc *stream.Document, env Env) error {
	if err := auditInvariant(doc, env); err != nil {
		return err
	}
	boxes, err := doc.Morse.Invariant.Refine()
	if err != nil {
		return err
	}
	env.logf("kept %s of %s and halved them into %s", wording.Number(doc.Morse.Invariant.Len()),
		wording.Count(doc.Boxes.Len(), "box"), wording.Number(boxes.Len()))
	*doc = *gridOf(doc)
	doc.Boxes = boxes
	return nil
}

// gridOf returns a document without the results of the stages after mkgrid.
func gridOf(doc *stream.Document) *stream.Document {
	return &stream.Document{
		System: doc.System, Boxes: doc.Boxes, Rigorous: doc.Rigorous,
		Adapt: doc.Adapt, Budget: doc.Budget, History: doc.History, Survey: doc.Survey,
	}
}
