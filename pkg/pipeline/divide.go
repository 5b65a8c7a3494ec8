package pipeline

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/model/paramgrid"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/adapt"
	"github.com/morseflow/morseflow/pkg/internal/search/lyapunov"
)

// This file lets conley cut a cell whose range blurs its sets. docs/proofs/parameters.md has the theorem.

// A cutSearch proposes the parts of a cell, and levels for each. It is not trusted.
type cutSearch interface {
	// Propose returns so many parts for each axis, or nil if it has no more to try, and the part to begin with.
	Propose() (cuts []int, first int)
	// Grow works on the leaves of the next part, and reports whether to go on with these cuts.
	Grow(adapt.Start) bool
}

// A division is the work on the parts of one cell, which is verified and has its indices.
type division struct {
	cell  *stream.Cell
	whole *continuation.Cell // its outcome
	field int
	work  *budget.Budget
}

// search returns the one that conley uses.
func (d division) search() cutSearch {
	doc := d.cell.Doc
	sets := grid.Clones(doc.Morse.Sets)
	return adapt.NewDivider(startOf(doc, nil), sets, searchedCell(d.cell), doc.Tree.Machine, d.work)
}

// finest returns the outcome for the first cuts that prove more than the whole does, or else that of the whole.
func (d division) finest(search cutSearch) *continuation.Cell {
	for !d.work.Exhausted() {
		cuts, first := search.Propose()
		parts, ok := d.cell.Space.Cut(d.cell.Number, slices.Clone(cuts))
		if !ok || first < 0 || first >= parts.Len() {
			break
		}
		joined := d.join(parts, first, search)
		if joined != nil && provesMore(joined, d.whole) {
			return joined
		}
	}
	return d.whole
}

// join returns the outcome that some parts have together, or nil.
func (d division) join(parts paramgrid.Space, first int, search cutSearch) *continuation.Cell {
	const facesShare = 8 // of the work, that is theirs whatever the parts take
	doc, forFaces := d.cell.Doc, d.work.Share(facesShare)
	outcomes := make([]*continuation.Cell, parts.Len())
	for k := range outcomes {
		n := (first + k) % len(outcomes)
		outcomes[n] = d.part(parts.Ranges(n), search)
		if outcomes[n] == nil || len(outcomes[n].Sets) != len(outcomes[first].Sets) {
			return nil
		}
	}
	problem := continuation.Problem{
		System: doc.System, Space: parts, First: doc.Boxes.Shape(), Machine: doc.Tree.Machine,
	}
	return problem.Join(outcomes, forFaces)
}

// part returns the outcome for some ranges within the cell, or nil if it is given up.
func (d division) part(ranges []system.ParameterSpec, search cutSearch) *continuation.Cell {
	doc := *d.cell.Doc
	sys, err := system.FromSpec(paramgrid.Replace(doc.System.Spec(), ranges))
	if err != nil {
		return nil
	}
	doc.System, doc.Tree = sys, doc.Tree.Restricted(sys)
	goOn := false
	doc.Tree.Refine(doc.Tree.Machine, lyapunov.Search{}, func(leaves []*morsetree.Leaf) {
		goOn = search.Grow(startOf(&doc, leaves))
	})
	if !goOn {
		return nil
	}
	doc.Morse, doc.Verdict = doc.Tree.Result()
	c, err := indexedOutcome(&doc, d.field, d.work)
	if err != nil {
		return nil
	}
	return c
}

// provesMore reports whether one outcome has more sets of non-trivial index than another, and neither fewer attractors
// nor fewer cycles.
func provesMore(c, d *continuation.Cell) bool {
	these, those := tallyOf(c), tallyOf(d)
	return these.nonTrivial > those.nonTrivial && these.attractors >= those.attractors && these.cycles >= those.cycles
}

// A tally counts the sets of an outcome.
type tally struct{ nonTrivial, attractors, cycles int }

func tallyOf(c *continuation.Cell) (t tally) {
	for _, set := range c.Sets {
		if set.Index.NonTrivial() {
			t.nonTrivial++
		}
		if set.Index.HoldsAttractor() {
			t.attractors++
		}
		if set.Cycle {
			t.cycles++
		}
	}
	return t
}
