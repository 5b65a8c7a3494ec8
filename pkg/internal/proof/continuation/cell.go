// Package continuation joins cells of parameters into classes over which their Morse decompositions continue.
// docs/proofs/parameters.md has the arguments.
package continuation

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// A Cell is what is kept of the result for one cell of parameters. All of it holds for each value in the cell.
type Cell struct {
	// Verified: the invariant sets of Sets are a Morse decomposition of the domain, in the order of Edges.
	Verified bool
	Reason   string // why not
	Step     string // the time step of a flow on the first grid, as a formula
	Varying  bool   // it was given as a step that may vary
	// Coefficients is the ring of the indices, or empty if none were computed.
	Coefficients string
	Sets         []Set
	Edges        []order.Edge // each from a higher id to a lower
	// Cuts has, for each axis, the equal parts on which the sets were found. It is nil for a cell that is whole.
	Cuts []int
	// Matches compare it with some of the earlier cells that it touches.
	Matches []claim.Match
	// Branches is nil unless they were sought. It holds whether or not the cell is verified.
	Branches *claim.Branches
	// Entropy bounds that of the domain from below, or is 0. It too needs no verified cell.
	Entropy float64
}

// A Set is a Morse set.
type Set struct {
	// Boxes hold a neighbourhood of the invariant set, on a grid that refines the first. Those of two sets
	// overlap where one was split off the other, and may do so in a divided cell.
	Boxes *grid.Set
	// Parts has such boxes for each part of a divided cell, for the values in that part alone.
	Parts    []*grid.Set
	Relative bool
	Index    *claim.Index // or nil
	Likeness claim.Likeness
	Cycle    bool // it holds a periodic orbit that is no equilibrium or fixed point
}

// fewRuns is how many runs of boxes are not worth saving.
const fewRuns = 128

// Coarsen rounds each large set outward to a coarser grid, down to the first, for as long as it then still keeps
// clear of the other sets.
func (c *Cell) Coarsen(first grid.Shape) {
	const mostSets = 64 // the work is quadratic
	if len(c.Sets) > mostSets {
		return
	}
	for p := range c.Sets {
		set := &c.Sets[p]
		for len(set.Boxes.Runs()) > fewRuns && set.Boxes.Shape() != first {
			wider := set.Boxes.Outer(set.Boxes.Shape().Halved(first.Cells))
			if !c.clear(p, wider) {
				break
			}
			set.Boxes = wider
		}
	}
}

// clear reports whether some boxes overlap no set but p.
func (c *Cell) clear(p int, boxes *grid.Set) bool {
	for q, other := range c.Sets {
		if q != p && boxes.Overlaps(other.Boxes) {
			return false
		}
	}
	return true
}
