package claim

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/matrix"
)

// Branches is what is proved of the equilibria and periodic orbits in the domain as one or two parameters move. For a
// map the equilibria are its fixed points. None of it rests on a box map.
//
// Each box of Parameters has a side for each parameter that is varied, in the order of the axes of the cells. Every
// claim also holds for all values of any other parameter that has a range.
type Branches struct {
	Tallies      []Tally // no two share an interior point
	Orbits       []OrbitArc
	Bifurcations []Bifurcation
	Gaps         []Gap // what the tallies leave out
}

// A Tally says that, for each value in a box, the domain holds these equilibria and no others.
type Tally struct {
	Parameters interval.Box
	Equilibria []Arc
}

// An Arc is a hyperbolic equilibrium that moves continuously with the parameters of a Tally.
type Arc struct {
	Equilibrium
	Path []Sample // from one end of the range to the other; nil for two parameters
}

// An OrbitArc says that, for each value of one parameter in a range, the domain holds a hyperbolic periodic orbit that
// is no equilibrium. Two arcs are distinct orbits at each value that lies inside both ranges.
type OrbitArc struct {
	Range     interval.Interval
	Stability Stability
	Period    interval.Interval // holds the least period; for a map it is one whole number
	Hull      interval.Box      // holds the whole orbit
	Path      []Sample
}

// A Sample is close to a branch, at one value of the parameter. It serves pictures and tables, and proves nothing.
type Sample struct {
	Parameter       float64
	Least, Greatest matrix.Vector // values of each variable; they are equal for an equilibrium
	Period          float64       // 0 for an equilibrium
}

// A Bifurcation of an equilibrium is proved to be of its kind, and to be the only one of that kind in its boxes. With
// two parameters it is a piece of a curve: there is one for each value of the parameter Along.
type Bifurcation struct {
	Kind        Kind
	Parameters  interval.Box
	Hull        interval.Box // holds the equilibrium
	Along       int
	Criticality Criticality
	// Frequency holds the imaginary part of the critical eigenvalue at a Hopf point, and its argument at a
	// Neimark-Sacker point. It is nil for the other kinds.
	Frequency *interval.Interval
}

// A Kind is that of a bifurcation. docs/proofs/bifurcations.md defines each.
type Kind int

// The kinds.
const (
	Fold Kind = iota + 1
	Hopf
	Transcritical // on a branch that is held to a face, or to coordinates 0
	Flip
	NeimarkSacker
)

// Criticality says on which side the orbits lie that are born at a bifurcation.
type Criticality int

// The criticalities. The zero value is not proved.
const (
	Supercritical Criticality = iota + 1 // they attract within the centre manifold
	Subcritical                          // they repel there
)

// A Gap is where the equilibria are not counted. It claims nothing.
type Gap struct {
	Parameters interval.Box
	Where      interval.Box // the part of the domain that is in doubt
	Cause      GapCause
}

// A GapCause is why a count is missing.
type GapCause int

// The causes.
const (
	Singular   GapCause = iota + 1 // an equilibrium may not be hyperbolic, as at any bifurcation
	AtFace                         // an equilibrium may enter or leave the domain
	Undefined                      // the formulas have no bound
	Unfinished                     // the budget ran out, or the cell failed
)
