// Package basin proves basins of attraction.
//
// Package reach proves each box. This one chooses the grids, steps and boxes to try. Each level is tested on its own
// box map, the deepest first, and what is known grows outwards and onto ever coarser grids until it reaches
// that of the level above. At the top it covers the whole domain once, and then follows the boundaries of the
// basins down to the grid of level 0 and the halves of its boxes.
package basin

import (
	"slices"
	"sync"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// Halving the boxes at the boundary of a basin gains a layer of one box at most. So it is done only on grids of up to
// mostHalved boxes, and gets few Taylor steps: leastHalvingSteps, and one for every boxesPerHalvingStep of the grid.
const (
	mostHalved          = 1 << 21
	leastHalvingSteps   = 1 << 18
	boxesPerHalvingStep = 4
)

// mostFilled bounds the finer grids on which all of the domain is tried again, for a map.
const mostFilled = 1 << 20

// coveringBoxes bounds, by dimension, the grid on which the whole domain is enclosed afresh.
var coveringBoxes = [grid.MaxDim + 1]int64{1: 1 << 14, 2: 1 << 16, 3: 1 << 18, 4: 1 << 18, 5: 1 << 18, 6: 1 << 18}

type prover struct {
	*morsetree.Tree
	report *claim.Report
	reach  *reach.Prover
	zeros  func() *zeros.Prover
	work   *budget.Budget
	// growing is the part of the work for deeper levels and seeds, and tubes that for staying in the domain.
	growing, tubes *budget.Budget
	// proved is all that is proved, on whichever grids. They overlap.
	proved []*reach.Basins
}

// Prove gives each set that it proves to be an attractor a basin.
func Prove(t *morsetree.Tree, report *claim.Report, search zeros.Search, work *budget.Budget) {
	if !slices.ContainsFunc(t.Sets, mayAttract) {
		return
	}
	b := newProver(t, report, search, work)
	known := make([]*reach.Basins, len(t.Levels))
	for k, level := range t.Levels {
		known[k] = reach.NewBasins(level.Shape(), nil)
	}
	known[0] = b.preview(known[0])
	for k, level := range slices.Backward(t.Levels) {
		known[k] = b.extend(k, known[k])
		if seeds := b.seeds(k, known[k]); len(seeds.Parts) > 0 {
			known[k] = b.extend(k, known[k].With(seeds))
		}
		if up := level.Parent.Level; up >= 0 {
			known[up] = known[up].With(b.coarsen(k, known[k], known[up].Boxes.Shape()))
		}
	}
	if t.Levels[0].Map.Boxes.Full() {
		b.addByHalves(known[0])
	} else {
		b.cover(known[0])
	}
	b.publish()
}

func newProver(t *morsetree.Tree, report *claim.Report, search zeros.Search, work *budget.Budget) *prover {
	f := t.Levels[0].Encloser.Field()
	return &prover{
		Tree: t, report: report, reach: reach.New(t, report),
		zeros: sync.OnceValue(func() *zeros.Prover { return zeros.New(f, t.Machine.Backend, search) }),
		work:  work, growing: work.Share(4), tubes: work.Share(4),
	}
}

// roughly returns a prover that spends some work on images, and halves no box for them.
func (b *prover) roughly(work *budget.Budget) *reach.Prover {
	return b.reach.With(reach.Effort{Images: work, Tubes: b.tubes, Rough: true})
}

// taylorSteps returns a part of the work, of so many steps at most.
func (b *prover) taylorSteps(n int) *budget.Budget {
	return b.work.AtMost(b.Levels[0].Encloser.Steps(int64(n)))
}

// mayAttract passes over sets whose index is not that of an attractor.
func mayAttract(set morsetree.Set) bool {
	return set.Verified && (set.Index == nil || set.Index.Betti[0] > 0)
}

// preview spares the search of a large, full grid the boxes that a coarse one shows to be attracted. That pays if
// it takes less than a step for each box.
func (b *prover) preview(known *reach.Basins) *reach.Basins {
	shape, boxes := known.Boxes.Shape(), b.Levels[0].Map.Boxes
	if !boxes.Full() || int64(boxes.Len()) <= 4*coveringBoxes[shape.Dim] || coarsest(shape) == shape {
		return known
	}
	return b.fill(b.taylorSteps(boxes.Len()), []reach.Step{reach.StepOf(0)}, known.On(coarsest(shape))).On(shape)
}

// coarsest returns the grid on which the whole domain is enclosed afresh.
func coarsest(shape grid.Shape) grid.Shape {
	for shape.Volume(shape.Bounds()) > coveringBoxes[shape.Dim] && shape.Halved(grid.Cell{}) != shape {
		shape = shape.Halved(grid.Cell{})
	}
	return shape
}

// extend adds what the box map of a level shows.
func (b *prover) extend(level int, known *reach.Basins) *reach.Basins {
	return b.keep(known.With(b.roughly(b.work).Attracted(b.reach.MapOf(level), known)))
}

func (b *prover) keep(r *reach.Basins) *reach.Basins {
	b.proved = append(b.proved, r)
	return r
}

// addByHalves adds the boxes near the boundaries of the basins all of whose halves belong to one.
func (b *prover) addByHalves(known *reach.Basins) {
	shape, boxes := known.Boxes.Shape(), b.Levels[0].Map.Boxes.Len()
	fine, ok := doubled(known.Boxes, nil)
	if !ok || known.Boxes.Full() || boxes > mostHalved {
		return
	}
	n := leastHalvingSteps + boxes/boxesPerHalvingStep
	p := b.reach.With(reach.Effort{Images: b.taylorSteps(n), Tubes: b.taylorSteps(n), Rough: true})
	steps := []reach.Step{reach.StepOf(0)}
	if len(b.Levels) > 1 {
		steps = b.steps(0, shorter)
	}
	g := grower{p, steps}
	b.keep(g.grow(known.On(fine), noBound).On(shape))
}

// cover makes up for the boxes that refinement discarded.
func (b *prover) cover(known *reach.Basins) {
	finest := known.Boxes.Shape()
	first := len(b.proved) - 1
	known = b.coarsen(0, known, coarsest(finest))
	coarsened := b.proved[first:]
	work := b.work.Share(4)
	g := grower{b.roughly(work), b.steps(0, shorter)}
	known = b.fill(work, g.steps, known)
	known = b.keep(g.grow(known, noBound))
	for known.Boxes.Shape() != finest && !work.Exhausted() {
		fine, ok := doubled(known.Boxes, &finest.Cells)
		if !ok || known.Boxes.Full() {
			return
		}
		known = known.On(fine)
		for _, earlier := range coarsened {
			if earlier.Boxes.Shape() == fine {
				known = known.With(earlier)
			}
		}
		if fine == finest {
			known = b.extend(0, known)
		}
		if !b.reach.Flow() && fine.Volume(fine.Bounds()) <= mostFilled { // the basin of a map may lie in many pieces
			known = b.fill(work, g.steps, known)
		}
		known = b.keep(g.grow(known, noBound))
	}
}

// fill tests all other boxes of the grid, under the first step that three quarters of the work left allow.
func (b *prover) fill(work *budget.Budget, steps []reach.Step, known *reach.Basins) *reach.Basins {
	all, err := grid.Full(known.Boxes.Shape())
	if err != nil {
		return known
	}
	rest := all.Minus(known.Boxes)
	for _, step := range steps {
		p := b.roughly(work.AtMost(work.Left() / 4 * 3))
		if m := p.Enclose(step, rest); m != nil {
			return known.With(p.Attracted(m, known))
		}
	}
	return known
}

// doubled returns the grid with twice the cells on each axis that has fewer than most, which may be nil. It
// reports whether a set can be worked with on that grid.
func doubled(set *grid.Set, most *grid.Cell) (grid.Shape, bool) {
	const mostRuns, mostBoxes = 1 << 19, grid.MaxBoxes / 4
	shape, growth := set.Shape(), 1
	for a := range shape.Dim {
		if most == nil || shape.Cells[a] < most[a] {
			shape.Cells[a] *= 2
			growth *= 2
		}
	}
	fits := len(set.Runs()) <= mostRuns/growth && set.Len() <= mostBoxes/growth
	return shape, fits && slices.Max(shape.Cells[:]) <= grid.MaxCells
}
