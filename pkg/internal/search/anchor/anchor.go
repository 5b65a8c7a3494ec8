// Package anchor chooses the time steps for the cells of a parameter space. It proves nothing.
//
// The space is cut into a few blocks. The pilot runs once for the cell in the middle of each, its anchor, and the
// other cells begin with that step. So the step of a cell does not depend on which others are computed with it.
package anchor

import (
	"math"
	"strconv"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/search/pilot"
)

const (
	leastBlock   = 8 // cells along an axis
	mostRetreats = 3
	mostPerBox   = 1500 // Taylor steps
)

// mostBlocks along one axis is indexed by the number of axes.
var mostBlocks = [paramgrid.MostAxes + 1]int{1: 4, 2: 3, 3: 2}

// A Chooser serves one space. It is safe for concurrent use.
type Chooser struct {
	Space paramgrid.Space
	Spec  system.Spec

	anchors sync.Map // from the number of a cell to a func() pilot.Choice
}

// anchorOf returns the middle cell of the block of a cell.
func (c *Chooser) anchorOf(cell int) int {
	at := c.Space.Position(cell)
	for k, a := range c.Space {
		blocks := min(max(a.Cells/leastBlock, 1), mostBlocks[len(c.Space)])
		at[k] = (2*(at[k]*blocks/a.Cells) + 1) * a.Cells / (2 * blocks)
	}
	return c.Space.Number(at)
}

// Choose picks the step of a flow for a cell, which has the given system and boxes.
func (c *Chooser) Choose(cell int, sys *system.System, boxes *grid.Set, m enclose.Machine) pilot.Choice {
	if !boxes.Full() { // no other cell has these boxes
		return pilot.Choose(sys, boxes, m)
	}
	anchor := c.anchorOf(cell)
	first, _ := c.anchors.LoadOrStore(anchor, sync.OnceValue(func() pilot.Choice {
		there, err := system.FromSpec(paramgrid.Replace(c.Spec, c.Space.Ranges(anchor)))
		if err != nil {
			return pilot.Choice{Formula: "1"}
		}
		choice := pilot.Choose(there, boxes, m)
		choice.Map = nil
		return choice
	}))
	return advance(retreat(first.(func() pilot.Choice)(), sys, boxes, m), sys, m)
}

// retreat shortens a step for as long as it is too dear, or that saves boxes from failing.
func retreat(first pilot.Choice, sys *system.System, boxes *grid.Set, m enclose.Machine) pilot.Choice {
	best, limit := first, enclose.Cost{Steps: mostPerBox * int64(boxes.Len()), Failed: math.MaxInt64}
	for k := 0; k <= mostRetreats; k++ {
		next := shortened(first, 1<<(2*k))
		step, err := sys.ParseStep(next.Formula)
		if err != nil {
			break
		}
		var cost enclose.Cost
		if next.Map, cost = enclose.New(field.Of(sys), boxes.Shape(), step, m).TryCost(boxes, limit); next.Map == nil && best.Map != nil {
			break
		}
		if best = next; next.Map != nil {
			if limit.Failed = cost.Failed / 2; cost.Failed == 0 {
				break
			}
		}
	}
	return best
}

func shortened(c pilot.Choice, times int) pilot.Choice {
	if times == 1 {
		return c
	}
	if time, err := strconv.ParseFloat(c.Formula, 64); err == nil {
		c.Formula = strconv.FormatFloat(time/float64(times), 'g', 2, 64)
	} else {
		c.Formula += "/" + strconv.Itoa(times)
	}
	return c
}
