package stream

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// This file decodes what scc, verify and conley add.

func (d *decoder) decomposition() error {
	r, err := only[decompositionRecord](d.part, kindDecomposition)
	switch {
	case r == nil || err != nil:
		return err
	case d.doc.Enclosure == nil:
		return errors.New("it has a decomposition but no enclosure")
	case r.Sets < 0 || r.Sets > len(d.runs):
		return fmt.Errorf("it declares %d Morse sets but lacks their boxes", r.Sets)
	}
	m := &morse.Decomposition{Sets: make([]*grid.Set, r.Sets)}
	m.Invariant, err = d.set(roleInvariant, 0)
	if err != nil {
		return err
	}
	var plain []*grid.Set // those on finer grids are compared with the atlas
	total := 0
	for id := range m.Sets {
		set, err := d.set(roleMorse, id)
		if err != nil {
			return err
		}
		m.Sets[id] = set
		if set.Len() == 0 || set.Shape() == d.shape && !m.Invariant.Holds(set) {
			return fmt.Errorf("set %d is empty or outside the invariant part", id)
		}
		if set.Shape() == d.shape {
			plain, total = append(plain, set), total+set.Len()
		}
	}
	if !d.doc.Boxes.Holds(m.Invariant) || grid.Union(d.shape, plain...).Len() != total {
		return errors.New("the Morse sets overlap, or the invariant part is outside the grid")
	}
	d.doc.Morse = m
	return each(d.part, kindEdges, func(r *edgesRecord) error {
		if len(r.Pairs)%8 != 0 {
			return fmt.Errorf("pairs has %d bytes, which is no multiple of 8", len(r.Pairs))
		}
		for i := 0; i < len(r.Pairs)/4; i += 2 {
			e := order.Edge{From: int(intAt(r.Pairs, i, 4)), To: int(intAt(r.Pairs, i+1, 4))}
			if e.To < 0 || e.From <= e.To || e.From >= len(m.Sets) {
				return fmt.Errorf("the edge from %d to %d does not run from a set to a lower one", e.From, e.To)
			}
			m.Edges = append(m.Edges, e)
		}
		return nil
	})
}

// perSet checks that there are as many records of a kind as Morse sets.
func (d *decoder) perSet(k kind) error {
	if have, want := len(d.records[k]), len(d.doc.Morse.Sets); have != want {
		return fmt.Errorf("it has %d %s records for %d Morse sets", have, k, want)
	}
	return nil
}

func (d *decoder) verdict() error {
	r, err := only[verdictRecord](d.part, kindVerdict)
	switch {
	case r == nil || err != nil:
		return err
	case d.doc.Morse == nil:
		return errors.New("it has a verdict but no decomposition")
	case r.Criterion != string(verify.Isolation) && r.Criterion != string(verify.Tubes):
		return fmt.Errorf("the criterion %q is unknown", r.Criterion)
	}
	trusted := d.doc.Rigorous
	v := &verify.Verdict{
		Criterion: verify.Criterion(r.Criterion), Repair: (*verify.Repair)(r.Repair),
		Verified: r.Verified && trusted, DomainIsolated: r.DomainIsolated && trusted,
	}
	d.doc.Verdict = v
	if err := d.perSet(kindCheck); err != nil {
		return err
	}
	return each(d.part, kindCheck, func(r *checkRecord) (err error) {
		if r.ID != len(v.Sets) {
			return fmt.Errorf("its id is %d, not %d", r.ID, len(v.Sets))
		}
		s := verify.SetVerdict{
			Verified: r.Verified && trusted,
			Relative: r.Relative && r.Verified && trusted,
			Reason:   r.Reason,
		}
		if d.runs[setName{roleTube, r.ID}] != nil {
			s.Tube, err = d.set(roleTube, r.ID)
			if err != nil {
				return err
			}
		}
		v.Sets, v.Verified = append(v.Sets, s), v.Verified && s.Verified
		for _, t := range r.Touches {
			at, ok := d.cell(t.At)
			if !ok || t.Set < 0 || t.Set >= len(d.doc.Morse.Sets) {
				return fmt.Errorf("there is no set %d or no box %v to touch", t.Set, t.At)
			}
			v.Collisions = append(v.Collisions, verify.Collision{Tube: r.ID, Set: t.Set, At: at})
		}
		return nil
	})
}

func (d *decoder) cell(coordinates []int) (c grid.Cell, ok bool) {
	if len(coordinates) != d.shape.Dim {
		return c, false
	}
	for a, x := range coordinates {
		if x < 0 || x >= int(d.shape.Cells[a]) {
			return c, false
		}
		c[a] = int32(x)
	}
	return c, true
}

func (d *decoder) indices() error {
	r, err := only[indicesRecord](d.part, kindIndices)
	switch {
	case r == nil || err != nil:
		return err
	case d.doc.Verdict == nil:
		return errors.New("it has indices but no verdict")
	}
	report := &conley.Report{Coefficients: r.Coefficients}
	d.doc.Indices = report
	if err := d.perSet(kindIndex); err != nil {
		return err
	}
	return each(d.part, kindIndex, func(r *indexRecord) error {
		if r.ID != len(report.Sets) {
			return fmt.Errorf("its id is %d, not %d", r.ID, len(report.Sets))
		}
		if r.Index != nil && !r.Index.wellFormed(d.shape.Dim+1) {
			return errors.New("the index needs, for each degree, a Betti number, torsion in decimal and a polynomial")
		}
		report.Sets = append(report.Sets, r.unpack(d.doc.Verdict.Sets[r.ID].Verified))
		return nil
	})
}

func (f *indexField) wellFormed(degrees int) bool {
	notNumeral := func(s string) bool { return s == "" || s[0] == '0' || strings.Trim(s, "0123456789") != "" }
	return len(f.Betti) == degrees && len(f.Torsion) == degrees && len(f.Polynomials) == degrees &&
		(f.Factors == nil || len(f.Factors) == degrees) &&
		slices.Min(f.Betti) >= 0 && !slices.ContainsFunc(slices.Concat(f.Torsion...), notNumeral)
}
