package equilibria

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/subdivision"
)

// A cover holds every periodic orbit in the domain. The thinner it is, the fewer boxes have to be followed.
type cover struct {
	*prover
	covering *subdivision.Covering
	boxes    *grid.Set
	lastStep budget.Work // what the last refinement took
	final    bool        // another is not worth its work or its memory
}

func (p *prover) newCover() *cover {
	const cells = 4 // along each axis, which is within all limits of a grid
	shape, _ := grid.NewShape(slices.Repeat([]int{cells}, len(p.System.Axes)), p.System.Periodic())
	boxes, _ := grid.Full(shape)
	e := enclose.New(p.step.Field(), shape, nil, p.Machine)
	c := &cover{prover: p, covering: subdivision.Cover(e, boxes), boxes: boxes}
	worth := 8 * subdivision.CompileWork
	if p.System.Forcing != nil { // its box map is far cheaper than the enclosures that the count takes
		worth = budget.Second / 2
	}
	c.refine(worth)
	return c
}

// refine halves the boxes for as long as that thins the cover, and takes less than some work.
func (c *cover) refine(worth budget.Work) {
	const few, most = 1 << 12, 1 << 23 // boxes
	allowed := c.budget.AtMost(min(worth, c.budget.Left()/4))
	dim := c.boxes.Shape().Dim
	for !c.final && 2*c.lastStep < allowed.Left() {
		before, halves := allowed.Spent(), c.boxes.Len()<<dim
		done := c.covering.Step(1, allowed)
		c.lastStep = max(c.lastStep, allowed.Spent()-before)
		if !done {
			return
		}
		c.boxes = c.covering.Boxes()
		kept := c.boxes.Len()
		c.final = kept == 0 || kept > most>>dim || kept > few && kept > halves-halves/16
	}
}

func (c *cover) meets(x interval.Box) bool {
	return c.boxes.Meets(c.frame(c.boxes.Shape()).Touching(x))
}
