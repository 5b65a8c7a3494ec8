package basin

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// seedCells is, by dimension, the least number of cells across a seed in a trap.
var seedCells = [grid.MaxDim + 1]float64{1: 16, 2: 16, 3: 8, 4: 4, 5: 4, 6: 4}

// seedCost is the work of a seed apart from its images: mostly that of compiling the step for each of its grids.
const seedCost = budget.Second / 100

// seeds starts the basins of those sets of a level that its box map does not show to attract. It returns them on
// the grid of the level.
func (b *prover) seeds(level int, known *reach.Basins) *reach.Basins {
	shape := known.Boxes.Shape()
	all := reach.NewBasins(shape, nil)
	for id, set := range b.Sets {
		if set.Level != level || !mayAttract(set) || known.Parts[reach.Limit(id)] != nil {
			continue
		}
		if b.growing.Left() < seedCost {
			break
		}
		b.growing.Spend(seedCost)
		seed := b.forwardOrbit(id)
		if seed == nil {
			seed = b.trapped(id, shape)
		}
		if seed != nil {
			all = all.With(b.coarsen(level, seed, shape))
		}
	}
	return all
}

// forwardOrbit returns the boxes that a set reaches, if they all tend to it; they may lie beyond its level. If they do
// not on its own grid, it tries their halves.
func (b *prover) forwardOrbit(id int) *reach.Basins {
	p := b.reach.With(reach.Effort{Images: b.growing.Share(4), Tubes: b.tubes})
	boxes, step := b.Sets[id].Boxes, reach.StepOf(b.Sets[id].Level)
	for range 2 {
		limit, way := p.Follow(step, reach.Stratum(boxes.Shape().Bounds()), boxes, nil)
		if limit == reach.Limit(id) {
			return way
		}
		fine, ok := doubled(boxes, nil)
		if !ok || b.sink(id) != nil { // which has a surer way
			break
		}
		boxes = boxes.Outer(fine)
	}
	return nil
}

// sink returns the hull of the hyperbolic sink that a set is proved to be, or nil.
func (b *prover) sink(id int) interval.Box {
	found := b.report.Sets[id]
	if b.Sets[id].Verified && found.Exact && len(found.Equilibria) == 1 && found.Equilibria[0].Unstable == 0 {
		return found.Equilibria[0].Hull
	}
	return nil
}

// room returns a box round a sink, about as large as the Morse set of its level, and clear of the boundary if
// that set is.
func (b *prover) room(id int) interval.Box {
	whole := b.Boxes(b.Sets[id].Node)
	shape, r := whole.Shape(), whole.Hull()
	f := coords.New(b.System, shape)
	at := f.Touching(b.sink(id))
	for a := range shape.Dim {
		if shape.Periodic[a] {
			radius := min(r.Hi[a]-r.Lo[a], shape.Cells[a]/4)
			r.Lo[a], r.Hi[a] = at.Lo[a]-radius, at.Hi[a]+radius
		} else {
			r.Lo[a], r.Hi[a] = min(r.Lo[a], at.Lo[a]), max(r.Hi[a], at.Hi[a])
		}
	}
	return f.Outer(r)
}

// trapped returns boxes round a sink that lie in a trap, on a grid that refines the given one. It is nil if the
// set is no sink or has no trap that serves.
func (b *prover) trapped(id int, shape grid.Shape) *reach.Basins {
	if b.sink(id) == nil {
		return nil
	}
	trap := b.zeros().Trap(b.sink(id), b.room(id), b.growing.Share(2))
	if trap == nil || trap.Inner == nil {
		return nil
	}
	boxes := b.boxesIn(trap, shape)
	if boxes == nil {
		return nil
	}
	return reach.NewBasins(boxes.Shape(), map[reach.Limit]*grid.Set{reach.Limit(id): boxes})
}

// boxesIn returns a rectangle of boxes that is proved to lie in a trap, on a grid that refines the given one. It is nil
// if there is none, or if orbits from the trap may leave the domain.
func (b *prover) boxesIn(trap *zeros.Trap, shape grid.Shape) *grid.Set {
	f := coords.New(b.System, shape)
	for a, side := range trap.Inner {
		width := f.Position(a, side.Hi) - f.Position(a, side.Lo)
		for width < seedCells[shape.Dim] && shape.Cells[a] <= grid.MaxCells/2 {
			width *= 2
			shape.Cells[a] *= 2
		}
	}
	f = coords.New(b.System, shape)
	outer := f.Touching(trap.Outer)
	if shape.Volume(outer) > grid.MaxBoxes {
		return nil
	}
	if faces := boundary.Beyond(&shape, &outer); faces != 0 {
		walls := boundary.Of(b.Levels[0].Encloser.Field())
		if _, leaves := walls.ExitAmong(faces, grid.FromRect(shape, outer)); leaves {
			return nil
		}
	}
	// Cells that touch the sides of Inner may stick out of it.
	inner := f.Touching(trap.Inner)
	for a := range shape.Dim {
		inner.Lo[a]++
		inner.Hi[a]--
		if inner.Lo[a] > inner.Hi[a] {
			return nil
		}
	}
	if !trap.Holds(f.Outer(inner)) {
		return nil
	}
	return grid.FromRect(shape, inner)
}
