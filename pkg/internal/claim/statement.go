package claim

import (
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
)

// A Property is something that the invariant set of a Morse set may be proved to have.
type Property int

// The properties.
const (
	// Foreign is stated by another program, in words that are not known here. Nothing is deduced from it.
	Foreign Property = iota
	NotEmpty
	HoldsEquilibrium   // of a flow
	HoldsFixedPoint    // of a map
	HoldsPeriodicPoint // of a map, with a period that divides Statement.Period; it may be a fixed point
	HoldsPeriodicOrbit // that is no equilibrium or fixed point
)

// A Statement says that an invariant set has a property, and why.
type Statement struct {
	Property Property
	Period   int    // for HoldsPeriodicPoint
	Text     string // for Foreign
	Witness
}

// A Theorem is what a statement rests on.
type Theorem int

// The theorems.
const (
	Unnamed           Theorem = iota // the stream that has the statement does not say
	Wazewski                         // the index is not trivial
	Lefschetz                        // a Lefschetz number of the index is not zero
	PoincareBendixson                // the set lies in the plane, is not empty, and holds no equilibrium
	Krawczyk                         // an enclosure holds a zero of the field, or a fixed point of an iterate
	CoveringRelations                // a closed chain of them holds a periodic orbit
)

// A Witness is a theorem, with what it was applied to beyond the index of the set.
type Witness struct {
	By        Theorem
	Number    string       // for Lefschetz: that number, in the ring of the index
	Enclosure interval.Box // for Krawczyk and CoveringRelations: holds a point of the orbit
}

// Statements are all of one invariant set.
type Statements []Statement

// Has reports whether a property is stated.
func (all Statements) Has(p Property) bool {
	return slices.ContainsFunc(all, func(s Statement) bool { return s.Property == p })
}

// with returns a list that also states a property. A witness that is there is kept.
func (all Statements) with(p Property, w Witness) Statements {
	if all.Has(p) {
		return all
	}
	return append(slices.Clip(all), Statement{Property: p, Witness: w})
}
