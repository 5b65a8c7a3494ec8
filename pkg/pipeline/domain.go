package pipeline

import (
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/survey"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
	"github.com/morseflow/morseflow/pkg/internal/search/domain"
)

// The most that simulation may take. --budget has no say, so that a file always gets the same domain.
const (
	choiceWork       = 2 * budget.Second
	forcedChoiceWork = 5 * budget.Second
	surveyWork       = budget.Second / 2
	quickSurveyWork  = budget.Second / 40
)

func isOpen(a system.Axis) bool { return a.Open }

// chooseDomain returns a domain for a system with open axes, and their ranges as an argument of --domain.
func chooseDomain(sys *system.System, hints survey.Hints) (domain.Choice, string) {
	var open []bool
	for _, axis := range sys.Axes {
		open = append(open, axis.Open)
	}
	f, work := field.Of(sys), choiceWork
	if f.Drive() != nil {
		work = forcedChoiceWork
	}
	choice := domain.Choose(f, open, hints, budget.New(work))
	var ranges []string
	for a, r := range choice.Box {
		if open[a] {
			ranges = append(ranges, sys.Axes[a].Name+"="+survey.Number(r.Lo)+":"+survey.Number(r.Hi))
		}
	}
	return choice, strings.Join(ranges, ",")
}

// tellChoice logs a chosen domain, and every reason to doubt it.
func tellChoice(log func(message string), c domain.Choice, ranges string) {
	if c.Windowed {
		log("took --domain " + wording.Quote(ranges) + " from the plot window")
	} else {
		log("chose --domain " + wording.Quote(ranges) + " by simulation")
	}
	switch {
	case c.Survey.Unbounded && len(c.Survey.Attractors) == 0:
		log("warning: simulated orbits run off to infinity, and none settles; no domain holds them")
	case c.Found == 0:
		log("warning: simulation finds no isolated equilibrium or attractor, so the domain is only a guess")
	case c.Survey.Unbounded:
		log("some simulated orbits run off to infinity")
	}
	if c.Unscaled {
		log("warning: nothing shows the scale of the variables, so it is taken to be 1; give --domain for another")
	}
	if c.Singular {
		log("warning: the formulas seem to have a pole in the domain, or to be undefined in part of it")
	}
	if c.Omitted > 0 {
		log("the domain leaves out recurrent sets that lie far out, round a pole, or repeat without end; " +
			"if a variable is an angle, make it periodic")
	}
}

// surveyDomain gives a document its survey, unless choosing the domain has. A quick one does if an attractor is
// proved. The equations of a stream that is not rigorous may be placeholders, so that gets none.
func surveyDomain(doc *stream.Document) {
	var hints survey.Hints
	if doc.Survey != nil {
		hints = doc.Survey.Hints
	}
	if !doc.Rigorous || doc.Survey != nil && doc.Survey.Chosen {
		return
	}
	attracts := func(s claim.Set) bool { return s.Basin != nil }
	quick := doc.Findings != nil && slices.ContainsFunc(doc.Findings.Sets, attracts)
	work := surveyWork
	if quick {
		work = quickSurveyWork
	}
	doc.Survey = domain.Survey(field.Of(doc.System), hints, quick, budget.New(work))
}

// forgetSurvey keeps only the hints of a survey that was made for other parameters.
func forgetSurvey(doc *stream.Document) {
	if doc.Survey != nil {
		doc.Survey = &stream.Survey{Hints: doc.Survey.Hints}
	}
}
