// Package summary decides what may be said about a document, and says it in words.
//
// Every format takes its claims from here and none reads the verdict itself,
// so there is one place where "verified" can be wrong. Strings that come from
// the stream are passed on as they are: whoever prints them calls Clean.
package summary

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/ruler"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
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
	Doc    *stream.Document
	Shape  grid.Shape // of the first grid, on which the box map lies
	Finest grid.Shape // refines the grid of every set
	rulers map[grid.Shape][]*ruler.Ruler

	Standing       Standing
	DomainIsolated bool
	Examined       bool  // the stream is rigorous, and says what its sets hold
	Sets           []Set // by id
	Collisions     []verify.Collision
	Connections    claim.Connections // zero unless Examined
	Tally          boxmap.Tally      // zero before enclose
}

// A Set is a Morse set with what follows about it.
type Set struct {
	ID    int
	Boxes *grid.Set // on a grid that refines the first
	Holes []int     // the sets whose interiors are cut out of it
	Tube  *grid.Set // or nil

	Verified bool
	Relative bool   // it is verified, and its index taken, relative to the domain
	Doubt    string // why the set is not verified, once verify has run

	Index    *conley.Index // that of the system only if Verified
	NoIndex  string        // why Index is nil, once conley has run
	Proved   []string      // empty unless Verified
	Likeness string        // never of a relative index

	Found claim.Set // zero unless the stream is rigorous
}

// New summarises a document.
func New(doc *stream.Document) (*Summary, error) {
	if err := checkFit(doc); err != nil {
		return nil, err
	}
	s := &Summary{Doc: doc, Shape: doc.Boxes.Shape()}
	if doc.Enclosure != nil {
		s.Tally = doc.Enclosure.Map.Tally()
	}
	if doc.Morse != nil {
		s.Sets = make([]Set, len(doc.Morse.Sets))
		for id := range s.Sets {
			s.Sets[id] = newSet(doc, id)
		}
	}
	if v := doc.Verdict; v != nil {
		s.Collisions, s.DomainIsolated = v.Collisions, doc.Rigorous && v.DomainIsolated
	}
	s.Standing, s.Examined = s.judge(), doc.Findings != nil && doc.Rigorous
	if s.Examined {
		s.adopt(doc.Findings.Connections)
	}
	return s, s.measure()
}

func (s *Summary) judge() Standing {
	switch v := s.Doc.Verdict; {
	case !s.Doc.Rigorous:
		return NotRigorous
	case v == nil:
		return Unfinished
	case v.Verified && len(v.Collisions) == 0 && len(s.Where(Set.Doubtful)) == 0:
		return Verified
	}
	return NotVerified
}

func newSet(doc *stream.Document, id int) Set {
	set := Set{ID: id, Boxes: doc.Morse.Sets[id], Holes: doc.Morse.Holes[id]}
	if doc.Verdict != nil {
		v := doc.Verdict.Sets[id]
		set.Tube, set.Verified = v.Tube, doc.Rigorous && v.Verified
		set.Relative = set.Verified && v.Relative
		switch {
		case !doc.Rigorous:
			set.Doubt = "the box map is not rigorous"
		case !v.Verified:
			set.Doubt = orUnknown(v.Reason)
		}
	}
	if doc.Indices != nil {
		r := doc.Indices.Sets[id]
		if set.Index = r.Index; r.Index == nil {
			set.NoIndex = orUnknown(r.Reason)
		} else if !set.Relative {
			set.Likeness = r.Likeness
		}
		if set.Verified {
			set.Proved = r.Proved
		}
	}
	if doc.Findings != nil && doc.Rigorous {
		set.adopt(doc.Findings.Sets[id], doc.System.Kind)
	}
	return set
}

func orUnknown(reason string) string {
	if reason == "" {
		return "the stream gives no reason"
	}
	return reason
}

func (set Set) relative() bool { return set.Relative }

// Doubtful reports whether verify has run and left the set unverified.
func (set Set) Doubtful() bool { return set.Doubt != "" }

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
