package summary

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A Kind is how the orbits near an equilibrium or a periodic orbit behave.
type Kind int

// The kinds.
const (
	Sink Kind = iota
	Saddle
	Source
	Undecided
)

// KindOf returns the kind of a point or an orbit of a map with so many unstable directions.
func (s *Summary) KindOf(unstable int) Kind {
	switch unstable {
	case claim.NotHyperbolic:
		return Undecided
	case 0:
		return Sink
	case s.Shape.Dim:
		return Source
	}
	return Saddle
}

func kindOfCycle(c *claim.Cycle) Kind {
	switch c.Stability {
	case claim.Attracting:
		return Sink
	case claim.Repelling:
		return Source
	}
	return Undecided
}

func (k Kind) String() string { return [...]string{"sink", "saddle", "source", "of undecided type"}[k] }

// orbit names a periodic orbit of the kind.
func (k Kind) orbit() string {
	return [...]string{"attracting ", "saddle ", "repelling ", ""}[k] + "periodic orbit"
}

func withArticle(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}

// Point returns the word for a point that does not move.
func (s *Summary) Point() string {
	if s.Doc.System.Kind == system.Map {
		return "fixed point"
	}
	return "equilibrium"
}

// Nature names in a word or two what a set is proved to be as a whole, or is empty.
func (s *Summary) Nature(set Set) string {
	switch f := set.Found; {
	case f.Unique:
		return kindOfCycle(f.Cycle).orbit()
	case !f.Exact:
		return ""
	case f.Orbit != nil:
		return fmt.Sprintf("%s of period %d", s.KindOf(f.Orbit.Unstable).orbit(), len(f.Orbit.Points))
	case f.Equilibria[0].Unstable == claim.NotHyperbolic:
		return s.Point()
	default:
		return s.KindOf(f.Equilibria[0].Unstable).String()
	}
}
