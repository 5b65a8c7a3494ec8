package covering

import (
	"iter"

	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/stiff"
)

// A Search proposes periodic orbits, the likeliest first. Nothing that it says is believed.
type Search func(Query) iter.Seq[Loop]

// A Query asks for the periodic orbits in some boxes.
type Query struct {
	Flow   *Flow
	Boxes  *grid.Set
	Betti  []int // of their index, or nil
	Glance bool  // nothing suggests that there is one
	Seed   *Seed // unless nil, only the orbit that passes near it is wanted
	Budget *budget.Budget
}

// A Seed is a point close to a periodic orbit.
type Seed struct {
	Point     matrix.Vector
	Backwards bool // the way in which orbits from it stay close
}

// A Loop is a guess at a periodic orbit.
type Loop interface {
	Period() float64
	// Fit proposes a chain round the loop, for the parameters of a flow.
	Fit(*Flow) Fit
}

// A Fit is a chain, or what to try if it does not serve.
type Fit struct {
	Chain   Chain // has no links if none was found
	TooLong bool  // it would need more links, or more work, than is allowed
	// Stiff, unless nil, proposes a curve in the place of a chain that is too long.
	Stiff func() stiff.Guess
	// Near, unless nil, is a loop to begin from for the halves of a range of parameters.
	Near  Loop
	Range int
}
