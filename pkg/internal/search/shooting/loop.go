// Package shooting guesses periodic orbits by multiple shooting, and fits chains round them. It proves nothing.
//
// A loop is a closed list of nodes, each a Taylor step from the next. Every node has a basis: vector 0 lies
// along the flow, and the others span a section across it. In those bases a step is a small matrix, whose
// column 0 is the effect of a longer time. The sections are turned until the matrices are triangular. Each
// coordinate can then be solved for alone, forwards where it contracts and backwards where it expands, which is
// stable however large the multipliers. That gives Newton's correction, the drift with the parameters, and the
// radii of a chain.
package shooting

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/proof/covering"
)

type vector = matrix.Vector

// A stop is a point and the time until the next.
type stop struct {
	x vector
	h float64
}

// A loop is about a periodic orbit.
type loop struct {
	*space
	stops    []stop
	hopeless bool            // it cannot be corrected with the stops and the work that are allowed
	nodes    []node          // one for each stop, as of the last linearisation
	written  []covering.Link // the room of links
	growth   vector          // the logarithm of the multiplier of each coordinate
}

// A node is what is known of a stop and its step.
type node struct {
	scale       vector        // the unit of each variable
	basis, dual matrix.Matrix // by vectors, in those units
	radius      vector        // of its patch along each basis vector; for 0, of its time
	// drift is how far half of each range moves the node along each basis vector; for 0, its time.
	drift []vector

	// These are in the basis of the next node.
	step   matrix.Matrix
	defect vector
	doubt  vector
	strain float64  // the error of its Taylor polynomial, as a multiple of the tolerance
	push   []vector // the effect of half of each range
}

// Period returns about its period.
func (l *loop) Period() (sum float64) {
	for _, s := range l.stops {
		sum += s.h
	}
	return sum
}

func (l *loop) next(k int) int { return (k + 1) % len(l.stops) }

func dot(x, y *vector, from, to int) (sum float64) {
	for i := from; i < to; i++ {
		sum += x[i] * y[i]
	}
	return sum
}

func largest(x []float64) (most float64) {
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}
