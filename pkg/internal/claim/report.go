package claim

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// A Report is all that is proved of one system on one domain.
type Report struct {
	Space Space
	// Verified: the invariant sets are a Morse decomposition of the domain.
	Verified bool
	Sets     []Set   // by id
	Periods  Periods // nil unless they were sought
	Connections
}

// Deduce adds to each set what follows from the findings on it.
func (r *Report) Deduce() {
	for id, set := range r.Sets {
		r.Sets[id] = set.Deduce(r.Space)
	}
}

// Admit returns what may be said of a report: of each set what [Set.Admit] leaves, the connections between verified
// sets, and the matrix of a verified decomposition.
func (r *Report) Admit() *Report {
	admitted := *r
	admitted.Sets = make([]Set, len(r.Sets))
	for id, set := range r.Sets {
		admitted.Sets[id] = set.Admit(r.Space)
		admitted.Verified = admitted.Verified && set.Verified
	}
	doubtful := func(e order.Edge) bool { return !r.Sets[e.From].Verified || !r.Sets[e.To].Verified }
	admitted.Proved = slices.DeleteFunc(slices.Clone(r.Proved), doubtful)
	slices.SortFunc(admitted.Proved, order.Compare)
	if !admitted.Verified {
		admitted.Matrix = nil
	}
	return &admitted
}
