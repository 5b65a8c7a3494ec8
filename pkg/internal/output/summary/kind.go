package summary

import (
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
