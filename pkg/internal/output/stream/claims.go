package stream

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file joins what the stages prove into claims, and carries statements in their released words.

// Space returns what deduction needs to know of the system.
func (d *Document) Space() claim.Space {
	return claim.SpaceOf(d.Boxes.Shape(), d.System.Kind == system.Flow)
}

// Claims joins the verdict, the indices and the findings, of whichever stages have run. Of a document that is not
// rigorous it has only the indices.
func (d *Document) Claims() *claim.Report {
	r := &claim.Report{Space: d.Space()}
	if d.Morse == nil {
		return r
	}
	r.Sets = make([]claim.Set, len(d.Morse.Sets))
	if d.Findings != nil && d.Rigorous {
		copy(r.Sets, d.Findings.Sets)
		r.Connections = d.Findings.Connections
	}
	proved := d.Verdict != nil && d.Rigorous
	r.Verified = proved && d.Verdict.Verified && len(d.Verdict.Collisions) == 0
	for id := range r.Sets {
		set := &r.Sets[id]
		set.Isolation, set.Indexed = claim.Isolation{}, claim.Indexed{}
		if proved {
			check := d.Verdict.Sets[id]
			set.Isolation = claim.Isolation{Verified: check.Verified, Relative: check.Relative}
		}
		if d.Indices != nil {
			set.Indexed = d.Indices.Sets[id]
		}
	}
	return r
}

// A witnessField goes with the clause at the same place.
type witnessField struct {
	Theorem string `msgpack:"theorem"`
	Number  string `msgpack:"number,omitempty"`
}

func newIndexRecord(id int, s claim.Indexed) *indexRecord {
	r := &indexRecord{
		tag:      tag{kindIndex},
		ID:       id,
		Index:    (*indexField)(s.Index),
		Reason:   s.NoIndex,
		Proved:   wording.Statements(s.Proved),
		Likeness: wording.Likeness(s.Likeness),
	}
	if slices.ContainsFunc(s.Proved, func(s claim.Statement) bool { return s.By != claim.Unnamed }) {
		for _, statement := range s.Proved {
			r.Witnesses = append(r.Witnesses, witnessField{wording.Theorem(statement.By), statement.Number})
		}
	}
	return r
}

// unpack leaves out the statements on a set that is not verified, and witnesses that do not match the clauses in
// number: a program that knows nothing of them may have changed those.
func (r *indexRecord) unpack(verified bool) claim.Indexed {
	s := claim.Indexed{Index: (*claim.Index)(r.Index), NoIndex: r.Reason, Likeness: wording.ParseLikeness(r.Likeness)}
	if !verified {
		return s
	}
	for k, clause := range r.Proved {
		statement := wording.ParseStatement(clause)
		if len(r.Witnesses) == len(r.Proved) {
			statement.By = wording.ParseTheorem(r.Witnesses[k].Theorem)
			statement.Number = r.Witnesses[k].Number
		}
		s.Proved = append(s.Proved, statement)
	}
	return s
}
