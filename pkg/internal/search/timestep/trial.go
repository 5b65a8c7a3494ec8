package timestep

import (
	"math"

	"github.com/morseflow/morseflow/pkg/internal/base/boxmap"
	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/flow/enclose"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
)

// A Trial is the box map of one step on some boxes, with what is known of its Morse sets.
type Trial struct {
	Step
	Map         *boxmap.Map
	Encloser    *enclose.Encloser
	Level       *morsetree.Trial // that has the map, if it was made for a Morse set
	Failed      int64            // boxes
	StepsPerBox float64          // Taylor steps

	Sets      []*grid.Set
	Volume    int // their boxes
	Separated int // the sets that seem to hold an invariant set

	edges   float64 // of a box, on average
	work    budget.Work
	outlook outlook
	thick   bool // some set is, and so may hide more
}

// NewTrial returns the trial of a map that was made at some cost, or nil if there is no map.
func NewTrial(s Step, m *boxmap.Map, e *enclose.Encloser, cost enclose.Cost) *Trial {
	if m == nil {
		return nil
	}
	stepsPerBox := float64(cost.Steps) / float64(max(m.Boxes.Len(), 1))
	return &Trial{Step: s, Map: m, Encloser: e, Failed: cost.Failed, StepsPerBox: stepsPerBox}
}

// An outlook is what verify is expected to say of a trial.
type outlook int

const (
	unexamined outlook = iota
	flawed             // some set clear of the boundary has no index, or one with an index is not verified
	adrift             // some set at the boundary has no index, and room to shrink
	verifiable         // every set that matters is verified
)

// final reports whether there is nothing in sight to gain.
func (t *Trial) final() bool { return t.outlook == verifiable && !t.thick }

// Thick reports whether a set is more than about ten boxes thick: a layer round it adds little.
func Thick(set *grid.Set) bool {
	n := set.Len()
	return n > 10 && set.Widen(1).Len() < n+n*set.Shape().Dim/8
}

// The terms of the measure.
const (
	fewBoxes     = 100 // recurrent boxes that are not worth saving
	perSet       = 8   // the boxes that a set counts for, since repair must drop it if it is empty
	cheapSteps   = 16  // Taylor steps a box, that take as long as all else that is done with it
	varyingPrice = 1.5 // criterion (B) asks more than (A), so a varying step must be this much better
)

// size is what a search tries to make small.
func (t *Trial) size() float64 {
	size := float64(t.Volume + perSet*len(t.Sets) + fewBoxes)
	if t.Varying() {
		return size * varyingPrice
	}
	return size
}

// price is the measure of a trial that is known to be enough: twice the work must halve the boxes.
func (t *Trial) price() float64 { return t.size() * (cheapSteps + t.StepsPerBox) }

// beats reports whether t is to be chosen over u. It is gains, but counts work in full once both are verifiable.
func (s *Search) beats(t, u *Trial) bool {
	if t.outlook != verifiable || u.outlook != verifiable || t.Separated != u.Separated {
		return s.gains(t, u)
	}
	return t.price() < u.price()
}

// gains reports whether t is a step forward from u. In this order: it has at most half the failures, separates more
// sets, has no flaw, or is smaller. Twice the work, beyond the free steps, need only save a sixth of the boxes.
func (s *Search) gains(t, u *Trial) bool {
	switch {
	case t.Failed != u.Failed && 2*min(t.Failed, u.Failed) <= max(t.Failed, u.Failed):
		return t.Failed < u.Failed
	case t.Separated != u.Separated:
		return t.Separated > u.Separated
	case t.Separated > 0 && (t.outlook == flawed) != (u.outlook == flawed):
		return u.outlook == flawed
	}
	weight := func(t *Trial) float64 { return math.Sqrt(math.Sqrt(max(t.StepsPerBox, s.FreeSteps, cheapSteps))) }
	// A longer step pays on finer grids even where it shows no gain yet, so it wins a tie.
	margin := 0.9
	if t.Varying() == u.Varying() && t.Time > u.Time {
		margin = 1.01
	}
	return t.size()*weight(t) < margin*u.size()*weight(u)
}
