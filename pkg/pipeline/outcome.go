package pipeline

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
	"github.com/morseflow/morseflow/pkg/internal/search/strips"
)

// This file has what conley and render do differently with --vary.

// condense replaces the document of a cell by its outcome.
func (o ConleyOptions) condense(c *stream.Cell, diagram *brancher, env Env) error {
	var claims []claim.Set
	entropy, forChaos := 0.0, o.chaosBudget(c.Doc, oneCell)
	if c.Doc.Verdict.Verified || c.Doc.Rigorous && !forChaos.Exhausted() {
		problem, err := index(c.Doc, o.Field, env)
		if err != nil {
			return err
		}
		report := c.Doc.Claims()
		if c.Doc.Verdict.Verified {
			seekPeriodic(problem, report, stageBudget(c.Doc, oneCell))
			claims = report.Sets
		}
		horseshoe.Prove(problem, report, strips.Search, forChaos)
		for _, set := range report.Sets {
			entropy = max(entropy, set.Chaos.Entropy())
		}
	}
	found := diagram.prove(c)
	c.Doc, c.Outcome = nil, outcome(c.Doc)
	c.Outcome.Branches, c.Outcome.Entropy = found, entropy
	for id, set := range claims {
		c.Outcome.Sets[id].Cycle = set.Periodic()
	}
	return nil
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
			cells[c.Number] = outcomeOf(c)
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
