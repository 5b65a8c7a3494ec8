package summary

import (
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/output/wording"
)

// This file words what conley --periods proves.

// Periods returns what is proved of the periodic orbits of each period, or nil if they were not sought.
func (s *Summary) Periods() claim.Periods {
	if !s.Examined {
		return nil
	}
	return s.Doc.Findings.Periods
}

// periodCounts has a row for each period but those that are proved to have no orbit, and says why the first count that
// is missing is not proved. It needs no verified set.
func (s *Summary) periodCounts() Section {
	periods := s.Periods()
	if len(periods) == 0 {
		return Section{}
	}
	const row = "%4v  %16v  %16v"
	rows := []string{fmt.Sprintf(row, "n", "orbits", "fixed by f^n")}
	var missing Passage
	for k, p := range periods {
		orbits, points := wording.Number(p.Orbits), "not proved"
		if fixed, counted := periods.FixedBy(k + 1); counted {
			points = wording.Number(fixed)
		}
		if !p.Counted {
			orbits = "at least " + orbits
		}
		if !p.Counted && missing.Text == nil {
			why := wording.Sentence(p.Undecided)
			missing = say(fmt.Sprintf("The orbits of period %d are not counted: %s", k+1, why))
		}
		if p.Orbits > 0 || !p.Counted {
			rows = append(rows, fmt.Sprintf(row, k+1, orbits, points))
		}
	}
	if len(rows) == 1 {
		return Section{periodsTitle, []Passage{say(fmt.Sprintf("No orbit in X has a period up to %d.", len(periods)))}}
	}
	text := fmt.Sprintf("These are the orbits in X of each least period n up to %d, and the points on orbits in X "+
		"that n steps bring back. A period that is left out has no orbit.", len(periods))
	return Section{periodsTitle, []Passage{say(text, rows...), missing}}
}

const periodsTitle = "Periodic points"
