package basin

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/coords"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/reach"
)

const (
	mostSeeds  = 64 // on one level
	seedAcross = 16 // cells on each axis in the plane; half as many in three dimensions, and a quarter beyond
)

// seeds starts the basins of those sets of a level that its box map does not show to attract. It returns them on
// the grid of the level.
func (b *prover) seeds(level int, known *reach.Region) *reach.Region {
	shape := known.Boxes.Shape()
	all, tries := reach.NewRegion(shape, nil), 0
	for id, set := range b.Sets {
		if set.Level != level || !mayAttract(set) || known.Parts[reach.Fate(id)] != nil || tries == mostSeeds {
			continue
		}
		tries++
		seed := b.reach(id)
		if seed == nil {
			seed = b.trapped(id, shape)
		}
		if seed != nil {
			all = all.With(b.climb(level, seed, shape))
		}
	}
	return all
}

// reach returns the boxes that a set reaches, if they all tend to it; they may lie beyond its level. If they do not
// on its own grid, it tries their halves.
func (b *prover) reach(id int) *reach.Region {
	granted := b.climbing / 4
	b.scout.Budget, b.scout.Rough = granted, false
	defer func() { b.climbing, b.scout.Rough = b.climbing-granted+max(0, b.scout.Budget), true }()
	boxes, step := b.Sets[id].Boxes, reach.Step{Level: b.Sets[id].Level}
	for range 2 {
		shape := boxes.Shape()
		if fate, way := b.scout.Follow(step, reach.Space(shape.Bounds()), boxes, nil); fate == reach.Fate(id) {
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
	if found := b.report.Sets[id]; b.Sets[id].Verified && found.Exact && len(found.Equilibria) == 1 && found.Equilibria[0].Unstable == 0 {
		return found.Equilibria[0].Hull
	}
	return nil
}

// room returns a box round a sink, about as large as the Morse set of its level, and clear of the boundary if
// that set is.
func (b *prover) room(id int) interval.Box {
	set := b.Sets[id]
	whole := b.Levels[set.Level].Morse.Sets[set.Local]
	shape, r := whole.Shape(), whole.Hull()
	f := coords.New(b.System, shape)
	at := f.Touching(b.sink(id))
	for a := range shape.Dim {
		if reach := min(r.Hi[a]-r.Lo[a], shape.Cells[a]/4); shape.Periodic[a] {
			r.Lo[a], r.Hi[a] = at.Lo[a]-reach, at.Hi[a]+reach
		} else {
			r.Lo[a], r.Hi[a] = min(r.Lo[a], at.Lo[a]), max(r.Hi[a], at.Hi[a])
		}
	}
	return f.Outer(r)
}

// trapped returns boxes round a sink that lie in a trap, on a grid that refines the given one. It is nil if the
// set is no sink or has no trap, or if orbits from that may leave the domain.
func (b *prover) trapped(id int, shape grid.Shape) *reach.Region {
	if b.sink(id) == nil {
		return nil
	}
	trap := b.field().Trap(b.sink(id), b.room(id), budget.New(budget.Second))
	if trap == nil || trap.Inner == nil {
		return nil
	}
	across := float64(int(seedAcross) >> min(2, max(0, shape.Dim-2)))
	f := coords.New(b.System, shape)
	for a, side := range trap.Inner {
		for width := f.Position(a, side.Hi) - f.Position(a, side.Lo); width < across && shape.Cells[a] <= grid.MaxCells/2; width *= 2 {
			shape.Cells[a] *= 2
		}
	}
	f = coords.New(b.System, shape)
	outer := f.Touching(trap.Outer)
	if shape.Volume(outer) > grid.MaxBoxes {
		return nil
	}
	if faces := boundary.Beyond(&shape, &outer); faces != 0 {
		if _, leaves := boundary.Of(field.Of(b.System)).ExitAmong(faces, grid.FromRect(shape, outer)); leaves {
			return nil
		}
	}
	// Cells that touch the sides of Inner may stick out of it.
	inner := f.Touching(trap.Inner)
	for a := range shape.Dim {
		if inner.Lo[a], inner.Hi[a] = inner.Lo[a]+1, inner.Hi[a]-1; inner.Lo[a] > inner.Hi[a] {
			return nil
		}
	}
	if !trap.Holds(f.Outer(inner)) {
		return nil
	}
	return reach.NewRegion(shape, map[reach.Fate]*grid.Set{reach.Fate(id): grid.FromRect(shape, inner)})
}
