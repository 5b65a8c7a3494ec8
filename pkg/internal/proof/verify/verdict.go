// Package verify checks that the Morse sets of a box map are those of the system itself, and
// repairs a decomposition that fails. docs/proofs/decomposition.md gives the arguments.
package verify

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
)

// A Criterion is the condition under which Morse sets of the box map belong to the system.
type Criterion string

// The criteria of Mischaikow, Mrozek and Weilandt.
const (
	// Isolation is criterion (A), for a constant step and for maps: each set isolates.
	Isolation Criterion = "A"
	// Tubes is criterion (B): the tube of each set stays in the domain and touches no other set.
	Tubes Criterion = "B"
)

// A Verdict is what was proved about a decomposition.
type Verdict struct {
	Criterion Criterion
	// Verified: the box map is rigorous and every set is verified.
	Verified bool
	// Decomposes: the invariant sets are a Morse decomposition, though some may not be proved isolated. It is
	// known only to the stage that checks.
	Decomposes bool
	// DomainIsolated: no invariant point lies on the boundary of the domain. False means not proved.
	DomainIsolated bool
	Sets           []SetVerdict // by id
	Collisions     []Collision
	Repair         *Repair // nil unless a repair was asked for
}

// Clone returns a copy that shares no memory with the verdict.
func (v *Verdict) Clone() *Verdict {
	c := *v
	c.Sets, c.Collisions = slices.Clone(v.Sets), slices.Clone(v.Collisions)
	for p, s := range c.Sets {
		if s.Tube != nil {
			c.Sets[p].Tube = s.Tube.Clone()
		}
	}
	if v.Repair != nil {
		repair := *v.Repair
		c.Repair = &repair
	}
	return &c
}

// A SetVerdict is what was proved about one Morse set.
type SetVerdict struct {
	// Verified: the set is an isolating neighbourhood for the system, inside the interior of the domain
	// unless it is Relative.
	Verified bool
	// Relative: the set touches the boundary, and is verified as an isolating neighbourhood relative to the
	// domain, which no orbit leaves near it.
	Relative bool
	Reason   string    // why not, with advice
	Tube     *grid.Set // Z(p), which holds the set; nil where the criterion did not need it
}

// A Collision says that the tube of one set touches another set.
type Collision struct {
	Tube, Set int
	At        grid.Cell // a box of Set that the tube touches
}

// A Repair counts what was done to the sets that scc found.
type Repair struct {
	Found   int // sets before the repair
	Dropped int // proved empty
	Merged  int // by how many the merging reduced the rest
}
