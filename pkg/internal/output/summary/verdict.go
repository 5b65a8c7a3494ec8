package summary

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/rounding"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file has the headline.

// Label names a standing in capitals.
func (st Standing) Label() string {
	return [...]string{"NOT RIGOROUS", "NOT YET VERIFIED", "NOT VERIFIED", "VERIFIED"}[st]
}

// Headline gives the verdict in a few sentences, led by the label of the standing.
func (s *Summary) Headline() string {
	return s.Standing.Label() + ": " + strings.Join(s.Statements(), " ")
}

// Statements returns the sentences of the headline, the one that matters most first.
func (s *Summary) Statements() []string {
	var all []string
	switch s.Standing {
	case NotRigorous:
		return []string{"The images of the boxes carry no guarantee, so this is a numerical experiment and no theorem."}
	case Unfinished:
		all = []string{s.progress()}
	case NotVerified:
		all = s.unverifiedStatements()
	case Verified:
		all = s.verifiedStatements()
	}
	all = nonEmpty(all...)
	if ranges := s.ranges(); ranges != "" && s.Standing != Unfinished {
		all = append(all, "What is proved holds for every value of "+ranges+".")
	}
	const beyond = "Simulation finds an attractor that the domain cuts or misses."
	switch warning := s.DomainWarning(); {
	case warning != "":
		all = slices.Insert(all, 0, warning)
	case s.DomainAdvice() == "":
	case s.Standing == Verified: // before the counts, which would seem to be the whole story
		all = slices.Insert(all, 1, beyond)
	default:
		all = append(all, beyond)
	}
	return all
}

// progress says how far a stream has come.
func (s *Summary) progress() string {
	if s.Doc.Morse == nil {
		return "So far, " + notRun(s.missingStages()) + "."
	}
	return "The box map has " + wording.Count(len(s.Sets), "Morse set") + "; " + notRun(s.missingStages()) + "."
}

func (s *Summary) unverifiedStatements() []string {
	text := "The global picture is not proved"
	if s.Census.Complete {
		text = "The Morse decomposition is not proved"
	}
	switch doubtful := s.Where(Set.Doubtful); {
	case len(doubtful) > mostExplained:
		text += ", since " + wording.Count(len(doubtful), "set") + " could not be verified"
	case len(doubtful) > 0:
		text += ", since " + someSets(doubtful) + " could not be verified"
	}
	all := []string{text + ".", s.chaosStatement()}
	if attractors := s.attractors(); attractors != "" {
		opening := "Proved all the same: "
		if s.MostChaotic() != nil {
			opening = "Also proved: "
		}
		all = append(all, opening+attractors+".")
	}
	return append(all, s.inAll())
}

func (s *Summary) verifiedStatements() []string {
	switch {
	case len(s.Sets) == 0:
		return []string{"Every orbit leaves the domain."}
	case !s.Indexed():
		return []string{"A Morse decomposition with " + wording.Count(len(s.Sets), "set") + "; conley has not run."}
	case len(s.Census.Global) > 0 && len(s.Sets) == 1:
		return []string{wording.Capital(s.attractors()) + ", which attracts the whole domain."}
	}
	all := []string{s.chaosStatement(), s.whatAttracts(), s.inAll()}
	if hiding := s.Where(Set.Hiding); hiding != nil {
		verbs := wording.Conjugate(len(hiding), " is more than one orbit, and is", " are more than one orbit, and are")
		all = append(all, wording.Capital(someSets(hiding))+verbs+" not resolved.")
	}
	if open := s.Where(Set.open); open != nil {
		all = append(all, wording.Capital(someSets(open))+" may hold more than is listed.")
	}
	return all
}

// whatAttracts opens the headline of a verified decomposition, unless the warning on the domain does.
func (s *Summary) whatAttracts() string {
	c := s.Census
	switch attractors := s.attractors(); {
	case attractors != "":
		return wording.Capital(attractors) + "."
	case s.DomainWarning() != "":
		return ""
	case c.Complete && c.Points[claim.Undecided]+c.Orbits[claim.Undecided] == 0:
		return "No " + s.Point() + " or " + s.cycleWord() + " in the domain is stable."
	}
	return "Nothing in the domain is proved to attract."
}

// attractors lists what is proved to attract, or is empty. Periods are given if the list stays short.
func (s *Summary) attractors() string {
	const mostWithPeriods = 3
	var orbits []orbit
	unresolved, chaotic := 0, 0
	for _, set := range where(s.Sets, s.attracts) {
		switch stable := where(s.orbits(set), orbit.stable); {
		case len(stable) > 0:
			orbits = append(orbits, stable...)
		case set.Settled():
			o := s.orbits(set)[0]
			orbits = append(orbits, orbit{kind: "attracting " + o.kind, cycle: o.cycle})
		case set.Chaotic():
			chaotic++
		default:
			unresolved++
		}
	}
	items := s.withForcing(tally(orbits, mostWithPeriods, withPeriod, orbit.noun), orbits)
	if chaotic > 0 {
		them := wording.Conjugate(chaotic, "it", "them")
		items = append(items, wording.Some(chaotic, "attracting set")+" with chaos in "+them)
	}
	if unresolved > 0 {
		items = append(items, wording.Some(unresolved, "unresolved attracting set"))
	}
	return wording.List(items)
}

func withPeriod(o orbit) string {
	if o.cycle == nil || o.cycle.Period == nil {
		return o.noun()
	}
	return o.noun() + " of " + period(*o.cycle.Period, rounding.Rough)
}

// missingStages lists the stages that have not run.
func (s *Summary) missingStages() (names []string) {
	absent := []bool{s.Doc.Enclosure == nil, s.Doc.Morse == nil, s.Doc.Verdict == nil, s.Doc.Indices == nil}
	for i, missing := range absent {
		if missing {
			names = append(names, [...]string{"enclose", "scc", "verify", "conley"}[i])
		}
	}
	return names
}

func notRun(stages []string) string {
	return wording.List(stages) + wording.Conjugate(len(stages), " has", " have") + " not run"
}
