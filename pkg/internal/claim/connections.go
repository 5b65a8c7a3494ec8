package claim

import (
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/base/order"
)

// Connections is what is proved of the orbits between Morse sets.
type Connections struct {
	// Proved lists, sorted, the pairs of sets that an orbit joins. It is nil if none were looked for.
	Proved []order.Edge
	Matrix *Matrix // nil unless the connection matrix is determined
	// Open says why Proved or Matrix is nil, as a clause.
	Open string
}

// A Matrix is a connection matrix: the boundary map on the sum of the indices of all sets.
type Matrix struct {
	Coefficients string  // such as "Z/2"
	Blocks       []Block // those that are not zero
}

// A Block maps the index of one set in some degree to that of another in the degree below.
type Block struct {
	From, To int
	Degree   int // in From
	Rank     int
}

// A Basin is a part of the domain from which every orbit stays in the domain and tends to an attractor.
type Basin struct {
	// Layers have disjoint interiors. Each lies on a grid of its own over the whole domain.
	Layers []*grid.Set
	Volume float64 // a lower bound, in the system's variables
	Global bool    // it is the whole domain
}
