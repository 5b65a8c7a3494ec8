package pipeline

import (
	"fmt"
	"strconv"

	"github.com/morseflow/morseflow/pkg/internal/base/budget"
	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/output/stream"
	"github.com/morseflow/morseflow/pkg/internal/proof/horseshoe"
	"github.com/morseflow/morseflow/pkg/internal/proof/morsetree"
	"github.com/morseflow/morseflow/pkg/internal/search/strips"
)

// These are the default seconds of work for the entropy of a whole run, for a map with a formula and for an ODE.
const mapChaos, odeChaos = 3, 8

// chaosFlags checks the effort for the entropy, and returns the flags that ask for it.
func (o ConleyOptions) chaosFlags() ([]string, error) {
	switch {
	case o.Chaos < 0 || o.Chaos > mostBudget:
		return nil, fmt.Errorf("--chaos %d: the limits are 0 and %d", o.Chaos, mostBudget)
	case o.NoChaos:
		return []string{"--chaos", "0"}, nil
	case o.Chaos > 0:
		return []string{"--chaos", strconv.Itoa(o.Chaos)}, nil
	}
	return nil, nil
}

// chaosBudget returns the work for the entropy. The cells of --vary get none unless it is asked for.
func (o ConleyOptions) chaosBudget(doc *stream.Document, s scope) *budget.Budget {
	seconds := o.Chaos
	switch {
	case o.NoChaos:
		seconds = 0
	case seconds > 0 || s == oneCell:
	case doc.System.EquationKind() == system.Map:
		seconds = mapChaos
	default:
		seconds = odeChaos
	}
	return budget.New(budget.Work(seconds) * budget.Second)
}

// proveChaos adds to a report the entropy of the sets that may be chaotic.
func proveChaos(tree *morsetree.Tree, report *claim.Report, work *budget.Budget) {
	horseshoe.Prove(tree, report, strips.Search, work)
	report.Deduce()
}
