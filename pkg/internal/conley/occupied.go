package conley

import (
	"github.com/morseflow/morseflow/pkg/internal/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/grid"
	"github.com/morseflow/morseflow/pkg/internal/verify"
)

// Occupied reports which of the Morse sets with the given ids have an index over Z/2, under the
// enclosed map itself, that is not trivial. It steers choices before verification, and is part of no proof.
func Occupied(m *boxmap.Map, sets []*grid.Set, ids []int, dynamics Dynamics, threads int) []bool {
	asked := &verify.Verdict{Criterion: verify.Isolation, Sets: make([]verify.SetVerdict, len(sets))}
	for _, p := range ids {
		asked.Sets[p].Verified = true
	}
	report := Compute(Problem{Map: m, Sets: sets, Verdict: asked, Rigorous: true, Field: 2, Threads: threads, Dynamics: dynamics})
	answers := make([]bool, len(ids))
	for k, p := range ids {
		answers[k] = len(report.Sets[p].Proved) > 0
	}
	return answers
}
