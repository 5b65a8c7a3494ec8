package pipeline

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// A matcher lets conley compare each cell with the earlier ones that it touches. It holds the outcomes of only those
// cells that a later one can still touch: about one row of a plane of parameters, or one plane of a space.
type matcher struct {
	problem *continuation.Problem
	window  []*promise // by rising number
}

// A promise is the outcome of a cell that is still being worked on.
type promise struct {
	number  int
	kept    chan struct{}      // closed once outcome is set
	outcome *continuation.Cell // nil if the cell has none
}

// continuationOf states what the cells of a sweep have in common.
func continuationOf(s *stream.Sweep, m enclose.Machine) *continuation.Problem {
	work := stageBudget(s.Document, oneCell).Limit()
	return &continuation.Problem{System: s.System, Space: s.Space, First: s.Boxes.Shape(), Machine: m, Work: work}
}

// expect must be called for the cells of a shard in order. It returns the function that adds the matches to the
// outcome of that cell, which must be called once, with nil if there is no outcome. That function waits for the
// same call for each earlier cell that it needs.
func (m *matcher) expect(number int) func(outcome *continuation.Cell) {
	space := m.problem.Space
	find := func(n int) (int, bool) {
		return slices.BinarySearchFunc(m.window, n, func(p *promise, n int) int { return p.number - n })
	}
	stale, _ := find(number - space.Reach())
	clear(m.window[:stale])
	m.window = m.window[stale:]
	var earlier []*promise
	for _, n := range space.Earlier(number) {
		if k, found := find(n); found {
			earlier = append(earlier, m.window[k])
		}
	}
	own := &promise{number: number, kept: make(chan struct{})}
	m.window = append(m.window, own)
	return func(outcome *continuation.Cell) {
		own.outcome = outcome
		close(own.kept)
		if outcome == nil || !outcome.Verified {
			return
		}
		for _, other := range earlier {
			<-other.kept
			if other.outcome != nil && other.outcome.Verified {
				outcome.Matches = append(outcome.Matches, m.problem.Match(number, outcome, other.number, other.outcome))
			}
		}
	}
}
