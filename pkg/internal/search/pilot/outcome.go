package pilot

import (
	"math"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/proof/conley"
	"github.com/morseflow/morseflow/pkg/internal/proof/morse"
	"github.com/morseflow/morseflow/pkg/internal/proof/verify"
)

const (
	startWork    = 4    // steps a box, below which a map is no cheaper to speak of
	ampleWork    = 12   // steps a box, beyond which thin sets are not worth thinning
	cheapWork    = 16   // steps a box, up to which a longer step is tried with nothing in sight
	dearWork     = 64   // steps a box that must show a gain
	fewBoxes     = 100  // recurrent boxes that are not worth saving
	perSet       = 8    // the boxes that a set counts for, since repair must drop it if it is empty
	mostSets     = 1000 // beyond this the step is plainly too short, and no index is computed
	tubeSteps    = 16   // about what examining a box costs, for each step of its image
	varyingPrice = 2    // criterion (B) asks more than (A), so a varying step must be this much better
)

// An outcome is what the Morse sets of a trial are like.
type outcome struct {
	sets, volume int  // the sets and their boxes
	parted       int  // sets that are verified and have a non-trivial index, if only within a face
	flawed       bool // some set clear of the boundary has no index, one with an index is not verified, or none is examined
	adrift       bool // some set at the boundary has no index, and room to shrink
	fat          bool // some set may hide more
}

// sound reports whether every set that matters is verified.
func (o outcome) sound() bool { return !o.flawed && !o.adrift }

// final reports whether there is nothing in sight to gain.
func (o outcome) final() bool { return o.sound() && !o.fat }

// price weighs volume against the given power of the work.
func (t *trial) price(weight func(float64) float64) float64 {
	price := float64(t.volume+perSet*t.sets+fewBoxes) * weight(cheapWork+t.work)
	if t.Varying() {
		price *= varyingPrice
	}
	return price
}

// outranks reports whether t proves more than u, and whether they differ in that.
func (t *trial) outranks(u *trial) (better, differ bool) {
	switch {
	case t.m == nil || u.m == nil:
		return t.m != nil, true
	case t.parted != u.parted:
		return t.parted > u.parted, true
	}
	return u.flawed, t.flawed != u.flawed && t.parted > 0
}

// beats reports whether t is to be chosen over u. Once both are sound, twice the work must halve the boxes.
func (t *trial) beats(u *trial) bool {
	if _, differ := t.outranks(u); differ || !t.sound() || !u.sound() {
		return t.gains(u)
	}
	if t.final() && u.final() && max(t.work, u.work) > ampleWork {
		return t.work < u.work
	}
	return t.price(inFull) < u.price(inFull)
}

// gains reports whether t is a step forward from u: twice the work need only save a sixth of the boxes.
func (t *trial) gains(u *trial) bool {
	if better, differ := t.outranks(u); differ {
		return better
	}
	return t.price(fourthRoot) < u.price(fourthRoot)
}

func inFull(x float64) float64 { return x }

func fourthRoot(x float64) float64 { return math.Sqrt(math.Sqrt(x)) }

// fat reports whether a set is more than about ten boxes thick: a layer around it adds little.
func fat(set *grid.Set) bool {
	n := set.Len()
	return n > 10 && set.Widen(1).Len() < n+n*(set.Shape().Dim)/8
}

// hope gives a trial its sets, and the best outcome that their shapes allow.
func (p *pilot) hope(t *trial, sets []*grid.Set) {
	t.morse, t.indexed, t.checked = sets, false, false
	t.outcome = outcome{sets: len(sets), parted: len(sets)}
	for _, s := range sets {
		t.volume += s.Len()
	}
	t.fat = len(sets) > mostSets || slices.ContainsFunc(sets, fat)
	if len(sets) > mostSets || p.rough && t.fat && tubeSteps*t.work*float64(t.volume) > float64(p.limit.Steps) {
		t.parted, t.flawed, t.indexed, t.checked = 0, true, true, true
	}
}

// examine judges the sets as verify would if those with a trivial index were dropped. It stops as soon as the
// trial no longer beats a rival, if there is one, and reports whether it still does.
func (t *trial) examine(rival *trial) bool {
	wins := func() bool { return t.m != nil && (rival == nil || t.beats(rival)) }
	if !t.indexed && wins() {
		t.nonTrivial = t.index()
		t.indexed, t.parted = true, len(t.nonTrivial)
	}
	if !t.checked && wins() {
		t.checked = true
		checker := verify.Checker{Map: t.m, Encloser: t.e, Rigorous: true, Brief: true}
		for _, s := range checker.Check(&morse.Decomposition{Sets: t.nonTrivial, Invariant: t.m.Boxes}).Sets {
			if !s.Verified {
				t.parted, t.flawed = t.parted-1, true
			}
		}
	}
	return wins()
}

// index returns the sets with a non-trivial index, and notes those with none.
func (t *trial) index() (nonTrivial []*grid.Set) {
	sets := t.morse
	all := make([]int, len(sets))
	for p := range all {
		all[p] = p
	}
	for p, hint := range conley.Hints(t.m, sets, all, t.e, t.e.Threads) {
		switch s := sets[p]; {
		case hint == conley.NonTrivial:
			nonTrivial = append(nonTrivial, s)
		case s.Shape().Interior(s.Hull()):
			t.flawed = t.flawed || hint == conley.NoIndex && s.Len() > fewBoxes
		case hint == conley.NoIndex:
			t.adrift = t.adrift || s.Len() > 1<<s.Shape().Dim+2*int(t.failed)
		}
	}
	return nonTrivial
}
