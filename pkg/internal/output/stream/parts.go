package stream

import (
	"errors"
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// This file writes and decodes the parts of a divided cell. A reader that skips them has the union of their boxes, of
// which all that it says is true.

const (
	kindDivision kind = "division"
	kindPart     kind = "part"
)

type divisionRecord struct {
	tag  `msgpack:"\xff,inline"`
	Cuts []int `msgpack:"cuts"`
}

type partRecord struct {
	tag   `msgpack:"\xff,inline"`
	ID    int    `msgpack:"id"`
	Part  int    `msgpack:"part"`
	Cells []int  `msgpack:"cells"`
	Runs  []byte `msgpack:"runs"`
}

func (w *Writer) parts(c *continuation.Cell) {
	if c.Cuts == nil {
		return
	}
	w.put(&divisionRecord{tag{kindDivision}, c.Cuts})
	for id, set := range c.Sets {
		for k, boxes := range set.Parts {
			shape := boxes.Shape()
			cells, runs := coordinates(shape.Cells, shape.Dim), packRuns(boxes.Runs(), shape.Dim)
			w.put(&partRecord{tag{kindPart}, id, k, cells, runs})
		}
	}
}

// parts gives the sets of a cell their boxes in each part, if it is divided.
func (d *decoder) parts(c *continuation.Cell, space paramgrid.Space, number int) error {
	r, err := only[divisionRecord](d.part, kindDivision)
	if r == nil || err != nil {
		return err
	}
	parts, ok := space.Cut(number, r.Cuts)
	if !ok {
		return fmt.Errorf("the cuts %v are not one number for each parameter, making 1 to %d parts",
			r.Cuts, paramgrid.MostParts)
	}
	c.Cuts = r.Cuts
	if err := each(d.part, kindPart, func(r *partRecord) error { return d.setInPart(c, r) }); err != nil {
		return err
	}
	for id, set := range c.Sets {
		if len(set.Parts) != parts.Len() {
			return fmt.Errorf("set %d has boxes for %d of %d parts", id, len(set.Parts), parts.Len())
		}
	}
	return nil
}

func (d *decoder) setInPart(c *continuation.Cell, r *partRecord) error {
	if r.ID < 0 || r.ID >= len(c.Sets) || r.Part != len(c.Sets[r.ID].Parts) {
		return fmt.Errorf("part %d of set %d is out of place", r.Part, r.ID)
	}
	shape, err := d.finerShape(r.Cells, d.shape)
	if err != nil {
		return err
	}
	runs, err := unpackRuns(nil, r.Runs, shape.Dim)
	if err != nil {
		return err
	}
	boxes, err := grid.FromRuns(shape, runs)
	if err != nil {
		return err
	}
	if boxes.Len() == 0 {
		return errors.New("the set has no boxes")
	}
	c.Sets[r.ID].Parts = append(c.Sets[r.ID].Parts, boxes)
	return nil
}
