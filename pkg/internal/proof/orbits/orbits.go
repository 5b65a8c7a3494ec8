// Package orbits proves branches of periodic orbits as one parameter moves.
// docs/proofs/bifurcations.md has the argument.
//
// A search proposes branches. The range of each is cut into pieces, and every piece is proved by itself for all its
// values: by a closed chain of covering relations for a flow, and by Krawczyk's operator for a map. A piece is kept
// only if its orbit is proved to differ from that of every other piece with which it shares a range. So nothing rests
// on what the search calls a branch; that only decides which pieces are listed as one arc.
package orbits

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
	"github.com/morseflow/morseflow/pkg/internal/proof/zeros"
)

// A Branch is a guess at one periodic orbit for each value in a range. Its functions are safe for concurrent use.
type Branch struct {
	Range interval.Interval
	// Loop, for a flow, proposes the orbit at a value.
	Loop func(value float64) covering.Loop
	// Points, for a map, proposes those of the orbit at a value.
	Points func(value float64) []matrix.Vector
}

// A Query asks for the branches over the whole range of a parameter.
type Query struct {
	Field  *field.Field
	Flow   *covering.Flow // nil for a map
	Varied int            // which of the ranges
	Budget *budget.Budget
}

// A Search proposes branches. Nothing that it says is believed.
type Search func(Query) []Branch

// A Problem asks for the periodic orbits of a field along one of its ranges.
type Problem struct {
	Field   *field.Field
	Varied  int
	Machine enclose.Machine
	Search  Search
	Forms   zeros.Search // for the stability of the orbits of a map
}

// A prover proves pieces. It is immutable, and safe for concurrent use.
type prover struct {
	field  *field.Field
	varied int
	flow   *covering.Flow // nil for a map
	zeros  *zeros.Prover  // nil for a flow
}

// Prove returns what a budget proves over the whole range. It does not depend on the threads.
func (problem Problem) Prove(b *budget.Budget) Pieces {
	f := problem.Field
	p := &prover{field: f, varied: problem.Varied}
	q := Query{Field: f, Varied: p.varied, Budget: b.Share(3)}
	switch {
	case f.IsMap():
		p.zeros = zeros.New(f, problem.Machine.Backend, problem.Forms)
	case f.Dim() == 1:
		return nil
	default:
		p.flow = covering.New(f, problem.Machine.Backend, q.Budget)
		q.Flow = new(*p.flow)
		p.flow = p.flow.Sharpened(problem.Machine.Backend)
	}
	var open []*gap
	for k, branch := range problem.Search(q) {
		values := branch.Range.Meet(f.Parameters()[p.varied])
		if values.Lo < values.Hi {
			open = append(open, newGap(k, branch, values))
		}
	}
	return p.cover(open, problem.Machine.Threads, b)
}
