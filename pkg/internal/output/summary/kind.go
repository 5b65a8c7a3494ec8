package summary

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// Point returns the word for a point that does not move.
func (s *Summary) Point() string {
	if s.Phase.Flow {
		return "equilibrium"
	}
	return "fixed point"
}

// pointNouns name a hyperbolic equilibrium or fixed point.
var pointNouns = map[claim.Stability]string{claim.Attracting: "sink", claim.Saddle: "saddle", claim.Repelling: "source"}

func cycleNoun(stability claim.Stability) string {
	return strings.TrimSpace(wording.Stability(stability) + " periodic orbit")
}

func (s *Summary) orbitNoun(o *claim.Orbit) string {
	return fmt.Sprintf("%s of period %d", cycleNoun(s.Phase.Stability(o.Unstable)), len(o.Points))
}

// Nature names in a word or two what a set is proved to be as a whole, or is empty.
func (s *Summary) Nature(set Set) string {
	switch {
	case set.Unique:
		return cycleNoun(set.Cycle.Stability)
	case !set.Exact:
		return ""
	case set.Orbit != nil:
		return s.orbitNoun(set.Orbit)
	}
	return cmp.Or(pointNouns[s.Phase.Stability(set.Equilibria[0].Unstable)], s.Point())
}
