// Package morse finds the recurrent parts of a box map and the order between them.
package morse

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// A Decomposition is the combinatorial Morse decomposition of a box map.
type Decomposition struct {
	// Sets are the Morse sets N(p): disjoint and not empty. The id of a set is its position.
	Sets []*grid.Set
	// Edges is the transitively reduced Morse graph, sorted. Each runs from a higher id to a lower one.
	Edges []order.Edge
	// Invariant holds every box on a path from a Morse set to a Morse set, and so every invariant point.
	Invariant *grid.Set
	// Holes lists, by id, the sets whose interiors are cut out of a set. Only a decomposition that was put
	// together from several grids has any; the grid of each of its Sets then refines that of Invariant,
	// by a power of two on each axis.
	Holes map[int][]int
}
