package stream

import (
	"errors"
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/proof/continuation"
)

// This file writes and decodes what conley keeps of a cell of parameters.

const (
	kindOutcome kind = "outcome"
	kindKept    kind = "kept"
	kindMatch   kind = "match"
)

type outcomeRecord struct {
	tag          `msgpack:"\xff,inline"`
	Verified     bool    `msgpack:"verified"`
	Reason       string  `msgpack:"reason,omitempty"`
	Step         string  `msgpack:"step,omitempty"`
	Tau          string  `msgpack:"tau,omitempty"`
	Coefficients string  `msgpack:"coefficients,omitempty"`
	Entropy      float64 `msgpack:"entropy,omitempty"`
}

type keptRecord struct {
	tag      `msgpack:"\xff,inline"`
	ID       int         `msgpack:"id"`
	Cells    []int       `msgpack:"cells"`
	Below    []int       `msgpack:"below,omitempty"`
	Relative bool        `msgpack:"relative,omitempty"`
	Index    *indexField `msgpack:"index,omitempty"`
	Likeness string      `msgpack:"likeness,omitempty"`
	Cycle    bool        `msgpack:"cycle,omitempty"`
}

type matchRecord struct {
	tag      `msgpack:"\xff,inline"`
	With     int   `msgpack:"with"`
	Proved   bool  `msgpack:"proved,omitempty"`
	Partners []int `msgpack:"partners,omitempty"`
}

func (w *Writer) outcome(c *continuation.Cell, dim int) {
	r := &outcomeRecord{tag: tag{kindOutcome}, Verified: c.Verified, Reason: c.Reason, Coefficients: c.Coefficients}
	r.Entropy = c.Entropy
	if c.Varying {
		r.Tau = c.Step
	} else {
		r.Step = c.Step
	}
	w.put(r)
	below := make([][]int, len(c.Sets))
	for _, e := range c.Edges {
		below[e.From] = append(below[e.From], e.To)
	}
	for id, s := range c.Sets {
		w.shape = s.Boxes.Shape()
		w.put(&keptRecord{
			tag:      tag{kindKept},
			ID:       id,
			Cells:    coordinates(w.shape.Cells, w.shape.Dim),
			Below:    below[id],
			Relative: s.Relative,
			Index:    (*indexField)(s.Index),
			Likeness: wording.Likeness(s.Likeness),
			Cycle:    s.Cycle,
		})
		w.boxes(roleMorse, id, s.Boxes)
	}
	w.parts(c)
	for _, m := range c.Matches {
		w.put(&matchRecord{tag{kindMatch}, m.With, m.Proved, m.Partners})
	}
	if c.Branches != nil {
		w.branches(c.Branches, dim)
	}
}

// outcome decodes the cell of a sweep that has the given number.
func (p *part) outcome(head *Sweep, number int) (*continuation.Cell, error) {
	r, err := only[outcomeRecord](p, kindOutcome)
	switch {
	case err != nil:
		return nil, err
	case r == nil:
		return nil, errors.New("it has no outcome")
	case r.Step != "" && r.Tau != "" || r.Verified && (r.Step+r.Tau == "") != (head.System.Kind == system.Map):
		return nil, errors.New("the outcome of a flow needs one of step and tau, and that of a map neither")
	case r.Entropy < 0 || !finite(r.Entropy):
		return nil, errors.New("the entropy must be finite and not negative")
	}
	c := &continuation.Cell{
		Verified:     r.Verified && head.Rigorous,
		Reason:       r.Reason,
		Step:         r.Step + r.Tau,
		Varying:      r.Tau != "",
		Coefficients: r.Coefficients,
	}
	if head.Rigorous {
		c.Entropy = r.Entropy
	}
	d := p.decoder(head.Document)
	d.shape = head.Boxes.Shape()
	if err := d.boxes(); err != nil {
		return nil, err
	}
	if err := each(p, kindKept, func(r *keptRecord) error { return d.kept(c, r) }); err != nil {
		return nil, err
	}
	if err := d.parts(c, head.Space, number); err != nil {
		return nil, err
	}
	c.Branches, err = p.branches(head)
	if err != nil {
		return nil, err
	}
	c.Matches, err = p.matches(head.Space.Earlier(number))
	return c, err
}

// matches decodes those of a cell with the earlier cells that it touches, each at most once.
func (p *part) matches(earlier []int) ([]claim.Match, error) {
	var matches []claim.Match
	err := each(p, kindMatch, func(r *matchRecord) error {
		k := slices.Index(earlier, r.With)
		if k < 0 {
			return fmt.Errorf("cell %d is repeated, or is no earlier cell that it touches", r.With)
		}
		earlier = slices.Delete(earlier, k, k+1)
		matches = append(matches, claim.Match{With: r.With, Proved: r.Proved, Partners: r.Partners})
		return nil
	})
	return matches, err
}

func (d *decoder) kept(c *continuation.Cell, r *keptRecord) error {
	if r.ID != len(c.Sets) {
		return fmt.Errorf("its id is %d, not %d", r.ID, len(c.Sets))
	}
	shape, err := d.finerShape(r.Cells, d.shape)
	if err != nil {
		return err
	}
	d.finer[setName{roleMorse, r.ID}] = shape
	boxes, err := d.set(roleMorse, r.ID)
	switch {
	case err != nil:
		return err
	case boxes.Len() == 0:
		return errors.New("the set has no boxes")
	case r.Index != nil && !r.Index.wellFormed(d.shape.Dim+1):
		return errors.New("the index is malformed")
	}
	for _, to := range slices.Compact(slices.Sorted(slices.Values(r.Below))) {
		if to < 0 || to >= r.ID {
			return fmt.Errorf("%d is no set below it", to)
		}
		c.Edges = append(c.Edges, order.Edge{From: r.ID, To: to})
	}
	c.Sets = append(c.Sets, continuation.Set{
		Boxes:    boxes,
		Relative: r.Relative,
		Index:    (*claim.Index)(r.Index),
		Likeness: wording.ParseLikeness(r.Likeness),
		Cycle:    r.Cycle && c.Verified,
	})
	return nil
}
