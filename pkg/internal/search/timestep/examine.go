package timestep

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// This file foresees what verify would say of a trial on the first grid.

const (
	mostSets  = 1000 // beyond this the step is plainly too short, and no index is computed
	tubeSteps = 16   // about what the tube of a box costs, for each Taylor step of its image

	// PerIndexed is the work of the index of a set, for each of its boxes.
	PerIndexed budget.Work = 1500
)

// examine judges the sets as verify would if those with a trivial index were dropped. It begins with the best that
// their shapes allow, and learns more for as long as the trial is promising.
func (c *chooser) examine(t *Trial, promising func() bool) {
	t.Separated, t.outlook = len(t.Sets), verifiable
	t.thick = len(t.Sets) > mostSets || slices.ContainsFunc(t.Sets, Thick)
	tubes := t.Encloser.Steps(int64(tubeSteps * t.StepsPerBox * float64(t.Volume)))
	if len(t.Sets) > mostSets || c.rough && t.thick && tubes > DearBox*budget.Work(c.boxes.Len()) {
		t.Separated, t.outlook = 0, unexamined
		return
	}
	if !promising() {
		return
	}
	nonTrivial := t.index(c.Budget)
	t.Separated = len(nonTrivial)
	if !promising() {
		return
	}
	checker := verify.Checker{Map: t.Map, Encloser: t.Encloser, Rigorous: true, Brief: true}
	c.Budget.Spend(tubes / tubeSteps) // a brief check follows most boxes once, and few by their tubes
	for _, s := range checker.Check(&morse.Decomposition{Sets: nonTrivial, Invariant: t.Map.Boxes}).Sets {
		if !s.Verified {
			t.Separated--
			t.outlook = flawed
		}
	}
}

// index returns the sets with a non-trivial index, and notes those with none.
func (t *Trial) index(b *budget.Budget) (nonTrivial []*grid.Set) {
	all := make([]int, len(t.Sets))
	for p := range all {
		all[p] = p
	}
	for p, hint := range Hints(t.Map, t.Encloser, t.Sets, all, b) {
		set := t.Sets[p]
		shape := set.Shape()
		inner := shape.Interior(set.Hull())
		switch {
		case hint == conley.NonTrivial:
			nonTrivial = append(nonTrivial, set)
		case hint != conley.NoIndex:
		case inner && set.Len() > fewBoxes:
			t.outlook = flawed
		case !inner && set.Len() > 1<<shape.Dim+2*int(t.Failed):
			t.outlook = min(t.outlook, adrift)
		}
	}
	return nonTrivial
}

// Separates reports whether one of the next largest sets of a trial, after the largest, has a non-trivial index.
func (t *Trial) Separates(b *budget.Budget) bool {
	const mostAsked = 16 // the rest is a fringe of tiny sets
	if len(t.Sets) < 2 {
		return false
	}
	ids := make([]int, len(t.Sets))
	for p := range ids {
		ids[p] = p
	}
	slices.SortStableFunc(ids, func(p, q int) int { return t.Sets[q].Len() - t.Sets[p].Len() })
	hints := Hints(t.Map, t.Encloser, t.Sets, ids[1:min(len(ids), mostAsked)], b)
	return slices.Contains(hints, conley.NonTrivial)
}

// Hints is conley.Hints, charged to a budget.
func Hints(m *boxmap.Map, e *enclose.Encloser, sets []*grid.Set, ids []int, b *budget.Budget) []conley.Hint {
	if len(ids) == 0 {
		return nil
	}
	for _, p := range ids {
		b.Spend(PerIndexed * budget.Work(sets[p].Len()))
	}
	return conley.Hints(m, sets, ids, e, e.Threads)
}
