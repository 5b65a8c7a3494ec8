package pipeline

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/parallel"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// This file has what conley and render do differently with --vary.

// condense replaces the document of a cell by its outcome.
func (o ConleyOptions) condense(c *stream.Cell, env Env) error {
	var claims []claim.Set
	if c.Doc.Verdict.Verified {
		problem, err := index(c.Doc, o.Field, env)
		if err != nil {
			return err
		}
		report := c.Doc.Claims()
		seekPeriodic(problem, report, stageBudget(c.Doc, oneCell))
		claims = report.Sets
	}
	c.Doc, c.Outcome = nil, outcome(c.Doc)
	for id, set := range claims {
		c.Outcome.Sets[id].Cycle = set.Periodic()
	}
	return nil
}

// outcome returns what is kept of the document of a cell, from any stage.
func outcome(doc *stream.Document) *continuation.Cell {
	c := &continuation.Cell{Reason: doubt(doc)}
	if c.Verified = c.Reason == ""; doc.Enclosure != nil {
		c.Step, c.Varying = doc.Enclosure.Formula(), doc.Enclosure.Tau != ""
	}
	if doc.Morse == nil {
		return c
	}
	if c.Edges = doc.Morse.Edges; doc.Indices != nil {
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
	return fmt.Sprintf("set %d (%s): %s", p, wording.Place(doc.System, set.Shape(), set.Hull()), doc.Verdict.Sets[p].Reason)
}

// gather reads the outcomes of all cells from all shards.
func gather(first *stream.Cells) (*continuation.Problem, error) {
	m, err := Env{}.machine()
	if err != nil {
		return nil, err
	}
	p := &continuation.Problem{
		System: first.System, Space: first.Space, First: first.Boxes.Shape(), Machine: m,
		Cells: make([]*continuation.Cell, first.Space.Len()),
	}
	return p, first.Join(func(shard *stream.Cells) error {
		return parallel.Stream(shard.Left(), m.Threads, func() (func() (*stream.Cell, error), error) {
			decode, err := shard.Next()
			return func() (*stream.Cell, error) { return withOutcome(decode) }, err
		}, func(c *stream.Cell) error {
			p.Cells[c.Number] = c.Outcome
			return nil
		})
	})
}

func withOutcome(decode func() (*stream.Cell, error)) (*stream.Cell, error) {
	c, err := decode()
	switch {
	case err != nil:
	case c.Doc != nil:
		c.Doc, c.Outcome = nil, outcome(c.Doc)
	case c.Outcome == nil:
		c.Outcome = &continuation.Cell{Reason: c.Failure}
	}
	return c, err
}
