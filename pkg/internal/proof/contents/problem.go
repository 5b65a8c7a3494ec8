// Package contents states the problem that its subpackages solve: given Morse sets with their indices, to
// prove what they hold and what joins them.
package contents

import (
	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

// A Problem is the rigorous result of verify and of the index computation.
type Problem struct {
	System  *system.System
	Machine enclose.Machine
	// Verified: the invariant sets are a Morse decomposition of the domain, in the order of Edges.
	Verified bool
	Sets     []Set
	Edges    []order.Edge // transitively reduced, each from a higher id to a lower
	// Levels[0] is the grid of mkgrid. Each further level decomposes one set of an earlier one.
	Levels []Level
}

// A Set is a Morse set. Its neighbourhood N is the union of Boxes less the interior of each of its Holes.
type Set struct {
	Boxes *grid.Set   // on a grid that refines that of Levels[0] by a power of two on each axis
	Holes []*grid.Set // the Boxes of sets that were split off it
	// The set is Levels[Level].Morse.Sets[Local] or, if that has several Members, a part of it.
	Level, Local       int
	Verified, Relative bool
	Index              *conley.Index // or nil
}

// A Level is a box map with its own Morse sets.
type Level struct {
	// The level decomposes the invariant set of Levels[Parent].Morse.Sets[Of]. Parent is -1 for level 0.
	Parent, Of int
	Map        *boxmap.Map
	Encloser   *enclose.Encloser // of the map that Map encloses
	Morse      *morse.Decomposition
	Verdict    *verify.Verdict
	Indices    *conley.Report
	// Members lists, for each of its Morse sets, the Sets of the problem that decompose it.
	Members [][]int
}
