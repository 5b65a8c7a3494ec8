package summary

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/base/grid"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// This file decides which findings on a set may be claimed.

// The clauses of Set.Proved that scripts look for.
const (
	notEmpty         = "is not empty"
	holdsEquilibrium = "holds an equilibrium"
	holdsFixedPoint  = "holds a fixed point"
	holdsOrbit       = "holds a periodic orbit"
)

// adopt takes over the findings on a set. Those on its invariant set as a whole need it to be verified.
func (set *Set) adopt(found claim.Set, kind system.Kind) {
	points := len(found.Equilibria)
	found.Exact = found.Exact && found.Cycle == nil && (points == 1 && found.Orbit == nil || points == 0 && found.Orbit != nil)
	found.Unique = found.Unique && found.Cycle != nil && points == 0
	if set.Found = found; !set.Verified {
		set.Found.Basin = nil
		return
	}
	var more []string
	switch {
	case points == 0:
	case kind == system.Map:
		more = append(more, notEmpty, holdsFixedPoint)
	default:
		more = append(more, notEmpty, holdsEquilibrium)
	}
	if found.Cycle != nil || found.Orbit != nil {
		more = append(more, notEmpty, holdsOrbit)
	}
	set.Proved = slices.Clip(set.Proved)
	for _, clause := range more {
		if !slices.Contains(set.Proved, clause) {
			set.Proved = append(set.Proved, clause)
		}
	}
}

// BasinLayers returns the boxes of the basin of a set, each layer on a grid of its own.
func (set Set) BasinLayers() []*grid.Set {
	if set.Found.Basin == nil {
		return nil
	}
	return set.Found.Basin.Layers
}

// BasinBoxes returns the number of boxes in the basin of a set, of whatever sizes.
func (set Set) BasinBoxes() (n int) {
	for _, layer := range set.BasinLayers() {
		n += layer.Len()
	}
	return n
}

// Hiding reports whether the set is known to hold an equilibrium and more.
func (set Set) Hiding() bool { return set.Found.Hides != "" }

// located reports whether an orbit was found in the set.
func (set Set) located() bool {
	return len(set.Found.Equilibria) > 0 || set.Found.Orbit != nil || set.Found.Cycle != nil
}

// settled reports whether the invariant set is proved to be a single point or a single orbit.
func (set Set) settled() bool { return set.Found.Exact || set.Found.Unique }

// open reports whether the set is known neither to be a single point or orbit, nor to hide more.
func (set Set) open() bool { return !set.settled() && !set.Hiding() }

// Partial reports whether an orbit was found in the set, and it is open whether there is more.
func (set Set) Partial() bool { return set.located() && set.open() }

// Guess returns the likeness of a set, unless something better is known.
func (set Set) Guess() string {
	if set.located() || set.Hiding() {
		return ""
	}
	return set.Likeness
}

// Reasons says why more is not proved of a set.
func (set Set) Reasons() []string {
	return slices.DeleteFunc(slices.Compact([]string{set.Found.Undecided, set.Found.Unproved}), func(r string) bool { return r == "" })
}
