// Package summary says in words what package claim admits of a document.
//
// Every format takes its claims from here and none reads the verdict itself,
// so there is one place where "verified" can be wrong. Strings that come from
// the stream are passed on as they are: whoever prints them calls Clean.
package summary

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A Standing is how far a result can be trusted.
type Standing int

// The standings.
const (
	NotRigorous Standing = iota // some images were not enclosed, so nothing follows
	Unfinished                  // verify has not run
	NotVerified                 // verify could not prove the decomposition
	Verified
)

// A Summary is a document with what follows from it.
type Summary struct {
	Doc      *stream.Document
	Phase    claim.Space
	Shape    grid.Shape // of the first grid, on which the box map lies
	Finest   grid.Shape // refines the grid of every set
	gridAxes map[grid.Shape][]*rounding.Axis

	Standing       Standing
	DomainIsolated bool
	Examined       bool  // the stream is rigorous, and says what its sets hold
	Sets           []Set // by id
	Collisions     []verify.Collision
	Connections    claim.Connections // zero unless Examined
	Tally          boxmap.Tally      // zero before enclose
	Census         claim.Census
}

// New summarises a document.
func New(doc *stream.Document) (*Summary, error) {
	if err := checkFit(doc); err != nil {
		return nil, err
	}
	claims := doc.Claims().Admit()
	s := &Summary{
		Doc:         doc,
		Phase:       claims.Space,
		Shape:       doc.Boxes.Shape(),
		Standing:    standing(doc, claims),
		Examined:    doc.Findings != nil && doc.Rigorous,
		Connections: claims.Connections,
		Census:      claims.Census(),
	}
	if doc.Enclosure != nil {
		s.Tally = doc.Enclosure.Map.Tally()
	}
	for id, set := range claims.Sets {
		s.Sets = append(s.Sets, newSet(doc, id, set))
	}
	if v := doc.Verdict; v != nil {
		s.Collisions = v.Collisions
		s.DomainIsolated = doc.Rigorous && v.DomainIsolated
	}
	return s, s.measure()
}

func standing(doc *stream.Document, claims *claim.Report) Standing {
	switch {
	case !doc.Rigorous:
		return NotRigorous
	case doc.Verdict == nil:
		return Unfinished
	case claims.Verified:
		return Verified
	}
	return NotVerified
}

// Indexed reports whether conley has run on a rigorous stream.
func (s *Summary) Indexed() bool { return s.Doc.Indices != nil && s.Doc.Rigorous }

// Where returns the ids of the sets that pass a test, in order.
func (s *Summary) Where(test func(Set) bool) []int {
	var ids []int
	for _, set := range s.Sets {
		if test(set) {
			ids = append(ids, set.ID)
		}
	}
	return ids
}
