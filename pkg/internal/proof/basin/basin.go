// Package basin proves basins of attraction.
//
// Package onward proves each box. This one chooses the grids and the boxes to try. Each level settles its own
// box map, the deepest first, and what is known grows outwards and onto ever coarser grids until it reaches
// that of the level above. At the top it covers the whole domain once, and then follows the edges of the
// basins down to the grid of level 0 and the halves of its boxes.
package basin

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// The Taylor steps for each kind of work.
const (
	climbingBudget  = 1 << 22 // from all deeper levels and sinks together; each may take half of what is left
	coveringBudget  = 3 << 22 // on a refined grid, to make up for the boxes that it lacks
	polishingBudget = 1 << 18 // on halves, and a quarter of a step for each box of the grid
)

// polishingBoxes is the largest grid whose boxes are tried in halves.
const polishingBoxes = 1 << 21

// fillingBoxes bounds the finer grids on which all of the domain is tried again, for a map.
const fillingBoxes = 1 << 20

// coveringBoxes bounds, by dimension, the grid on which the whole domain is enclosed afresh.
var coveringBoxes = [grid.MaxDim + 1]int64{1: 1 << 14, 2: 1 << 16, 3: 1 << 18, 4: 1 << 18, 5: 1 << 18, 6: 1 << 18}

type prover struct {
	*morsetree.Tree
	report   *claim.Report
	scout    *reach.Scout
	field    func() *zeros.Prover
	climbing int64 // what is left of its budget
	// sheets are all that is proved, on whichever grids. They overlap.
	sheets []*reach.Region
}

// Prove gives each set that it proves to be an attractor a basin.
func Prove(p *morsetree.Tree, report *claim.Report, search zeros.Search) {
	if !slices.ContainsFunc(p.Sets, mayAttract) {
		return
	}
	b := &prover{Tree: p, report: report, scout: reach.NewScout(p, report), climbing: climbingBudget}
	b.field = sync.OnceValue(func() *zeros.Prover { return zeros.New(field.Of(p.System), p.Machine.Backend, search) })
	b.scout.Rough = true
	known := make([]*reach.Region, len(p.Levels))
	for k, level := range p.Levels {
		known[k] = reach.NewRegion(level.Map.Boxes.Shape(), nil)
	}
	known[0] = b.preview(known[0])
	for k, level := range slices.Backward(p.Levels) {
		step := reach.Step{Level: k}
		known[k] = b.settle(step, known[k])
		if seeds := b.seeds(k, known[k]); len(seeds.Parts) > 0 {
			known[k] = b.settle(step, known[k].With(seeds))
		}
		if up := level.Parent.Level; up >= 0 {
			known[up] = known[up].With(b.climb(k, known[k], known[up].Boxes.Shape()))
		}
	}
	if root := known[0]; p.Levels[0].Map.Boxes.Full() {
		b.polish(root)
	} else {
		b.cover(root)
	}
	b.publish()
}

// mayAttract passes over sets whose index is not that of an attractor.
func mayAttract(set morsetree.Set) bool {
	return set.Verified && (set.Index == nil || set.Index.Betti[0] > 0)
}

// preview spares the search of a large, full grid the boxes that a coarse one settles.
func (b *prover) preview(known *reach.Region) *reach.Region {
	shape, boxes := known.Boxes.Shape(), b.Levels[0].Map.Boxes
	if !boxes.Full() || int64(boxes.Len()) <= 4*coveringBoxes[shape.Dim] || coarsest(shape) == shape {
		return known
	}
	b.scout.Budget = int64(boxes.Len())
	return b.fill([]reach.Step{{}}, known.On(coarsest(shape))).On(shape)
}

// coarsest returns the grid on which the whole domain is enclosed afresh.
func coarsest(shape grid.Shape) grid.Shape {
	for shape.Volume(shape.Bounds()) > coveringBoxes[shape.Dim] && shape.Halved(grid.Cell{}) != shape {
		shape = shape.Halved(grid.Cell{})
	}
	return shape
}

// settle adds what the box map of a level shows.
func (b *prover) settle(step reach.Step, known *reach.Region) *reach.Region {
	return b.keep(known.With(b.scout.Settle(step, b.Levels[step.Level].Map, known)))
}

func (b *prover) keep(r *reach.Region) *reach.Region {
	b.sheets = append(b.sheets, r)
	return r
}

// polish adds the boxes near the edges of the basins all of whose halves belong to one.
func (b *prover) polish(known *reach.Region) {
	shape := known.Boxes.Shape()
	fine, ok := doubled(known.Boxes, nil)
	if !ok || known.Boxes.Full() || b.Levels[0].Map.Boxes.Len() > polishingBoxes {
		return
	}
	b.scout.Budget = polishingBudget + int64(b.Levels[0].Map.Boxes.Len()/4)
	b.scout.Tracing = b.scout.Budget / 8
	steps := []reach.Step{{}}
	if len(b.Levels) > 1 {
		steps = b.steps(0, shorter)
	}
	b.keep(b.grow(&steps, known.On(fine), 0).On(shape))
}

// cover makes up for the boxes that refinement discarded.
func (b *prover) cover(known *reach.Region) {
	finest := known.Boxes.Shape()
	first := len(b.sheets) - 1
	known = b.climb(0, known, coarsest(finest))
	climbed := b.sheets[first:]
	b.scout.Budget = coveringBudget
	steps := b.steps(0, shorter)
	known = b.fill(steps, known)
	for known = b.keep(b.grow(&steps, known, 0)); known.Boxes.Shape() != finest && b.scout.Budget > 0; {
		fine, ok := doubled(known.Boxes, &finest.Cells)
		if !ok || known.Boxes.Full() {
			return
		}
		known = known.On(fine)
		for _, sheet := range climbed {
			if sheet.Boxes.Shape() == fine {
				known = known.With(sheet)
			}
		}
		if fine == finest {
			known = b.settle(reach.Step{}, known)
		}
		if !b.scout.Flow && fine.Volume(fine.Bounds()) <= fillingBoxes { // the basin of a map may lie in many pieces
			known = b.fill(steps, known)
		}
		known = b.keep(b.grow(&steps, known, 0))
	}
}

// fill settles all other boxes of the grid, under the first step that the budget allows.
func (b *prover) fill(steps []reach.Step, known *reach.Region) *reach.Region {
	all, err := grid.Full(known.Boxes.Shape())
	if err != nil {
		return known
	}
	rest := all.Minus(known.Boxes)
	for _, step := range steps {
		reserve := b.scout.Budget / 4
		b.scout.Budget -= reserve
		m := b.scout.Enclose(step, rest)
		if b.scout.Budget += reserve; m != nil {
			return known.With(b.scout.Settle(step, m, known))
		}
	}
	return known
}

// doubled returns the grid with twice the cells on each axis that has fewer than most, which may be nil. It
// reports whether a set can be worked with on that grid.
func doubled(set *grid.Set, most *grid.Cell) (grid.Shape, bool) {
	const mostRuns, mostBoxes = 1 << 18, grid.MaxBoxes / 4
	shape, growth := set.Shape(), 1
	for a := range shape.Dim {
		if most == nil || shape.Cells[a] < most[a] {
			shape.Cells[a], growth = 2*shape.Cells[a], 2*growth
		}
	}
	return shape, slices.Max(shape.Cells[:]) <= grid.MaxCells && len(set.Runs()) <= 2*mostRuns/growth && set.Len() <= mostBoxes/growth
}
