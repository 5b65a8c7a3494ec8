package summary

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/tape"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// DomainWarning says, in whole sentences, that orbits leave the domain and that nothing attracts inside it.
// It is empty unless both hold.
func (s *Summary) DomainWarning() string {
	found := s.Doc.Survey
	if found == nil || len(found.Exits) == 0 || found.AttractsInside() || slices.ContainsFunc(s.Sets, s.attracts) {
		return ""
	}
	leave := "orbits leave it through " + s.faces(found.Exits)
	if found.Unbounded && len(found.Attractors) == 0 {
		leave += ", and run off to infinity"
	}
	if s.provedWithoutAttractor() {
		return "No attractor lies in the domain. In simulation, " + leave + "."
	}
	if found.Lingers {
		return ""
	}
	return "Simulation finds no attractor in the domain: " + leave + "."
}

func (s *Summary) faces(faces []survey.Face) string {
	var names []string
	for _, f := range faces {
		axis := s.Doc.System.Axes[f.Axis]
		end := axis.Lo
		if f.Upper {
			end = axis.Hi
		}
		names = append(names, axis.Name+" = "+end.String())
	}
	return wording.List(names)
}

// adviceToWiden names the faces that simulation finds too close to a recurrent set, where a Morse set that is not
// verified or has no index touches them. It is empty if there are none, and then a wider domain would not help.
func (s *Summary) adviceToWiden() string {
	if s.Doc.Survey == nil {
		return ""
	}
	tight := slices.DeleteFunc(slices.Clone(s.Doc.Survey.Tight), func(f survey.Face) bool {
		return !slices.ContainsFunc(s.Sets, func(set Set) bool { return hindered(set, f) })
	})
	if len(tight) == 0 {
		return ""
	}
	return "Try a wider domain: in simulation, a recurrent set reaches or almost reaches " + s.faces(tight) + "."
}

// hindered reports whether something is not proved of a set that lies within a few boxes of a face.
func hindered(set Set, f survey.Face) bool {
	const few = 4
	if !set.Doubtful() && set.NoIndex == "" {
		return false
	}
	hull := set.Boxes.Hull()
	if f.Upper {
		return hull.Hi[f.Axis] >= set.Boxes.Shape().Cells[f.Axis]-few
	}
	return hull.Lo[f.Axis] < few
}

// provedWithoutAttractor reports whether each Morse set is proved to be a single orbit that is unstable.
func (s *Summary) provedWithoutAttractor() bool {
	mayAttract := func(set Set) bool {
		switch {
		case set.Unique:
			return set.Cycle.Stability != claim.Saddle && set.Cycle.Stability != claim.Repelling
		case set.Exact && set.Orbit != nil:
			return set.Orbit.Unstable <= 0
		case set.Exact:
			return set.Equilibria[0].Unstable <= 0
		}
		return true
	}
	return s.Standing == Verified && !slices.ContainsFunc(s.Sets, mayAttract)
}

// DomainAdvice names, in whole sentences, an attractor that simulation finds and the domain cuts or misses, and the
// flag for a domain that holds it. It is empty if there is none.
func (s *Summary) DomainAdvice() string {
	found := s.Doc.Survey
	if found == nil || found.Suggested == nil {
		return ""
	}
	what := "an attractor beyond the domain"
	missed := func(a survey.Attractor) bool { return a.Place != survey.Inside }
	if k := slices.IndexFunc(found.Attractors, missed); k >= 0 {
		what = s.simulated(found.Attractors[k])
	}
	return fmt.Sprintf("Simulation finds %s (not proved). Try mkgrid --domain %s", what, wording.Quote(s.suggestion()))
}

// simulated describes an attractor that is not inside the domain.
func (s *Summary) simulated(a survey.Attractor) string {
	rough := func(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }
	where := " outside the domain"
	if a.Place == survey.Cut {
		where = " that the domain cuts"
	}
	switch a.Form {
	case survey.Point:
		var at []string
		for _, r := range a.Hull {
			at = append(at, rough(r.Lo/2+r.Hi/2))
		}
		return "a stable state near (" + strings.Join(at, ", ") + ")" + where
	case survey.Cycle:
		return "a stable cycle of period about " + rough(a.Period) + where
	}
	return "an attractor" + where
}

// suggestion writes the suggested domain as the argument of --domain. An end that stays is written as it was given.
func (s *Summary) suggestion() string {
	var ranges []string
	for a, axis := range s.Doc.System.Axes {
		r := s.Doc.Survey.Suggested[a]
		lo, hi := survey.Number(r.Lo), survey.Number(r.Hi)
		if r.Lo == tape.Enclose(axis.Lo).Mid() {
			lo = axis.Lo.String()
		}
		if r.Hi == tape.Enclose(axis.Hi).Mid() {
			hi = axis.Hi.String()
		}
		if !axis.Periodic {
			ranges = append(ranges, axis.Name+"="+lo+":"+hi)
		}
	}
	return strings.Join(ranges, ",")
}
