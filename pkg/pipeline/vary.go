package pipeline

import (
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
	"github.com/morseflow/morseflow/pkg/internal/search/timestep"
)

// This file has what mkgrid, enclose and verify do differently with --vary.

// With --adapt, a cell is refined to so many halvings beyond the default depth, and at least so many beyond its own.
const cellHalvings, leastHalvings = 4, 2

// sweep returns the cells that are asked for, or nil, and the flags. Those leave out the shard, so that joined
// shards are a single run. The system has the whole range of each varied parameter.
func (o GridOptions) sweep(sys *system.System, varied []system.Varied) (s *stream.Sweep, flags []string, err error) {
	shard, err := shardOf(o.Shard, o.Shards)
	if len(varied) == 0 && o.Shards != 0 {
		err = errors.New("--shard divides the cells of --vary; to divide one grid, use enclose --shard")
	}
	if len(varied) == 0 || err != nil {
		return nil, nil, err
	}
	s = &stream.Sweep{Shard: shard, Passed: stageNames[afterMkgrid]}
	for _, v := range varied {
		s.Space, err = s.Space.With(sys, v.Name, v.Cells)
		if err != nil {
			return nil, nil, v.Fault(err.Error())
		}
		flags = append(flags, "--vary", v.Text)
	}
	return s, flags, nil
}

// writeCells writes the same grid for each cell.
func writeCells(w io.Writer, s *stream.Sweep, doc *stream.Document) error {
	head := *doc
	head.Boxes = grid.NewBuilder(doc.Boxes.Shape()).Set()
	s.Document = &head
	if err := s.WriteHead(w); err != nil {
		return err
	}
	for _, number := range s.Numbers() {
		bytes, err := s.Encode(&stream.Cell{Number: number, Doc: doc})
		if err == nil {
			_, err = w.Write(bytes)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// sweep encloses each cell. Its flags are checked once, on the system with the whole ranges.
func (o EncloseOptions) sweep(w io.Writer, in *stream.Cells, env Env) error {
	if o.Shards != 0 {
		return errors.New("--shard: the cells of --vary are divided by mkgrid --shard")
	}
	whole, err := o.forAll(in.Sweep)
	if err != nil {
		return err
	}
	steps := &timestep.Cells{Space: in.Space, Spec: whole.System.Spec()}
	steps.BlockWork = cellsShare * stageBudget(in.Document, oneCell).Limit()
	t := transform{need: afterMkgrid, result: afterEnclose, command: whole.History[0]}
	t.head = func(head *stream.Document) error {
		head.System = whole.System
		if len(o.Set) > 0 {
			forgetSurvey(head)
		}
		return nil
	}
	t.cell = func(c *stream.Cell, env Env) error { return o.encloseCell(c, steps, env) }
	return t.sweep(w, in, env)
}

// forAll returns the system of a sweep after --set, and the command as its only history.
func (o EncloseOptions) forAll(s *stream.Sweep) (*stream.Document, error) {
	one := s.Boxes.Shape()
	for a := range one.Dim {
		one.Cells[a] = 1
	}
	boxes, err := grid.Full(one)
	if err != nil {
		return nil, err
	}
	whole := &stream.Document{System: s.System, Boxes: boxes}
	if err := configure(whole, o, nil, Env{}); err != nil {
		return nil, err
	}
	before, after := s.System.Spec().Parameters, whole.System.Spec().Parameters
	for _, p := range before {
		if s.Space.Has(p.Name) && !slices.Contains(after, p) {
			return nil, fmt.Errorf("--set: %s is varied; give mkgrid another --vary", p.Name)
		}
	}
	return whole, nil
}

func (o EncloseOptions) encloseCell(c *stream.Cell, steps *timestep.Cells, env Env) error {
	doc := c.Doc
	if len(o.Set) > 0 {
		sys, err := system.FromSpec(paramgrid.Replace(steps.Spec, steps.Space.Ranges(c.Number)))
		if err != nil {
			return err
		}
		if !doc.Boxes.Full() && !slices.Equal(sys.Spec().Parameters, doc.System.Spec().Parameters) {
			return errors.New("the grid was refined for other parameter values; set parameters in the first enclose")
		}
		doc.System = sys
	}
	*doc = *gridOf(doc)
	doc.Enclosure = &stream.Enclosure{Step: o.Step, Tau: o.Tau}
	if lacksStep(doc) {
		search := func(store *enclose.Store, b *budget.Budget) string { return steps.Choose(c.Number, store, b) }
		if err := chooseStep(doc, search, stageBudget(doc, oneCell), env); err != nil {
			return err
		}
	}
	if doc.Enclosure.Map != nil {
		return nil
	}
	encloser, err := encloserOf(doc, env)
	if err == nil {
		doc.Enclosure.Map = encloser.Map(doc.Boxes, enclose.WithEscapes)
	}
	return err
}

// subdivideCell is subdivideRun for a cell.
func subdivideCell(c *stream.Cell, m enclose.Machine, work *budget.Budget) {
	c.Doc.Tree.Refine(m, lyapunov.Search{}, func(leaves []*morsetree.Leaf) {
		adapt.Halve(startOf(c.Doc, leaves), searchedCell(c), m, work)
	})
}

// searchedCell describes a cell to a search. Its grids get no finer than is of use with such wide ranges.
func searchedCell(c *stream.Cell) adapt.Cell {
	shape := c.Doc.Boxes.Shape()
	depth := bits.Len32(uint32(slices.Max(shape.Cells[:]) - 1))
	halvings := max(defaultDepth[shape.Dim]+cellHalvings-depth, leastHalvings)
	return adapt.Cell{Space: slices.Clone(c.Space), Number: c.Number, Halvings: halvings}
}
