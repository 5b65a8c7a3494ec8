package conley

import (
	"fmt"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/proof/algebra"
)

// A part is an index in one degree.
type part struct {
	torsion        []algebra.Number
	characteristic algebra.Polynomial   // of the index map on the free part; 1 if there is none
	factors        []algebra.Polynomial // nil for a flow
}

func (p part) betti() int { return p.characteristic.Degree() }

func (p part) trivial() bool { return p.betti() == 0 && len(p.torsion) == 0 }

// invariants is an index before it is spelt out, by degree.
type invariants []part

// classify returns the invariants of a reduced index map. That of a flow is the identity.
func (s *solver) classify(maps []algebra.Endomorphism) invariants {
	index := make(invariants, len(maps))
	for k, m := range maps {
		var factors []algebra.Polynomial
		switch {
		case len(m.Orders) == 0:
		case s.Flow:
			factors = slices.Repeat([]algebra.Polynomial{{s.ring.Int(-1), s.ring.Int(1)}}, m.Rank())
			index[k].torsion = m.Torsion()
		default:
			factors = m.InvariantFactors()
			index[k].factors = factors
		}
		index[k].characteristic = s.ring.Product(factors)
	}
	return index
}

func (index invariants) spell() *claim.Index {
	n := len(index)
	spelt := &claim.Index{Betti: make([]int, n), Torsion: make([][]string, n), Polynomials: make([]string, n)}
	for k, p := range index {
		spelt.Betti[k], spelt.Torsion[k], spelt.Polynomials[k] = p.betti(), spellAll(p.torsion), "0"
		if p.betti() > 0 {
			spelt.Polynomials[k] = p.characteristic.String()
		}
	}
	if slices.ContainsFunc(index, func(p part) bool { return len(p.factors) > 1 }) {
		for _, p := range index {
			spelt.Factors = append(spelt.Factors, spellAll(p.factors))
		}
	}
	return spelt
}

func spellAll[T fmt.Stringer](values []T) []string {
	spelt := make([]string, len(values))
	for i, v := range values {
		spelt[i] = v.String()
	}
	return spelt
}

// support returns the lowest degree in which the index is not trivial, and its parts from there to the
// highest such degree. There are none if it is trivial.
func (index invariants) support() (lowest int, parts []part) {
	parts = index
	for len(parts) > 0 && parts[0].trivial() {
		lowest, parts = lowest+1, parts[1:]
	}
	for len(parts) > 0 && parts[len(parts)-1].trivial() {
		parts = parts[:len(parts)-1]
	}
	return lowest, parts
}

// firstLefschetz returns the first power of the index map whose Lefschetz number is not zero in the ring. These
// numbers obey a linear recurrence whose order is the sum of the Betti numbers, so if that many vanish, all do.
func (index invariants) firstLefschetz(ring algebra.Ring) claim.LefschetzNumber {
	order := 0
	for _, p := range index {
		order += p.betti()
	}
	numbers := make([]algebra.Number, order)
	for degree, p := range index {
		sign := ring.Int(int64(1 - degree%2*2))
		for k, trace := range ring.PowerSums(p.characteristic, order) {
			numbers[k] = ring.MulAdd(numbers[k], sign, trace)
		}
	}
	for k, n := range numbers {
		if !n.IsZero() {
			return claim.LefschetzNumber{Power: k + 1, Value: n.String()}
		}
	}
	return claim.LefschetzNumber{}
}
