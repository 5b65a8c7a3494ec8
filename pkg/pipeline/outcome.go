package pipeline

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/strips"
)

// This file has what conley and render do differently with --vary.

// condense replaces the document of a cell by its outcome.
func (o ConleyOptions) condense(c *stream.Cell, diagram *brancher) error {
	work := stageBudget(c.Doc, oneCell)
	kept, err := indexedOutcome(c.Doc, o.Field, work)
	if err != nil {
		return err
	}
	if c.Doc.Adapt && kept.Verified {
		d := division{cell: c, whole: kept, field: o.Field, work: work}
		kept = d.finest(d.search())
	}
	kept.Entropy, err = o.entropy(c.Doc)
	if err != nil {
		return err
	}
	kept.Branches = diagram.prove(c)
	c.Doc, c.Outcome = nil, kept
	return nil
}

// entropy bounds that of a cell from below, if that is asked for. The cell need not be verified.
func (o ConleyOptions) entropy(doc *stream.Document) (bound float64, err error) {
	work := o.chaosBudget(doc, oneCell)
	if !doc.Rigorous || work.Exhausted() {
		return 0, nil
	}
	if doc.Indices == nil {
		if _, err := index(doc, o.Field, Env{Threads: 1}); err != nil {
			return 0, err
		}
	}
	report := doc.Claims()
	horseshoe.Prove(doc.Tree, report, strips.Search, work)
	for _, set := range report.Sets {
		bound = max(bound, set.Chaos.Entropy())
	}
	return bound, nil
}

// indexedOutcome returns the outcome of a document, with its indices and cycles if it is verified.
func indexedOutcome(doc *stream.Document, field int, work *budget.Budget) (*continuation.Cell, error) {
	if !doc.Verdict.Verified {
		return outcome(doc), nil
	}
	tree, err := index(doc, field, Env{Threads: 1})
	if err != nil {
		return nil, err
	}
	c := outcome(doc)
	if !c.Verified {
		return c, nil
	}
	report := doc.Claims()
	seekPeriodic(tree, report, work)
	for id, set := range report.Sets {
		c.Sets[id].Cycle = set.Periodic()
	}
	return c, nil
}

// outcome returns what is kept of the document of a cell, from any stage.
func outcome(doc *stream.Document) *continuation.Cell {
	c := &continuation.Cell{Reason: doubt(doc)}
	c.Verified = c.Reason == ""
	if doc.Enclosure != nil {
		c.Step, c.Varying = doc.Enclosure.Formula(), doc.Enclosure.Tau != ""
	}
	if doc.Morse == nil {
		return c
	}
	c.Edges = doc.Morse.Edges
	if doc.Indices != nil {
		c.Coefficients = doc.Indices.Coefficients
	}
	for id, boxes := range doc.Morse.Sets {
		set := continuation.Set{Boxes: boxes, Relative: c.Verified && doc.Verdict.Sets[id].Relative}
		if c.Verified && doc.Indices != nil {
			set.Index, set.Likeness = doc.Indices.Sets[id].Index, doc.Indices.Sets[id].Likeness
		}
		c.Sets = append(c.Sets, set)
	}
	c.Coarsen(doc.Boxes.Shape())
	return c
}

// doubt says in one line why a document is not verified, or is empty.
func doubt(doc *stream.Document) string {
	switch v := doc.Verdict; {
	case !doc.Rigorous:
		return "the box map is not rigorous"
	case v == nil:
		return "verify has not run"
	case v.Verified && len(v.Collisions) == 0:
		return ""
	}
	p := slices.IndexFunc(doc.Verdict.Sets, func(s verify.SetVerdict) bool { return !s.Verified })
	if p < 0 {
		return "the stream gives no reason"
	}
	set := doc.Morse.Sets[p]
	place := wording.Place(doc.System, set.Shape(), set.Hull())
	return fmt.Sprintf("set %d (%s): %s", p, place, doc.Verdict.Sets[p].Reason)
}

// gather reads the outcomes of all cells from all shards.
func gather(first *stream.Cells, threads int) ([]*continuation.Cell, error) {
	cells := make([]*continuation.Cell, first.Space.Len())
	err := first.Join(func(shard *stream.Cells) error {
		return parallel.Stream(shard.Left(), threads, shard.Next, func(c *stream.Cell) error {
			err := parallel.Guard(func() error {
				cells[c.Number] = outcomeOf(c)
				return nil
			})
			if err != nil {
				cells[c.Number] = &continuation.Cell{Reason: "render failed: " + err.Error()}
			}
			return nil
		})
	})
	return cells, err
}

// outcomeOf returns the outcome of a cell after any stage.
func outcomeOf(c *stream.Cell) *continuation.Cell {
	switch {
	case c.Doc != nil:
		return outcome(c.Doc)
	case c.Outcome != nil:
		return c.Outcome
	}
	return &continuation.Cell{Reason: c.Failure}
}
