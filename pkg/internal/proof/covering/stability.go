package covering

import (
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/claim"
)

// Stability returns that of a cycle, given the moduli of its multipliers. At a kink the return map need have no
// derivative, and the moduli show only that it contracts or, in the plane, expands.
func Stability(moduli []interval.Interval, kinked bool) claim.Stability {
	contracting, expanding := 0, 0
	for _, m := range moduli {
		switch {
		case m.Hi < 1:
			contracting++
		case m.Lo > 1:
			expanding++
		}
	}
	switch n := len(moduli); {
	case n == 0 || contracting+expanding < n:
		return claim.Undecided
	case contracting == n:
		return claim.Attracting
	case kinked && n > 1:
		return claim.Undecided
	case expanding == n:
		return claim.Repelling
	}
	return claim.Saddle
}
