package summary

import (
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
)

// This file words proved chaos.

// MostChaotic returns the set whose claim gives the best bound on the entropy, or nil if no chaos is proved. Unless
// the claim is placed, it speaks of the domain and not of that set.
func (s *Summary) MostChaotic() *Set {
	var best *Set
	for id, set := range s.Sets {
		if set.Chaos != nil && (best == nil || set.Chaos.Entropy() > best.Chaos.Entropy()) {
			best = &s.Sets[id]
		}
	}
	return best
}

// Per names the unit of time in which entropies and exponents are given: "iterate", "period" or "time".
func (s *Summary) Per() string {
	switch {
	case s.Phase.Flow:
		return "time"
	case s.forced():
		return "period"
	}
	return "iterate"
}

// Entropy prints a lower bound on an entropy.
func Entropy(bound float64) string { return rounding.Digits(bound, 6, rounding.Lower) }
