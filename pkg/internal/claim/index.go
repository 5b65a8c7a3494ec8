package claim

import (
	"slices"
	"strconv"
)

// An Index is a Leray-reduced homological Conley index. Each slice has an entry for every degree
// from 0 to the dimension.
type Index struct {
	Betti []int
	// Torsion lists the orders of the cyclic torsion summands in decimal, each dividing the next.
	Torsion [][]string
	// Polynomials are the characteristic polynomials of the index map, such as "x^2-2x+1", with "0"
	// where nothing is left.
	Polynomials []string
	// Factors are the invariant factors of the index map of a map, each dividing the next. It is nil
	// unless they say more than Polynomials in some degree.
	Factors [][]string
}

// HasTorsion reports whether the index has torsion in some degree.
func (i *Index) HasTorsion() bool {
	return slices.ContainsFunc(i.Torsion, func(orders []string) bool { return len(orders) > 0 })
}

// NonTrivial reports whether the index is known and not trivial. Its set is then not empty.
func (i *Index) NonTrivial() bool {
	return i != nil && (i.HasTorsion() || slices.ContainsFunc(i.Betti, func(b int) bool { return b != 0 }))
}

// HoldsAttractor reports whether the index is known, and shows that its set holds an attractor. In degree 0 it
// counts parts of an index pair that no orbit leaves.
func (i *Index) HoldsAttractor() bool { return i != nil && i.Betti[0] > 0 }

// Differs reports whether two indices are both known, and are not the same.
func (i *Index) Differs(j *Index) bool {
	if i == nil || j == nil {
		return false
	}
	same := slices.Equal(i.Betti, j.Betti) &&
		slices.Equal(i.Polynomials, j.Polynomials) &&
		slices.EqualFunc(i.Torsion, j.Torsion, slices.Equal) &&
		slices.EqualFunc(i.Factors, j.Factors, slices.Equal)
	return !same
}

// is reports whether the index has some Betti numbers, and no torsion.
func (i *Index) is(betti ...int) bool { return slices.Equal(i.Betti, betti) && !i.HasTorsion() }

// euler returns the Euler characteristic, which is the Lefschetz number of every step of a flow.
func (i *Index) euler() int {
	sum := 0
	for degree, b := range i.Betti {
		if degree%2 == 1 {
			b = -b
		}
		sum += b
	}
	return sum
}

// Indexed is the index of a set with what follows from it, or the reason that it has none.
type Indexed struct {
	Index    *Index     // that of the system only if the set is verified
	NoIndex  string     // why Index is nil, with advice
	Proved   Statements // empty unless the set is verified
	Likeness Likeness   // never of a relative index
	// Attracts: the system is a flow and no exit touches the index pair, so the set is an attractor.
	// Streams do not carry this.
	Attracts bool
}

// A LefschetzNumber is the first of those of the powers of an index map that is not zero. The zero value says that
// there is none.
type LefschetzNumber struct {
	Power int
	Value string
}

// FromIndex returns what follows from the index of a verified set. The Lefschetz number is wanted only of a map.
// It calls noEquilibrium, which reports whether the set is proved to hold none, only if the answer matters.
func FromIndex(space Space, index *Index, first LefschetzNumber, noEquilibrium func() bool) Statements {
	if !index.NonTrivial() {
		return nil
	}
	proved := Statements{{Property: NotEmpty, Witness: Witness{By: Wazewski}}}
	lefschetz := Witness{By: Lefschetz, Number: first.Value}
	switch {
	case space.Flow && index.euler() != 0:
		lefschetz.Number = strconv.Itoa(index.euler())
		return proved.with(HoldsEquilibrium, lefschetz)
	case space.PlaneFlow() && noEquilibrium():
		return proved.with(HoldsPeriodicOrbit, Witness{By: PoincareBendixson})
	case space.Flow || first.Power == 0:
		return proved
	case first.Power == 1:
		return proved.with(HoldsFixedPoint, lefschetz)
	}
	return append(proved, Statement{Property: HoldsPeriodicPoint, Period: first.Power, Witness: lefschetz})
}
