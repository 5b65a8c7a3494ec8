package conley

import (
	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/verify"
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
func Hints(m *boxmap.Map, sets []*grid.Set, ids []int, dynamics Dynamics, threads int) []Hint {
	asked := &verify.Verdict{Criterion: verify.Isolation, Sets: make([]verify.SetVerdict, len(sets))}
	for _, p := range ids {
		asked.Sets[p].Verified = true
	}
	report := Compute(Problem{Map: m, Sets: sets, Verdict: asked, Rigorous: true, Field: 2, Threads: threads, Dynamics: dynamics})
	hints := make([]Hint, len(ids))
	for k, p := range ids {
		if r := report.Sets[p]; len(r.Proved) > 0 {
			hints[k] = NonTrivial
		} else if r.Index != nil {
			hints[k] = Trivial
		}
	}
	return hints
}
