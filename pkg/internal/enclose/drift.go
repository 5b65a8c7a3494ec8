package enclose

import (
	"math"
	"sync/atomic"

	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/ode"
)

// Monotone reports for each set whether some linear function is proved to increase strictly along
// the flow on all of it. No orbit can then stay in the set for ever.
func (e *Encloser) Monotone(sets []*grid.Set) []bool {
	l := lineUp(sets)
	headings := e.headings(l)
	directions, doubted := make([]ode.Vector, len(sets)), make([]atomic.Bool, len(sets))
	for p, s := range sets {
		directions[p] = commonDirection(headings[l.first[p]:l.first[p+1]], s)
	}
	e.drift(l, func(_, set int) *ode.Vector { return &directions[set] }, func(_, set int, rises bool, _ *ode.Vector) {
		if !rises {
			doubted[set].Store(true)
		}
	})
	monotone := make([]bool, len(sets))
	for p := range sets {
		monotone[p] = !doubted[p].Load()
	}
	return monotone
}

// NoEquilibrium reports whether the field is proved not to vanish on the boxes, or on their halves.
func (e *Encloser) NoEquilibrium(boxes *grid.Set) bool {
	const halvings = 4
	for level, limit := 0, 4*boxes.Len()+1024; boxes.Len() <= limit; level++ {
		l := lineUp([]*grid.Set{boxes})
		headings, doubted := e.headings(l), make([]bool, l.len())
		e.drift(l, func(i, _ int) *ode.Vector { return &headings[i] }, func(i, _ int, rises bool, _ *ode.Vector) { doubted[i] = !rises })
		rest, err := boxes.Filter(func(i int) bool { return doubted[i] }).Refine()
		if err != nil || rest.Len() == 0 || level == halvings {
			return err == nil && rest.Len() == 0
		}
		boxes, e = rest, e.On(rest.Shape())
	}
	return false
}

// drift runs Solver.Drift on a lineup, from several goroutines.
func (e *Encloser) drift(l lineup, direction func(i, set int) *ode.Vector, report func(i, set int, rises bool, velocity *ode.Vector)) {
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

// headings returns the velocities scaled to length 1.
func (e *Encloser) headings(l lineup) []ode.Vector {
	all := e.velocities(l)
	for i := range all {
		length := math.Sqrt(dot(&all[i], &all[i]))
		for a := range all[i] {
			all[i][a] /= length
		}
	}
	return all
}

func dot(x, y *ode.Vector) (sum float64) {
	for a := range x {
		sum += float64(x[a] * y[a]) // not fused, so that all processors agree
	}
	return sum
}

// commonDirection looks for a direction at an acute angle to all headings: the centre of the least
// ball around them, approached by stepping towards the worst one. A linear function is no function on
// a circle, so the direction ignores every periodic axis that the set may go round.
func commonDirection(headings []ode.Vector, set *grid.Set) ode.Vector {
	const rounds = 24
	var usable, direction ode.Vector
	for a := range set.Shape().Dim {
		if !mayEncircle(set, a) {
			usable[a] = 1
		}
	}
	for k := range min(rounds, 4*len(headings)-3) {
		worst, least := 0, math.Inf(1)
		for i := range headings {
			if d := dot(&direction, &headings[i]); d < least {
				worst, least = i, d
			}
		}
		for a := range direction {
			direction[a] += (float64(usable[a]*headings[worst][a]) - direction[a]) / float64(k+1)
		}
	}
	return direction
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
