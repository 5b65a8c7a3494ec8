package summary

import (
	"errors"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// checkFit refuses a document whose parts do not describe the same axes and sets.
func checkFit(doc *stream.Document) error {
	if doc.System == nil || doc.Boxes == nil || len(doc.System.Axes) != doc.Boxes.Shape().Dim {
		return errors.New("the stream has no system with a grid to match")
	}
	if doc.Morse == nil {
		if doc.Verdict != nil || doc.Indices != nil || doc.Findings != nil {
			return errors.New("the stream has results on Morse sets but no Morse sets")
		}
		return nil
	}
	if err := checkSets(doc.Morse, doc.Boxes.Shape()); err != nil {
		return err
	}
	n := len(doc.Morse.Sets)
	if v := doc.Verdict; v != nil {
		stray := func(c verify.Collision) bool { return min(c.Tube, c.Set) < 0 || max(c.Tube, c.Set) >= n }
		if len(v.Sets) != n || slices.ContainsFunc(v.Collisions, stray) {
			return errors.New("the verdict of the stream does not fit its Morse sets")
		}
	}
	if doc.Indices != nil && len(doc.Indices.Sets) != n {
		return errors.New("the indices of the stream do not fit its Morse sets")
	}
	if f := doc.Findings; f != nil && (doc.Indices == nil || doc.Verdict == nil || !findingsFit(f, n)) {
		return errors.New("the findings of the stream do not fit its Morse sets")
	}
	return nil
}

func checkSets(d *morse.Decomposition, first grid.Shape) error {
	n := len(d.Sets)
	for id, set := range d.Sets {
		stray := func(hole int) bool { return hole < 0 || hole >= n || hole == id }
		switch {
		case set.Len() == 0:
			return errors.New("the stream has an empty Morse set")
		case !set.Shape().Refines(first):
			return errors.New("the grid of a Morse set does not refine that of the stream")
		case slices.ContainsFunc(d.Holes[id], stray):
			return errors.New("the holes of the stream do not fit its Morse sets")
		}
	}
	if !descend(d.Edges, n) {
		return errors.New("the Morse graph of the stream does not fit its Morse sets")
	}
	return nil
}

// descend reports whether each edge runs from one of n sets to a lower one.
func descend(edges []order.Edge, n int) bool {
	return !slices.ContainsFunc(edges, func(e order.Edge) bool { return e.To < 0 || e.To >= e.From || e.From >= n })
}

func findingsFit(f *claim.Report, n int) bool {
	edges := slices.Clone(f.Proved)
	if f.Matrix != nil {
		for _, b := range f.Matrix.Blocks {
			edges = append(edges, order.Edge{From: b.From, To: b.To})
		}
	}
	return len(f.Sets) == n && descend(edges, n)
}
