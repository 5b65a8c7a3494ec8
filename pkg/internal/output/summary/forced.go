package summary

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// This file has the words for a forced system. A periodic orbit of its map is a response.

// periodMap opens a theorem on a forced system.
const periodMap = "The map takes the state at t = 0 to that at t = T. A response is one of its fixed points or " +
	"periodic orbits: a periodic solution, which may leave X between the multiples of T. " +
	"X binds only at those times, also where an orbit is said to stay in it."

func (s *Summary) forced() bool { return s.Doc.System.Forcing != nil }

// kindOf names the kind of a system.
func kindOf(sys *system.System) string {
	if sys.Forcing != nil {
		return "forced system"
	}
	return string(sys.Kind)
}

// sampling says when a forced system is looked at.
func sampling(sys *system.System) string {
	return "at t = 0, T, 2T, …, where T = " + sys.Forcing.Period.String() + " is the period of the forcing"
}

// periodicKind names a periodic orbit of a map.
func (s *Summary) periodicKind(period int) string {
	if s.forced() {
		return fmt.Sprintf("period-%d response", period)
	}
	return fmt.Sprintf("period-%d orbit", period)
}

// withForcing adds their period to a count of orbits, if they are all fixed points of a forced system.
func (s *Summary) withForcing(counts []string, orbits []orbit) []string {
	if s.forced() && len(counts) == 1 && orbits[0].point != nil {
		counts[0] += " with the period of the forcing"
	}
	return counts
}

// Section says of a picture of a forced system when it is taken, or is empty for any other.
func (s *Summary) Section() string {
	if !s.forced() {
		return ""
	}
	return "Poincaré section " + sampling(s.Doc.System)
}
