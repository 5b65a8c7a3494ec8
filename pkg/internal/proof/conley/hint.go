package conley

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A Hint is what a quick index says of a set.
type Hint int

// The hints.
const (
	NoIndex Hint = iota
	Trivial
	NonTrivial
)

// Hints computes the index over Z/2, under the enclosed map itself, of the Morse sets with the given
// ids. It steers choices before verification, and is part of no proof.
//
// A set on the boundary has an index if no orbit from it leaves the domain. Where that is trivial, as for a saddle
// that can be invaded, its index within an invariant face, edge or corner counts too.
func Hints(m *boxmap.Map, sets []*grid.Set, ids []int, dynamics Dynamics, threads int) []Hint {
	asked := &verify.Verdict{Criterion: verify.Isolation, Sets: make([]verify.SetVerdict, len(sets))}
	s := newSolver(Problem{
		Map: m, Sets: sets, Verdict: asked, Rigorous: true, Field: 2, Threads: threads, Dynamics: dynamics,
	})
	hints := make([]Hint, len(ids))
	var tasks []*task
	var subjects []int // for each task, its position among the ids
	add := func(k int, boxes *grid.Set, window grid.Rect) {
		tasks, subjects = append(tasks, &task{id: ids[k], boxes: boxes, window: window}), append(subjects, k)
	}
	settle := func() {
		results := make([]claim.Indexed, len(tasks))
		for i, t := range tasks {
			t.result = &results[i]
		}
		s.solve(tasks)
		for i, k := range subjects {
			hints[k] = max(hints[k], hintOf(results[i]))
		}
		tasks, subjects = nil, nil
	}
	for k, p := range ids {
		interior := s.shape.Interior(sets[p].Hull())
		if interior || !s.holdsFailed(sets[p]) && s.staysInside(sets[p]) {
			asked.Sets[p] = verify.SetVerdict{Verified: true, Relative: !interior}
			add(k, sets[p], s.shape.Bounds())
		}
	}
	settle()
	for k, p := range ids {
		if hints[k] != NonTrivial && asked.Sets[p].Relative {
			for _, layer := range dynamics.InvariantLayers(sets[p]) {
				add(k, boundary.Within(sets[p], layer), layer)
			}
		}
	}
	settle()
	return hints
}

func hintOf(r claim.Indexed) Hint {
	switch {
	case len(r.Proved) > 0:
		return NonTrivial
	case r.Index != nil:
		return Trivial
	}
	return NoIndex
}
