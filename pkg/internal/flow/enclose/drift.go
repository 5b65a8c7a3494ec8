package enclose

import (
	"slices"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/ode"
)

// Transient reports for each set of boxes whether some linear function is proved to increase strictly
// along the flow on the part of its tube inside the domain. Then no point whose flow orbit stays in the
// domain can stay in the set for ever under φ_τ.
//
// It takes the smallest sets first, until the budget is spent on their tubes and on the field there.
func (e *Encloser) Transient(sets []*grid.Set, b *budget.Budget) []bool {
	const batchBoxes = 4096
	var ids []int // of the sets worth a tube
	for p, d := range e.directions(lineUp(sets)) {
		if d != (ode.Vector{}) {
			ids = append(ids, p)
		}
	}
	slices.SortStableFunc(ids, func(p, q int) int { return sets[p].Len() - sets[q].Len() })
	transient := make([]bool, len(sets))
	for len(ids) > 0 {
		batch, boxes := []*grid.Set{sets[ids[0]]}, sets[ids[0]].Len()
		for _, p := range ids[1:] {
			boxes += sets[p].Len()
			if boxes > batchBoxes {
				break
			}
			batch = append(batch, sets[p])
		}
		tubes := e.trace(batch, wholeTubes, b)
		if tubes == nil {
			break
		}
		var evaluations int64
		for _, t := range tubes {
			evaluations += 2 * int64(t.boxes.Len())
		}
		if evaluations > e.affordable(b) {
			b.Spend(b.Left())
			break
		}
		b.Spend(e.Steps(evaluations))
		for k, rises := range e.rising(tubes) {
			transient[ids[k]] = rises
		}
		ids = ids[len(batch):]
	}
	return transient
}

// rising reports for each tube whether a linear function is proved to increase on it.
func (e *Encloser) rising(tubes []orbits) []bool {
	swept, doubted := make([]*grid.Set, len(tubes)), make([]atomic.Bool, len(tubes))
	for k, tube := range tubes {
		swept[k] = tube.boxes
	}
	l := lineUp(swept)
	directions := e.directions(l)
	e.drift(l, func(_, k int) *ode.Vector { return &directions[k] }, func(_, k int, rises bool, _ *ode.Vector) {
		if !rises {
			doubted[k].Store(true)
		}
	})
	rising := make([]bool, len(tubes))
	for k, tube := range tubes {
		rising[k] = len(tube.lost) == 0 && !doubted[k].Load()
	}
	return rising
}

// directions proposes for each set a direction along which it drifts, or the zero Vector.
func (e *Encloser) directions(l lineup) []ode.Vector {
	velocities, directions := e.velocities(l), make([]ode.Vector, len(l.sets))
	for p, set := range l.sets {
		own := velocities[l.first[p]:l.first[p+1]]
		for a := range e.g.Shape.Dim {
			if mayEncircle(set, a) { // on a circle, the coordinate is no function
				for i := range own {
					own[i][a] = 0
				}
			}
		}
		directions[p] = commonDirection(own, e.g.Shape.Dim)
	}
	return directions
}

// NoEquilibrium reports whether the field is proved not to vanish on the boxes, or on their halves.
func (e *Encloser) NoEquilibrium(boxes *grid.Set) bool {
	const halvings = 4
	for level, limit := 0, 4*boxes.Len()+1024; boxes.Len() <= limit; level++ {
		l := lineUp([]*grid.Set{boxes})
		velocities, doubted := e.velocities(l), make([]bool, l.len())
		e.drift(l,
			func(i, _ int) *ode.Vector { return &velocities[i] },
			func(i, _ int, rises bool, _ *ode.Vector) { doubted[i] = !rises })
		rest, err := boxes.Filter(func(i int) bool { return doubted[i] }).Refine()
		if err != nil || rest.Len() == 0 || level == halvings {
			return err == nil && rest.Len() == 0
		}
		boxes, e = rest, e.On(rest.Shape())
	}
	return false
}

// drift runs Solver.Drift on a lineup, from several goroutines.
func (e *Encloser) drift(
	l lineup, direction func(i, set int) *ode.Vector, report func(i, set int, rises bool, velocity *ode.Vector),
) {
	e.inTasks(l.len(), func(w *Worker, from, to int) {
		owner := w.takeFrom(l, from, to)
		w.solver.Drift(w.whole,
			func(i int) *ode.Vector { return direction(from+i, owner[i]) },
			func(i int, rises bool, v *ode.Vector) { report(from+i, owner[i], rises, v) })
	})
}

// velocities estimates the field at the centre of each box, in cells per unit of time.
func (e *Encloser) velocities(l lineup) []ode.Vector {
	all, none := make([]ode.Vector, l.len()), new(ode.Vector)
	e.drift(l, func(int, int) *ode.Vector { return none }, func(i, _ int, _ bool, v *ode.Vector) { all[i] = *v })
	return all
}

// Velocities estimates the field at the centre of each box, in boxes per unit of time.
func (e *Encloser) Velocities(boxes *grid.Set) []ode.Vector {
	return e.velocities(lineUp([]*grid.Set{boxes}))
}

// mayEncircle reports whether an axis is periodic and the set has a box at each of its positions.
func mayEncircle(set *grid.Set, axis int) bool {
	shape := set.Shape()
	if !shape.Periodic[axis] || set.Len() < int(shape.Cells[axis]) {
		return false
	}
	seen := make([]bool, shape.Cells[axis])
	missing := len(seen)
	for _, c := range set.All() {
		if !seen[c[axis]] {
			seen[c[axis]] = true
			missing--
		}
	}
	return missing == 0
}
